import runpy
from collections import Counter

import broken
import pytest
import reference
from commands import cli, cli_json
from support import ROOT

from crawlerlab import ExpectationError, InputError, check, compare
from crawlerlab.models.rules import explored
from crawlerlab.solver.job import Job

OWN = runpy.run_path(str(ROOT / "examples" / "axioms.py"))


def test_each_cell_is_what_check_says():
    rules = {"crawler": "crawler", "priority": "priority", "spiteful": broken.spiteful}
    found = compare(*rules.values(), n=3)
    assert {v for row in found.table.values() for v in row.values()} == {"holds", "fails"}
    for name, row in found.verdicts.items():
        for axiom, cell in row.items():
            alone = check(axiom, rules[name], n="2..3")
            assert (cell.verdict, cell.n, cell.proved) == (alone.verdict, alone.n, alone.proved)
            assert cell.counterexample == alone.counterexample and cell.scope[:2] == alone.scope[:2]


def test_workers_give_the_same_table(monkeypatch):
    here = compare("crawler", "priority", n=3)
    monkeypatch.setattr("crawlerlab.solver.pieces.runner._SHORT", -1)
    monkeypatch.setattr("crawlerlab.solver.pieces.local.cores", lambda: 2)
    monkeypatch.setattr("crawlerlab.solver.pieces.batch.InProcess.submit", None)
    assert compare("crawler", "priority", n=3).verdicts == here.verdicts


def test_a_no_is_borne_out_by_the_definition():
    problem = compare("priority", n=4, axioms=["individually-rational"]).to_json()["verdicts"][
        "priority"
    ]["individually-rational"]["counterexample"]["problem"]
    profile, owns = list(problem["preferences"].values()), problem["endowment"].values()
    x = reference.priority(profile, range(2))
    assert len(profile) == 2 and not reference.individually_rational(profile, owns, x)


def test_rows_of_every_kind_and_each_rules_own_scope():
    axioms = [OWN["strategy_proof"], OWN["consistent"], "obviously-strategy-proof"]
    found = compare("ttc", broken.no_trade, n=3, axioms=axioms, domain="circle")
    found.expect({"ttc": {"strategy_proof": "holds", "obviously-strategy-proof": "fails"}})
    with pytest.raises(ExpectationError, match="holds for no_trade and consistent"):
        found.expect({"no_trade": {"consistent": "fails"}})
    assert "no_trade" not in " ".join(found.verdicts["ttc"]["strategy_proof"].scope)
    assert "no_trade gave the same" in " ".join(found.verdicts["no_trade"]["consistent"].scope)
    assert found.to_json()["provenance"]["command_line"] is None


def test_a_rule_is_followed_once(monkeypatch):
    followed, follow = Counter(), explored.rule_diagram

    def counting(rule, domain, endowment, axis):
        followed[rule.name, endowment] += 1
        return follow(rule, domain, endowment, axis)

    for module in ("rules.explored", "claims.query"):
        monkeypatch.setattr(f"crawlerlab.models.{module}.rule_diagram", counting)
    axioms = ["efficient", "strategy-proof", "keeps-peak", "obviously-strategy-proof"]
    compare("crawler", broken.crawl, n="5..5", axioms=axioms)
    assert list(followed.values()) == [1, 1]


def test_what_is_not_settled_is_unknown(monkeypatch):
    def report(job, activity, *counts):
        if "n=4" in activity:
            job.timeout = 0
        job.check_time()

    with monkeypatch.context() as patch:
        patch.setattr(Job, "report", report)
        late = compare("crawler", n=9, axioms=["core", "non-bossy"])
    assert late.table == {"crawler": {"core": "fails", "non-bossy": "unknown"}}
    assert late._exit_status() == 3 and "time-out" in repr(late)
    large = compare("ttc", n="40..40", axioms=["efficient", "obviously-strategy-proof"])
    assert set(large.table["ttc"].values()) == {"unknown"} and "too large" in repr(large)


@pytest.mark.parametrize(
    ("rules", "axioms", "message"),
    [
        ((), None, "at least one rule"),
        (("crawler", "ascending-crawler"), None, "named twice"),
        (("ttc",), ["theorem-1"], "theorem-1 cannot be an axiom here; use it with `check`$"),
    ],
)
def test_bad_input(rules, axioms, message):
    with pytest.raises(InputError, match=message):
        compare(*rules, n=2, axioms=axioms)


def test_the_command():
    words = ("compare", "crawler", "ttc", "-n", 3, "--axioms", "core,efficient")
    out = cli_json(*words)
    assert out["table"]["crawler"] == {"core": "fails", "efficient": "holds"}
    assert out["provenance"]["command_line"] == " ".join(map(str, ("crawlerlab", *words)))
    shown = cli(*words).stdout
    assert "no (n=3)" in shown and "Counterexample: the group" in shown
