"""How the result of `run` and `paper` looks."""

from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.results.runs import Runs
from crawlerlab.results.verdict import Verdict


@full.register
def _full(runs: Runs) -> list[Block]:
    title = "The paper's claims" if runs.brief else "Query scripts"
    return [Heading(title), *_brief(runs, pictured=True)]


@brief.register
def _brief(runs: Runs, pictured: bool = False) -> list[Block]:
    rows = [
        [*entry.summary[:4], entry.expected or "", f"{entry.summary.seconds:.1f} s"]
        for _, entry in runs._entries()
    ]
    table = Table(["claim", "scope", "engine", "verdict", "expected", "time"], rows)
    blocks: list[Block] = []
    if runs.brief:
        for _, entry in runs._entries():
            if isinstance(entry.result, Verdict) and entry.result.verdict == "fails":
                blocks += full(entry.result) if pictured else brief(entry.result)
    else:
        for run in runs.runs:
            blocks.append(Heading(f"Script {run.script}"))
            results, output = {id(e.result): e.result for e in run.entries}.values(), run.output
            for result in results if pictured else ():
                output = output.replace(f"{result}\n", "")
            if output.strip():
                blocks.append(Paragraph(output.rstrip()))
            for result in results:
                if pictured or str(result) not in run.output:
                    blocks += full(result) if pictured else brief(result)
    expected = [e for _, e in runs._entries() if e.expected]
    met = sum(e.expected == e.summary.verdict for e in expected)
    ending: list[Block] = [table, Heading(f"{met} of {len(expected)} expectations met")]
    ending += (Paragraph(f"Stopped at {error}") for error in runs._errors())
    # A page is read from its top, and a terminal from its bottom.
    return ending + blocks if pictured and runs.brief else blocks + ending
