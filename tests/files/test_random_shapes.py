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
