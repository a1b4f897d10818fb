"""What a release promises, gathered from whichever crawlerlab is installed.

To freeze a release, add what is new in it to the lists below, and install it. Then run
`PYTHONPATH=.. python surface.py FOLDER` here, with a new folder named after its version.
"""

import dataclasses
import inspect
import json
import os
import shlex
import shutil
import sys
from contextlib import chdir
from functools import partial
from pathlib import Path

from commands import cli

import crawlerlab

INPUTS = Path(__file__).parent / "inputs"

ANSWERS = [
    "solve rooms.toml --trace",
    "solve rooms.toml --rule ttc --endowment random --seed 7",
    "solve rooms.toml --rule priority --order Di,Cy,Bo,Ana --agents 1-4",
    "solve rooms.toml --rule own.py:leftmost_first",
    "solve tied.toml --rule priority --break-ties random --seed 3",
    "solve offices.toml --rule descending-crawler --endowment identity",
    "axes rooms.toml --limit 3",
    "axes cycle.json",
    "lottery rooms.toml --full --report --compare probabilistic-serial",
    "lottery rooms.toml --allocation 'Ana=suite,Bo=single,Cy=box room,Di=double'",
    "lottery rooms.toml --allocation 'Ana=suite,Bo=single,Cy=box room,Di=double' --samples 50"
    " --seed 1",
    "lottery short.csv --samples 3000 --seed 5 --report",
    "lottery offices.toml --rule random-crawler --samples 200 --seed 5",
    "lottery short.csv --draw --seed 2026",
    "lottery offices.toml --rule random-ttc --draw --seed 2026",
    "lottery offices.toml --rule probabilistic-serial --draw --seed 2026",
    "bijection rooms.toml --all",
    "bijection rooms.toml --order Di,Cy,Bo,Ana --reading j-only",
    "generate -n 5 --seed 1",
    "generate -n 4 --objects 6 --model conitzer --seed 2",
    "generate -n 4 --model unrestricted --seed 3",
    "synthesize efficient individually-rational strategy-proof -n 3 --count",
    "synthesize efficient individually-rational strategy-proof swap-invariant -n 3"
    " --domain unrestricted",
    "check same crawler ttc -n 2..4",
    "check strategy-proof own.py:favourites_first -n 3 --engine cpsat",
    "check efficient -n 3 --given 1=o2 --certificate proof",
    "check efficient -n all",
    "check theorem-1 -n 9 --engine z3 --timeout 0.01",
    "run script.py",
    "solve missing.toml",
    "read form.csv --capacities places.csv",
    "read short.csv --header-rows 1 --agent-column 1 --unranked 0 --duplicates last",
    "solve market.toml --rule ttc --trace",
    "solve market.toml --rule priority",
    "solve rooms.toml --endowment random --seed 007 --public --title Rooms",
    "axes tied.toml",
    "lottery form.csv --capacities places.csv --rule ttc --report",
    "lottery form.csv --capacities places.csv --rule ttc --samples 500 --seed 3",
    "lottery form.csv --capacities places.csv --rule ttc --draw --seed 041123 --public",
    "lottery market.toml --rule ttc --samples 300 --seed 3",
    "lottery market.toml --rule ttc --draw --seed 9",
    "lottery market.toml --samples 300 --seed 3",
    "lottery market.toml --rule probabilistic-serial --draw --seed 9",
    "lottery short.csv --partial",
    "lottery offices.toml --rule random-ttc --samples 200 --seed 5",
    "lottery rooms.toml --rule later.py:uniform --draw --seed 4",
    "bijection rooms.toml --mapping sweep --all",
    "check --list",
    "check same crawler ttc -n 4 --count",
    "check obviously-strategy-proof -n 3",
    "check obviously-strategy-proof ttc -n 4",
    "check strategy-proof probabilistic-serial -n 2..3",
    "check later.py:consistent -n 3",
    "check core ttc -n 3 --domain later.py:not_last",
    "compare crawler ttc -n 3 --axioms efficient,core",
    "synthesize efficient individually-rational strategy-proof -n 3 --count --cap 1",
    "synthesize efficient individually-rational strategy-proof -n 3 --independence",
    "synthesize --characterize crawler -n 3",
    "synthesize --random anonymous ex-post-efficient strategy-proof -n 3",
    "synthesize --random anonymous ex-post-efficient -n 3",
    "read weeks.csv",
    "read grid.csv --scale Yes,Maybe --unranked No --without Bo",
    "solve weeks.csv --trace",
    "solve weeks.csv --rule ttc-with-ties --trace",
    "solve weeks.csv --rule ttc --break-ties random --seed 5 --public",
    "solve tied.toml --rule priority",
    "solve sizes.toml --rule optimal",
    "solve sizes.toml --rule optimal:greedy --order Di,Cy,Bo,Ana",
    "solve sizes.toml --rule priority",
    "solve market.toml --rule optimal:generous",
    "lottery weeks.csv --rule random-crawler --report",
    "lottery weeks.csv --samples 300 --seed 3",
    "lottery weeks.csv --rule ttc-with-ties --draw --seed 9",
    "lottery weeks.csv --rule ttc-with-ties --samples 200 --seed 3",
    "lottery sizes.toml --rule optimal --draw --seed 9",
    "lottery form.csv --capacities places.csv --rule optimal --samples 50 --seed 3",
    "compare crawler ttc-with-ties optimal --problem weeks.csv",
    "compare crawler ttc -n 3 --welfare",
    "check strategy-proof -n 3 --domain single-peaked-with-ties",
    "check traced.py:fair_share probabilistic-serial -n 3",
    "synthesize efficient individually-rational strategy-proof -n 2..3 --count",
    "synthesize efficient individually-rational strategy-proof -n 3 --nearest crawler --count",
    "synthesize swap-invariant leave-invariant -n 3 --count",
    "synthesize --random traced.py:fair_share sd-efficient -n 3",
]

RESUMABLE = [
    "check efficient -n 5 --engine paths",
    "check theorem-3 -n 2..4 --engine paths",
    "check theorem-2 -n 4 --engine paths",
    "check non-bossy -n 3 --engine cpsat",
    "check core -n 3 --given 1=o2",
    "check strategy-proof own.py:leftmost_first -n 3",
    "check efficient own.py:leftmost_first -n 3 --engine paths",
    "check efficient own.py:declared -n 2..5",
    "check own.py:someone_is_first -n 3",
    "check theorem-1 -n 7",
    "check theorem-3 -n 6",
    "check corollary-1 -n 5",
    "check lemma-1 -n 5",
    "check individually-rational -n 5",
    "check strategy-proof -n 6",
    "check non-bossy -n 6",
    "check group-strategy-proof -n 5",
    "check strategy-proof ttc -n 4 --domain circle --engine paths",
    "check efficient ttc -n 3 --domain later.py:not_last --engine paths",
    "check strategy-proof -n 5 --given 1=o2",
    "check efficient -n 6 --engine cubes",
    "check efficient -n 4 --domain single-peaked-with-ties --engine paths",
    "check strategy-proof ttc-with-ties -n 3 --domain unrestricted-with-ties",
    "check leave-invariant -n 3",
    "check later.py:consistent priority -n 2",
    "check traced.py:honest -n 3",
    "check traced.py:honest -n 5",
    "check traced.py:by_a_class -n 3",
    "check traced.py:by_a_class -n 4 --engine paths",
    "check traced.py:by_getattr -n 3",
    "check traced.py:by_a_copy -n 3",
]

SYNTHESIZED = {
    "one_endowment.py": "efficient individually-rational strategy-proof -n 3 --count",
    "all_endowments.py": "efficient individually-rational swap-invariant -n 2 --count",
    "smaller_markets.py": "swap-invariant leave-invariant -n 3 --count",
}


def run(line, folder):
    done = cli(*shlex.split(line), "--json", cwd=folder)
    return {"status": done.returncode, "json": json.loads(done.stdout)}


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def results():
    """A value of each public type, also of those that are returned but not exported."""
    rooms = crawlerlab.read(INPUTS / "rooms.toml")
    seen = []
    solution = crawlerlab.solve(rooms, lambda market: seen.append(market) or market.endowment)
    odds = crawlerlab.lottery(rooms, draw=True, seed=1)
    verdict = crawlerlab.check("core", n=3)
    pairs = crawlerlab.bijection(rooms, all=True)
    none = crawlerlab.synthesize(lambda market, x: False, n=1)
    values = [rooms, seen[0], solution, solution.steps[0], odds, odds.draw, odds.report()]
    values += [odds.compare(odds), verdict, verdict.counterexample, pairs, pairs.table[0]]
    values += [none, none.proof, crawlerlab.axes(rooms), crawlerlab.rule(lambda market: {})]
    ignored = crawlerlab.solve(rooms, "priority")
    values += [ignored.set_aside, ignored.edition(public=True), ignored.edition(title="Rooms")]
    values += [crawlerlab.compare("ttc", n=2, axioms=["core"]), crawlerlab.axiom(lambda m, x: True)]
    values += [crawlerlab.check("obviously-strategy-proof", n=2).mechanism]
    values += [crawlerlab.synthesize(characterize="ttc", n=2), crawlerlab.random_rule(lambda m: {})]
    values += [solution.totals, crawlerlab.compare("ttc", "priority", problem=rooms)]
    values += [crawlerlab.compare("ttc", n=2, welfare=True)]
    values += [crawlerlab.synthesize("efficient", n=2, nearest="ttc")]
    return [*values, crawlerlab.synthesize("anonymous", n=2, random=True)]


def python_surface():
    """{name: its parameters, or None if it is not called}"""
    found = {}
    for name in crawlerlab.__all__:
        value = getattr(crawlerlab, name)
        called = inspect.isfunction(value) or name in ("Problem", "Rule")
        found[name] = parameters(value) if called else None
        if inspect.isclass(value) and issubclass(value, Exception):
            found |= {f"{name} is a {base.__name__}": None for base in value.__mro__}
    for value in results():
        kind = type(value).__name__
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        for name in {*dir(value), *(field.name for field in fields)}:
            if not name.startswith("_") or name in ("__iter__", "__call__", "_repr_html_"):
                member = inspect.getattr_static(value, name)
                called = inspect.isfunction(member) or isinstance(member, classmethod)
                found[f"{kind}.{name}"] = parameters(getattr(value, name)) if called else None
        if isinstance(value, tuple):
            found[f"{kind} unpacks as {' '.join(value._fields)}"] = None
    return dict(sorted(found.items()))


def flags():
    """{command: the flags that its help lists}"""
    commands = ("", "solve", "axes", "lottery", "bijection", "generate", "check", "synthesize")
    found = {}
    for name in (*commands, "run", "paper", "read", "compare"):
        text = cli(*name.split(), "--help").stdout
        heads = (line[2:].split("  ")[0] for line in text.splitlines() if line.startswith("  -"))
        found[name] = sorted(w.strip(",") for head in heads for w in head.split() if w[0] == "-")
    return found


def stored_problems():
    # A note names the table of capacities, and must not hold this machine's path.
    form = partial(crawlerlab.read, INPUTS / "form.csv", capacities="places.csv")
    small = {"1": ["2", "1", "3"], "2": ["2", "1", "3"], "3": ["3"]}
    return {
        "rooms": (crawlerlab.read(INPUTS / "rooms.toml"), "toml json csv tsv xlsx"),
        "short": (crawlerlab.read(INPUTS / "short.csv"), "toml json csv xlsx"),
        "numbers": (crawlerlab.Problem(small), "csv soi toi"),
        "generated": (crawlerlab.generate(3, objects=4, seed=4), "toml csv"),
        "voters": (crawlerlab.Problem({1: ["a", "b"], 2: ["b", "a"], 3: ["a", "b"]}), "soc toc"),
        "market": (crawlerlab.read(INPUTS / "market.toml"), "toml json"),
        "form": (form(), "toml json csv xlsx"),
        "redrawn": (
            crawlerlab.read(INPUTS / "rooms.toml", endowment="random", seed=2),
            "toml json",
        ),
        "some": (form(agents="2-4"), "toml json"),
        "tied": (crawlerlab.read(INPUTS / "tied.toml"), "toml json csv xlsx"),
        "broken": (crawlerlab.read(INPUTS / "tied.toml", break_ties="random", seed=3), "toml json"),
        "weeks": (crawlerlab.read(INPUTS / "weeks.csv"), "toml json csv"),
        "sizes": (crawlerlab.read(INPUTS / "sizes.toml"), "toml json"),
    }


def content(problem):
    keys = ("agents", "objects", "preferences", "endowment", "axis", "capacities", "priorities")
    more = "real_endowment absent_tenants minimums broken_ties broken_ties_seed positions ideals"
    kept = {key: problem.to_json().get(key) for key in more.split()}
    return json.loads(json.dumps({key: getattr(problem, key) for key in keys} | kept))


def freeze(folder, scratch):
    shutil.copytree(INPUTS, scratch, dirs_exist_ok=True)
    promised = {"python": python_surface(), "flags": flags(), "problems": {}, "resumed": {}}
    promised["answers"] = {line: run(line, scratch) for line in ANSWERS}
    with chdir(INPUTS):
        problems = stored_problems()
    for name, (problem, kinds) in problems.items():
        for path in (folder / f"{name}.{kind}" for kind in kinds.split()):
            problem.save(path)
            promised["problems"][path.name] = content(crawlerlab.read(path))
    for number, line in enumerate(RESUMABLE, 1):
        path = folder / f"resume-{number}.jsonl"
        assert run(f"{line} --resume {path}", scratch)["status"] == 0
        promised["resumed"][path.name] = [line, path.read_text().count('"piece"')]
    promised["rules"] = {}
    for name, line in SYNTHESIZED.items():
        count = run(f"synthesize {line} --save {folder / name}", scratch)["json"]["count"]
        promised["rules"][name] = [line, count]
    parts = (
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n }"
        for part, entries in promised.items()
    )
    (folder / "promised.json").write_text("{\n" + ",\n".join(parts) + "\n}\n")


if __name__ == "__main__":
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as scratch:
        freeze(Path(os.path.abspath(sys.argv[1])), scratch)
