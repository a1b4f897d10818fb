"""Tables of ideal points."""

import datetime
import random

import openpyxl
import pytest
from commands import cli
from support import ROOT

from crawlerlab import InputError, Problem, read

ROTA = ROOT / "tests" / "inputs" / "ties" / "rota.csv"
DAY = datetime.datetime(2026, 2, 20)


def day(form):
    return lambda k: (DAY + datetime.timedelta(days=k)).strftime(form)


def clock(form):
    return lambda k: (DAY + datetime.timedelta(hours=9, minutes=20 * k)).strftime(form)


SPELLINGS = {
    "numbers": str,
    "decimals": lambda k: f"{k / 10 - 1:.1f}".replace(".", ","),
    "weeks": "Week {}".format,
    "codes": "W-{:02}".format,
    "sizes": lambda k: f"{10 + k} m²",
    "times": clock("%H:%M"),
    "afternoons": clock("%I:%M %p"),
    "French times": clock("%Hh%M"),
    "slots": lambda k: f"{clock('%I:%M')(k)}-{clock('%I:%M %p')(k + 1)}",
    "moments": clock("%Y-%m-%d %H:%M"),
    "dates": day("%Y-%m-%d"),
    "day first": day("%d/%m/%Y"),
    "month first": day("%m/%d/%y"),
    "months in words": day("%A, %d %B %Y"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_of_a_line_gives_the_rankings_of_its_numbers(file, spelling):
    spell = SPELLINGS[spelling]
    for seed in range(15):
        rng = random.Random(seed)
        held = dict(zip(["Ana", "Bo", "Cy", "Di", "Ed"], [0, *rng.sample(range(1, 20), 4)]))
        ideals = {agent: rng.randrange(22) for agent in held}
        rows = [["Name", "Timestamp", "Which do you have now?", "Which would be ideal?"]]
        rows += [[a, "2026-01-05 09:00", spell(held[a]), spell(ideals[a])] for a in held]
        order = rng.sample(range(4), 4)
        text = "\n".join("\t".join(row[k] for k in order) for row in rows)
        positions = {spell(k): k for k in sorted(held.values())}
        owned = {agent: spell(k) for agent, k in held.items()}
        wanted, found = Problem.from_ideal_points(positions, ideals, owned), read(file(text))
        assert (found.preferences, found.axis) == (wanted.preferences, wanted.axis), seed
        assert found.endowment == owned, seed


def test_times_and_dates_in_a_workbook(tmp_path):
    for a, b, c in (
        [datetime.time(h, 30) for h in (9, 12, 14)],
        [DAY.replace(day=d) for d in (1, 4, 5)],
    ):
        book = openpyxl.Workbook()
        for row in (["Name", "Current slot", "Ideal slot"], ["Ana", a, b], ["Bo", c, a]):
            book.active.append(row)
        book.save(tmp_path / "p.xlsx")
        problem = read(tmp_path / "p.xlsx")
        assert problem.preferences == {"Ana": problem.axis[::-1], "Bo": problem.axis}


@pytest.mark.parametrize(
    "text",
    [
        "Name,Current week,Preferred week\nAna,Week 1,Week 4\nBo,Week 4,Week 1",
        "Name,Current room,Ideal room\nAna,Room 1,Room 4\nBo,Room 4,Room 1",
        "Name,owns,Which would you like?\nAna,1,4\nBo,4,1",
    ],
)
def test_ideals_or_first_choices(file, text):
    with pytest.raises(InputError, match="may hold ideals.*layout.*ideals.*nearest to.*orders"):
        read(file(text))
    assert len(read(file(text), layout="ideals").preferences["Ana"]) == 2
    assert len(read(file(text), layout="orders").preferences["Ana"]) == 1


@pytest.mark.parametrize(
    ("text", "ranking"),
    [
        ("Name,Current room,1st choice\nAna,101,102\nBo,102,101", ("102",)),
        ("Name,Ideal Homes,Loft\nAna,2,1\nBo,1,2", ("Loft", "Ideal Homes")),
        ("Name,owns,1st,2nd,Ideal size\nAna,1,2,1,20\nBo,2,1,2,25", ("2", "1")),
    ],
)
def test_other_tables_are_not_taken_for_ideals(file, text, ranking):
    assert read(file(text)).preferences["Ana"] == ranking


@pytest.mark.parametrize(
    ("positions", "name"),
    [
        ("Office,Area\nNook,9\nHall,30\nDen,14", "o.csv"),
        ("Nook;9\nHall;30\nDen;14", "o.csv"),
        ("Our offices\nFloor,Position,Room,Desks\n1,9,Nook,1\n1,30,Hall,1\n2,14,Den,1", "o.csv"),
        ("[positions]\nNook = 9\nHall = 30\nDen = 14.0", "o.toml"),
    ],
)
def test_positions_from_a_file_and_ideals_that_are_objects_or_not(file, positions, name):
    problem = read(file("Name,Size\nAna,20\nBo,hall\nCy,10 m²"), positions=file(positions, name))
    assert problem.axis == ("Nook", "Den", "Hall")
    firsts = {agent: " ".join(ranking[:2]) for agent, ranking in problem.preferences.items()}
    assert firsts == {"Ana": "Den Hall", "Bo": "Hall Den", "Cy": "Nook Den"}


def test_numbers_that_name_rooms_are_not_their_positions(file):
    rooms = file("Room,Area\n101,30\n102,9\n103,14", "o.csv")
    problem = read(file("Name,Ideal\nAna,102\nBo,101"), positions=rooms)
    assert problem.preferences == {"Ana": ("102", "103", "101"), "Bo": ("101", "103", "102")}


def test_vacant_objects_come_from_the_capacities_and_a_silent_tenant_likes_her_own(file):
    weeks = file("Week,Places\nWeek 1,1\nWeek 5,2\nWeek 7,1", "w.csv")
    problem = read(file("Name,Week now,Ideal week\nAna,Week 1,9\nBo,Week 5,"), capacities=weeks)
    assert [ranking[0] for ranking in problem.preferences.values()] == ["Week 7", "Week 5"]
    assert "what they have now is taken as ideal: Bo" in " ".join(problem.notes)


@pytest.mark.parametrize(
    ("rows", "positions", "message"),
    [
        ("Ana,,3\nBo,,4", None, "ideals, but no objects.*positions"),
        ("Ana,Week 1,Week 2\nBo,Week 2,soon", None, "line 3: 'soon' is not a number"),
        ("Ana,Week 1,Week 2\nBo,Week 2,Day 2", None, "line 3: unknown object 'Day 2'"),
        ("Ana,9:00,9\nBo,10:00,9:30", None, "line 2: '9' and '9:00' do not lie on one line"),
        ("Ana,1/2/2026,1/3/2026\nBo,2/2/2026,1/2/2026", None, "the day or the month"),
        ("Ana,9.00,9.30\nBo,10.00,9.45", None, "'9.30' may be a time or a number"),
        ('Ana,900,"1,200"\nBo,950,900', None, "'1,200' is not a number"),
        ("Ana,1,2\nBo,,", None, "line 3: 'Bo' gives no ideal"),
        ("Ana,Den,Hal", "Den,1\nHall,2", "line 2: unknown object 'Hal' .did you mean 'Hall'"),
        ("Ana,Shed,1", "Den,1\nHall,2", "line 2.*unknown object 'Shed'"),
        ("Ana,Den,1", "Den,1\nden,2", "line 2: 'den' is given a position twice"),
        ("Ana,Den,1", "Den,1\nHall,", "o.csv, line 2: '' is not a number"),
        ("Ana,Den,1", "Room,Area,Rent\nDen,1,2", "a column headed 'Position'"),
        ("Ana,Den,1", "Room,Area", "no object is listed"),
    ],
)
def test_bad_ideals(file, rows, positions, message):
    path = file(f"Name,owns,Ideal\n{rows}")
    with pytest.raises(InputError, match=message):
        read(path, layout="ideals", positions=positions and file(positions, "o.csv"))


def test_the_output_never_replaces_the_positions(file):
    positions = file("Den,1", "o.csv")
    done = cli("read", file("Name,Ideal\nAna,1"), "--positions", positions, "-o", positions)
    assert (done.returncode, positions.read_text()) == (2, "Den,1")


def rota(file, held, ideals, positions=None):
    rows = (f"P{k}\t{own}\t{ideal}" for k, (own, ideal) in enumerate(zip(held, ideals)))
    path = file("\n".join(["Name\tWhich do you have now?\tWhich would be ideal?", *rows]))
    if positions:
        listed = (f"{item},{spot}" for item, spot in zip(held, positions))
        (positions := path.with_name("at.csv")).write_text("\n".join(["Week,Position", *listed]))
    return read(path, layout="ideals", endowment_column="2", positions=positions)


@pytest.mark.parametrize(
    "line",
    [
        (".5", ".75", "1"),
        ("\u20135", "\u20134", "1"),
        ("9:00-10:00 pm", "10:00-11:00 pm", "11:00-12:00 am"),
        ("2 March 2026 9:00", "2 March 2026 14:00", "3 March 2026"),
    ],
)
def test_points_that_are_easily_misplaced(file, line):
    assert rota(file, line[::-1], line).axis == line


@pytest.mark.parametrize(
    ("held", "ideals", "positions", "message"),
    [
        (["1", "2", "3"], ["not 3", "1", "2"], None, "unknown object 'not 3'"),
        (["11:00", "12:00", "1:00"], ["11:00"] * 3, None, "before or after noon"),
        (["950", "1.100", "1.250"], ["950"] * 3, None, "in thousands"),
        (["51", "52", "1"], ["1", "51", "52"], [1, 2, 3], "the object of that name, or a position"),
        (["Week 51", "Week 52", "Week 1"], ["Week 3"] * 3, [1, 2, 3], "unknown object 'Week 3'"),
    ],
)
def test_points_with_two_readings_are_refused(file, held, ideals, positions, message):
    with pytest.raises(InputError, match=message):
        rota(file, held, ideals, positions)
