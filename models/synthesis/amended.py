"""Random rules that are known at some profiles, and follow at the others by renaming."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations

from crawlerlab.models.lotteries.random_rules import Chances, LotteryRule
from crawlerlab.models.problems.instance import Order, inverse, standard

Profile = tuple[Order, ...]


def sorted_profile(profile: Profile) -> tuple[Profile, Sequence[int]]:
    """The rankings in order, and each agent's place among them."""
    agents = sorted(range(len(profile)), key=profile.__getitem__)
    return tuple(profile[agent] for agent in agents), inverse(agents)


def symmetries(orders: Sequence[Order]) -> list[Order]:
    """The renamings of the objects that keep a domain."""
    members, every = set(orders), permutations(range(len(orders[0])))
    return [g for g in every if all(tuple(g[o] for o in order) in members for order in orders)]


class Amended:
    """An anonymous lottery, except at some profiles.

    An `anonymous` rule lists only sorted profiles. Given the domain's rankings as `neutral_on`, it
    also treats objects alike under the domain's symmetries, and lists one profile of each orbit.
    """

    def __init__(
        self, base: LotteryRule, anonymous: bool = True, neutral_on: Sequence[Order] = ()
    ) -> None:
        self._base, self.anonymous, self.neutral = base, anonymous, bool(neutral_on)
        self.changed: dict[Profile, Chances] = {}
        self._known: dict[Profile, Chances] = {}
        self._images = {
            g: {order: tuple(g[o] for o in order) for order in neutral_on}
            for g in (symmetries(neutral_on) if neutral_on else ())
        }
        self._to_least = {
            order: min(self._images, key=lambda g: self._images[g][order]) for order in neutral_on
        }

    def _forms(self, profile: Profile) -> Iterator[tuple[Profile, Sequence[int], Order]]:
        """Sorted renamings of a profile, with the agents' places and the objects' new numbers."""
        if not self.neutral:
            yield *sorted_profile(profile), tuple(range(len(profile)))
        for g in dict.fromkeys(map(self._to_least.__getitem__, profile)) if self.neutral else ():
            yield *sorted_profile(tuple(map(self._images[g].__getitem__, profile))), g

    def listed(self, profile: Profile) -> Profile:
        """The profile that stands for this one in `changed`."""
        return min(self._forms(profile))[0] if self.anonymous else profile

    def change(self, profile: Profile, chances: Chances) -> None:
        if self.anonymous:
            profile, places, g = min(self._forms(profile))
            chances = [{g[o]: p for o, p in chances[i].items()} for i in inverse(places)]
        self.changed[profile] = chances

    def original(self, profile: Profile) -> Chances:
        """The lottery's own matrix, by its definition."""
        return self._renamed(profile, {})

    def _renamed(self, profile: Profile, changed: Mapping[Profile, Chances]) -> Chances:
        listed, places, g = min(self._forms(profile))
        if not (chances := changed.get(listed) or self._known.get(listed)):
            chances = self._known[listed] = self._base.chances(standard(listed))
        back = inverse(g)
        return [{back[o]: p for o, p in chances[place].items()} for place in places]

    def __call__(self, profile: Profile) -> Chances:
        if self.anonymous:
            return self._renamed(profile, self.changed)
        return self.changed.get(profile) or self.original(profile)

    def is_symmetric_at(self, profile: Profile) -> bool:
        """Whether this changed profile is listed, and keeps its matrix under what keeps it."""
        chances = self.changed[profile]
        return not self.anonymous or (
            profile == self.listed(profile)
            and all(row == chances[profile.index(r)] for r, row in zip(profile, chances))
            and all(
                {g[o]: p for o, p in row.items()} == chances[place]
                for listed, places, g in self._forms(profile)
                if listed == profile
                for row, place in zip(chances, places)
            )
        )
