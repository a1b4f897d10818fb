"""The pictures of a problem, a trace and a lottery."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.axes import find_axis
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Order
from crawlerlab.models.rules.base import Detail, Moves
from crawlerlab.reports.document import Figure, column_groups, ordinal
from crawlerlab.reports.pictures.drawing import (
    BLUE,
    FAINT,
    INK,
    MUTED,
    ORANGE,
    PALE_BLUE,
    PALE_GREY,
    PAPER,
    Arrow,
    Box,
    Drawing,
    Label,
    Path,
    Shape,
    text_width,
)

MOST = 64
"""Past this many agents or objects, a picture shows nothing that the tables do not."""

_PAGE = 900


def drawable(instance: Instance) -> bool:
    return max(len(instance.agents), len(instance.objects)) <= MOST


def _line(instance: Instance) -> Order:
    return instance.axis or (instance.complete and find_axis(instance)) or instance.line


def _object_labels(
    instance: Instance, line: Order, room: float, size: float
) -> tuple[list[str], str]:
    """Names if they fit; else numbers, with a key for the caption."""
    names = [instance.objects[item] for item in line]
    if all(text_width(name, size) <= room for name in names):
        return names, ""
    key = ", ".join(f"{k} {name}" for k, name in enumerate(names, 1))
    return [str(k + 1) for k in range(len(line))], f" Objects from the left: {key}."


def trace_figure(instance: Instance, steps: Sequence[tuple[Moves, Detail]]) -> Figure:
    """One row for each step, as in the paper's Figures 1 and 2."""
    line, agents = instance.line, instance.agents
    pill = max(24, *(text_width(agent) + 12 for agent in agents))
    column = max(pill + 14, min(_PAGE / len(line) - 4, 130))
    labels, key = _object_labels(instance, line, column - 4, 13)
    x = {item: 66 + column * (k + 0.5) for k, item in enumerate(line)}
    drawing = Drawing(70 + column * len(line), 62 + 58 * len(steps))
    drawing.add(
        Path(((66, 34), (drawing.width - 4, 34))), Label((4, 16), "object", "start", 12, MUTED)
    )
    for item, label in zip(line, labels):
        drawing.add(Label((x[item], 16), label), Path(((x[item], 29), (x[item], 39))))
        drawing.add(Path(((x[item], 39), (x[item], drawing.height - 20)), PALE_GREY))
    settled: list[tuple[int, int]] = []
    for number, (moves, detail) in enumerate(steps, 1):
        y, holds, leaving = 20 + 58 * number, dict(detail.holdings), dict(moves)
        drawing.add(Label((4, y), f"step {number}", "start", 12, MUTED))
        for agent, item in settled:
            drawing.add(
                Box((x[item], y), pill, 22, PALE_GREY, FAINT),
                Label((x[item], y), agents[agent], colour=MUTED),
            )
        for agent, item in detail.holdings:
            look = (PALE_BLUE, BLUE, 11) if agent in leaving else (PAPER, None, 0)
            drawing.add(Box((x[item], y), pill, 22, *look), Label((x[item], y), agents[agent]))
        for agent, item in moves:
            if item != holds[agent]:
                side = -1 if len(moves) > 1 and x[item] > x[holds[agent]] else 1
                ends = ((x[o], y + side * 12) for o in (holds[agent], item))
                drawing.add(Arrow(next(ends), next(ends), side * 13, BLUE))
        for agent, item in detail.shifted:
            gap = 4 if x[item] > x[holds[agent]] else -4
            drawing.add(
                Arrow((x[holds[agent]] + gap, y - 12), (x[item] - gap, y - 12), -10, ORANGE, True)
            )
        settled += moves
    shifts = " Dashed arrows shift the agents in between." * any(d.shifted for _, d in steps)
    caption = (
        "Each agent stands at the object that she holds. A circled agent leaves, with the object "
        f"at her solid arrow or else her own.{shifts} Boxed agents have left.{key}"
    )
    return Figure("Step by step", caption, drawing)


def curves_figure(instance: Instance, gets: Allocation | None = None, marks: Moves = ()) -> Figure:
    """A small chart for each agent, so that twenty are as readable as four."""
    line, m = _line(instance), len(instance.objects)
    longest = max(text_width(name, 11) for name in instance.objects) + 4
    slot = max(44, longest) if longest * m <= 380 else max(17, 170 / m)
    labels, key = _object_labels(instance, line, slot, 11)
    width = max(slot * m + 50, *(text_width(agent) + 50 for agent in instance.agents))
    across = max(1, min(len(instance.agents), int(_PAGE // width)))
    down = -(-len(instance.agents) // across)
    across = -(-len(instance.agents) // down)
    drawing = Drawing(width * across, 140 * down)
    for i in range(len(instance.agents)):
        left, top = width * (i % across) + 38, 140 * (i // across) + 34
        listed = [(k, o) for k, o in enumerate(line) if instance.prefers(i, o, NOTHING)]
        depth = max(1, len(listed) - 1)
        at = {
            o: (left + slot * (k + 0.5), top + 68 * instance.ranks[i][o] / depth) for k, o in listed
        }
        drawing.add(
            Label((left, top - 20), instance.who(i), "start"),
            Path(((left, top + 78), (left + slot * m, top + 78)), FAINT),
        )
        for rank in {0, depth} if len(listed) > 1 else {0}:
            drawing.add(
                Label((left - 3, top + 68 * rank / depth), ordinal(rank + 1), "end", 10, MUTED)
            )
        drawing.add(
            *(
                Label(
                    (left + slot * (k + 0.5), top + 88),
                    text,
                    "middle",
                    11 if not key else 10,
                    MUTED,
                )
                for k, text in enumerate(labels)
            )
        )
        if len(at) > 1:
            drawing.add(Path(tuple(at.values()), MUTED, 1.5))
        for item, point in at.items():
            if (i, item) in marks:
                drawing.add(Box(point, 17, 17, "ffe3c2", ORANGE, 8.5))
            if instance.endowment and instance.endowment[i] == item:
                drawing.add(Box(point, 11, 11, PAPER, INK))
            size, colour = (8, BLUE) if gets and gets[i] == item else (3, MUTED)
            drawing.add(Box(point, size, size, colour, None, size / 2))
    legend = (
        " A square is what she owns." * bool(instance.endowment)
        + " A blue dot is what she gets." * bool(gets)
        + " Orange rings are the deciding entries." * bool(marks)
    )
    return Figure(
        "Preferences", f"Each agent's rank of each object; higher is better.{legend}{key}", drawing
    )


def _shade(chance: float) -> str:
    """White to blue. The square root keeps small chances apart from none."""
    ends = zip(bytes.fromhex(PAPER), bytes.fromhex("4f9fd8"))
    return bytes(round(a + (b - a) * chance**0.5) for a, b in ends).hex()


def _heat_cell(box: Box, chance: Any, text: str, stacked: bool) -> Iterator[Shape]:
    (x, y), numeric = box.centre, isinstance(chance, int | Fraction) or chance.is_number
    yield box._replace(fill=_shade(float(chance)) if numeric else PALE_GREY)
    if stacked and numeric and "/" in text:
        above, below = text.split("/", 1)
        half = text_width(below, 10) / 2
        percent = (
            "<0.1%" if chance < 0.001 else ">99.9%" if chance > 0.999 else f"{float(chance):.1%}"
        )
        yield Label((x, y - 14), percent, size=11)
        yield Label((x, y + 1), above, size=10)
        yield Path(((x - half, y + 7), (x + half, y + 7)), INK, 0.5)
        yield Label((x, y + 14), below, size=10)
    elif text:
        yield Label((x, y), text, size=10 if stacked else 13)


def heat_figure(
    instance: Instance, chances: Chances, spell: Callable[[Any], str], title: str
) -> Figure:
    """Columns that do not fit across the page continue below, so that no fraction is cut."""
    line = _line(instance)
    cells = [[spell(row[o]) if o in row else "" for row in chances] for o in line]
    stacked = any(len(cell) > 9 and "/" in cell for column in cells for cell in column)
    size, height = (10, 46) if stacked else (13, 30)
    labels, key = _object_labels(instance, line, 150, 13)
    widths = [14 + round(max(map(text_width, instance.agents)))]
    for label, column in zip(labels, cells):
        parts = (
            part
            for cell in column
            for part in (cell.split("/") if stacked and cell.replace("/", "").isdigit() else [cell])
        )
        widths.append(14 + round(max(30, text_width(label), *(text_width(p, size) for p in parts))))
    panels = list(column_groups(widths, _PAGE + 60, gap=0))
    tall = 40 + height * len(chances)
    drawing = Drawing(
        2 + max(sum(widths[k] for k in panel) for panel in panels), tall * len(panels)
    )
    for number, (_, *columns) in enumerate(panels):
        left, top = widths[0], tall * number
        rows = [top + 28 + height * (i + 0.5) for i in range(len(chances))]
        drawing.add(*(Label((left - 8, y), name, "end") for y, name in zip(rows, instance.agents)))
        for k in columns:
            x, left = left + widths[k] / 2, left + widths[k]
            drawing.add(Label((x, top + 14), labels[k - 1]))
            for y, row, text in zip(rows, chances, cells[k - 1]):
                box = Box((x, y), widths[k], height, stroke=FAINT)
                drawing.add(*_heat_cell(box, row.get(line[k - 1], 0), text, stacked))
    caption = "Each agent's chance of each object. Darker is likelier; an empty cell is 0."
    return Figure(title, caption + key, drawing)
