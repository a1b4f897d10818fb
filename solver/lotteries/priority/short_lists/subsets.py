"""The terms into which "all of her list is taken" expands."""

from collections.abc import Iterator, Sequence

from crawlerlab.models.problems.instance import Order


def telling_places(rankings: Sequence[Order], agent: int) -> Iterator[list[int]]:
    """For each length of her list from 0, the places in it that must be asked about.

    An object need not be asked about if all her rivals for a later one list it before that one.
    So of an object's several places only the last counts.
    """
    ranking, places = rankings[agent], list[int]()
    others = [*rankings[:agent], *rankings[agent + 1 :]]
    yield places
    for at, item in enumerate(ranking):
        above = [theirs[: theirs.index(item)] for theirs in others if item in theirs]
        places = [*(k for k in places if not all(ranking[k] in each for each in above)), at]
        yield places


def subsets(places: Sequence[int]) -> list[int]:
    """As bit masks."""
    masks = [0]
    for place in places:
        masks += [mask | 1 << place for mask in masks]
    return masks
