"""Points on a line, as people write them: numbers, times of day and dates."""

import datetime
import re
from collections.abc import Mapping
from decimal import Context, Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, NamedTuple

from crawlerlab.files.names import clean
from crawlerlab.models import limits
from crawlerlab.models.errors import InputError


class Point(NamedTuple):
    value: Fraction
    """Exact, so that 0.1 and 0.3 tie around 0.2. A time counts in hours, and a date in days."""
    unit: str
    """It is "hours" or "days", or empty for a plain number."""
    written: str | int

    @classmethod
    def of(cls, value: object, place: str) -> "Point":
        text = "" if isinstance(value, bool) else str(value).strip()
        if clock := re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", text):
            hours, minutes, seconds = map(int, clock.groups("0"))
            return cls(hours + Fraction(minutes, 60) + Fraction(seconds, 3600), "hours", text)
        try:
            if re.fullmatch(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?)?", text):
                since = datetime.datetime.fromisoformat(text) - datetime.datetime.min
                return cls(since.days + Fraction(since.seconds, 86_400), "days", text)
            if isinstance(value, Fraction):
                return cls(value, "", int(value) if value.denominator == 1 else f"({value})")
            # Without its brackets, 1/3 could be a date.
            if re.fullmatch(r"\(-?\d{1,80}/[1-9]\d{0,80}\)", text):
                return cls(Fraction(text[1:-1]), "", text)
            number = Decimal(text)
            if number.is_finite() and max(len(text), abs(number.adjusted())) <= limits.DIGITS:
                return cls(Fraction(number), "", value if type(value) is int else text)
        except (InvalidOperation, ValueError):
            pass
        raise InputError(
            f"{place}: expected a number, a time such as 9:30 or a date such as 2027-01-31, not "
            f"{str(value)[:40]!r}"
        )


def _points(values: Mapping[object, object], what: str) -> dict[str, Point]:
    found: dict[str, Point] = {}
    for name, value in values.items():
        place = f"{what} of {name!r}"
        if clean(name, place) in found:
            raise InputError(f"{place}: the name appears twice")
        found[clean(name, place)] = Point.of(value, place)
    return found


class Points(NamedTuple):
    """Each object's position and each agent's ideal."""

    positions: Mapping[str, Point]
    ideals: Mapping[str, Point]

    @classmethod
    def of(cls, positions: Mapping[object, object], ideals: Mapping[object, object]) -> "Points":
        points = cls(_points(positions, "position"), _points(ideals, "ideal"))
        dates = points.unit == "days"
        for what, part in zip(("position", "ideal"), points):
            for name, point in part.items():
                if (point.unit == "days") != dates:
                    raise InputError(
                        f"{what} of {name!r}: {point.written} cannot be compared with the first "
                        "position, since only one of them is a date"
                    )
        return points

    @property
    def unit(self) -> str:
        return next((point.unit for point in self.positions.values()), "")

    def distance(self, agent: str, item: str) -> Fraction:
        return abs(self.positions[item].value - self.ideals[agent].value)

    def spell(self, distance: Fraction) -> str:
        """A distance as a decimal number, or as hours and minutes."""
        minutes = distance * 60
        if self.unit == "hours" and minutes.denominator == 1:
            return f"{minutes // 60}:{int(minutes % 60):02}"
        return f"{Context(prec=12).divide(*distance.as_integer_ratio()).normalize():f}"

    def keys(self, agents: tuple[str, ...]) -> dict[str, Any]:
        """The keys of a problem file with these agents."""
        return {
            "positions": {name: point.written for name, point in self.positions.items()},
            "ideals": {agent: self.ideals[agent].written for agent in agents},
        }
