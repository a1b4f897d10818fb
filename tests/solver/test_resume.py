"""Resume files: what they spare, and what they refuse."""

import json
import shutil

import broken
import pytest
from support import ROOT

from crawlerlab import InputError, check, rule


def finished(path):
    entries = map(json.loads, path.read_text().splitlines())
    return [(e["batch"], e["piece"]) for e in entries if "piece" in e]


def test_a_missing_piece_is_searched_again(tmp_path):
    path, options = tmp_path / "resume", {"n": 5, "engine": "paths"}
    check("theorem-1", resume=path, **options)
    whole = finished(path)
    assert check("theorem-1", resume=path, **options).resumed == len(whole) > 2
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:-2]) + '{"batch": "n=')
    assert check("theorem-1", resume=path, **options).resumed == len(whole) - 2
    assert sorted(finished(path)) == sorted(whole)


def test_a_piece_with_a_counterexample_is_never_recorded_as_finished(tmp_path):
    for _ in range(2):
        assert check("same", "crawler", "ttc", n=5, resume=tmp_path / "resume").verdict == "fails"


@pytest.mark.parametrize("engine", ["paths", "z3"])
def test_a_resume_file_refuses_another_query_or_a_changed_rule(tmp_path, engine):
    path, behaviour = tmp_path / "resume", [broken.crawl]
    changing = rule(lambda market: behaviour[0](market), anonymous=True)
    check("efficient", changing, n=4, engine=engine, resume=path)
    before, behaviour[0] = path.read_bytes(), broken.no_trade
    with pytest.raises(InputError, match="has changed"):
        check("efficient", changing, n=4, engine=engine, resume=path)
    with pytest.raises(InputError, match="another query: its n is"):
        check("efficient", changing, n=3, engine=engine, resume=path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 4', '"version": 5', "format version 5"),
        ('"piece": 0', '"piece": 1', "line 3 is damaged"),
        ("crawlerlab-resume", "x", "not a resume file"),
    ],
)
def test_a_damaged_resume_file_is_refused(tmp_path, old, new, message):
    path = tmp_path / "resume"
    check("theorem-1", n=5, resume=path, workers=1)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        check("theorem-1", n=5, resume=path)


def without_lines(path, *numbers):
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(line for k, line in enumerate(lines, 1) if k not in numbers))


@pytest.mark.parametrize("version", [1, 2])
def test_pieces_of_another_claim_never_count(tmp_path, monkeypatch, version):
    # These two claims search the same data, cut in the same way.
    first, second = tmp_path / "first", tmp_path / "second"
    options = {"n": 4, "engine": "paths"}
    still = rule(lambda market: market.endowment, anonymous=True)
    with monkeypatch.context() as patch:
        patch.setattr("crawlerlab.solver.pieces.resume.VERSION", version)
        check("efficient", still, resume=first, **options).expect("fails")
        check("individually-rational", still, resume=second, **options).expect("holds")
    joint = len(first.read_text().splitlines()) + 1
    first.write_text(first.read_text() + second.read_text())
    with pytest.raises(InputError, match=f"joined to it at line {joint}.*all that follow"):
        check("efficient", still, resume=first, **options)
    without_lines(first, joint)
    with pytest.raises(InputError, match="joined" if version == 1 else "belongs to another query"):
        check("efficient", still, resume=first, **options)
    if version == 2:
        without_lines(first, joint)
        with pytest.raises(InputError, match="belongs to another query"):
            check("efficient", still, resume=first, **options)


def test_a_search_that_found_a_rule_anonymous_resumes(tmp_path):
    def undeclared(market):
        return broken.crawl(market)

    runs = [check("efficient", undeclared, n=4, resume=tmp_path / "resume") for _ in range(2)]
    assert [(run.verdict, run.resumed) for run in runs] == [("holds", 0), ("holds", 1)]


def test_a_stored_resume_file_of_format_1_still_opens(tmp_path):
    path = shutil.copy(ROOT / "tests" / "inputs" / "resume-1.jsonl", tmp_path / "resume")
    stored = len(finished(path))
    assert check("strategy-proof", n="4..5", resume=path).resumed == stored == len(finished(path))


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/inputs/resume-1-*.jsonl")), ids=lambda p: p.stem
)
def test_files_of_the_first_release_resume_as_they_were_begun(path, tmp_path):
    """These hold digests of the diagrams and of the boxes to count, as the plain walk made them."""
    header, *lines = map(json.loads, path.read_text().splitlines())
    query, stored = header["query"], sum("piece" in line for line in lines)
    verdict = check(query["claim"], n=query["n"][0], resume=shutil.copy(path, tmp_path))
    assert (verdict.verdict, verdict.resumed) == ("holds", stored) and stored
    assert verdict.engine == ("cubes" if "case" in lines[0]["batch"] else "paths")


@pytest.mark.parametrize("claim", ["non-bossy", "group-strategy-proof"])
def test_a_search_that_paths_began_resumes_by_paths(claim, tmp_path):
    first, again = (check(claim, n="4..6", resume=tmp_path / "file") for _ in range(2))
    assert (first.verdict, first.resumed, again.engine) == ("holds", 0, "paths")
    assert again.resumed == (tmp_path / "file").read_text().count('"piece"')
