"""Claim 1: between the outermost peaks, all axes that fit a profile agree, up to reversal."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from crawlerlab.models.circuit import TRUE, Circuit, constant, transpose
from crawlerlab.models.claims.claim import Case, Claim, Refutation, Rules
from crawlerlab.models.claims.traits import NO_RULE, WITHOUT_RULES
from crawlerlab.models.claims.variation import ANY_AXIS
from crawlerlab.models.domains import SINGLE_PEAKED
from crawlerlab.models.logic.symbolic import Symbolic, favourite, single_peaked, unknown_axis
from crawlerlab.models.problems.axes import fits
from crawlerlab.models.problems.instance import Instance, inverse
from crawlerlab.models.problems.violation import Violation


class Claim1(Claim):
    name = "claim-1"
    summary = "Between the outermost peaks, all axes that fit a profile agree, up to reversal."
    subject = NO_RULE
    domain = SINGLE_PEAKED
    ranges_over = "profiles"
    variation = ANY_AXIS
    symmetry = WITHOUT_RULES
    oriented = True
    """The claim supposes that the second axis has the outermost peaks the same way round."""

    def statement(self, rules: Rules) -> str:
        return "two axes that fit agree between the outermost peaks"

    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]:
        objects = range(problem.n)
        variant = replace(problem, axis=unknown_axis(c, problem.n))
        at = transpose(variant.axis)
        left = [[c.pick(a, (c.any(b[k + 1 :]) for k in objects)) for b in at] for a in at]
        tops = [favourite(c, prefers, [TRUE] * problem.n) for prefers in problem.profile]
        peaks = [c.any(column) for column in transpose(tops)]
        lowest, highest = c.first(peaks), c.first(peaks[::-1])[::-1]
        differs = c.any(
            c.and_(
                lowest[low],
                highest[high],
                -left[high][low] if self.oriented else TRUE,
                c.differ(
                    constant(low < a < b < high), c.and_(left[low][a], left[a][b], left[b][high])
                ),
            )
            for low in objects
            for high in objects[low:]
            for a, b in permutations(objects, 2)
        )
        yield Case(c.and_(single_peaked(c, variant), differs), variant)

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        at, peaks = inverse(variant.line), [ranking[0] for ranking in instance.rankings]
        low, high = min(peaks), max(peaks)
        if not fits(variant.rankings, variant.line) or (self.oriented and at[high] < at[low]):
            return None
        for a, b in permutations(range(len(at)), 2):
            if (low < a < b < high) != (at[low] < at[a] < at[b] < at[high]):
                text = (
                    f"the axis {variant.spell(variant.line, ' < ')} fits too, but only one of the "
                    f"two has {instance.spell((low, a, b, high), ' < ')}"
                )
                return Refutation(replace(instance, endowment=None), Violation(text))
        return None
