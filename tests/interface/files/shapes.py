"""Random problems, written as people and survey tools write them."""

import csv
import json
from dataclasses import dataclass, field
from itertools import zip_longest

NAMES = ["Ana", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ivy", "Jo", "Kai", "Liv"]
PEOPLE = [
    NAMES,
    [f"{name} {name[::-1].title()}son" for name in NAMES],
    [f"s{k}" for k in range(1, 13)],
    [str(190001 + 7 * k) for k in range(12)],
]
ROOMS = ["Attic", "Garden", "Loft", "Cellar", "Studio", "Annex", "Tower"]
OBJECTS = [
    ROOMS,
    [f"P{3 * k + 2:02}" for k in range(7)],
    [f"Room {k}" for k in range(11, 18)],
    [str(101 + k) for k in range(7)],
    [str(1 + k) for k in range(7)],
]
CHOICES = [
    ["1st", "2nd", "3rd", "4th", "5th", "6th", "7th"],
    [f"Choice {k}" for k in range(1, 8)],
    [f"{k}. Wunsch" for k in range(1, 8)],
    [f"Opción {k}" for k in range(1, 8)],
    [f"Rank the rooms [Rank {k}]" for k in range(1, 8)],
    [f"pref_{k}" for k in range(7)],
    [f"Valgmulighed {k}" for k in range(1, 8)],
]
JOINS = [
    lambda ranking: "".join(f"{item};" for item in ranking),
    ", ".join,
    " > ".join,
    "|".join,
    "\n".join,
    repr,
    json.dumps,
    lambda ranking: ", ".join(f"{k}. {item}" for k, item in enumerate(ranking, 1)),
]
STRAYS = {
    "Timestamp": lambda rng, k: f"3/2/2026 9:{k:02}:{rng.randrange(60):02}",
    "Zeitstempel": lambda rng, k: f"02.03.2026 09:{k:02}:00",
    "Email": lambda rng, k: f"u{k}@example.org",
    "Year": lambda rng, k: rng.randint(1, 3),
    "Vuosi": lambda rng, k: rng.randint(1, 3),
    "Age": lambda rng, k: rng.randint(18, 40),
    "Year of study": lambda rng, k: f"Year {rng.randint(1, 3)}",
    "Subject": lambda rng, k: rng.choice(["Maths", "Physics", "Law"]),
    "Do you smoke?": lambda rng, k: rng.choice(["Yes", "No"]),
    "Days on campus": lambda rng, k: ", ".join(d for d in ("Mo", "Tu", "We") if rng.random() < 0.6),
    "Comments": lambda rng, k: rng.choice(["", "", "Thanks!", "Near the lift, if possible"]),
}


@dataclass
class Written:
    rows: list
    told: dict = field(default_factory=dict)
    """Options for what no cell or heading can show."""
    options: dict = field(default_factory=dict)
    """Options that settle whatever the reader may ask."""

    def shuffled(self, rng):
        """The same table with its columns in another order."""
        order = rng.sample(range(width := len(self.rows[0])), width)
        rows = [[[*row, *[""] * width][k] for k in order] for row in self.rows]
        return Written(rows, self.told)

    def save(self, path, separator=","):
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=separator).writerows(self.rows)


def random_problem(rng):
    agents = rng.choice(PEOPLE)[: rng.randint(3, 12)]
    objects = rng.choice(OBJECTS)[: rng.randint(3, 7)]
    shortest = rng.choice([len(objects), len(objects), 2])
    lengths = [len(objects), *(rng.randint(shortest, len(objects)) for _ in agents[1:])]
    return {agent: tuple(rng.sample(objects, k)) for agent, k in zip(agents, lengths)}, objects


def _with_strays(rng, preferences, headings, cells, layout, **told):
    """A header, and rows with the agent's name, her cells, and other columns around them."""
    strays = rng.sample(list(STRAYS), rng.randint(0, 3))
    cut = rng.randint(0, len(strays))
    lead = [s for s in strays[:cut] if s in ("Timestamp", "Zeitstempel", "Email")]
    before, after = [s for s in strays[:cut] if s not in lead], strays[cut:]
    name = rng.choice(["Name", "Student", "Your name", "Nom", "Vor- und Nachname"])
    if "Email" in strays and name in ("Nom", "Vor- und Nachname"):
        name = "Name"  # Otherwise the addresses may be the agents.
    rows = [[*lead, name, *before, *headings, *after]]
    for k, (agent, ranking) in enumerate(preferences.items()):
        first, second, third = ([STRAYS[s](rng, k) for s in part] for part in (lead, before, after))
        rows.append([*first, agent, *second, *cells(ranking), *third])
    start = len(lead) + len(before) + 2
    span = f"{start}-{start + len(headings) - 1}"
    options = {"layout": layout, "agent_column": name, "ranking_columns": span, "header_rows": 1}
    return Written(rows, told, options | told)


def _padded(ranking, objects, blank=""):
    return [*ranking, *[blank] * (len(objects) - len(ranking))]


def _ranks(ranking, objects, blank=""):
    return [ranking.index(item) + 1 if item in ranking else blank for item in objects]


def orders(rng, preferences, objects):
    headings, blank = rng.choice(CHOICES), rng.choice(["", "", "NA", "No preference", "0"])
    if objects[0] == "1" and "Valg" in headings[0]:
        headings = CHOICES[0]  # Small numbers under an unknown word are just what ranks look like.
    cells = lambda ranking: _padded(ranking, objects, blank)  # noqa: E731
    written = _with_strays(rng, preferences, headings[: len(objects)], cells, "orders")
    written.options["unranked"] = blank or None
    return written


def ranks(rng, preferences, objects):
    form = rng.choice(["{}", "{}", "Rank the rooms [{}]", "Please rank the rooms - {}"])
    blank = rng.choice(["", "", "N/A", "0"])
    cells = lambda ranking: _ranks(ranking, objects, blank)  # noqa: E731
    written = _with_strays(rng, preferences, list(map(form.format, objects)), cells, "ranks")
    written.options["unranked"] = blank or None
    return written


def scores(rng, preferences, objects):
    top = len(objects)
    question = rng.choice(["Rate the rooms", f"Rank the rooms ({top} = most preferred)", ""])
    # Under the headings 1, 2, 3, scores of 10, 20, 30 are just what numbered rooms look like.
    step = 1 if question or objects[0] == "1" else rng.choice([1, 10])
    headings = [f"{question} [{item}]" if question else item for item in objects]
    cells = lambda ranking: [k and step * (top + 1 - k) for k in _ranks(ranking, objects)]  # noqa: E731
    told = {"layout": "scores"} if not question and step == 1 else {}
    written = _with_strays(rng, preferences, headings, cells, "scores")
    written.told = told
    return written


def one_cell(rng, preferences, objects):
    join = rng.choice(JOINS if " " in objects[0] else [*JOINS, " ".join])
    heading = rng.choice(["Ranking", "Please rank the time slots", "Huoneet"])
    return _with_strays(rng, preferences, [heading], lambda r: [join(list(r))], "lists")


def headerless(rng, preferences, objects):
    stamped = rng.random() < 0.3
    rows = [
        [*[STRAYS["Timestamp"](rng, k)] * stamped, agent, *ranking]
        for k, (agent, ranking) in enumerate(preferences.items())
    ]
    span = f"{2 + stamped}-{1 + stamped + len(objects)}"
    options = {"layout": "orders", "agent_column": 1 + stamped, "ranking_columns": span}
    return Written(rows, options=options | {"header_rows": 0})


def _qualtrics_rows(written):
    header, *rows = written.rows
    codes = ["StartDate", "EndDate", "ResponseId", *(f"Q{k}" for k in range(len(header)))]
    top = ["Start Date", "End Date", "Response ID", *header]
    machine = [json.dumps({"ImportId": code}, separators=(",", ":")) for code in codes]
    stamp = "2026-03-02 09:{:02}:00".format
    return (
        codes,
        top,
        machine,
        [[stamp(k), stamp(k + 1), f"R_{k}x", *r] for k, r in enumerate(rows)],
    )


def qualtrics(rng, preferences, objects):
    headings = [f"Where would you like to live? - {item}" for item in objects]
    inner = _with_strays(rng, preferences, headings, lambda r: _ranks(r, objects), "ranks")
    codes, top, machine, rows = _qualtrics_rows(inner)
    header = [codes, top, machine][: rng.randint(2, 3)]
    options = {"header_rows": len(header), "ranking_columns": "Where would you like to live?"}
    return Written([*header, *rows], options=inner.options | options)


def surveymonkey(rng, preferences, objects):
    inner = _with_strays(rng, preferences, objects, lambda r: _ranks(r, objects), "ranks")
    header, *rows = inner.rows
    top = ["Rank the rooms" if h == objects[0] else "" if h in objects else h for h in header]
    low = [h if h in objects else "Open-Ended Response" for h in header]
    rows = [[1141 + k, f"03/02/2026 09:{k:02}:00 AM", *row] for k, row in enumerate(rows)]
    options = {"header_rows": 2, "ranking_columns": "Rank the rooms"}
    header = [["Respondent ID", "Start Date", *top], ["", "", *low]]
    return Written([*header, *rows], options=inner.options | options)


def long(rng, preferences, objects):
    header = rng.choice([["student", "project", "rank"], ["Name", "Zimmer", "Rang"]])
    stray = rng.choice(["Year", "Email", "Timestamp", "Subject"])
    rows = [[*header, stray]]
    for k, (agent, ranking) in enumerate(preferences.items()):
        fact = STRAYS[stray](rng, k)
        own = [[agent, item, place, fact] for place, item in enumerate(ranking, 1)]
        rows += rng.sample(own, len(own))
    order = rng.sample(range(4), 4)
    options = {"layout": "long", "agent_column": header[0], "ranking_columns": header[1:]}
    return Written([[row[k] for k in order] for row in rows], options=options)


def transposed(rng, preferences, objects):
    if rng.random() < 0.5:
        header, cells, layout = ["Room", *objects], _ranks, "ranks"
    else:
        header, cells, layout = ["Name", *CHOICES[0][: len(objects)]], _padded, "orders"
    rows = [header, *([agent, *cells(ranking, objects)] for agent, ranking in preferences.items())]
    options = {"transpose": True, "layout": layout, "header_rows": 1}
    return Written(list(zip_longest(*rows)), options=options)


def resubmitted(rng, preferences, objects):
    answers = [(agent, agent, ranking) for agent, ranking in preferences.items()]
    again = rng.choice(list(preferences))
    answers.insert(0, (again, rng.choice([again, f"{again} X"]), rng.sample(objects, len(objects))))
    rows = [["Timestamp", "Email Address", "Name", *CHOICES[0][: len(objects)]]]
    for k, (agent, name, ranking) in enumerate(answers):
        address = f"{agent.replace(' ', '.')}@example.org"
        rows.append([STRAYS["Timestamp"](rng, k), address, name, *ranking])
    return Written(rows, options={"duplicates": "last"})


SHAPES = [
    orders,
    ranks,
    scores,
    one_cell,
    headerless,
    qualtrics,
    surveymonkey,
    long,
    transposed,
    resubmitted,
]
HEADED = [orders, ranks, scores, one_cell, qualtrics, long, resubmitted]
"""The shapes in which each column has a heading of its own."""
