"""More shapes of each kind, and what is said about them."""

import zipfile

import openpyxl
import pytest

from crawlerlab import InputError, read

TWO = {"Ana": "Loft Attic", "Bo": "Attic Loft"}
STAMP = "2026-03-02 09:00:00"


@pytest.fixture
def table(tmp_path):
    def reading(text, **options):
        (tmp_path / "p.csv").write_text(text.replace("@@", STAMP), encoding="utf-8")
        return read(tmp_path / "p.csv", **options)

    return reading


def spelt(problem):
    return {agent: " ".join(ranking) for agent, ranking in problem.preferences.items()}


EXPORTS = {
    "LimeSurvey": "id,submitdate,lastpage,seed,name,Q1[1],Q1[2]\n"
    "1,@@,1,88,Ana,Loft,Attic\n2,@@,1,19,Bo,Attic,Loft",
    "Moodle questionnaire": "Response,Submitted on:,Group,ID,Full name,Q01_a->Attic,Q01_a->Loft\n"
    "11,@@,,5,Ana,2,1\n12,@@,,8,Bo,1,2",
    "Kobo": "start,Your name,Rooms,_1st_choice,_2nd_choice,_id,_index\n"
    "@@,Ana,,Loft,Attic,88,1\n@@,Bo,,Attic,Loft,89,2",
    "ODK": "SubmissionDate,name,rooms,KEY,SubmitterName,Edits\n"
    "@@,Ana,Loft Attic,uuid:1,Tablet,0\n@@,Bo,Attic Loft,uuid:2,Tablet,0",
    "old Qualtrics": "V1,V2,V3,V4,Q1,Q2_1,Q2_2\n"
    "ResponseID,Name,StartDate,Finished,Your name,Rank them-Attic,Rank them-Loft\n"
    "R_1,Anonymous,@@,1,Ana,2,1\nR_2,Anonymous,@@,1,Bo,1,2",
    "SurveyMonkey": "Respondent ID,Start Date,Contact,,First choice,Second choice\n"
    ",,Name,Email Address,Response,Response\n1,@@,Ana,a@x,Loft,Attic\n2,@@,Bo,b@x,Attic,Loft",
    "Microsoft Forms": "Id,Startzeit,E-Mail,Name,Wie heißt du?,Sortiere die Zimmer\n"
    "1,@@,anonymous,,Ana,Loft;Attic\n2,@@,anonymous,,Bo,Attic;Loft",
    "Spanish grid": "Marca temporal,Nombre,Ordena [Attic],Ordena [Loft]\n"
    "@@,Ana,2ª opción,1ª opción\n@@,Bo,1ª opción,2ª opción",
    "Japanese": "タイムスタンプ,氏名,第二希望,第一希望\n@@,Ana,Attic,Loft\n@@,Bo,Loft,Attic",
    "Hungarian": "Időbélyeg,Név,Osztály,Első szoba,Második szoba\n"
    "@@,Ana,7a,Loft,Attic\n@@,Bo,7b,Attic,Loft",
    "R table": '"Attic" "Loft"\n"Ana" 2 1\n"Bo" 1 2',
    "pandas index": ",0,1,2\n0,Ana,Loft,Attic\n1,Bo,Attic,Loft",
    "pandas pivot": "project,Attic,Loft\nstudent,,\nAna,2.0,1.0\nBo,1.0,2.0",
    "pandas melt": "name,variable,value\n"
    "Ana,choice1,Loft\nBo,choice1,Attic\nAna,choice2,Attic\nBo,choice2,Loft",
    "sorted headings": "Name,c2,c1\nAna,Attic,Loft\nBo,Loft,Attic",
    "an empty first column": ",Ana,Loft,Attic\n,Bo,Attic,Loft",
    "wide digits": "Name,Attic,Loft\nAna,２,１\nBo,1.0E+00,2",
    "colons": "Ana: Loft, Attic\nBo: Attic, Loft",
    "lists without a header": "Ana,Loft;Attic\nBo,Attic;Loft",
    "dashes": "Name,Ranking\nAna,Loft - Attic\nBo,Attic - Loft",
    "a legend that agrees": "Name,Rate (1 = best) [Attic],Rate (1 = best) [Loft]\nAna,2,1\nBo,1,2",
    "no legend": "Name,Top 2 (best first) [Attic],Top 2 (best first) [Loft]\nAna,2,1\nBo,1,2",
}


@pytest.mark.parametrize("name", EXPORTS)
def test_exports(table, name):
    assert spelt(table(EXPORTS[name])) == TWO


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        (
            "Name,Attic,Attic - Text,Loft,Loft - Text\nAna,1,Deny,2,Accept\nBo,2,Accept,1,Deny",
            "Moodle.*Pass --layout scores",
            {"layout": "scores"},
        ),
        (
            "Name,2 for the best [Attic],2 for the best [Loft]\nAna,1,2\nBo,2,1",
            r"higher numbers are better. Pass --layout scores \([^()]*\).\n",
            {"layout": "scores"},
        ),
        (
            "student,room,score\nAna,Loft,9\nAna,Attic,4\nBo,Loft,3\nBo,Attic,8",
            "asks for scores.*--layout scores",
            {"layout": "scores"},
        ),
        (
            "student,room\nAna,Loft\nAna,Attic\nBo,Attic\nBo,Loft",
            "--layout long",
            {"layout": "long"},
        ),
        (
            "Ana,Attic,2\nAna,Loft,1\nBo,Attic,1\nBo,Loft,2",
            "agents could be in column 1 or in column 2",
            {"agent_column": 1},
        ),
        (
            "Name,Least preferred,Most preferred\nAna,Attic,Loft\nBo,Loft,Attic",
            "worst first. Pass --ranking-columns 3,2 ",
            {"ranking_columns": "3,2"},
        ),
        ("Rank,Ana,Bo\n1,Loft,Attic\n2,Attic,Loft", "Pass --transpose ", {"transpose": True}),
        (
            "Name,Vuosi,Attic,Loft\nAna,1,2,1\nBo,1,1,2",
            "'Vuosi' may not be an object.*--ranking-columns 3-4",
            {"ranking_columns": "Attic,Loft"},
        ),
        (
            "Name,Rank [Attic],Rank [Loft],Rank days [Mo],Rank days [Tu]\nAna,2,1,1,2\nBo,1,2,1,2",
            "which question.*--ranking-columns 2-3.*--ranking-columns 4-5",
            {"ranking_columns": "Rank"},
        ),
        (
            "Ana,Ruiz,Loft,Attic\nBo,Lind,Attic,Loft",
            "column 2 has cells such as 'Ruiz'.*--ranking-columns 3-4",
            {"ranking_columns": "3-4"},
        ),
        (
            "Name,1st,2nd,3rd,4th\nAna,Loft,Attic,Any,Any\nBo,Attic,Loft,Any,",
            "'Any' only ever fills the end.*--unranked Any",
            {"unranked": "any"},
        ),
    ],
)
def test_doubts_and_the_options_that_settle_them(table, text, message, options):
    with pytest.raises(InputError, match=message):
        table(text)
    assert spelt(table(text, **options)) == TWO


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Name,Ranking\nAna,a < b < c\nBo,c < a < b", {}, "looks like several objects"),
        ("Name,Ranking\nAna,x=1;y=2\nBo,x=2;y=1", {}, "carry numbers, as 'x=1' does"),
        ('Name,Ranking\nAna,"x, y and z"\nBo,"z, y, x"', {}, "'y and z' looks like two objects"),
        ("Name,Year\nAna,Year 1\nBo,Year 2", {}, "no column holds preferences"),
        ("Name,1st,2nd\nCapacity,2,1\nAna,x,y\nBo,y,x", {}, "line 2 gives capacities"),
        ("Name,1st\nAna,#REF!", {}, "line 2, '1st': the spreadsheet shows the error #REF!"),
        ("Name,1st\nAna,x", {"agent_column": "Nam"}, "no column 'Nam' .did you mean 'Name'"),
        ("Name,1st\nAna,x", {"ranking_columns": "2-9"}, "position from 1 to 2"),
        ("Name,1st\nAna,x", {"agent_column": 2, "ranking_columns": 2}, "cannot name the agents"),
        ("Name,1st\nAna,x", {"header_rows": -1}, "--header-rows"),
        ("Name,1st\nAna,x", {"header_rows": 5}, "no agent below"),
        ("Name,1st\nAna,x", {"duplicates": "all"}, "choose from first, last"),
        ("Name,1st\nAna,x", {"layout": "wide"}, "unknown layout 'wide'"),
    ],
)
def test_refusals_without_advice(table, text, options, message):
    with pytest.raises(InputError, match=message) as refusal:
        table(text, **options)
    assert "Pass --" not in str(refusal.value)


def test_a_zero_among_ranks_from_one_is_never_the_first_choice(table):
    with pytest.raises(InputError, match="line 3: 0 is no rank.*Pass --unranked 0"):
        table("Name,x,y,z\nAna,1,2,3\nBo,2,0,1", layout="ranks")
    from_zero = table("Name,x,y\nAna,0,1\nBo,1,0", layout="ranks")
    assert spelt(from_zero) == {"Ana": "x y", "Bo": "y x"}
    assert "with 0 taken as best" in from_zero.notes[0]


def test_no_row_is_dropped_without_a_note(table):
    header = "Status,Name,Attic,Loft\n"
    rows = "ok,Ana,2,1\nSurvey Preview,Test,1,2\nok,,,\n" + header + "ok,Bo,1,2\n,Total,3,3"
    problem = table(header + rows)
    assert spelt(problem) == TWO
    assert all(f"line {k}." in " ".join(problem.notes) for k in (3, 4, 5, 7))


def test_the_last_answer_is_the_latest_even_if_the_newest_come_first(table):
    text = "Date,Name,1st\n3/2/2026 1:00 PM,Ana,new\n3/2/2026 9:00 AM,Ana,old"
    assert spelt(table(text, duplicates="last")) == {"Ana": "new"}
    assert spelt(table(text, duplicates="first")) == {"Ana": "old"}
    assert "Left out: line 3 (Ana)" in " ".join(table(text, duplicates="last").notes)


def test_a_form_numbers_answers_and_not_people(table):
    with pytest.raises(InputError, match="'Ana' appears twice.*--duplicates last"):
        table("ID,Start time,Name,1st\n7,@@,Ana,x\n9,@@,Ana,y")


@pytest.mark.parametrize(
    ("header", "agents"),
    [
        ("ID,Nom,1st,2nd", ["11", "12"]),
        ("Student ID,Name of student,Choice 1,Choice 2", ["11", "12"]),
        ("ID,Name,1st,2nd", ["Ana", "Bo"]),
        ("ID,First name,1st,2nd", ["Ana", "Bo"]),
        ("ID,Nom,Choix 1,Choix 2", ["Ana", "Bo"]),
    ],
)
def test_agents_keep_the_ids_by_which_programs_know_them(table, header, agents):
    assert list(table(f"{header}\n11,Ana,x,y\n12,Bo,y,x").agents) == agents


def test_numbers_of_rows_do_not_hide_a_second_answer(table):
    with pytest.raises(InputError, match="'Ana' appears twice"):
        table("No,Nom,1st,2nd\n1,Ana,x,y\n2,Ana,y,x")


@pytest.mark.parametrize("question", ["How much do you like it?", "Wie gern hättest du es?"])
def test_how_much_asks_for_scores(table, question):
    text = f"Name,{question} [Attic],{question} [Loft]\nAna,1,2\nBo,2,1"
    with pytest.raises(InputError, match="asks for scores"):
        table(text)
    assert spelt(table(text, layout="scores")) == TWO


def test_agents_without_names_are_numbered_on_request(table):
    text = "Loft,Attic,Garden\nGarden,Loft,Attic"
    with pytest.raises(InputError, match="--agent-column none"):
        table(text)
    assert table(text, agent_column="none").preferences["2"] == ("Garden", "Loft", "Attic")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("agent,x,y,z\nAna,1,1,2", {}),
        ("Name,1st,2nd\nAna,x / y,z\nBo,x,y", {}),
        ("Name,Ranking\nAna,x = y > z\nBo,z > y > x", {}),
        ("Name,Ranking\nAna,\"[['x', 'y'], 'z']\"\nBo,\"['z', 'y', 'x']\"", {}),
        ("Name,room,rank\nAna,x,1\nAna,y,1\nAna,z,3\nBo,x,1", {}),
        ("Name,x,y,z\nAna,7.5,7.5,-2", {"layout": "scores"}),
    ],
)
def test_every_layout_keeps_ties(table, text, options):
    assert table(text, **options).preferences["Ana"] == (("x", "y"), "z")
    assert spelt(table(text, break_ties="listed", **options))["Ana"] == "x y z"


def workbook(tmp_path, rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(tmp_path / "p.xlsx")
    return tmp_path / "p.xlsx"


def test_merged_titles_and_headings_and_escaped_line_ends(tmp_path):
    top = [["Rooms"], ["Name", "Rank the rooms"], [None, "Attic", "Loft_x000D_\n"]]
    path = workbook(
        tmp_path, [*top, ["Ana_x000D_", 2, 1], ["Bo", 1, 2]], ["A1:C1", "A2:A3", "B2:C2"]
    )
    assert spelt(read(path)) == TWO


def test_an_error_value_matters_only_where_it_is_read(tmp_path):
    path = workbook(tmp_path, [["Name", "Age", "1st", "2nd"], ["Ana", "#REF!", "x", "#N/A"]])
    with pytest.raises(InputError, match="cell D2: .*#N/A.*--unranked '#N/A'"):
        read(path)
    assert spelt(read(path, unranked="#N/A")) == {"Ana": "x"}


def test_strict_open_xml(tmp_path):
    path = workbook(tmp_path, [["Name", "Attic", "Loft"], ["Ana", 2, 1], ["Bo", 1, 2]])
    with zipfile.ZipFile(path) as usual, zipfile.ZipFile(tmp_path / "s.xlsx", "w") as strict:
        for name in usual.namelist():
            text = usual.read(name).decode()
            for part in ("spreadsheetml", "officeDocument"):
                text = text.replace(
                    f"schemas.openxmlformats.org/{part}/2006/", f"purl.oclc.org/ooxml/{part}/"
                )
            strict.writestr(name, text)
    assert spelt(read(tmp_path / "s.xlsx")) == TWO
