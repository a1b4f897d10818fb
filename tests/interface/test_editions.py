"""Reports to send round: titles, public editions, plain words, and what was set aside."""

import csv
import json
import re
import shlex
import subprocess
from fractions import Fraction

import openpyxl
import pytest
from commands import cli, cli_json
from support import ROOMS, ROOT, tool

from crawlerlab import InputError, Problem, axes, bijection, lottery, read, solve
from crawlerlab.reports.wording import percent

KINDS = ["html", "svg", "tex", "md", "csv", "txt", "json", "xlsx"]
FORM, OFFICES = (ROOT / f"examples/department-{name}.csv" for name in ("form", "offices"))


def saved(result, path):
    result.save(path)
    if path.suffix != ".xlsx":
        return path.read_text(encoding="utf-8")
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
    assert all(cell.data_type != "f" for cell in cells)
    return "\n".join(str(cell.value) for cell in cells if cell.value is not None)


def keeps(market):
    return {agent: market.capacities and market.endowment[agent] for agent in market.agents}


# Each list begins with another object, so that every rule gives the same on all three files. They
# differ in the rest of the lists, the order of the objects, the axis, and who loses out.
PROFILES = [
    "Ana,Attic,Loft,Attic,Den\nBo,Loft,Attic,Loft,Den\nCy,Den,Den,Attic,Loft",
    "Ana,Attic,Loft,Den,Attic\nBo,Loft,Attic,Den,Loft\nCy,Den,Den,Loft,Attic",
    "Ana,Attic,Loft,,\nBo,Loft,Attic,Lofft,Attic\nCy,Den,Den,Cellar,",
]
CALLS = {
    "ttc": (3, lambda p: solve(p, "ttc", trace=True)),
    "priority": (3, lambda p: solve(p, "priority")),
    "own rule": (3, lambda p: solve(p, keeps)),
    "crawler": (2, lambda p: solve(p, axis=next(iter(axes(p))))),
    "draw": (3, lambda p: lottery(p, draw=True, seed=5, report=True, full=True)),
    "ttc draw": (3, lambda p: lottery(p, "ttc", draw=True, seed=5, samples=9)),
    "eating": (3, lambda p: lottery(p, "probabilistic-serial", draw=True, seed=5)),
    "endowment draw": (2, lambda p: lottery(p, "random-ttc", draw=True, seed=5)),
}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("inline", [False, True])
def test_a_public_report_is_the_same_whatever_the_rankings(tmp_path, name, inline):
    (count, call), results = CALLS[name], []
    for rows in PROFILES[:count]:
        (tmp_path / "p.csv").write_text(f"Name,owns,1st,2nd,3rd\n{rows}")
        problem = read(tmp_path / "p.csv")
        results.append(call(Problem(problem.preferences, problem.endowment) if inline else problem))
    assert len({json.dumps(result.to_json()) for result in results}) == count
    public = [result.edition(public=True, title="Rooms") for result in results]
    for kind in KINDS:
        (text,) = {saved(edition, tmp_path / f"r.{kind}") for edition in public}
        assert all(word in text for word in ("Ana", "Loft", "Rooms"))
    assert len({(str(edition), edition._repr_html_()) for edition in public}) == 1


def test_public_refuses_what_is_all_about_rankings():
    for result in (lottery(read(ROOMS)), axes(read(ROOMS)), read(ROOMS), bijection(read(ROOMS))):
        with pytest.raises(InputError, match="reveal the rankings"):
            result.edition(public=True)
    done = cli("solve", ROOT / "tests/compatibility/inputs/cycle.json", "--public", "--json")
    assert " > " in done.stderr and " > " not in done.stdout and "error" in json.loads(done.stdout)


def test_the_command_line_takes_a_title_and_public(tmp_path):
    keys = cli_json("solve", ROOMS, "--public", "--title", "<Flat> 3", "-o", tmp_path / "r.html")
    assert keys["title"] == "<Flat> 3" and not {"reasons", "axis", "efficient"} & keys.keys()
    assert keys["provenance"]["command_line"].endswith("--public --title '<Flat> 3'")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<h1>&lt;Flat&gt; 3</h1>" in page and "1st" not in page
    assert cli("check", "core", "-n", 3, "--title", "Core").stdout.startswith("Core\n")


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_begins_with_who_lost_out(tmp_path, kind):
    solution = solve(read(ROOMS, endowment="random", seed=7), "ttc")
    real = read(ROOMS)
    rank = {agent: ranking.index for agent, ranking in real.preferences.items()}
    lost = [a for a, o in solution.allocation.items() if rank[a](o) > rank[a](real.endowment[a])]
    assert lost and list(solution.set_aside.lost_out) == lost
    text = saved(solution, tmp_path / f"r.{kind}")
    assert "Individually rational: yes" not in text
    if kind == "json":
        assert next(iter(json.loads(text).values()))["lost_out"] == lost
    else:
        assert f"{lost[0]} (had" in " ".join(re.sub("<[^<>]*>", " ", text).split())
        # A .csv begins with its table, for programs.
        after = "Step by step" if kind == "svg" else "Allocation by"
        assert text.index("was set aside") < text.rindex(after)


def test_a_promise_to_tenants_is_withdrawn_with_their_endowment():
    for endowment in (None, "random"):
        public = solve(read(ROOMS, endowment=endowment, seed=7), "ttc").edition(public=True)
        assert (
            ("did not start from" in str(public)) == ("set aside" in str(public)) == bool(endowment)
        )


def test_no_promise_is_made_to_tenants_whom_the_rule_does_not_know(tmp_path):
    (tmp_path / "p.csv").write_text("Name,Office,1st,2nd\nAna,Attic,Loft,Attic\nBo,Loft,Loft,")
    arguments = "lottery", tmp_path / "p.csv", "--rule", "ttc", "--draw", "--public"
    unknown, known = cli(*arguments), cli(*arguments, "--endowment-column", "Office")
    assert "worse off" not in unknown.stdout and "could protect nobody" in unknown.stdout
    assert "'Office' holds objects too" in unknown.stderr
    assert "Nobody ends up worse off" in " ".join(known.stdout.split())


@pytest.mark.parametrize("kind", ["toml", "json"])
@pytest.mark.parametrize("options", [{"endowment": "random", "seed": 7}, {"agents": "2-4"}])
def test_a_saved_problem_remembers_what_was_set_aside(tmp_path, kind, options):
    problem = read(ROOMS, **options)
    problem.save(path := tmp_path / f"p.{kind}")
    before, after = (solve(p, "ttc").set_aside for p in (problem, read(path)))
    assert (after.endowment, after.lost_out) == (before.endowment, before.lost_out)
    assert after.lost_out or after.cause == before.cause
    assert read(path).to_json() == problem.to_json()


def test_efficiency_says_what_it_has_not_seen():
    unlisted = Problem({"Bo": ["Loft", "Attic"], "Ana": ["Loft"]}, {"Bo": "Loft", "Ana": "Attic"})
    assert "did not list what they have now: Ana" in str(solve(unlisted, "priority"))
    assert "Ana keeps Attic (not listed)" in solve(unlisted, "ttc").reasons["Ana"]
    tied = Problem({"Ana": [["Loft", "Attic"]], "Bo": ["Loft", "Attic"]}, break_ties="listed")
    assert "Efficient: no" in str(solve(tied, "priority"))


def test_the_command_that_a_refusal_names_reads_the_file_in_the_same_way():
    refusal = cli("solve", FORM, "--capacities", OFFICES).stderr
    commands = re.findall("`crawlerlab (.*?)`", " ".join(refusal.split()))
    assert len(commands) == 2
    for command in commands:
        given = list(cli_json(*shlex.split(command))["allocation"].values())
        assert given.count("South 201") == 2


def test_every_way_of_setting_an_endowment_aside_says_so():
    rooms = read(ROOMS)
    for result in (
        lottery(rooms),
        lottery(rooms, "probabilistic-serial"),
        lottery(rooms, "random-crawler", draw=True),
        lottery(read(ROOMS, endowment="random", seed=7), "ttc"),
        solve(rooms, "priority"),
        solve(read(ROOMS, endowment="none"), "priority"),
        solve(rooms, lambda market: dict(zip(market.agents, market.objects[::-1]))),
        bijection(rooms, order=["Di", "Cy", "Bo", "Ana"]),
    ):
        assert str(result).startswith("What people have now was set aside")
        assert result.to_json()["set_aside"]["endowment"] == rooms.endowment
    none = read(ROOT / "examples/offices.toml", endowment="random")
    same = read(ROOMS, endowment="identity")
    for result in (solve(rooms), lottery(rooms, "ttc"), bijection(rooms), solve(none), solve(same)):
        assert result.set_aside is None and "set aside" not in str(result)


@pytest.mark.parametrize("name", ["ttc", "random-priority", "random-ttc"])
def test_the_commands_in_a_report_repeat_the_draw(name):
    tool("sha256sum")
    done = cli("lottery", ROOMS, "--rule", name, "--draw", "--seed", "041123")
    assert "typed as 041123" in done.stdout and "order of the rows" in done.stdout
    keys = cli_json("lottery", ROOMS, "--rule", name, "--draw", "--seed", 41123)
    assert not any("typed" in note for note in keys["notes"])
    command, tickets = keys["verification"]["command"], keys["verification"]["tickets"]
    assert command in done.stdout and all(t["text"] in done.stdout for t in tickets)
    lines = subprocess.run(command, shell=True, capture_output=True, text=True).stdout.splitlines()
    drawn = [tickets[int(line.split()[-1]) - 1] for line in lines]
    assert [(t["sha256"], t["turn"]) for t in drawn] == [
        (s[:64], k) for k, s in enumerate(lines, 1)
    ]
    draw = keys["draw"]
    assert [t["name"] for t in drawn] == (draw.get("order") or list(draw["endowment"].values()))


def test_named_people_are_not_called_her_or_agent(tmp_path):
    market, rooms = read(FORM, capacities=OFFICES), read(ROOMS)
    for result in (
        solve(market, "ttc"),
        solve(market, "priority"),
        solve(rooms),
        lottery(market, "ttc", draw=True, report=True, compare="probabilistic-serial"),
        lottery(rooms, "random-crawler", draw=True, full=True, report=True),
        lottery(market, samples=20, report=True),
        bijection(rooms),
        axes(rooms),
    ):
        text = saved(result, tmp_path / "r.html").partition("<footer>")[0] + str(result)
        assert not re.findall(r"(?i).{0,30}\b(?:her|she|agents?)\b", text)


def test_long_fractions_are_percentages_with_the_exact_values_in_reach(tmp_path):
    result = lottery(read(FORM, capacities=OFFICES), "ttc")
    exact = result.to_json()["matrix"]["Ana Ferreira"]["North 103"]
    rounded = f"{100 * float(Fraction(exact)):.1f}%"
    assert len(exact) > 10 and rounded in str(result) and exact not in str(result)
    for kind in ("html", "xlsx"):
        text = saved(result, tmp_path / f"r.{kind}")
        assert text.index(rounded) < text.index("The values in full") < text.index(exact)
    header, first, *_ = csv.reader(saved(result, tmp_path / "r.csv").splitlines())
    assert dict(zip(header, first)).items() >= {"agent": "Ana Ferreira", "North 103": exact}.items()


def test_a_page_shows_the_chance_of_nothing_without_a_click(tmp_path):
    page = saved(lottery(Problem(dict.fromkeys("ABC", ("x", "y")))), tmp_path / "r.html")
    in_view = page.partition("<details>")[0]
    assert "(nothing)</th>" in in_view and in_view.count("<td>1/3</td>") == 3


def test_a_percentage_never_turns_a_chance_into_a_certainty():
    tiny = Fraction(1, 10**9)
    chances = 0, tiny, -tiny, Fraction(476779909, 8717829120), 1 - tiny, 1
    assert list(map(percent, chances)) == ["0%", "<0.1%", "-<0.1%", "5.5%", ">99.9%", "100%"]


def test_names_stay_text_in_a_workbook(tmp_path):
    problem = Problem({"=1+1": ["@A1", "007"], "\x1b[31m": ["@A1", "007"], "#N/A": []})
    text = saved(solve(problem, "priority").edition(title="=SUM(A1)"), tmp_path / "r.xlsx")
    assert text.split("\n")[:9] == [
        *("=SUM(A1)", "name", "gets", "choice", "=1+1", "@A1", "1st", "\\x1b[31m", "007")
    ]
