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


@pytest.fixture
def file(tmp_path):
    def write(text, name="p.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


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
        (made := openpyxl.Workbook()).active.append(["Name", "1st", "2nd"])
        for row in rows:
            made.active.append(row)
        made.save(tmp_path / "p.xlsx")
        return read(tmp_path / "p.xlsx").objects

    assert book(["A", 3.1, "3.11"], ["B", "3.11", "3.10"]) == ("3.10", "3.11")
    assert book(["A", 3.1, "3.10"], ["B", "3.10", 3.1]) == ("3.1", "3.10")
    path = file("Name,1st,2nd\nA,3.1,7\nB,7,3.2")
    for rooms, objects in (
        ("3.10,1\n007,1\n3.2,1", "3.10 007 3.2"),
        ("3.1,1\n3.10,1\n7,1\n3.2,1", "3.1 7 3.2 3.10"),
    ):
        assert read(path, capacities=file(rooms, "r.csv")).objects == tuple(objects.split())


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
