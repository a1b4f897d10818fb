import contextlib
import os
import re
import string
import unicodedata
import zipfile
from random import Random
from xml.etree import ElementTree

import pytest
from support import ROOMS

from crawlerlab import InputError, Problem, read, solve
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
    "_x0041_",
    "e\u200b\u0301",
]
FORMATS = ["toml", "json", "csv", "tsv", "xlsx"]


def character(random):
    while True:
        code = random.randrange(random.choice((0x80, 0x80, 0x400, 0x10000, 0x110000)))
        if unicodedata.category(chr(code)) not in ("Cc", "Cs", "Cn"):
            return chr(code)


def names(random, key=str):
    found, count = {}, random.randint(1, 5)
    while len(found) < count:
        text = "".join(character(random) for _ in range(random.randint(1, 6)))
        marks = "".join(random.choices(string.punctuation + " 01", k=random.randint(1, 3)))
        with contextlib.suppress(InputError):
            name = clean(random.choice((*random.sample(AWKWARD, 2), text, marks)), "")
            found[key(name)] = name
    return list(found.values())


def problems(count):
    for random in map(Random, range(count)):
        objects, agents = names(random), names(random, str.casefold)
        first, second, *orders = (random.sample(objects, len(objects)) for _ in range(7))
        preferences = {a: order[random.choice((0, 0, 1, 3)) :] for a, order in zip(agents, orders)}
        endowed = len(agents) <= len(objects) and random.random() < 0.5
        endowment = dict(zip(agents, first)) if endowed else None
        yield Problem(preferences, endowment, random.choice((None, second)), objects=objects)


def numbered(problem):
    return Problem(dict(enumerate(problem.preferences.values(), 1)), objects=problem.objects)


@pytest.mark.parametrize("kind", FORMATS)
def test_a_saved_problem_reads_back(tmp_path, kind):
    for problem in problems(150):
        problem.save(tmp_path / f"p.{kind}")
        assert read(tmp_path / f"p.{kind}") == problem


@pytest.mark.parametrize("kind", ["soc", "soi", "toc", "toi"])
def test_preflib_reads_back_or_refuses_to_lose_anything(tmp_path, kind):
    path, fitting = tmp_path / f"p.{kind}", problems(1000)
    if kind[2] == "c":
        fitting = (problem for problem in fitting if problem._instance.complete)
    for _ in range(60):
        bare = numbered(problem := next(fitting))
        bare.save(path)
        assert read(path) == bare
        if problem != bare:
            with pytest.raises(InputError, match="would be lost"):
                problem.save(path)


HARD_NAMES = {
    "NUL": ("a\0b", "csv tsv xlsx soc"),
    "controls": ("a\x01\x1bb\x1a", "xlsx"),
    "U+FFFE": ("a\ufffe", "xlsx"),
    "U+FFFF": ("a\uffff", "xlsx"),
    "other non-characters": ("a\x7f\x9f\ufdd0\U0010ffff", ""),
    "escapes": (r"_x0041_x000D_ _x005F_ \u0041 \n &amp; &#65; ]]>", ""),
    "a full cell": ("a" * (32_767 - len("rank of []")), ""),
    "more than a cell": ("a" * 32_768, "xlsx"),
    "more than a cell in UTF-16": ("\U0001f600" * 16_384, "xlsx"),
    "more than a field": ("a" * 131_073, "csv tsv xlsx"),
}
"""Each name, and the kinds of file that cannot hold it."""


@pytest.mark.parametrize("kind", [*FORMATS, "soc"])
@pytest.mark.parametrize("case", HARD_NAMES)
def test_a_name_reads_back_or_nothing_is_written(tmp_path, case, kind):
    (name, refusing), path = HARD_NAMES[case], tmp_path / f"p.{kind}"
    as_object, as_agent = Problem({1: [name, "x"]}), Problem({name: ["x"]})
    for problem in [as_object] if kind == "soc" else [as_object, as_agent]:
        if kind in refusing.split():
            with pytest.raises(InputError, match="cannot hold"):
                problem.save(path)
            assert not any(tmp_path.iterdir())
        else:
            problem.save(path)
            assert read(path) == problem


def as_a_spreadsheet_shows(path):
    """The text cells of a workbook. By its standard, _xHHHH_ within one run is that character."""

    def shown(run):
        return re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), run)

    with zipfile.ZipFile(path) as archive:
        sheets = [archive.read(name) for name in archive.namelist() if "sheets/sheet" in name]
    cells = (cell for sheet in sheets for cell in ElementTree.fromstring(sheet).findall(".//{*}is"))
    return ["".join(map(shown, cell.itertext())) for cell in cells]


def test_a_spreadsheet_shows_names_as_they_are(tmp_path):
    problem = Problem({(name := HARD_NAMES["escapes"][0]): ["x"]})
    for saved in (problem, solve(problem, "priority")):
        saved.save(tmp_path / "p.xlsx")
        assert name in as_a_spreadsheet_shows(tmp_path / "p.xlsx")


def test_a_report_in_a_workbook_is_never_cut_short(tmp_path):
    path = tmp_path / "r.xlsx"
    with pytest.raises(InputError, match="cannot hold more than 32,767 characters"):
        solve(Problem({"\uffff" * 6000: ["x"]}), "priority").save(path)
    assert not path.exists()
    title = "\x01\U0001f600" * 20_000
    solve(Problem({"a\uffff": ["x"]}), "priority").edition(title=title).save(path)
    cells = as_a_spreadsheet_shows(path)
    assert r"a\uffff" in cells and title.replace("\x01", r"\x01") in "".join(cells)


@pytest.mark.parametrize("kind", FORMATS)
def test_a_note_on_a_file_whose_name_is_not_unicode_reads_back(tmp_path, kind):
    try:
        (places := tmp_path / os.fsdecode(b"\xff.csv")).write_text("suite,2")
    except (OSError, UnicodeError):
        pytest.skip("this file system takes only Unicode names")
    problem = read(ROOMS, capacities=places)
    problem.save(tmp_path / f"p.{kind}")
    assert read(tmp_path / f"p.{kind}") == problem


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("kind", [*FORMATS, "soc"])
def test_a_damaged_file_gives_a_problem_or_our_own_error(tmp_path, kind):
    problem, path = read(ROOMS), tmp_path / f"damaged.{kind}"
    (numbered(problem) if kind == "soc" else problem).save(path)
    whole = path.read_bytes()
    for random in map(Random, range(300)):
        content = bytearray(whole)
        for _ in range(random.randint(1, 3)):
            marks = bytes(random.choices(b'"[]{},;:=#\n\t 019-.', k=random.randint(0, 4)))
            start, cut = random.randrange(len(content)), random.randint(0, random.choice((2, 30)))
            content[start : start + cut] = random.choice((marks, random.randbytes(len(marks))))
        path.write_bytes(content)
        try:
            assert read(path).agents
        except InputError as error:
            assert str(error).startswith(f"{path}: ")
