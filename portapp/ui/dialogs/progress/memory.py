"""What is remembered of a call's progress outside its workspace: the watched folder, and ticks that no plan has yet."""

from pathlib import Path

from portapp.kinds.quay.progress.ticks import Box, Ticked
from portapp.workspace import preferences
from solvers.quay.model import QuayInstance

_FOLDERS, _TICKS = "watched_folders", "pending_ticks"
_MOST_CALLS = 8


def recall_folder(call: str) -> Path | None:
    """The folder that was being watched when the call of that name was closed."""
    name = preferences.recall(_FOLDERS, dict[str, object]()).get(call)
    return Path(name) if isinstance(name, str) else None


def remember_folder(call: str, folder: Path | None) -> None:
    """None forgets it."""
    _remember(_FOLDERS, call, folder and str(folder))


def recall_ticks(instance: QuayInstance) -> dict[Box, bool]:
    """The ship's next call has the same name, so only ticks of containers that this call has come back."""
    stored = preferences.recall(_TICKS, dict[str, object]()).get(instance.name)
    if not isinstance(stored, list):
        return {}
    ours = {(box.id, box.cell) for task in instance.tasks for box in task.containers}
    ticks = {}
    for entry in stored:
        match entry:
            case [str(container), str(cell), bool(onto_ship), bool(done)] if (container, cell) in ours:
                ticks[Box(container, cell, onto_ship)] = done
    return ticks


def remember_ticks(call: str, ticked: Ticked) -> None:
    """So that neither closing nor a crash loses them."""
    _remember(_TICKS, call, [[*box, done] for box, done in ticked.items()])


def _remember(key: str, call: str, value: object) -> None:
    stored = preferences.recall(key, dict[str, object]())
    if value or call in stored:
        others = [entry for entry in stored.items() if entry[0] != call][1 - _MOST_CALLS :]
        preferences.remember(key, dict([*others, (call, value)] if value else others))
