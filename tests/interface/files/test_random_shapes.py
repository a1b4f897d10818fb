"""Random problems in every shape, among stray columns: the same problem or a refusal."""

import random

import pytest
from shapes import HEADED, SHAPES, random_problem

from crawlerlab import InputError, read

CASES = 120
# These shapes need a word from the user by their nature.
ASKING = {"scores", "transposed", "resubmitted"}


def outcome(path, options):
    try:
        problem = read(path, **options)
    except InputError as error:
        return error
    return list(problem.preferences.items()), sorted(problem.objects)


def is_as_plausible(remedy, shape, objects, text):
    """Whether nothing in the file could tell this other reading from the one that was meant."""
    if remedy.get("duplicates") == "first":
        return shape.__name__ == "resubmitted"
    if remedy.get("layout") in ("ranks", "scores") and shape.__name__ == "scores":
        return True  # No heading said which way the numbers run.
    if remedy.get("layout") == "scores" and objects[0].isdigit() and "Valgmulighed" in text:
        return True  # Under a word that the reader does not know, any numbers may be scores.
    # Where the objects are called 1, 2, 3, a row of them is also a row of ranks.
    return objects[0] == "1" and remedy.get("layout") in ("ranks", "orders")


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.__name__)
def test_a_table_gives_its_problem_or_advice_that_leads_to_it(tmp_path, shape):
    path, refusals, advised = tmp_path / "p.csv", 0, 0
    for seed in range(CASES):
        rng = random.Random(seed)
        preferences, objects = random_problem(rng)
        written = shape(rng, preferences, objects)
        written.save(path, rng.choice(",,;\t"))
        wanted, found = (list(preferences.items()), sorted(objects)), outcome(path, written.told)
        assert outcome(path, written.options) == wanted, f"seed {seed}"
        if not isinstance(found, InputError):
            assert found == wanted, f"seed {seed}"
            continue
        followed = [(outcome(path, written.told | way), way) for way, _ in found.offers]
        for result, way in followed:
            assert result == wanted or is_as_plausible(way, shape, objects, path.read_text()), (
                f"{seed}: {found}"
            )
        leads = any(result == wanted for result, _ in followed)
        assert len(followed) <= 2 and (leads or "The columns, with" in str(found)), f"seed {seed}"
        refusals, advised = refusals + 1, advised + leads
    assert shape.__name__ in ASKING or refusals < CASES / 3
    assert advised >= 0.7 * refusals


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("shape", HEADED, ids=lambda shape: shape.__name__)
def test_the_order_of_the_columns_does_not_matter(tmp_path, shape):
    path, compared = tmp_path / "p.csv", 0
    for seed in range(CASES):
        rng = random.Random(seed)
        preferences, objects = random_problem(rng)
        written = shape(rng, preferences, objects)
        written.save(path)
        before = outcome(path, written.told)
        ways = [{}] if isinstance(before, tuple) else [way for way, _ in before.offers]
        # With the objects 1, 2, 3, or a column that could be one more, only the order tells.
        if objects[0] == "1" or "Vuosi" in path.read_text():
            continue
        for way in (way for way in ways if "ranking_columns" not in way):
            written.save(path)
            before = outcome(path, written.told | way)
            written.shuffled(rng).save(path)
            assert outcome(path, written.told | way) == before, f"seed {seed}"
            compared += 1
    assert compared > CASES / 2


CELLS = ",,Name,id,a@b,1,2,0,1st,2nd,x,y,rank,Room,owns,2026-03-02,x;y,[x],Q [x],Q [y],#REF!,Total"
OPTIONS = {
    "layout": ["orders", "lists", "ranks", "scores", "long"],
    "agent_column": ["2", "none"],
    "ranking_columns": ["2-3", "2,1"],
    "header_rows": [0, 1, 2],
    "transpose": [True],
    "duplicates": ["last"],
}


def test_a_jumble_of_cells_gives_a_problem_or_our_own_error(tmp_path):
    path, outcomes = tmp_path / "p.csv", set()
    for seed in range(1500):
        rng = random.Random(seed)
        rows = [
            rng.choices(CELLS.split(","), k=rng.randint(2, 4)) for _ in range(rng.randint(1, 4))
        ]
        path.write_text("\n".join(map(",".join, rows)))
        options = {name: rng.choice(each) for name, each in OPTIONS.items() if rng.random() < 0.2}
        try:
            outcomes.add(bool(read(path, **options).agents))
        except InputError as error:
            outcomes.add(str(error)[: len(str(path))])
    assert outcomes == {True, str(path)}
