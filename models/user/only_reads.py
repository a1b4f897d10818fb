"""Proof from a function's source that it cannot tell a stand-in for an allocation from a dict.

The stand-in answers a few operations exactly as a dict does. A function qualifies if each mention
of the argument is one of those, or hands it to another function that qualifies.
"""

import ast
import linecache
import warnings
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache, partial
from itertools import combinations, permutations, product
from types import CodeType, FunctionType, ModuleType

from crawlerlab.models.user.reach import MISSING, doubt_about, named, unmarked, within

Definition = ast.FunctionDef | ast.Lambda

_ITERATE_THE_FIRST = (
    *(all, any, dict, enumerate, frozenset, len, list, set, sorted, tuple),
    *(Counter, combinations, permutations),
)


def _first_line(node: Definition) -> int:
    return min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))


@lru_cache(maxsize=16)
def _compiled(text: str) -> list[tuple[ast.stmt, set[CodeType]]]:
    """Each statement of a file, with the code that it may have become."""

    def codes(*statements: ast.stmt) -> set[CodeType]:
        return set(within(compile(ast.Module(list(statements), []), "", "exec", dont_inherit=True)))

    with warnings.catch_warnings(action="ignore"):
        try:
            whole = codes(*(statements := ast.parse(text).body))
            # A notebook compiles the statements of a cell one by one.
            return [(statement, whole | codes(statement)) for statement in statements]
        except (SyntaxError, ValueError):
            return []


def _definition(function: FunctionType) -> Definition | None:
    """Its source, if that can be found and still compiles to the code that runs."""
    code = function.__code__
    linecache.checkcache(code.co_filename)
    found = [
        node
        for statement, codes in _compiled("".join(linecache.getlines(code.co_filename)))
        if statement.end_lineno and code.co_firstlineno <= statement.end_lineno and code in codes
        for node in ast.walk(statement)
        if isinstance(node, Definition)
        and (getattr(node, "name", "<lambda>"), _first_line(node))
        == (code.co_name, code.co_firstlineno)
        and tuple(a.arg for a in (*node.args.posonlyargs, *node.args.args))
        == code.co_varnames[: code.co_argcount]
    ]
    return found[0] if len(found) == 1 else None


def _is_load(node: ast.AST) -> bool:
    return isinstance(getattr(node, "ctx", None), ast.Load) or isinstance(node, ast.Constant)


class _Body:
    """The uses that one function makes of its arguments."""

    def __init__(self, function: FunctionType, node: Definition, proof: "_Proof") -> None:
        self._function, self._proof, self.definition = function, proof, node
        self._all = [*ast.walk(node)][1:]
        self._begun: set[tuple[Definition, int | str]] = set()
        self.nodes = [
            part
            for statement in (node.body if isinstance(node.body, list) else [node.body])
            for part in ast.walk(statement)
        ]
        self._parent = {child: part for part in self.nodes for child in ast.iter_child_nodes(part)}
        self._locals = {n for c in within(function.__code__) for n in c.co_varnames + c.co_cellvars}

    def _callee(self, node: ast.expr) -> object:
        match node:
            case ast.Name(id=name) if name not in self._locals:
                return named(self._function, name)
            case ast.Attribute(value=of, attr=name) if type(self._callee(of)) is ModuleType:
                return getattr(self._callee(of), name, MISSING)
        return MISSING

    def _is_iterated(self, node: ast.expr) -> bool:
        match self._parent.get(node):
            case ast.For(iter=over) | ast.comprehension(iter=over) | ast.Starred(value=over):
                return over is node
            case ast.Call(func=func, args=args) if node in args:
                callee = self._callee(func)
                iterating = [zip, product, *_ITERATE_THE_FIRST * (node is args[0])]
                return any(callee is each for each in iterating + [min, max] * (args == [node]))
        return False

    def _is_compared(self, node: ast.expr, *allowed: type[ast.cmpop]) -> bool:
        """Whether it stands right of `in`, or beside the allowed operators."""
        if not isinstance(compare := self._parent.get(node), ast.Compare):
            return False
        k = [compare.left, *compare.comparators].index(node)
        left, right = compare.ops[max(k - 1, 0) : k], compare.ops[k : k + 1]
        return all(type(op) in (ast.In, ast.NotIn, *allowed) for op in left) and all(
            type(op) in allowed for op in right
        )

    def _calls_a_method(self, method: ast.Attribute) -> bool:
        call = self._parent.get(method)
        if not isinstance(call, ast.Call) or call.func is not method or call.keywords:
            return False
        if method.attr == "get":
            return len(call.args) in (1, 2) and ast.Starred not in map(type, call.args)
        if call.args or method.attr not in ("keys", "values", "items"):
            return False
        return self._is_iterated(call) or (method.attr != "items" and self._is_compared(call))

    def _passes(self, func: ast.expr, place: int | str) -> bool:
        """Whether the function called only reads its argument at this position or keyword."""
        if not isinstance(func, ast.Name) or func.id not in self._locals:
            return self._proof.only_reads(self._callee(func), place)
        # An inner function will do if nothing else in this one is ever given its name.
        naming = [n for n in self._all if not _is_load(n) and func.id in vars(n).values()]
        inner = naming[0] if len(naming) == 1 else None
        if not isinstance(inner, ast.FunctionDef) or inner.decorator_list:
            return False
        return named(self._function, func.id) is MISSING and self.only_reads(inner, place)

    def only_reads(self, function: Definition, place: int | str) -> bool:
        """`function` is this one or one inside it. Variables with one name count as one."""
        if (function, place) in self._begun:
            return True
        self._begun.add((function, place))
        given, names = function.args, [n for n in self.nodes if isinstance(n, ast.Name)]
        positional = (a.arg for a in (*given.posonlyargs, *given.args))
        by_place: dict[int | str, str] = dict(enumerate(positional))
        by_place |= {a.arg: a.arg for a in (*given.args, *given.kwonlyargs)}
        if place in by_place:
            return all(self._reads(name) for name in names if name.id == by_place[place])
        rest = given.vararg if isinstance(place, int) else given.kwarg
        return rest is not None and all(name.id != rest.arg for name in names)

    def _reads(self, node: ast.Name) -> bool:
        if self._is_iterated(node) or self._is_compared(node, ast.Eq, ast.NotEq):
            return True
        match parent := self._parent.get(node):
            case ast.Subscript(value=of, ctx=ast.Load()):
                return of is node
            case ast.Dict(keys=keys, values=values):
                return (None, node) in zip(keys, values)
            case ast.Attribute():
                return self._calls_a_method(parent)
            case ast.Call(func=func, args=args) if node in args:
                place = args.index(node)
                plain = ast.Starred not in map(type, args[:place])
                return plain and self._passes(func, place)
            case ast.keyword(arg=str(name)) if isinstance(call := self._parent[parent], ast.Call):
                return self._passes(call.func, name)
        return isinstance(node.ctx, ast.Store) and not isinstance(parent, ast.AugAssign)


class _Proof:
    def __init__(self) -> None:
        self._bodies: dict[FunctionType, _Body | None] = {}

    def only_reads(self, function: object, place: int | str) -> bool:
        """`place` is the argument's position or keyword."""
        if type(function := unmarked(function)) is partial:
            shifted = place + len(function.args) if isinstance(place, int) else place
            return self.only_reads(function.func, shifted)
        if type(function) is not FunctionType:
            return False
        if function not in self._bodies:
            node = _definition(function)
            self._bodies[function] = _Body(function, node, self) if node else None
        body = self._bodies[function]
        return body is not None and body.only_reads(body.definition, place)


def might_notice(function: object, places: Iterable[int]) -> str | None:
    """How the function might tell stand-ins for these arguments from dicts, if it might."""
    if doubt := doubt_about(function, may_catch=True):
        return doubt
    if type(function) is FunctionType and _definition(function) is None:
        return "has no source that can be examined"
    proof = _Proof()
    reads = all(proof.only_reads(function, place) for place in places)
    return None if reads else "may do more with an allocation than read it"
