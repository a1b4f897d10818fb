"""Rows among the agents' that are not an agent's: totals, comments, trial answers."""

import re
from dataclasses import replace

from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import number_in
from crawlerlab.files.tables.table import InputTable
from crawlerlab.models.errors import listing

_SUMMARY = re.compile(r"(?:grand )?totals?|sum|summe|average|avg|mean|median|count|mittelwert")
# The values of Qualtrics' column "Response Type" that are no real answer.
_TRIALS = frozenset(("Survey Preview", "Survey Test", "Spam"))
_FOOT = 5


def _is_summary(record: Record) -> bool:
    first, *rest = filter(None, record.cells)
    labelled = _SUMMARY.fullmatch(words.plain(first).strip("()"))
    return bool(labelled and rest) and all(number_in(cell) is not None for cell in rest)


def without_skipped_rows(table: InputTable) -> InputTable:
    if table.is_ours:
        return table
    rows = table.rows
    status = [k for k, h in enumerate(table.headings) if h.text in ("Status", "Response Type")]
    skipped = {
        "a summary": [row for row in rows[1:][-_FOOT:] if _is_summary(row)],
        "a comment": [r for r in rows if r.cells[0].startswith("# ") and not any(r.cells[1:])],
        "a preview or spam": [row for k in status for row in rows if row.cells[k] in _TRIALS],
    }
    places = {row.place for found in skipped.values() for row in found}
    if not places or len(places) == len(rows):
        return table
    notes = [
        f"Skipped as {what}: {listing((row.place for row in found), 4)}."
        for what, found in skipped.items()
        if found
    ]
    kept = [row for row in rows if row.place not in places]
    return replace(table, rows=kept, notes=table.notes + notes)
