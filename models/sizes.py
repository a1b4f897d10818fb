"""Numbers of agents in a sentence."""

from collections.abc import Sequence


def spell_sizes(sizes: Sequence[int]) -> str:
    if len(sizes) > 1 and sizes[-1] - sizes[0] == len(sizes) - 1:
        return f"n={sizes[0]}..{sizes[-1]}"
    return f"n={', '.join(map(str, sizes))}"
