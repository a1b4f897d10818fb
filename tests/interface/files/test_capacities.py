"""Capacities, tenants and priorities in files."""

import openpyxl
import pytest
from brute_markets import cases
from commands import cli
from hypothesis import given, settings

from crawlerlab import InputError, Problem, read, solve

ORDERS = "Name,1st,2nd\nAna,Loft,Attic\nBo,Loft,Attic\nCy,Attic,Loft\n"
RANKS = "Ana,1,2\nBo,1,2\nCy,2,1\n"
PLACES = {"Loft": 2, "Attic": 1}


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Name,Loft,Attic\nCapacity,2,1\n" + RANKS, {}),
        ("Name,Loft,Attic\n" + RANKS + "Number of places:,2.0,\n", {}),
        ("Loft,Attic,Name\n2e+00,1,Capacity\n1,2,Ana\n1,2,Bo\n2,1,Cy", {}),
        ("Capacity (max),2,1\nName,Loft,Attic\n" + RANKS, {}),
        ("Capacity,2,1\nName,Loft,Attic\n" + RANKS, {"header_rows": 2}),
        ("Name,Loft,Attic\nSeats,2,1\n" + RANKS, {"header_rows": 1}),
        ("Name,Loft,Attic\nFree places,2,1\n" + RANKS, {}),
        ("Name,Loft,Attic\nLimit,2,1\n" + RANKS, {}),
        ("Name,Loft,Attic\nSeats,2,1\n" + RANKS, {"header_rows": 2}),
        ("Name,Loft,Attic\nKapazität,2,1\n" + RANKS, {"layout": "scores"}),
        ("Room,Capacity,Ana,Bo,Cy\nLoft,2,1,1,2\nAttic,1,2,2,1\n", {"transpose": True}),
    ],
)
def test_a_capacity_row(file, text, options):
    problem = read(file(text), **options)
    assert (problem.agents, problem.capacities) == (("Ana", "Bo", "Cy"), PLACES)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Loft,2\nAttic,1", "c.csv"),
        ("Rooms of 2027\nRoom;How many\nloft ;2\n", "c.csv"),
        ("Floor\tRoom\tBeds\tArea\n3\tLoft\t2\t20\n4\tAttic\t1\t9\n\tTotal\t3\t29", "c.tsv"),
        ("Capacity,Project\n2,Loft\n1,Attic", "c.csv"),
        ("Room,Loft,Attic\nCapacity,2,1", "c.csv"),
        ("Loft,Attic\n2,1", "c.csv"),
        ("No.,Name,Beds\n1,Loft,2\n2,Attic,1\n,,3", "c.csv"),
        ("Code,Description,Capacity 2027\nL,Loft,2\nA,Attic,1\n", "c.csv"),
        ("Room,Size\nLoft,2\nAttic,1\nTotal places,3", "c.csv"),
        ("[capacities]\nLoft = 2", "c.toml"),
        ('{"Loft": 2, "Attic": 1}', "c.json"),
    ],
)
def test_a_file_of_capacities(file, text, name):
    assert read(file(ORDERS), capacities=file(text, name)).capacities == PLACES


@pytest.mark.parametrize(
    "sheets",
    [
        {"Answers": ORDERS, "Rooms": "Room,Floor,Capacity\nLoft,3,2\nAttic,4,1"},
        {"Capacities": "Loft,2\nAttic,1", "Answers": ORDERS},
        {"Rooms": "Room,Places\nLoft,2\nAttic,1", "Answers": ORDERS, "Floors": "Loft,3\nAttic,4"},
    ],
)
def test_a_second_sheet(tmp_path, file, sheets):
    path = workbook(tmp_path / "p.xlsx", **sheets)
    assert read(path).capacities == read(path, sheet="Answers").capacities == PLACES
    assert read(file(ORDERS), capacities=path).capacities == PLACES
    assert read(path, capacities=3).capacities == {"Loft": 3, "Attic": 3}


def test_a_guessed_encoding_of_the_capacities_gets_a_note(tmp_path, file):
    (tmp_path / "c.csv").write_bytes("Café,2\nLoft,2".encode("cp1252"))
    problem = read(file(ORDERS), capacities=tmp_path / "c.csv")
    assert problem.capacities["Café"] == 2 and "1252" in " ".join(problem.notes)


def test_two_sources_of_capacities_are_refused(tmp_path):
    ranks = "Name,Loft,Attic\nCapacity,2,1\n" + RANKS
    with pytest.raises(InputError, match="row 2.* and the sheet 'Places' both give"):
        read(workbook(tmp_path / "p.xlsx", Answers=ranks, Places="Loft,3"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Loft,two\nAttic,1", "line 1.*not 'two'"),
        ("Room,Capacity\nLoft,1.5", "c.csv, line 2: a capacity is a whole number"),
        ("Room,Capacity\nLoft,1.000", "not '1.000'"),
        ("Room,Capacity\nLoft,-1", "not '-1'"),
        ("Room,Capacity\nLoft,\nAttic,1", "line 2: a capacity"),
        ("Loft,2\nLOFT,3", "line 2: 'Loft' is given a capacity twice"),
        ("Lofft,2\nAttic,1", "unknown object 'Lofft' .did you mean 'Loft'"),
        ("The Loft,2\nAttic,1", "did you mean 'Loft'"),
        ("Loft,3,2\nAttic,4,1", "expected two columns"),
        ("Room,Beds,Desks\nLoft,3,2", "more than one column"),
        ("Room,Capacity", "no object is listed"),
        ("Room,Floor\nLoft,3\nAttic,0", "line 1: the column 'Floor' may hold something else"),
        ("Code,Beds\nL1,2\nA1,1", "capacities are for L1, A1, but the rankings have Loft, Attic"),
        ("Room,Beds\n,2\nAttic,1", "line 2: a name is empty"),
        ("", "--capacities .*c.csv"),
    ],
)
def test_bad_capacities_are_refused(file, text, message):
    with pytest.raises(InputError, match=message):
        read(file(ORDERS), capacities=file(text, "c.csv"))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"capacities": {"x": True}}, "capacity of 'x'"),
        ({"capacities": {"x": 10**400}}, "whole number from 0"),
        ({"capacities": {"x": float("nan")}}, "whole number from 0"),
        ({"capacities": [1, 2]}, "capacities: expected a table"),
        ({"priorities": {"x": ["A", "Z"]}}, "priorities of 'x': unknown agent 'Z'"),
        ({"priorities": {"x": ["A", "a"]}}, "listed twice"),
        ({"priorities": {"w": ["A"]}}, "unknown object 'w'"),
        (
            {"endowment": dict.fromkeys("ABC", "x"), "capacities": {"x": 2}},
            "too few for its tenants",
        ),
        ({"endowment": {"A": "x"}, "capacities": {"x": 0}}, "0 places"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Problem(dict.fromkeys("ABC", ("x", "y")), **keys)


def test_objects_that_nobody_ranks(file):
    text = "Name,Current room,1st\nAna,Cellar,Loft\nBo,Loft,Loft\nCy,,Attic\n"
    problem = read(file(text), capacities=file("Loft,1\nShed,4", "c.csv"))
    assert problem.capacities == {"Loft": 1, "Attic": 1, "Shed": 4, "Cellar": 1}
    assert "Nobody ranks Shed, Cellar" in str(problem) and "one place: Attic, Cellar" in str(
        problem
    )
    assert solve(problem, "ttc").allocation == {"Ana": "Cellar", "Bo": "Loft", "Cy": "Attic"}
    with pytest.raises(InputError, match="unknown object 'Atic'"):
        read(file(text.replace("Cellar", "Atic")))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Bo,,Lofft,Attic", "line 3: only Bo names 'Lofft'.*did you mean 'Loft'"),
        ("Bo,visiting,Loft,", "line 3: only Bo names 'visiting'"),
    ],
)
def test_a_room_that_is_not_on_the_list_of_rooms_is_not_handed_out(file, row, message):
    form = file(f"Name,Current room,1st,2nd\nAna,Attic,Loft,Attic\n{row}")
    with pytest.raises(InputError, match=message):
        read(form, capacities=file("Room,Desks\nAttic,1\nLoft,1", "c.csv"))
    assert len(read(form, capacities=file("Room,Desks\nAttic,2", "c.csv")).objects) == 3


@pytest.mark.parametrize("heading", ["Present office", "My room", "had"])
@pytest.mark.parametrize("answer", ["new starter", "TBD", "0", "Hot desk"])
def test_tenants_and_newcomers_in_their_own_words(file, heading, answer):
    problem = read(file(f"Name,{heading},1st,2nd\nAna,Attic,Attic,Loft\nCy,{answer},Attic,"))
    assert (problem.endowment, problem.objects) == ({"Ana": "Attic"}, ("Attic", "Loft"))


def test_tenants_may_all_want_the_same_few_rooms(file):
    text = "Name,Current room,1st\nAna,Attic,Loft\nBo,Cellar,Loft"
    with pytest.raises(InputError, match="give it a capacity with --capacities FILE"):
        read(file(text))
    problem = read(file(text), capacities=file("Attic,1\nCellar,1", "c.csv"))
    assert solve(problem, "ttc").allocation == {"Ana": "Loft", "Bo": "Cellar"}


def test_a_sheet_about_something_else_is_left_alone(tmp_path):
    problem = read(workbook(tmp_path / "p.xlsx", Answers=ORDERS, Cars="Car park,Spaces\nEast,40"))
    assert problem.capacities == {"Loft": 1, "Attic": 1} and "'Cars' was not read" in str(problem)


def test_a_list_of_rooms_may_be_longer_than_the_form(file):
    text = "Name,Current room,Loft,Attic\nAna,Shed,1,2\nBo,No room yet,1,2\nCy,I'm new,2,1\n"
    with pytest.raises(InputError, match="unknown object 'Shed'.*give it a capacity"):
        read(file(text))
    assert read(file(text), capacities=file("Shed,1", "c.csv")).endowment == {"Ana": "Shed"}


@pytest.mark.parametrize("kind", ["toml", "json", "csv", "xlsx"])
@settings(max_examples=25)
@given(cases())
def test_a_market_is_written_whole_or_not_at_all(tmp_path, kind, case):
    problem, path = case.problem(), tmp_path / f"p.{kind}"
    if problem.priorities and kind in ("csv", "xlsx"):
        with pytest.raises(InputError, match="cannot hold priorities"):
            problem.save(path)
    else:
        problem.save(path)
        assert read(path) == problem


@pytest.mark.parametrize("keys", [{"capacities": {"x": 2}}, {"priorities": {"x": [1]}}])
def test_preflib_refuses_what_it_would_lose(tmp_path, keys):
    with pytest.raises(InputError, match="would be lost"):
        Problem({1: ["x"]}, **keys).save(tmp_path / "p.soc")


def test_options_that_reshape_a_market(tmp_path):
    lists = dict.fromkeys("ABCD", ("x", "y"))
    keys = {"capacities": {"x": 3}, "priorities": {"y": ["D", "A", "B"]}}
    Problem(lists, {"A": "x", "B": "y"}, **keys).save(path := tmp_path / "p.toml")
    some = read(path, agents="4,2")
    assert (some.endowment, some.priorities) == ({"B": "y"}, {"y": ("D", "B")})
    assert solve(some, "ttc").set_aside.cause.endswith("treated as vacant: A.")
    assert list(read(path, endowment="identity").endowment.values()) == [*"xxxy"]
    drawn = [[*read(path, endowment="random", seed=k).endowment.values()] for k in range(20)]
    assert {"".join(x) for x in drawn} == {"xxxy", "xxyx", "xyxx", "yxxx"}


def test_the_output_never_replaces_the_capacities(file):
    places = file("Loft,2", "c.csv")
    done = cli("solve", file(ORDERS), "--rule", "priority", "--capacities", places, "-o", places)
    assert (done.returncode, places.read_text()) == (2, "Loft,2")
