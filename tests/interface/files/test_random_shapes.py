"""Random problems in every shape, among stray columns: the same problem or a refusal."""

import random

import pytest
from shapes import SHAPES, random_problem

from crawlerlab import InputError, read

CASES = 120
# These shapes need a word from the user by their nature.
ASKING = {"scores", "transposed", "resubmitted"}


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.__name__)
def test_a_table_gives_its_problem_or_a_refusal_and_options_always_give_it(tmp_path, shape):
    path, refusals = tmp_path / "p.csv", []
    for seed in range(CASES):
        rng = random.Random(seed)
        preferences, objects = random_problem(rng)
        written = shape(rng, preferences, objects)
        written.save(path, rng.choice(",,;\t"))
        wanted = list(preferences.items()), sorted(objects)
        for options in (written.told, written.options):
            try:
                problem = read(path, **options)
            except InputError as error:
                assert options is written.told, f"seed {seed}: {error}"
                refusals.append(str(error))
            else:
                found = list(problem.preferences.items()), sorted(problem.objects)
                assert found == wanted, f"seed {seed}: {problem.notes}"
    assert shape.__name__ in ASKING or len(refusals) < CASES / 3
    assert sum("Pass --" in refusal for refusal in refusals) >= 0.95 * len(refusals)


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
