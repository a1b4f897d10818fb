"""The grids of all the markets that a rule covers, one after another."""

from collections.abc import Callable

import numpy as np

from crawlerlab.models.synthesis.grid import Grid, Sets, Table, pack
from crawlerlab.models.synthesis.rule_space import RuleSpace


class Grids(list[Grid]):
    """The first is that of the whole market."""

    def __init__(self, space: RuleSpace) -> None:
        super().__init__(Grid(space, block) for block in space.blocks)
        self.space, self._only = space, pack(np.eye(len(space.allocations), dtype=bool))

    def everything(self) -> Sets:
        every = (np.bitwise_or.reduce(self._only[: len(grid.gets)]) for grid in self)
        return np.concatenate([np.tile(row, (g.block.size, 1)) for row, g in zip(every, self)])

    def only(self, table: Table) -> Sets:
        return self._only[table]

    def joined(self, table_of: Callable[[Grid], Table]) -> Table:
        return np.concatenate(list(map(table_of, self)))
