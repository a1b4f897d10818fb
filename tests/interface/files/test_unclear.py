"""Unclear tables: the advice, the questions in a terminal, and lists of rooms and of wants."""

import os
import pty
import re
import shlex
import subprocess
import sys

import openpyxl
import pytest
from commands import cli, cli_json
from support import ROOT

from crawlerlab import InputError, read, solve

TABLES = ROOT / "tests" / "inputs" / "tables"
STAFF = {"capacities": TABLES / "offices.xlsx", "duplicates": "last"}


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        read(path, **options)
    return caught.value


@pytest.mark.parametrize("name", ["staff.xlsx", "staff-rooms-as-numbers.xlsx"])
def test_a_tenant_who_did_not_answer_keeps_her_room(name):
    problem = read(TABLES / name, **STAFF)
    x = solve(problem, "ttc-with-ties").allocation
    assert (x["Derek Pryce"], x["Henrik Lund"], len(problem.objects)) == ("2.04", "3.10", 12)
    x = solve(read(TABLES / name, without="Henrik Lund", **STAFF), "ttc-with-ties").allocation
    assert (x["Margaret Okafor"], x["Derek Pryce"]) == ("3.10", "2.04") and "Henrik Lund" not in x


def test_the_message_about_a_repeated_answer_shows_that_person():
    error = refusal(TABLES / "staff.xlsx")
    assert re.search(r"Thomas Brandt.*2\.03 > 3\.10.*row 3.*Tom Brandt.*2\.01 > 2\.03", str(error))
    assert "Margaret" not in str(error) and "duplicates='last'" in str(error)
    assert "In Python" not in cli("read", TABLES / "staff.xlsx").stderr


def test_a_format_makes_no_tie():
    assert read(TABLES / "scores-shown-rounded.xlsx", layout="scores").preferences["x"] == (
        "b",
        "a",
    )


def test_a_word_for_no_choice_is_no_object(file):
    assert "noprefs" not in read(TABLES / "factions-noprefs.csv").objects
    text = (TABLES / "factions-noprefs.csv").read_text().replace("noprefs", "whatever")
    assert "'whatever' (Uma)" in " ".join(read(file(text)).notes)


def test_namesakes_are_offered_as_two_people():
    path = TABLES / "voeux-namesakes.csv"
    ways = [way for way, _ in refusal(path).offers]
    assert [len(read(path, **way).agents) for way in ways] == [5, 4]


@pytest.mark.parametrize("options", [{}, {"layout": "orders"}])
def test_rankings_side_by_side_are_never_joined(options):
    error = refusal(path := TABLES / "camp-periods.csv", **options)
    assert not error.offers and re.search(r"(?s)3 rankings.* 5  P2_1: Drums \| Clay", str(error))
    assert read(path, ranking_columns="5-6").preferences["2003"] == ("Canoe", "Drums")


def test_brackets_are_no_part_of_a_name():
    assert read(TABLES / "groups-brackets.csv").objects[0] == "Robot (suite)"


def test_a_long_table_that_begins_with_its_ranks():
    ((way, _),) = refusal(path := TABLES / "long-rank-first.csv").offers
    assert read(path, **way).preferences["T04"] == ("M02", "M06")


def test_a_count_is_never_offered_as_an_object(file):
    path = file("Name,Days,Attic,Loft,Garden\nAna,3,1,2,3\nBo,2,2,1,3\nCy,3,3,1,2")
    ((way, text),) = refusal(path).offers
    assert "leaves out 'Days'" in text and len(read(path, **way).objects) == 3


def test_no_message_repeats_itself(file):
    path = file("Name,1,2,3,4,Vuosi\nAna,1,2,3,4,2\nBo,4,3,1,2,1\nCy,2,3,4,1,3")
    places = re.search(r"It may be (.*?)\. ", str(refusal(path)))[1].split("; or ")
    assert len(set(places)) == len(places) > 1


def test_lists_of_wants(file):
    problem = read(TABLES / "wants-numbers.txt")
    assert problem.endowment == {"Ida": "1", "Omar": "2", "Tess": "3", "Raul": "4", "Uma": "5"}
    assert solve(problem, "ttc").allocation == dict(zip(problem.agents, "34521"))
    bare = read(file("# a swap\nchess : go risk\ngo : chess\nrisk :", "w.txt"))
    assert bare.endowment["go"] == "go" and bare.preferences["risk"] == ()
    twice = read(file("(Ida) a : c\n(Ida) b : c\n(Bo) c b; a", "w.txt"))
    assert twice.endowment == {"Ida (a)": "a", "Ida (b)": "b", "Bo": "c"}
    assert "line 2: 'x' is wanted" in str(refusal(file("(A) 1 : 2\n(B) 2 : 1 x", "w.txt")))
    assert read(file("1: 1 2\n2: 1 2\n3: 2 1", "w.txt"), layout="lists").endowment is None


@pytest.mark.parametrize(
    "text",
    [
        "Current room,Preferred room\n101,102\n102,103\n103,101",
        "Item,Wants\n101,102;103\n102,103\n103,101",
        "Room,1st,2nd\n101,102,103\n102,103,\n103,101,",
        "Owner,Item,Wants\nIda,101,102 103\nBo,102,103\nCy,103,101",
    ],
)
def test_tables_of_wants_keep_the_ownership(file, text):
    try:
        ways = [{}] * bool(read(path := file(text)))
    except InputError as error:
        ways = [way for way, _ in error.offers]
    assert ways
    for problem in (read(path, **way) for way in ways):
        assert list(problem.endowment.values()) == ["101", "102", "103"]
        assert list(solve(problem, "ttc").allocation.values()) == ["102", "103", "101"]


ANSWERS = (
    "Name,Email,Current room,1st,2nd\nAna Ruiz,a@x.org,Loft,Attic,Loft\nBo Lind,b@x.org,,Loft,Attic"
)


@pytest.mark.parametrize(
    ("rooms", "owns"),
    [
        ("Room,Tenant\nLoft,Ana Ruiz\nAttic,vacant", {"Ana Ruiz": "Loft"}),
        (
            'Occupant,Room,Beds\n"RUIZ, Ana",Loft,1\nb@x.org,Attic,1',
            {"Ana Ruiz": "Loft", "Bo Lind": "Attic"},
        ),
        (
            "Room,Beds,Occupants\nLoft,2,A. Ruiz and Cy Ng\nAttic,1,",
            {"Ana Ruiz": "Loft", "Cy Ng": "Loft"},
        ),
        (
            "Room,Beds,Tenant 1,Tenant 2\nLoft,2,Cy,Ana Ruiz\nAttic,1",
            {"Ana Ruiz": "Loft", "Cy": "Loft"},
        ),
        ("Room,Beds,Occupants\nLoft,2,1\nAttic,1,0", {"Ana Ruiz": "Loft"}),
    ],
)
def test_the_list_of_rooms_is_the_endowment(file, rooms, owns):
    assert read(file(ANSWERS), capacities=file(rooms, "rooms.csv")).endowment == owns


@pytest.mark.parametrize(
    ("rooms", "message"),
    [
        ("Loft,\nAttic,Ana Ruiz", "line 2.*has 'Loft', but .*line 3 gives her 'Attic'"),
        ("Loft,Cy Ng\nAttic,", "has 'Loft', but the list of rooms gives her none"),
        ("Loft,Ana Ruiz\nAttic,Bo Lindt", "is the occupant 'Bo Lindt' 'Bo Lind'"),
        ("Loft,Eva Ruiz\nAttic,", "is the occupant 'Eva Ruiz' 'Ana Ruiz'"),
        ('Loft,Ana Ruiz\nAttic,"Lind, B."', "is the occupant 'Lind, B.' 'Bo Lind'"),
        ("Loft,Ana Ruiz\nAttic,bo.lind@y.org", "is the occupant 'bo.lind@y.org' 'Bo Lind'"),
        ("Loft,Ana Ruiz\nAttic,Ana Ruiz", "also the occupant"),
    ],
)
def test_it_is_checked_against_the_answers(file, rooms, message):
    assert re.search(
        message, str(refusal(file(ANSWERS), capacities=file(f"Room,Tenant\n{rooms}", "r.csv")))
    )


def test_the_list_alone_can_count_and_its_other_columns_are_noted(file):
    rooms = file("Room,Tenant,Floor\nLoft,,1,x\nAttic,Ana Ruiz,2", "r.csv")
    problem = read(file(ANSWERS), capacities=rooms, endowment_column="none")
    assert problem.endowment == {"Ana Ruiz": "Attic"}
    assert "Columns not used for the capacities: 'Floor', column 4." in problem.notes


def test_a_number_is_no_new_room(tmp_path, file):
    def book(*rows):
        return read(workbook(tmp_path / "p.xlsx", [["Name", "1st", "2nd"], *rows])).objects

    assert book(["A", 3.1, "3.11"], ["B", "3.11", "3.10"]) == ("3.10", "3.11")
    assert book(["A", 3.1, "3.10"], ["B", "3.10", 3.1]) == ("3.1", "3.10")
    path = file("Name,1st,2nd\nA,3.1,7\nB,7,3.2")
    for rooms, objects in (
        ("3.10,1\n007,1\n3.2,1", "3.10 007 3.2"),
        ("3.1,1\n3.10,1\n7,1\n3.2,1", "3.1 7 3.2 3.10"),
    ):
        assert read(path, capacities=file(rooms, "r.csv")).objects == tuple(objects.split())


def workbook(path, *sheets):
    made = openpyxl.Workbook(write_only=True)
    for rows in sheets:
        sheet = made.create_sheet()
        for row in rows:
            sheet.append(row)
    made.save(path)
    return path


def test_a_second_sheet_has_the_occupants_and_may_tell_numbers_apart(tmp_path):
    answers = [["Name", "1st", "2nd"], ["Ana", 3.1, "3.2"], ["Bo", "3.10", "3.2"]]
    rooms = [["Room", "Occupant"], [3.1, "Bo"], ["3.10", "Cy"], ["3.2", "Ana"]]
    problem = read(workbook(tmp_path / "p.xlsx", answers, rooms))
    assert problem.endowment == {"Ana": "3.2", "Bo": "3.1", "Cy": "3.10"}
    assert [problem.preferences[name][0] for name in ("Ana", "Bo")] == ["3.1", "3.10"]
    problem = read(workbook(tmp_path / "p.xlsx", [*answers, ["Cy", "3.1", "3.2"]]))
    assert problem.objects == ("3.1", "3.2", "3.10")


CHOICES = "Name,Choice 1,Choice 2\nAna Ruiz,1,2\nBo Lind,2,1"
BOTH = {"Ana Ruiz": "1", "Cy Ng": "2"}


@pytest.mark.parametrize(
    ("rooms", "owns"),
    [
        *(
            (f"Room,Beds,{heading}\n1,1,Ana Ruiz\n2,1,Cy Ng", BOTH)
            for heading in ("Name", "Owner", "Allocated to", "Occupant 2024/25", "Mieter")
        ),
        ("Project,Places,Owner\n1,1,Dr Ng\n2,1,Dr Ng", None),
        ("Room,Beds,Resident\n1,1,Yes\n2,1,No", None),
        ("Room,Tenant\n1,vacant from June\n2,TBC\n3,Frei\n4,Anna Frei", {"Anna Frei": "4"}),
        ('Room,Beds,Tenant\n1,2,"Ruiz, Ana"\n2,2,"Ng, Cy"', {"Ana Ruiz": "1", "Ng, Cy": "2"}),
        ("Room,Tenant\n1,Ana Ruiz\n1,Cy Ng\n2,", {"Ana Ruiz": "1", "Cy Ng": "1"}),
        ("Room,Tenant 1,Tenant 2\n1,Ana Ruiz,Cy Ng\n2,,", {"Ana Ruiz": "1", "Cy Ng": "1"}),
    ],
)
def test_who_is_an_occupant(file, rooms, owns):
    assert read(file(CHOICES), capacities=file(rooms, "r.csv")).endowment == owns


def test_a_column_that_names_people_who_answered_is_pointed_out(file):
    rooms = file("Room,Beds,Reserved for\nLoft,1,Bo Lind\nAttic,1,", "r.csv")
    notes = " ".join(read(file(ANSWERS), capacities=rooms).notes)
    assert "'Reserved for' was not read as what each person has now" in notes


def test_a_list_of_only_those_who_did_not_answer(file):
    rooms = file("Room,Tenant\nLoft,\nAttic,Cy Ng", "r.csv")
    assert read(file(ANSWERS), capacities=rooms).endowment == {"Ana Ruiz": "Loft", "Cy Ng": "Attic"}


@pytest.mark.parametrize(
    "text",
    [
        "(Ida) Ticket to Ride : go\n(Bo) go : Ticket to Ride",
        "Swaps in March\n(Ida) Ticket to Ride -> go # please\n(Bo) go -> Ticket to Ride",
        "Ida (Ticket to Ride): go\nBo (go): Ticket to Ride > go",
    ],
)
@pytest.mark.parametrize("options", [{}, {"duplicates": "last"}])
def test_other_ways_to_write_wants(file, text, options):
    problem = read(file(text, "w.txt"), **options)
    assert problem.endowment == {"Ida": "Ticket to Ride", "Bo": "go"}
    assert solve(problem, "ttc").allocation == {"Ida": "go", "Bo": "Ticket to Ride"}


def test_an_owner_of_two_items_keeps_both(file):
    path = file("Owner,Item,Wants\nIda,a,b;c\nBo,b,a\nCy,c,b;d\nIda,d,c;b")
    assert list(read(path, **refusal(path).offers[0][0]).endowment.values()) == list("abcd")


def test_the_heading_wants_does_not_make_a_ranking(file):
    path = file("Name,Wants,Loft,Attic\nAna,single,1,2\nBo,double,2,1\nCy,single,1,2")
    assert read(path).preferences["Bo"] == ("Attic", "Loft")


@pytest.mark.parametrize(
    "header",
    [
        "Choice 1,Choice 2,Choice 1,Choice 2",
        ",".join(f"Period {p} {k} choice" for p in (1, 2) for k in ("first", "second")),
        "P1_1,P1_2,P2_1,P2_2",
    ],
)
def test_periods_under_other_headings(file, header):
    rows = "Ana,Art,Golf,Clay,Art\nBo,Golf,Clay,Golf,Art\nCy,Clay,Clay,Art,Golf"
    ways = [way for way, _ in refusal(file(f"Name,{header}\n{rows}")).offers]
    assert ways == [{"ranking_columns": "2-3"}, {"ranking_columns": "4-5"}]


def test_the_days_of_a_long_table_are_not_offered_as_one_ranking(file):
    days = ("Mon,Art,1", "Mon,Clay,2", "Tue,Golf,1", "Tue,Judo,2")
    rows = "\n".join(f"{name},{day}" for name in ("Ana", "Bo", "Cy") for day in days)
    assert not refusal(file(f"Name,Day,Activity,Rank\n{rows}")).offers


@pytest.mark.parametrize(
    "facts",
    [("Class", "5a", "", "7c"), ("Date of birth", "2010-03-04", "2011-01-01", "2012-05-06")],
)
def test_what_else_tells_namesakes_apart(file, facts):
    text = "Name,{},1st,2nd\nWei Li,{},Art,Golf\nLea Roth,{},Golf,Art\nWei Li,{},Golf,Art"
    path = file(text.format(*facts))
    assert len(read(path, **refusal(path).offers[0][0]).agents) == 3


def test_read_shows_everyone_in_a_small_file():
    assert (
        "Yuki Tanaka   "
        in cli("read", TABLES / "staff.xlsx", "--duplicates", "last", "--capacities", 2).stdout
    )


def in_a_terminal(path, *answers, piped=()):
    """Run `crawlerlab read` on a pseudo-terminal, and type each answer once it is asked for."""
    ours, theirs = pty.openpty()
    streams = {
        s: subprocess.DEVNULL if s in piped else theirs for s in ("stdin", "stdout", "stderr")
    }
    command, left, shown = [sys.executable, "-m", "crawlerlab", "read", path], list(answers), ""
    with subprocess.Popen(command, env=os.environ | {"TERM": "dumb"}, **streams) as process:
        os.close(theirs)
        try:
            while data := os.read(ours, 4096):
                shown += data.decode(errors="replace")
                if re.search(r"(?:Type|Which|How|Enter)[^\n]*[:?] $", shown):
                    os.write(ours, f"{left.pop(0)}\n".encode() if left else b"\x04")
        except OSError:
            pass  # Linux ends a terminal's output with an error.
        os.close(ours)
    assert not left and "Traceback" not in shown
    return process.returncode, shown


def next_time(shown):
    return cli_json("read", *shlex.split(re.search(r"options at once: (.*)", shown)[1]))


def test_a_terminal_offers_the_readings():
    status, shown = in_a_terminal(TABLES / "voeux-namesakes.csv", "9", "1")
    assert status == 0 and "5 agents" in shown and len(next_time(shown)["agents"]) == 5


def test_a_terminal_asks_for_the_columns_and_again_after_a_slip():
    status, shown = in_a_terminal(
        TABLES / "camp-periods.csv", "", "1", "5-9", "1", "", "1", "5-6", "1"
    )
    assert status == 0 and "there is no column '5-9'" in shown
    assert next_time(shown)["preferences"]["2001"] == ["Drums", "Canoe"]


def test_the_end_of_the_input_leaves_the_refusal():
    status, shown = in_a_terminal(TABLES / "camp-periods.csv")
    assert status == 2 and "error: " in shown


@pytest.mark.parametrize("stream", ["stdin", "stdout"])
def test_it_never_asks_in_a_pipe(stream):
    status, shown = in_a_terminal(TABLES / "voeux-namesakes.csv", piped=[stream])
    assert status == 2 and "How is it meant" not in shown
