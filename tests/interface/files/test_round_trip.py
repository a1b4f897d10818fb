import contextlib

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import ROOMS

from crawlerlab import InputError, Problem, read
from crawlerlab.files.names import clean

AWKWARD = [
    "007",
    "Nan",
    "NA",
    "1",
    "2",
    "2.0",
    "1st",
    "agent",
    "owns",
    "=1+1",
    "'=x",
    "-1",
    "a,b;c",
    '"q"',
    "[x]",
    "{y}",
    "# z",
    "sep=;",
    "```",
    "A",
    "a",
]
FORMATS = ["toml", "json", "csv", "tsv", "xlsx"]


def tidy(name):
    with contextlib.suppress(InputError):
        return clean(name, "")


names = (
    (
        st.sampled_from(AWKWARD)
        | st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), max_size=6)
    )
    .map(tidy)
    .filter(bool)
)


@st.composite
def problems(draw):
    objects = draw(st.lists(names, min_size=1, max_size=5, unique=True))
    agents = draw(st.lists(names, min_size=1, max_size=5, unique_by=str.casefold))
    shuffled = st.permutations(objects)
    preferences = {a: draw(shuffled)[draw(st.sampled_from([0, 0, 1, 3])) :] for a in agents}
    endowed = len(agents) <= len(objects) and draw(st.booleans())
    endowment = dict(zip(agents, draw(shuffled))) if endowed else None
    return Problem(preferences, endowment, draw(st.none() | shuffled), objects=objects)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@pytest.mark.parametrize("kind", FORMATS)
@settings(max_examples=150)
@given(problem=problems())
def test_a_saved_problem_reads_back(folder, kind, problem):
    problem.save(folder / f"p.{kind}")
    assert read(folder / f"p.{kind}") == problem


@pytest.mark.parametrize("kind", ["soc", "soi", "toc", "toi"])
@given(problem=problems())
def test_preflib_reads_back_or_refuses_to_lose_anything(folder, kind, problem):
    assume(kind[2] == "i" or problem._instance.complete)
    bare = Problem(dict(enumerate(problem.preferences.values(), 1)), objects=problem.objects)
    bare.save(folder / f"p.{kind}")
    assert read(folder / f"p.{kind}") == bare
    if problem != bare:
        with pytest.raises(InputError, match="would be lost"):
            problem.save(folder / f"p.{kind}")


@pytest.mark.parametrize("kind", [*FORMATS, "soc"])
@settings(max_examples=300)
@given(data=st.data())
def test_a_damaged_file_gives_a_problem_or_our_own_error(folder, kind, data):
    problem, path = read(ROOMS), folder / f"damaged.{kind}"
    if kind == "soc":
        problem = Problem(dict(enumerate(problem.preferences.values(), 1)))
    problem.save(path)
    content = bytearray(path.read_bytes())
    junk = st.binary(max_size=3) | st.text('"[]{},;:=#\n\t 019-.', max_size=4).map(str.encode)
    for at, cut, patch in data.draw(
        st.lists(st.tuples(st.integers(0, 999), st.integers(0, 30), junk), min_size=1, max_size=3)
    ):
        start = at * len(content) // 1000
        content[start : start + cut] = patch
    path.write_bytes(content)
    try:
        assert read(path).agents
    except InputError as error:
        assert str(error).startswith(f"{path}: ")
