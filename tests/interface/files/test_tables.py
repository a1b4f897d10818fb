import csv
import datetime
import zipfile

import openpyxl
import pytest
from support import ROOT

from crawlerlab import InputError, read, solve

INPUTS = ROOT / "tests" / "inputs"
CLEAN = read(INPUTS / "orders.csv")


def table(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "p.csv").write_bytes(text.encode(encoding))
    return read(tmp_path / "p.csv", **options)


def assert_clean(problem):
    assert (problem.preferences, problem.endowment) == (CLEAN.preferences, CLEAN.endowment)


@pytest.mark.parametrize("name", ["orders", "form-export", "ranks-windows"])
def test_one_problem_three_ways(name):
    problem = read(INPUTS / f"{name}.csv")
    assert_clean(problem)
    assert solve(problem).allocation == {
        "Ana": "Café",
        "Bo": "Garden",
        "Cy": "Attic",
        "Zoë": "Loft",
    }


def test_an_ambiguous_table_needs_a_layout():
    with pytest.raises(InputError, match="two ways.*--layout"):
        read(INPUTS / "ambiguous.csv")
    assert read(INPUTS / "ambiguous.csv", layout="orders").preferences["a"] == ("2", "3", "1")
    assert read(INPUTS / "ambiguous.csv", layout="ranks").preferences["a"] == ("3", "1", "2")


def test_short_lists():
    problem = read(INPUTS / "short-lists.csv")
    assert solve(problem, "priority").allocation == {"s1": "p1", "s2": None, "s3": "p2", "s4": None}


def test_agents_and_objects_may_share_labels():
    problem = read(INPUTS / "zero-based.json")
    assert solve(problem).allocation == {"0": "2", "1": "0", "2": "1"}
    assert solve(problem, "ttc").allocation == {"0": "2", "1": "1", "2": "0"}


MANGLINGS = {
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "bars": lambda text: text.replace(",", " | "),
    "separator line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "title": lambda text: "Rooms, spring term\n\nExported,today,,\n" + text,
    "blank rows": lambda text: text.replace("\n", "\n,,,\n\n"),
    "blank columns": lambda text: "\n".join(f",{line},," for line in text.splitlines()),
    "spaces": lambda text: text.replace(",", "\xa0, "),
    "quotes": lambda text: '"' + text.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "case": lambda text: text.replace("Bo,Garden", "Bo,GARDEN").replace("agent", "AGENT"),
    "decimals": lambda text: text.replace("2nd choice", "2.0").replace("3rd choice", "3"),
    "old line ends": lambda text: text.replace("\n", "\r"),
    "fence": lambda text: f"```csv\n{text}```\n",
}


@pytest.mark.parametrize("name", ["orders", "form-export"])
@pytest.mark.parametrize("mangling", MANGLINGS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_untidy_files_read_like_clean_ones(tmp_path, name, mangling, encoding):
    text = (INPUTS / f"{name}.csv").read_text(encoding="utf-8")
    assert_clean(table(tmp_path, MANGLINGS[mangling](text), encoding))


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("name,1st,2nd\n007,Nan,01\nNA,01,Nan", {"007": "Nan 01", "NA": "01 Nan"}),
        ("name,1st,2nd\nA,NA,EU\nB,EU,NA", {"A": "NA EU", "B": "EU NA"}),
        ("name,2nd,1st\nA,x,y\nB,n/a,x", {"A": "y x", "B": "x"}),
        ("name,Choice 1,Choice 2\nA,1,2.0\nB,2,", {"A": "1 2", "B": "2"}),
        ("A,x,y\nB,y,x", {"A": "x y", "B": "y x"}),
        ("A,x\nB,y,x,z\nC,z,y", {"A": "x", "B": "y x z", "C": "z y"}),
        ("Name,Current office,101,102\nA,101,2,1", {"A": "102 101"}),
        ("Name,Top choice,2nd choice\nA,2,1\nB,3,2", {"A": "2 1", "B": "3 2"}),
        ("ID,Name,Rank the offices\n1,A,x;y;\n2,B,y;x;", {"A": "x y", "B": "y x"}),
        ("Name,1st,2nd\nA,x,none\nB,x,N/a\nC,x,n.a.", {"A": "x", "B": "x", "C": "x"}),
        ("Name,1st,2nd\nA,101,2B\nB,2B,101.0", {"A": "101 2B", "B": "2B 101"}),
        ("Name,1st\nA,x\nName,1st\nB,y", {"A": "x", "B": "y"}),
        ("Name,Team,1st choice,Reason for 1st choice,2nd choice\nA,HR,x,quiet,y", {"A": "x y"}),
        ("Name,Days [Mo],Days [Tu],Days [We],Rank [x],Rank [y]\nA,y,n,y,2,1", {"A": "y x"}),
        ("Name,Do you currently work part time?,1st,2nd\nA,Yes,x,y", {"A": "x y"}),
        (",x,y\nA,2,1\nB,1,NA", {"A": "y x", "B": "x"}),
        ("Wer,x,y\nA,2,1", {"A": "y x"}),
        ("agent,1,2\nA,2,1", {"A": "2 1"}),
        ("agent,101,102\nA,2,1", {"A": "102 101"}),
        ("agent,Notes,Time\nA,2,1", {"A": "Time Notes"}),
        ("ID,Email,Name,x,y,Comments\n1,a@b,A,2,1,thanks", {"A": "y x"}),
        ("Name,Pick [1st choice],Pick [2nd choice]\nA,y,x", {"A": "y x"}),
        ("name;x;y\nDoe, J;2,0;1,0\nRoe, K;1;2", {"Doe, J": "y x", "Roe, K": "x y"}),
    ],
)
def test_tables_of_many_shapes(tmp_path, text, wanted):
    assert {a: " ".join(r) for a, r in table(tmp_path, text).preferences.items()} == wanted


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("agent,x,y,z\nA,1,2,3\nB,1,two,3", "line 3, column 'y': 'two' is not a rank"),
        ("agent,x,y\nA,10,20", "line 2: the ranks do not count.*--layout ranks"),
        ("agent,x,y\nA,good,poor", "judge objects: .good., .poor.. --scale"),
        ("Name,Favourite,Runner-up,Fallback\nA,2,3,1", "two ways.*--layout"),
        ("Name,Room 1,Room 2\nA,Yes,No", "Pass --scale Yes --unranked No"),
        ("Name,Rate them [x],Rate them [y]\nA,2,1", "asks for scores"),
        ("Name,x,y,z\nA,3 (best),2,1\nB,1,2,3", "'3 .best.' is not a rank"),
        ("Name,1st choice,2nd choice,Last choice\nA,x,y,z", "'Last choice' looks like one more"),
        ("Name,1st choice,2nd choice,3rd choise\nA,x,y,z", "'3rd choise' looks like one more"),
        ("agent,x,x\nA,1,2", "'x' is listed twice"),
        ("agent,1st,2nd\nA,x,y\na,y,x", "line 3: the agent 'a' appears twice .also line 2"),
        ("agent,1st,2nd\nA,x,X\nB,x,y", "line 2: the object 'x' is listed twice"),
        ("agent,1st,2nd\n,x,y\nB,y,x", "line 2: the agent's name is missing"),
        ("agent,1st\nA,x,y", "line 2: 'y' is in column 3, which has no heading"),
        ('agent,1st\nA,"x\nB,y', "line 2: a double quote is opened"),
        ("agent,owns,1st,2nd\nA,x,x,y\nB,X,y,x", "line 3, column 'owns': 'x' has two owners"),
        ("agent,1,2,3\nA,2,3,1\nB,2,0,1", "two ways.*ranks --unranked 0.*--layout orders"),
        ("a,1,2,3\nb,3,1,2", "could be a header or the ranking"),
        ("agent,1st,2nd", "no agent below"),
    ],
)
def test_bad_tables(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        table(tmp_path, text)


@pytest.mark.parametrize("ranks", ["1,1,2", "1,1,3", "1.5,1.5,3", "2,2,3"])
def test_ties_in_any_numbering(tmp_path, ranks):
    problem = table(tmp_path, f"agent,y,x,z\nA,{ranks}", break_ties="listed")
    assert problem.preferences["A"] == ("y", "x", "z")


def test_a_likely_misspelling_gets_a_note(tmp_path):
    problem = table(tmp_path, "Name,1st,2nd\nA,Attic,Room 1\nB,Atic,Room 2\nC,Attic,Room 1")
    assert [note for note in problem.notes if "misspelt" in note] == [
        "Only B lists 'Atic'. It is not 'Attic'; is it misspelt?"
    ]


def test_an_endowment_can_be_set_aside(tmp_path):
    text = "Name,Current office,1st\nA,cellar,x\nB,,x"
    with pytest.raises(InputError, match="column 'Current office': unknown.*--endowment none"):
        table(tmp_path, text)
    assert table(tmp_path, text, endowment="none").endowment is None


def test_hidden_rows_and_shown_decimals(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path, [["agent", "1st"], ["A", 1.1], ["B", 1.1]]))
    book["Sheet1"].row_dimensions[3].hidden, book["Sheet1"]["B3"].number_format = True, "0.00"
    book.save(tmp_path / "p.xlsx")
    problem = read(tmp_path / "p.xlsx")
    assert problem.objects == ("1.10",) and "hidden rows" in " ".join(problem.notes)


def test_an_object_in_full_width_letters_gets_a_note(tmp_path):
    problem = table(tmp_path, "Name,1st,2nd\nAna,A1,B2\nBo,B2,Ａ１")
    assert problem.notes[-1] == "'A1' and 'Ａ１' were read as two objects. Is one misspelt?"


def test_a_named_encoding(tmp_path):
    problem = table(tmp_path, "agent,1st\nДима,чердак", "cp1251")
    assert "--encoding" in problem.notes[0]
    assert read(tmp_path / "p.csv", encoding="cp1251").preferences == {"Дима": ("чердак",)}


def workbook(tmp_path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "p.xlsx")
    return tmp_path / "p.xlsx"


@pytest.mark.parametrize("name", ["orders", "form-export"])
def test_workbooks(tmp_path, name):
    rows = list(csv.reader((INPUTS / f"{name}.csv").read_text(encoding="utf-8").splitlines()))
    path = workbook(tmp_path, [["Cover"]], [["Title"], [], *rows], [["agent", "1st"], ["A", "x"]])
    assert_clean(read(path))
    assert read(path, sheet="Sheet3").agents == ("A",)


def test_typed_cells(tmp_path):
    rows = [["agent", datetime.time(9, 30), datetime.datetime(2026, 3, 2)], [7, 2.0, 1]]
    assert read(workbook(tmp_path, rows)).preferences == {"7": ("2026-03-02", "09:30")}


def test_a_formula_without_a_result_is_not_a_blank(tmp_path):
    with pytest.raises(InputError, match="cell C2: the formula =1\\+1 has no stored result"):
        read(workbook(tmp_path, [["agent", "x", "y"], ["A", 1, "=1+1"]]))


def test_a_workbook_that_unpacks_too_far(tmp_path, monkeypatch):
    monkeypatch.setattr("crawlerlab.models.limits.UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "p.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2**21)
    with pytest.raises(InputError, match="unpacks to more than"):
        read(tmp_path / "p.xlsx")


def test_a_stray_byte_in_utf_8_is_not_a_reason_to_garble_the_rest(tmp_path):
    (tmp_path / "p.csv").write_bytes("agent,1st\nZoë,x\n".encode() + b"Ren\xe9,x")
    with pytest.raises(InputError, match="line 3: not valid.*--encoding"):
        read(tmp_path / "p.csv")
