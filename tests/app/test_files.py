import os
from datetime import datetime
from pathlib import Path

import pytest

import solvers
from portapp.files import json_files
from portapp.files.atomic import write_bytes
from portapp.files.csv_out import write_csv
from portapp.files.examples import EXAMPLES
from portapp.terminal.settings import load_terminal, save_terminal
from portapp.workspace import preferences
from solvers import InputError

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "is empty"),
        (b'{"kind": "quay",\n "bays": 3', "line 2, column 11: the file is cut off"),
        (b'{"kind": quay}', "line 1, column 10: not valid JSON"),
        (b'{"kind": "quay", "bays": 1, "bays": 2}', "'bays' stands twice"),
        (b"[1, 2]", "must be an object"),
        (b'{"plan": null}', "this is a result file"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"bays": ' + b"9" * 5000 + b"}", "too many digits"),
    ],
    ids=range(8),
)
def test_a_broken_file_is_named_with_its_cause(tmp_path, content, complaint):
    (tmp_path / "x.json").write_bytes(content)
    with pytest.raises(InputError, match=f"x.json: .*{complaint}"):
        json_files.load_instance(tmp_path / "x.json")


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.file)
def test_examples_survive_saving(tmp_path, example):
    instance = json_files.load_instance(example.path)
    json_files.save(tmp_path / "copy.json", instance)
    assert json_files.load_instance(tmp_path / "copy.json") == instance


@pytest.mark.parametrize("kind", ["quay", "loading", "agv", "yard"])
def test_format_1_files_open_whole(kind):
    path = SAMPLES / "format-1" / f"{kind}.json"
    instance = json_files.load_instance(path)
    assert json_files.to_json(instance.to_dict()) == path.read_text(encoding="utf-8")
    result = json_files.load_result(path.with_name(f"{kind}-result.json"), kind)
    assert solvers.check(instance, result.plan, result.settings).items() <= result.figures.items()


def test_a_format_1_terminal_opens_whole(tmp_path):
    save_terminal(tmp_path / "copy.json", load_terminal(path := SAMPLES / "format-1" / "terminal.json"))
    assert (tmp_path / "copy.json").read_text() == path.read_text()


def test_a_failed_save_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "call.json"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        write_bytes(path, b"new")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])


def test_csv_keeps_text_as_text(tmp_path):
    row = ["=1+1", "+a", "-b", "@c", "Å;x", -1.5, datetime(2027, 3, 1, 6)]
    write_csv(tmp_path / "x.csv", [row], ";")
    assert (tmp_path / "x.csv").read_bytes() == (
        "\ufeff'=1+1;'+a;'-b;'@c;\"Å;x\";-1,5;2027-03-01 06:00:00\r\n".encode()
    )


def test_broken_preferences_are_passed_over(tmp_path):
    preferences.add_recent(tmp_path / "a.json")
    assert preferences.recent_files() == [tmp_path / "a.json"]
    (tmp_path / "settings" / "preferences.json").write_text("{oops")
    assert preferences.recent_files() == []
