"""Domains as plain functions. Try: crawlerlab check core ttc -n 5 --domain domains.py:on_tree"""

TREE = {"o2": "o1", "o3": "o2", "o4": "o2", "o5": "o4", "o6": "o4", "o7": "o6"}
"""Each object's neighbour towards o1. With n agents, the tree is that of o1 to on."""


def on_tree(ranking: tuple[str, ...]) -> bool:
    """Single-peaked on a tree (Demange 1982): for every k, the k best objects are connected."""
    return all(
        any(TREE.get(item) == better or TREE.get(better) == item for better in ranking[:k])
        for k, item in enumerate(ranking[1:], 1)
    )
