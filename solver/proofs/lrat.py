"""Checks that a proof in the LRAT format shows a DIMACS formula to be unsatisfiable.

Usage: python check_proof.py formula.cnf proof.lrat

This file uses the standard library alone and shares no code with any solver. Each step must follow
by unit propagation from the clauses that it cites; resolution-asymmetric steps are not accepted.
"""

import sys
from collections.abc import Callable, Iterable


class Rejected(Exception):
    pass


def _formula(lines: Iterable[str]) -> dict[int, list[int]]:
    clauses: dict[int, list[int]] = {}
    clause: list[int] = []
    for line in lines:
        for literal in map(int, line.split()) if line[:1] not in "cp" else ():
            if literal:
                clause.append(literal)
            else:
                clauses[len(clauses) + 1], clause = clause, []
    return clauses


def _follows(clause: list[int], cited: Iterable[list[int]]) -> bool:
    """Whether, with every literal of the clause false, the cited clauses force a conflict."""
    false = set(clause)
    for other in cited:
        open_ = set(other) - false
        if len(open_) != 1:
            return not open_
        false.add(-open_.pop())
    return False


def verify(
    formula: Iterable[str], proof: Iterable[str], check_time: Callable[[], None] = lambda: None
) -> int:
    """The number of steps up to the empty clause. Raises Rejected if the proof is not valid."""
    clauses, steps = _formula(formula), 0
    for number, line in enumerate(proof, 1):
        check_time()
        try:
            name, *words = line.split()
            if words[0] == "d":
                for word in words[1:-1]:
                    clauses.pop(int(word), None)
                continue
            numbers = list(map(int, words))
            end = numbers.index(0)
            clause, hints = numbers[:end], numbers[end + 1 : -1]
            if not _follows(clause, map(clauses.__getitem__, hints)):
                raise Rejected(f"line {number}: the clause does not follow from those cited")
            clauses[int(name)] = clause
        except (ValueError, IndexError, KeyError):
            raise Rejected(
                f"line {number} is malformed, or cites a clause that is not there"
            ) from None
        steps += 1
        if not clause:
            return steps
    raise Rejected("the proof does not reach the empty clause")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        with open(sys.argv[1]) as formula_file, open(sys.argv[2]) as proof_file:
            print(f"verified: {verify(formula_file, proof_file)} steps")
    except (Rejected, OSError, ValueError) as error:
        sys.exit(f"rejected: {error}")
