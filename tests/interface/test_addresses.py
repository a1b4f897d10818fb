"""A public report shows no address, by whatever way one reaches it."""

import pytest
from commands import cli
from support import ROOT
from test_editions import KINDS, saved

from crawlerlab import InputError, Problem, lottery, read, solve

NAMESAKES = ROOT / "tests" / "inputs" / "wrong" / "namesakes.csv"
FIRST, SECOND = (f"Wei Li (person{k}@example.org)" for k in (1, 2))
RESULTS = {
    "agents": lambda: solve(read(NAMESAKES, agents="2-3"), "ttc"),
    "without": lambda: solve(read(NAMESAKES, without=FIRST.upper()), "ttc"),
    "order": lambda: solve(read(NAMESAKES), "ttc", order=["Bo", SECOND, FIRST]),
    "draw": lambda: lottery(read(NAMESAKES, without=[FIRST]), "ttc", draw=True, seed=1),
}


@pytest.mark.parametrize("name", RESULTS)
def test_no_format_has_an_address(name, tmp_path):
    result = RESULTS[name]()
    assert "example.org" in saved(result, tmp_path / "private.txt")
    public = result.edition(public=True, title="Rooms")
    for kind in KINDS:
        assert "example.org" not in saved(public, tmp_path / f"public.{kind}").lower(), kind
    assert public.to_json()["allocation"]["Wei Li (no. 2)"] and "repeats the" not in str(public)


@pytest.mark.parametrize(
    "option", [("--agents", "2-3"), ("--without", FIRST), ("--order", f"Bo,{SECOND},{FIRST}")]
)
def test_nor_does_the_terminal(option):
    done = cli("solve", NAMESAKES, "--rule", "ttc", "--public", "--json", *option)
    assert done.returncode == 0 and "Wei Li (no. 1)" in done.stdout
    assert "@" not in done.stdout + done.stderr


def test_names_that_need_their_address_keep_it(file):
    rows = "a@x.example,9@hall.b\nAnn (us@x.example),y\nBen (us@x.example),z\ngone@x.example,w\n"
    problem = read(file(f"Name,1st\n{rows}"), without="gone@x.example")
    shown = solve(problem, "priority").edition(public=True).to_json()
    assert shown["allocation"] == {
        "a@x.example": "9@hall.b",
        "Ann (no. 2)": "y",
        "Ben (no. 3)": "z",
    }
    assert "gone@" not in str(shown)
    inline = solve(Problem({"Al <al@x.example>": ["x"]}), "priority").edition(public=True)
    assert inline.to_json()["allocation"] == {"Al <no. 1>": "x"}


def test_each_person_keeps_her_row_however_her_address_is_written():
    shown = {
        "Wei (W@x.example)": "Wei (no. 1)",
        "Wei (w@x.example)": "Wei (no. 2)",
        "Bo:bo@x.example": "Bo:no. 3",
        "Di Lee[di@x.example]": "Di Lee[no. 4]",
        "us@x.example (Al)": "no. 5 (Al)",
        "us@x.example (Cy)": "no. 6 (Cy)",
        "<only@x.example>": "<only@x.example>",
        "Wei (no. 1)": "Wei (no. 1)*",
    }
    found = solve(Problem({name: [k] for k, name in enumerate(shown)}), "priority")
    allocation = found.edition(public=True).to_json()["allocation"]
    assert allocation == {name: str(k) for k, name in enumerate(shown.values())}


def test_an_input_that_is_named_after_an_address_is_not_overwritten(file):
    path = file(NAMESAKES.read_text(), "from me@x.example.csv")
    public = solve(read(path), "ttc").edition(public=True, title="Rooms")
    assert "x.example" not in str(public.to_json())
    with pytest.raises(InputError):
        public.save(path)
    assert path.read_text() == NAMESAKES.read_text()


@pytest.mark.parametrize(
    ("options", "said"), [(["--public"], "--public applies"), (["--title", " "], "--title")]
)
def test_options_are_checked_before_the_file_is_even_read(options, said):
    done = cli("lottery", "missing.csv", *options)
    assert done.returncode == 2 and said in done.stderr
