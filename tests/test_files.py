import pytest
from support import ROOMS

from crawlerlab import InputError, read

TWO = '[preferences]\nA = ["x", "y"]\nB = ["y", "x"]\n'


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("p.toml", 'axis = ["x", "z"]\n' + TWO, "preferences of 'A': unknown object 'y'"),
        ("p.toml", TWO + 'C = ["x", "x"]', "preferences of 'C': the object 'x' is listed twice"),
        ("p.toml", TWO + 'A = ["x", "y"]\n', "appears twice.*line 4.*A = "),
        ("p.toml", TWO + '" A" = ["x", "y"]', "the agent 'A' appears twice"),
        ("p.toml", TWO + '[endowment]\nA = "x"\nB = "x"', "'x' has two owners, 'A' and 'B'"),
        ("p.toml", TWO + '[endowment]\nA = "x"', "endowment: the agent 'B' owns nothing"),
        ("p.toml", TWO + '[endowment]\nA = "x"\nZ = "y"', "unknown agent 'Z'"),
        ("p.toml", TWO + '[endowment]\nA = "x"\nB = "w"', "endowment of 'B': unknown object 'w'"),
        ("p.toml", TWO + "[endowments]", "unknown key 'endowments'.*did you mean 'endowment'"),
        ("p.toml", 'axis = ["x", "y", "x"]\n' + TWO, "axis: the object 'x' is listed twice"),
        ("p.toml", "version = 2\n" + TWO, "reads format 1, not 2"),
        ("p.toml", '[preferences]\nA = "xy"', "preferences of 'A': expected a list"),
        ("p.toml", "[preferences]\nA = [true]", "a name is text or a whole number"),
        ("p.toml", "[preferences]", "no agents"),
        ("p.toml", " \n", "empty"),
        ("p.json", '{"preferences": {"A": ["x"], "A": ["x"]}}', "the key 'A' appears twice"),
        ("p.json", '{"preferences": ', "not valid JSON.*line 1"),
        ("p.json", "[1]", "expected an object"),
        ("p.json", "[" * 100_000, "nested more than"),
        ("p.json", '{"preferences": {"A": ["\\ud800"]}}', "not valid Unicode"),
        ("p.docx", "text", "unknown kind of file '.docx'"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_files_name_the_place_and_the_cause(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read(tmp_path / name)


@pytest.mark.parametrize("agents", ["0-2", "3-9", "2-1", "x", "1,1", ""])
def test_bad_agent_selections(agents):
    with pytest.raises(InputError, match="--agents"):
        read(ROOMS, agents=agents)


def test_agents_are_chosen_by_position():
    problem = read(ROOMS, agents="4,1-2")
    assert problem.endowment == {"Di": "suite", "Ana": "box room", "Bo": "single"}


def test_a_random_endowment_follows_its_seed_and_records_it():
    drawn = [read(ROOMS, endowment="random", seed=seed) for seed in range(200)]
    assert len({tuple(problem.endowment.values()) for problem in drawn}) == 24
    assert drawn[7] == read(ROOMS, endowment="random", seed=7)
    assert "seed 7" in drawn[7].notes[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    text = ROOMS.read_text().replace("suite", "café").replace("\n", line_end)
    (tmp_path / "p.toml").write_bytes(text.encode(encoding))
    assert read(tmp_path / "p.toml").objects == ("box room", "single", "double", "café")


def test_case_and_spaces_do_not_make_new_objects(tmp_path):
    (tmp_path / "p.toml").write_text(TWO + 'C = [" X", "y "]\n[Endowment]\na="Y"\nB="x"\nC="z"')
    with pytest.raises(InputError, match="endowment of 'C': unknown object 'z'.* are x, y$"):
        read(tmp_path / "p.toml")
