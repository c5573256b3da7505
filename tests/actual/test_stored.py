import json
from pathlib import Path

from portapp.kinds.quay.lifts.impossible import doubts_in_brief
from portapp.workspace.workspace import load_workspace

SAMPLE = Path(__file__).parents[1] / "samples" / "format-1" / "call-under-way.portapp"


def test_a_workspace_of_a_call_under_way_opens_whole():
    workspace = load_workspace(SAMPLE)
    assert json.loads(workspace.snapshot()()) == json.loads(SAMPLE.read_text(encoding="utf-8"))
    run = workspace.documents[0].usable
    assert run.instance.revision == run.result.plan.revision == 1
    assert len(run.instance.source.disputes) == len(run.instance.cranes[1].tows) == 1
    assert [move.cell for move in run.result.plan.actual.moves if not move.assumed] == ["", "", "0020202"]
    assert doubts_in_brief(run.instance, run.result.plan).startswith("A revised file contradicts 1 done lift.")
