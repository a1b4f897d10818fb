"""Which objects to open, if each takes at least its minimum or nobody. That is NP-hard."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

import numpy as np
from ortools.sat.python import cp_model

from crawlerlab.models.errors import InputError, OutOfTime, ensure
from crawlerlab.models.time_limit import check_time
from crawlerlab.solver.job import OverBudget, supervise
from crawlerlab.solver.optimal.flows import Array, Network


class Opening:
    """The allocations of a network that meet the minimums, narrowed by one cost after another."""

    def __init__(self, network: Network, minimums: Sequence[int], effort: float = inf) -> None:
        """`effort` limits each solve by CP-SAT's count of its work, which no load changes."""
        self._effort = effort
        self._network, self._minimums = network, np.array([*minimums, 0])
        self._model = model = cp_model.CpModel()
        self._uses: list[cp_model.IntVar] = []
        self._open = {o: model.new_bool_var("") for o, size in enumerate(minimums) if size > 1}
        by_agent: list[list[cp_model.IntVar]] = [[] for _ in range(network.agents)]
        by_object: list[list[cp_model.IntVar]] = [[] for _ in network.most]
        for agent, item in zip(network.agent, network.item):
            check_time()
            self._uses.append(use := model.new_bool_var(""))
            by_agent[agent].append(use)
            by_object[item].append(use)
        for uses in by_agent:
            model.add_exactly_one(uses)
        for item, uses in enumerate(by_object):
            check_time()
            load, is_open = cp_model.LinearExpr.sum(uses), self._open.get(item)
            model.add(load <= int(network.most[item]) * (1 if is_open is None else is_open))
            if is_open is not None:
                model.add(load >= minimums[item] * is_open)
                # These follow from the capacity, but make the linear relaxation far tighter.
                for use in uses:
                    model.add_implication(use, is_open)
        self.used: Array = np.zeros(0, bool)

    def _solved(self, model: cp_model.CpModel) -> Array | None:
        solver = cp_model.CpSolver()
        solver.parameters.catch_sigint_signal = False
        solver.parameters.max_deterministic_time = self._effort
        # One worker with the full linear relaxation suits a model that is nearly a flow.
        solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
        # On such a model, these take several times as long as the search that they are to shorten.
        solver.parameters.cp_model_presolve = False
        solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
        status = supervise(lambda: solver.solve(model), solver.stop_search)
        if status == cp_model.INFEASIBLE:
            return None
        if status != cp_model.OPTIMAL:
            stopped = OverBudget if self._effort < inf else OutOfTime
            raise stopped("the search for the objects to open was stopped before its end")
        return np.array([solver.value(use) for use in self._uses], bool)

    def minimise(self, cost: Array) -> bool:
        """Keep the cheapest allocations. Returns whether the solver was needed."""
        arcs = np.flatnonzero(cost)
        total = cp_model.LinearExpr.weighted_sum([self._uses[k] for k in arcs], cost[arcs].tolist())
        if needed := bool(not self.used.size or cost[self.used].any()):
            self._model.minimize(total)
            if (used := self._solved(self._model)) is None:
                ensure(not self.used.size, "the solver lost an allocation that it had found")
                raise InputError(
                    "no allocation meets the minimums and leaves every tenant as well off as now. "
                    "Lower a minimum, or pass --endowment none"
                )
            self.used = used
        self._model.add(total <= int(cost[self.used].sum()))
        return needed

    def _is_decided(self) -> bool:
        other, load = self._model.clone(), self._network.load(self.used)
        other.clear_objective()  # type: ignore[no-untyped-call]
        other.add_bool_or(~is_open if load[o] else is_open for o, is_open in self._open.items())
        return self._solved(other) is None

    def decided(self, costs: Iterable[Array], tie_breaks: Iterable[Array]) -> Network:
        """The network in which just the objects of the best allocation are open."""
        for cost in costs:
            self.minimise(cost)
        solves, check_at = 0, 0
        for cost in tie_breaks:
            if solves == check_at:
                if self._is_decided():
                    break
                check_at = 2 * solves + 1
            solves += self.minimise(cost)
        closed = (self._minimums > 1) & (self._network.load(self.used) == 0)
        least, most = self._minimums * (self._minimums > 1), self._network.most
        return replace(self._network, least=least * ~closed, most=most * ~closed)
