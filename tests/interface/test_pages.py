"""Pages at 4, 14 and 60 agents, measured in a browser at the width of a phone, a desk and A4."""

import html
import json
import re
from itertools import product

import pytest
from support import AWKWARD, ROOT, rendered

from crawlerlab import Problem, bijection, check, generate, lottery, read, solve
from crawlerlab.reports.document import visible

pytestmark = pytest.mark.slow

WIDTHS = {"phone": 360, "desktop": 1200, "A4": 718}
GIVEN = ["Ana", "Bo", "Cyrus", "Dina", "Emeka", "Fiona", "Goran", "Hana", "Ivo", "Júlia"]
FAMILY = ["Ferreira", "Lindqvist", "Mehta", "Haddad", "Gallagher", "Petrovic"]


def people(n):
    problem = generate(n, model="conitzer", seed=3)
    who = dict(zip(problem.agents, (f"{a} {b}" for b, a in product(FAMILY, GIVEN))))
    room = {item: f"North wing {101 + k}" for k, item in enumerate(problem.objects)}
    return Problem(
        {who[agent]: [room[o] for o in ranking] for agent, ranking in problem.preferences.items()},
        {who[agent]: room[item] for agent, item in problem.endowment.items()},
    )


def results(n):
    problem, samples = people(n), 200 if n > 14 else None
    drawn = lottery(problem, draw=True, seed=1, report=True, samples=samples)
    yield from ((result, result.allocation) for result in (solve(problem), bijection(problem)))
    yield from ((drawn, drawn.draw.allocation), (drawn.edition(public=True), drawn.draw.allocation))
    yield lottery(problem, "probabilistic-serial"), None
    if n == 14:
        examples = ROOT / "examples"
        market = read(
            examples / "department-form.csv", capacities=examples / "department-offices.csv"
        )
        yield solve(market, "ttc"), solve(market, "ttc").allocation


MEASURE = """<script>
const measure = f => {
  const page = f.contentDocument, width = page.documentElement.clientWidth;
  const box = e => e.getBoundingClientRect(), all = (e, s) => [...e.querySelectorAll(s)];
  const shown = s => all(page, s).filter(e => box(e).width && !e.closest("details"));
  const pictures = shown("svg"), first = shown("table")[0];
  const seen = row => all(row, "td").filter(c => box(c).right <= width).map(c => c.textContent);
  return {
    text: page.body.innerText, scripts: page.scripts.length, pictures: pictures.length,
    marks: all(page, "mark").length,
    overflow: page.documentElement.scrollWidth - width,
    cut: shown("table").filter(table => box(table).right > width).length,
    rows: first ? all(first, "tbody tr").map(seen) : [],
    top: Math.min(...shown("table, svg").map(e => box(e).top)),
    tallest: Math.max(0, ...pictures.map(svg => box(svg).height)),
    scale: Math.min(1, ...pictures.map(svg => box(svg).width / svg.viewBox.baseVal.width)),
    misplaced: pictures.flatMap(svg => {
      const frame = box(svg), boxes = all(svg, "text").map(box);
      return boxes.filter((a, i) => a.left < frame.left - 1 || a.right > frame.right + 1 ||
        boxes.slice(0, i).some(b => a.left < b.right - 1 && b.left < a.right - 1 &&
          a.top < b.bottom - 4 && b.top < a.bottom - 4));
    }).length};
};
onload = () => {
  document.body.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(measure));
};
</script>"""


def in_a_browser(folder, shown):
    """Measure each (result, medium). They are frames of one page, so one browser serves all."""
    frames, pages = [], {}
    for result, medium in shown:
        if id(result) not in pages:
            result.save(folder / "r.html")
            pages[id(result)] = (folder / "r.html").read_text(encoding="utf-8")
        page = pages[id(result)]
        if medium == "A4":
            page = page.replace("@media print", "@media screen")
        size = f'width="{WIDTHS[medium]}" height="700" scrolling="no"'
        frames.append(f'<iframe {size} srcdoc="{html.escape(page)}"></iframe>')
    path = folder / "frames.html"
    path.write_text(f"<meta charset=utf-8><body>{''.join(frames)}{MEASURE}", encoding="utf-8")
    return json.loads(html.unescape(re.search(r"<body>(\[.*\])", rendered(path), re.S)[1]))


def test_awkward_names_and_long_fractions_stay_text_and_in_their_place(tmp_path):
    solution, fails = solve(AWKWARD), check("core", n=3)
    long = lottery(generate(20, model="conitzer", seed=3))
    results = (
        solution,
        fails,
        long,
        solve(generate(20, seed=1), "ttc"),
        bijection(AWKWARD, all=True),
    )
    measured = in_a_browser(tmp_path, product(results, ["desktop"]))
    for result, seen in zip(results, measured, strict=True):
        assert seen["pictures"] and bool(seen["marks"]) == (result is fails)
        assert (seen["scripts"], seen["misplaced"], seen["overflow"]) == (0, 0, 0)
    assert all(visible(reason) in measured[0]["text"] for reason in solution.reasons.values())


@pytest.mark.parametrize("n", [4, 14, 60])
def test_the_outcome_is_in_view_and_every_picture_is_whole(tmp_path, n):
    cases = list(product(enumerate(results(n)), WIDTHS))
    measured = in_a_browser(tmp_path, ((result, medium) for (_, (result, _)), medium in cases))
    for seen, ((number, (_, allocation)), medium) in zip(measured, cases, strict=True):
        what = f"result {number} on {medium}"
        assert (seen["overflow"], seen["misplaced"]) == (0, 0), what
        assert seen["tallest"] <= 1050 and seen["scale"] >= 0.75, what
        # On a phone, a further table may scroll sideways. Paper cannot.
        assert medium == "phone" or not seen["cut"], what
        if allocation:
            rows = {row[0]: row[1:] for row in seen["rows"]}
            assert all((item or "nothing") in rows[name] for name, item in allocation.items()), what
        assert seen["top"] < 700, what
