"""Programs written against a release, and files that it stored, work with this one.

Each folder with a promised.json was written by surface.py under that release. Never edit one.
"""

import json
import shutil
from pathlib import Path

import pytest
import surface

from crawlerlab import __version__, check, read

RELEASES = {
    path.parent: json.loads(path.read_text())
    for path in sorted(Path(__file__).parent.glob("*/promised.json"))
}

FREE = {
    *("text", "statement", "scope", "reason", "reasons", "notes", "method", "error", "output"),
    *("lemmas", "argument", "trusted", "witnesses", "claim", "steps", "seconds", "version"),
    *("counterexample", "proof", "engine", "claims"),
}
"""Wording, times and a solver's choice of witness may change. Their keys and types may not."""


def promised(part):
    return [
        pytest.param(folder, key, value, id=f"{folder.name} {key}")
        for folder, release in RELEASES.items()
        for key, value in release[part].items()
    ]


def broken_parameters(old, new):
    """What would stop a call that was valid for the old parameters."""
    before, now = ({name: rest for name, *rest in each} for each in (old, new))
    positional = [p for p in old if p[1] != "KEYWORD_ONLY"]
    # A parameter that was required may gain a default.
    kept = {name: 1 if default is None else 2 for name, (_, default) in before.items()}
    return [
        *(
            f"{name} changed"
            for name, k in kept.items()
            if now.get(name, [])[:k] != before[name][:k]
        ),
        *(f"{name} is required" for name in now.keys() - before.keys() if now[name][1] is None),
        *(["the order changed"] if new[: len(positional)] != positional else []),
    ]


CORRECTED = {
    # The releases before 0.2.0 recorded --break-ties here, although the user had not given it.
    "axes tied.toml": {
        "/json/provenance/input/options/break_ties",
        "/json/provenance/command_line",
    }
}


def broken_keys(old, new, place="", exact=True):
    """Where the new JSON lacks a key of the old, or has another type or value there."""
    if old is None and not exact:
        return []
    if type(old) is not type(new):
        return [place]
    if place.endswith("/proof/profiles") and isinstance(old, dict):
        # P1, P2 and so on are labels. Another proof may need fewer profiles, or more.
        old, new = list(old.values()), list(new.values())
    if isinstance(old, dict):
        return [
            found
            for key, part in old.items()
            for found in broken_keys(
                part, new.get(key, ...), f"{place}/{key}", exact and key not in FREE
            )
        ]
    if isinstance(old, list) and (len(old) == len(new) or not exact):
        return [f for pair in zip(old, new) for f in broken_keys(*pair, f"{place}/*", exact)]
    return [place] if exact and old != new else []


@pytest.fixture
def scratch(tmp_path):
    return shutil.copytree(surface.INPUTS, tmp_path, dirs_exist_ok=True)


def test_exports_keep_their_attributes_and_parameters():
    now = surface.python_surface()
    for folder, release in RELEASES.items():
        assert not release["python"].keys() - now.keys(), folder.name
        for name, old in release["python"].items():
            assert old is None or not broken_parameters(old, now[name]), (folder.name, name)


def test_commands_keep_their_flags():
    now = surface.flags()
    for folder, release in RELEASES.items():
        for command, old in release["flags"].items():
            assert old and set(old) <= set(now[command]), (folder.name, command)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    "line", {line: 0 for each in RELEASES.values() for line in each["answers"]}
)
def test_commands_keep_their_status_keys_and_seeded_values(line, scratch):
    now = surface.run(line, scratch)
    for folder, release in RELEASES.items():
        if old := release["answers"].get(line):
            corrected = CORRECTED.get(line, set()) if folder.name < "0.2.0" else set()
            assert set(broken_keys(old, now)) == corrected, folder.name


@pytest.mark.parametrize(("folder", "name", "old"), promised("problems"))
def test_stored_problems_open_whole(folder, name, old):
    assert old.items() <= surface.content(read(folder / name)).items()


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize(("folder", "name", "old"), promised("resumed"))
def test_stored_resume_files_spare_all_their_pieces(folder, name, old, scratch):
    shutil.copy(folder / name, scratch)
    out = surface.run(f"{old[0]} --resume {name}", scratch)["json"]
    assert (out["verdict"], out.get("resumed", 0)) == ("holds", old[1])


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(("folder", "name", "old"), promised("rules"))
def test_stored_rules_still_have_their_axioms(folder, name, old):
    (axioms, _, size), count = old[0].partition(" -n "), old[1]
    first, last = (f"{folder / name}:rule_{k}" for k in (1, count))
    for axiom in axioms.split():
        assert check(axiom, last, n=size.split()[0]).verdict == "holds"
    assert (check("same", first, last, n=size.split()[0]).verdict == "holds") == (count == 1)


def test_the_version_has_moved_on_from_each_release():
    assert not [folder for folder in RELEASES if folder.name.split("-")[0] == __version__]


def test_a_break_is_noticed():
    old = [["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]]
    assert not broken_parameters(old, [*old, ["c", "KEYWORD_ONLY", "None"]])
    for new in (old[:1], old[::-1], [*old, ["c", "KEYWORD_ONLY", None]]):
        assert broken_parameters(old, new)
    old = {"draw": [1, 2], "counterexample": {"text": "a"}}
    assert not broken_keys(old, {"draw": [1, 2], "counterexample": {"text": "b"}, "more": 0})
    for change in ({"draw": [2, 1]}, {"draw": [1]}, {"counterexample": {}}):
        assert broken_keys(old, old | change)
    two, one, bare = ({"P1": {"a": 1}, "P2": {"a": 2}}, {"P1": {"a": 3}}, {"P1": {}})
    assert not broken_keys({"proof": {"profiles": two}}, {"proof": {"profiles": one}})
    assert broken_keys({"proof": {"profiles": two}}, {"proof": {"profiles": bare}})
