"""Which chances can another strategy-proof rule not move away from those of random priority?

At one profile, the deviations are 0 where no efficient allocation gives the agent the object, are
equal for equal rankings, and add up to 0 for each object. Mark each unknown that these equations
force to be 0, and go on until nothing changes. The axioms treat agents alike and objects alike, so
a mark holds for a whole orbit, whether or not the other rule is anonymous.

The marks cut an agent's ranking into stretches, whose deviations add up to 0. So the deviations are
a circulation between the stretches and the objects. It can cross a place within a stretch only if
some other stretches lead from the objects before that place to those after it.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY
from crawlerlab.models.synthesis.chance_tables import Array, Profiles, counts_of
from crawlerlab.models.synthesis.grid import Flags
from crawlerlab.models.synthesis.multisets import Rows
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.local import cores
from crawlerlab.solver.synthesis.chances.orbits import Orbits


def _runs_of_objects(objects: Array, marked: Flags) -> tuple[Array, Array]:
    """For each place, the objects of its stretch up to that place, and those from it on."""
    n, up_to, onward = len(objects), objects.copy(), objects.copy()
    for k in range(1, n):
        up_to[:, k] |= up_to[:, k - 1] * ~marked[:, k - 1]
        onward[:, n - 1 - k] |= onward[:, n - k] * ~marked[:, n - 1 - k]
    return up_to, onward


def forced(objects: Array, marked: Flags) -> Flags:
    """Entry [agent, k, profile] says that the deviation of her k + 1 best objects must be 0.

    Say that her stretch is a, b, and we ask about the place between the two. If her chance of a
    rises, that of b falls. Someone else must then lose some of a, and make up for it within a
    stretch of his own, and so on until b is reached. If no such chain of stretches leads from a to
    b, her chance of a cannot move.

    `objects` has each place's object as a bit, or 0 if its chance cannot deviate.
    """
    n, (up_to, onward) = len(objects), _runs_of_objects(objects, marked)
    stretches, found = up_to | onward, marked.copy()
    for agent, k in np.ndindex(n, n - 1):
        her_others = stretches[agent] * (stretches[agent] != stretches[agent, k])
        usable = [*her_others, *(s for i in range(n) if i != agent for s in stretches[i])]
        reached = up_to[agent, k].copy()
        for stretch in usable * (n - 1):
            reached |= stretch * (stretch & reached != 0)
        found[agent, k] |= reached & onward[agent, k + 1] == 0
    return found


class _Part:
    """Some profiles, of which it keeps those that have an unknown without a mark."""

    def __init__(self, profiles: Profiles, orbits: Orbits, job: Job) -> None:
        self.rows, ranking = profiles.rows, profiles.ranking[profiles.rows]
        job.check_time()  # This runs on a thread, where no job is running.
        possible = counts_of(RANDOM_PRIORITY, profiles) > 0
        objects = np.take_along_axis(possible, ranking, axis=2) << ranking
        unknowns = orbits.unknowns_of(self.rows)
        # The first of several equals speaks for all. The others get an unknown that is marked.
        again = np.diff(self.rows, prepend=-1) == 0
        objects[again], unknowns[again] = 0, orbits.unknowns
        self._objects = objects.astype(np.uint8).transpose(1, 2, 0)
        self._unknowns = unknowns.transpose(1, 2, 0)
        self._seen = np.full(len(self.rows), -1)

    def mark(self, marks: Flags) -> bool:
        """Returns whether some profile had new marks to work on."""
        marked = marks[self._unknowns]
        count = marked.sum(axis=(0, 1))
        if not (left := ~marked.all(axis=(0, 1))).all():
            self.rows, self._seen, count = self.rows[left], self._seen[left], count[left]
            arrays = self._objects, self._unknowns, marked
            self._objects, self._unknowns, marked = (each.compress(left, 2) for each in arrays)
        if not (new := count != self._seen).any():
            return False
        found = forced(self._objects.compress(new, 2), marked.compress(new, 2))
        marks[self._unknowns.compress(new, 2)[found]] = True
        self._seen = count
        return True


def mark_unknowns(orbits: Orbits, job: Job) -> tuple[Flags, Rows]:
    """Which unknowns must be 0, and a profile from each orbit at which some need not."""
    marks = np.zeros(orbits.unknowns + 1, bool)
    marks[-1], rounds = True, 1
    # Marks are only ever added, so the order in which the threads work does not matter.
    with ThreadPoolExecutor(cores()) as pool:
        try:
            parts = list(pool.map(lambda some: _Part(some, orbits, job), orbits.chunks()))
            while True:
                activity = f"marking chances at {sum(len(p.rows) for p in parts):,} profiles"
                work = pool.map(lambda part: part.mark(marks), parts)
                if not any(list(job.track(work, f"{activity}, round {rounds}", len(parts)))):
                    return marks, np.concatenate([part.rows for part in parts])
                rounds += 1
        finally:
            pool.shutdown(cancel_futures=True)
