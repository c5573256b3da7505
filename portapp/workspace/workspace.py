"""All that is open, and the one file that holds it: each instance with its runs, and the data that each run solved."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Literal
from weakref import WeakKeyDictionary

from pydantic import Field

import solvers
from portapp.files import json_files
from portapp.files.atomic import write_bytes
from portapp.files.claims import judged
from portapp.files.text import naming
from portapp.workspace.document import Document, RunRecord
from portapp.workspace.kinds import TABLES
from solvers import InputError, PlanError, Result
from solvers.core.schema import Instance, Record, Whole

SUFFIX = ".portapp"
_texts: WeakKeyDictionary[RunRecord, str] = WeakKeyDictionary()  # a run never changes, and autosave writes it often


class _StoredRun(Record):
    number: Whole
    instance: Whole = Field(ge=0)
    result: dict[str, Any]
    note: str = ""
    changed: tuple[str, ...] = ()


class _StoredDocument(Record):
    instances: tuple[dict[str, Any], ...] = Field(min_length=1)  # the first is the one being edited
    draft: dict[str, Any] | None = None  # edits that are not yet right
    runs: tuple[_StoredRun, ...] = ()
    active: Whole | None = None


class _Stored(Record):
    format: Literal[1]
    kind: Literal["workspace"]
    documents: tuple[_StoredDocument, ...] = Field(min_length=1)
    origin: str | None = None  # in an autosave: the file that the work came from


class Workspace:
    def __init__(self, documents: list[Document], path: Path | None = None) -> None:
        self.documents, self.path = documents, path
        self._saved = list(documents)

    @property
    def title(self) -> str:
        return self.path.stem if self.path else self.documents[0].title

    @property
    def modified(self) -> bool:
        return self.documents != self._saved or any(document.modified for document in self.documents)

    @property
    def instance_path(self) -> Path | None:
        """The instance file that it came from, for as long as that can hold all of it."""
        first, *others = self.documents
        return None if self.path or others or first.runs else first.path

    def save(self, path: Path) -> None:
        write_bytes(path, self.snapshot()())
        self.path, self._saved = path, list(self.documents)
        for document in self.documents:
            document.mark_saved()

    def snapshot(self, under_way: dict[Document, RunRecord] | None = None) -> Callable[[], bytes]:
        """The file's content as of now, to be worked out in any thread. An autosave adds the solves `under_way`."""
        parts, head = [], {"format": 1, "kind": "workspace"}
        for own in self.documents:
            runs = [*own.runs, under_way[own]] if under_way and own in under_way else list(own.runs)
            shown = runs[-1] if len(runs) > len(own.runs) else own.shown
            parts.append((own.instance, own.draft if own.faults else None, runs, shown))
        if under_way is not None and self.path:
            head["origin"] = str(self.path)
        return lambda: _with_list(head, "documents", (_document_text(*part) for part in parts)).encode()


def _with_list(fields: dict[str, Any], name: str, texts: Iterator[str]) -> str:
    return f'{json.dumps(fields)[:-1]}, "{name}": [\n' + ",\n".join(texts) + "]}"


def _document_text(instance: Instance, draft: Any, runs: list[RunRecord], shown: RunRecord | None) -> str:
    instances, texts = [instance], []
    for run in runs:
        index = next(
            (i for i, own in enumerate(instances) if own is run.instance or own == run.instance), len(instances)
        )
        instances[index : index + 1] = [run.instance]
        if run not in _texts:
            _texts[run] = json.dumps(run.result.to_dict())
        fields = {"number": run.number, "instance": index, "note": run.note, "changed": run.changed}
        texts.append(f'{json.dumps(fields)[:-1]}, "result": {_texts[run]}}}')
    fields = {"instances": [own.to_dict() for own in instances], "draft": draft, "active": shown and shown.number}
    return _with_list(fields, "runs", iter(texts))


def load_workspace(path: Path, recovered: bool = False) -> Workspace:
    """A workspace file or an instance file. Every plan in it passes the checker."""
    with naming(path):
        if not json_files.is_workspace(path):
            return Workspace([Document(json_files.load_instance(path), path)])
        stored = _Stored.parse(json_files.load_object(path, as_typed=False))
        documents = [_document(own, f"{path}: documents[{index}]") for index, own in enumerate(stored.documents)]
    for document in documents:
        document.mark_saved(not recovered)
    return Workspace(documents, (Path(stored.origin) if stored.origin else None) if recovered else path)


def _document(stored: _StoredDocument, place: str) -> Document:
    with naming(place):
        instances = [solvers.parse_instance(data) for data in stored.instances]
        document = Document(instances[0])
        if stored.draft is not None:
            _require_editable(stored.draft, instances[0].kind)
            document.adopt(stored.draft)
    for run in stored.runs:
        with naming(f"{place}, run {run.number}"):
            if run.instance >= len(instances) or instances[run.instance].kind != instances[0].kind:
                raise InputError("its instance is not in the file")
            result = _checked(instances[run.instance], json_files.parse_result(run.result, instances[0].kind))
        document.runs.append(RunRecord(run.number, instances[run.instance], result, run.note, run.changed))
    document.shown = next((run for run in document.runs if run.number == stored.active), None)
    return document


def _require_editable(draft: dict[str, Any], kind: str) -> None:
    try:
        editable = draft["kind"] == kind and all(
            isinstance(row, dict) for own in TABLES[kind] for row in own.records(draft)
        )
    except (KeyError, IndexError, TypeError, AttributeError, ValueError):
        editable = False
    if not editable:
        raise InputError("draft: is damaged")


def _checked(instance: Instance, result: Result) -> Result:
    try:
        return judged(instance, result) if result.plan else result
    except PlanError as error:
        raise InputError(f"its plan is not valid: {error}") from None
