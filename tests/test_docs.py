"""The manual's examples run."""

import json
import re
import shlex
from pathlib import Path

import pytest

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
    assert [result.status.value for result in results] == ["optimal"] * 3 + ["feasible"]


@pytest.mark.parametrize(
    "page", ["commands.md", "following-a-call.md", "forecast.md", "gangs.md", "roster.md", "studies.md"]
)
def test_the_command_examples(portapp, qapp, tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    for line in block(page, "sh").splitlines():
        assert portapp(*shlex.split(line)[1:])[0] == 0, line


@pytest.mark.parametrize("page", [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.is_file(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles], anchor
