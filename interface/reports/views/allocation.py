"""What views of an allocation share: its table, what was set aside, and how to check a draw."""

from collections.abc import Callable, Mapping
from typing import Any

from crawlerlab.models.errors import listing
from crawlerlab.reports.document import Block, Command, Heading, Notice, Paragraph, Table, ordinal
from crawlerlab.reports.wording import first_column, percent
from crawlerlab.results.common.provenance import Origin
from crawlerlab.results.common.set_aside import SetAside
from crawlerlab.results.tickets import Tickets

_MOST_NAMED = 64

_DRAWN = {
    "order": "Each person has a position: 1 for the first in the file, 2 for the next, and so on. "
    "The seed and the position make a text, and SHA-256 turns that text into a long number, its "
    "hash. The smallest hash goes first. The order of the rows in the file therefore matters: "
    "with the same seed, rows in another order give another draw. Fix the rows before the seed "
    "is known.",
    "endowment": "Each object has a position, as `crawlerlab read FILE` lists them. The seed and "
    "the position make a text, and SHA-256 turns that text into a long number, its hash. The "
    "person in the first row starts at the object with the smallest hash, and so on. The order "
    "of the rows in the file therefore matters, and so does that of the objects. Fix both before "
    "the seed is known.",
    "allocation": "The allocations that --full lists are sorted by the first person's object, then "
    "the second's, and so on, with nothing first and objects as `crawlerlab read FILE` lists them. "
    "They are laid end to end between 0 and 1, each as long as its chance. SHA-256 turns the text "
    "below into a fraction of 2^256, which picks one. The order of the rows in the file therefore "
    "matters. Fix the rows before the seed is known.",
}


def allocation_table(
    allocation: Mapping[str, str | None], more: Mapping[str, Mapping[str, str | None] | None]
) -> Table:
    """What each gets comes first, so that a phone shows it. `more` has the further columns."""
    columns = {title: column for title, column in more.items() if column}
    rows = [
        [agent, item or "nothing", *(column.get(agent) or "" for column in columns.values())]
        for agent, item in allocation.items()
    ]
    data = Table(["agent", "gets"], [row[:2] for row in rows])
    return Table([first_column(allocation), "gets", *columns], rows, data=data)


def set_aside_notice(found: SetAside | None, spell: Callable[[Any], str] = percent) -> list[Block]:
    if found is None:
        return []
    text = found.cause
    if found.lost_out:
        had = found.endowment
        losses = (f"{a} (had {had[a]}, gets {o or 'nothing'})" for a, o in found.lost_out.items())
        text += f" Worse off than now: {listing(losses, _MOST_NAMED)}."
    elif found.lost_out is not None:
        text += " As it happens, nobody is worse off than now."
    elif found._risks:
        risks = (f"{agent} {spell(risk)}" for agent, risk in found._risks.items())
        text += f" Chance of ending worse off than now: {listing(risks, _MOST_NAMED)}."
    if found.endowment:
        text += " --rule ttc, without --endowment, lets nobody end worse off."
    return [Notice(text)]


def explained(explanation: str) -> list[Block]:
    return [Heading("How the rule works"), Paragraph(explanation)] if explanation else []


def verification(draw: Tickets, origin: Origin | None) -> list[Block]:
    rows = [[t.name, str(t.position), t.text, ordinal(t.turn), t.sha256[:8]] for t in draw.tickets]
    who = first_column(t.name for t in draw.tickets) if draw.drawn == "order" else "what"
    blocks: list[Block] = [
        Heading("How to check the draw"),
        Paragraph(_DRAWN[draw.drawn]),
        Table([who, "position", "text hashed", "drawn", "hash begins"], rows),
        Paragraph("This prints the hashes and their positions in the order drawn:"),
        Command(draw.command),
    ]
    if line := origin and origin.command_line():
        blocks += Paragraph("With the file, this repeats the whole result:"), Command(line)
    return blocks
