"""What every public verb does around its work: note how it was called, and log its result."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from crawlerlab.arguments.flags import require_compatible
from crawlerlab.arguments.whole_numbers import taking_any_integers
from crawlerlab.results.common.base import Result
from crawlerlab.results.common.provenance import Origin, plain_value
from crawlerlab.results.problem import Problem, facts_of

P = ParamSpec("P")
R = TypeVar("R", bound=Result)


def verb(function: Callable[P, R]) -> Callable[P, R]:
    signature = inspect.signature(function)

    def origin(given: dict[str, object], result: Result) -> Origin:
        problem = given.pop("problem", None)
        if "seed" in signature.parameters:
            given["seed"] = getattr(result, "seed", None)
        arguments, options = [], {}
        for name, value in given.items():
            parameter = signature.parameters[name]
            if parameter.kind is parameter.VAR_POSITIONAL:
                arguments += plain_value(value)
            elif name == "claim":
                arguments.append(plain_value(value))
            elif (plain := plain_value(value)) != parameter.default:
                options[name] = plain
        source = facts_of(problem).source if isinstance(problem, Problem) else None
        inline = problem.to_json if isinstance(problem, Problem) and not source else None
        return Origin(function.__name__, tuple(arguments), options, source, inline)

    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        require_compatible(function, kwargs)
        result = function(*args, **kwargs)
        object.__setattr__(
            result, "_origin", origin(signature.bind(*args, **kwargs).arguments, result)
        )
        return result._recorded()

    return taking_any_integers(wrapper)
