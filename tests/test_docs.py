"""The manual's examples run."""

import json
import re
import shlex
from pathlib import Path

import solvers

DOCS = Path(__file__).parents[1] / "docs"


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)[1]


def test_the_python_example(capsys):
    exec(block("python-api.md", "python"), {})
    assert "QC1" in capsys.readouterr().out


def test_every_public_name_is_documented():
    page = (DOCS / "python-api.md").read_text(encoding="utf-8")
    assert [name for name in solvers.__all__ if f"`{name}" not in page] == []


def test_the_instance_examples():
    texts = re.findall(r"```json\n(.*?)```", (DOCS / "formats.md").read_text(encoding="utf-8"), re.DOTALL)
    results = [solvers.solve(solvers.parse_instance(json.loads(text))) for text in texts]
    assert [result.status for result in results] == [solvers.Status.OPTIMAL] * 2


def test_the_command_examples(portapp, qapp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in block("commands.md", "sh").splitlines():
        assert portapp(*shlex.split(line)[1:])[0] == 0, line
