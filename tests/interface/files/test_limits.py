"""The limits bound what people list. Only what needs agents × objects is refused for that."""

import json

import pytest

from crawlerlab import InputError, Problem, generate, read, solve

N = 5001
"""N × N is just past the limit."""


def ring(n):
    """Agent k has object k, and wants the next."""
    return {k: [k % n + 1, k] for k in range(1, n + 1)}


def written(path, lists):
    rows = list(lists.items())
    texts = {
        "p.json": [json.dumps({"preferences": lists})],
        "p.toml": ["[preferences]", *(f"{k} = {ranking}" for k, ranking in rows)],
        "p.soi": [
            *(f"# ALTERNATIVE NAME {k}: {k}" for k in lists),
            *(f"1: {a},{b}" for _, (a, b) in rows),
        ],
        "orders.csv": ["Name,1st,2nd", *(f"{k},{a},{b}" for k, (a, b) in rows)],
        "long.csv": ["Name,Room,Rank", *(f"{k},{a},1\n{k},{b},2" for k, (a, b) in rows)],
    }
    path.write_text("\n".join(texts[path.name]))
    return path


@pytest.mark.parametrize("name", ["p.json", "p.toml", "p.soi", "orders.csv", "long.csv"])
def test_each_reader_counts_what_is_listed(tmp_path, monkeypatch, name):
    monkeypatch.setattr("crawlerlab.models.limits.CELLS", 40)
    assert read(written(tmp_path / name, ring(20))).preferences["20"] == ("1", "20")
    with pytest.raises(InputError, match="42 entries in the rankings are past the limit of 40"):
        read(written(tmp_path / name, ring(21)))


def test_a_preflib_count_counts_in_full(tmp_path):
    names = "".join(f"# ALTERNATIVE NAME {k}: {k}\n" for k in range(26))
    (tmp_path / "p.toc").write_text(f"{names}1000000: {set(range(26))}")
    with pytest.raises(InputError, match="26,000,000 entries in the rankings"):
        read(tmp_path / "p.toc", break_ties="listed")


@pytest.fixture(scope="module")
def large():
    return Problem(ring(N), {k: k for k in range(1, N + 1)})


@pytest.mark.parametrize("rule", ["ttc", "priority"])
def test_a_market_past_the_limit_is_solved(large, rule):
    keys = solve(large, rule, trace=True).to_json()
    assert keys["allocation"] == {str(k): str(first) for k, (first, _) in ring(N).items()}
    assert keys["efficient"] and keys["individually_rational"]
    assert not any(step["holdings"] for step in keys["steps"])
    assert not any("common order" in note for note in keys["notes"])


def test_what_needs_every_agent_and_object_is_refused(large, tmp_path):
    def asks_in_pairs(market):
        return market.capacities and market.prefers(market.agents[0], *market.objects[:2])

    numbers = {k: k for k in range(N)}
    for call in (
        lambda: large.save(tmp_path / "p.csv"),
        lambda: large.save(tmp_path / "p.xlsx"),
        lambda: Problem.from_ideal_points(numbers, numbers),
        lambda: generate(N),
        lambda: solve(large, asks_in_pairs),
    ):
        with pytest.raises(InputError, match="past the limit of 25,000,000"):
            call()
    assert not any(tmp_path.iterdir())
