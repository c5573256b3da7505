"""All that is open, and the one file that holds it: each instance with its runs, and the data that each run solved."""

import json
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

from pydantic import Field

import solvers
from portapp.files import json_files
from portapp.files.atomic import write_bytes
from portapp.files.text import errors_from
from portapp.files.verification import verify_result
from portapp.kinds.edit import HandChanges
from portapp.kinds.registry import APP_KINDS, kind_of
from portapp.reporting.wording import in_a_row
from portapp.tables.draft import Draft
from portapp.workspace.document import Document, RunRecord
from solvers import InputError, PlanError, Result
from solvers.core.result import BY_HAND
from solvers.core.schema import Instance, Record, Whole

SUFFIX = ".portapp"
_texts: WeakKeyDictionary[RunRecord, str] = WeakKeyDictionary()  # a result never changes, and is autosaved often


class _StoredRun(Record):
    number: Whole
    instance: Whole = Field(ge=0)
    result: dict[str, object]
    note: str = ""
    changed: tuple[str, ...] = ()
    point: Whole | None = Field(None, ge=1)  # of its front, counted from 1
    moved: tuple[str, ...] | None = None  # by hand; an older file knows only what its last change moved
    reordered: tuple[str, ...] = ()


class _StoredDocument(Record):
    instances: tuple[dict[str, object], ...] = Field(min_length=1)  # the first is the one being edited
    draft: Draft | None = None  # edits that are not yet right
    runs: tuple[_StoredRun, ...] = ()
    active: Whole | None = None
    withdrawn: tuple[str, ...] = ()  # real moves that were taken back, and that older runs may have


class _Stored(Record):
    format: Literal[1]
    kind: Literal["workspace"]
    documents: tuple[_StoredDocument, ...] = Field(min_length=1)
    origin: str | None = None  # in an autosave: the file that the work came from


class _Part(NamedTuple):
    instance: Instance
    draft: Draft | None
    runs: list[RunRecord]
    shown: RunRecord | None
    withdrawn: frozenset[str]


class Workspace:
    """The open documents, one for each tab."""

    def __init__(self, documents: list[Document], path: Path | None = None) -> None:
        self.documents, self.path = documents, path
        self._saved = list(documents)

    @property
    def title(self) -> str:
        """The file's name, or else those of its documents."""
        return self.path.stem if self.path else in_a_row([document.title for document in self.documents], 3)

    def title_with(self, in_front: Document) -> str:
        """The file's name, or else that of the document in front."""
        return self.path.stem if self.path else in_front.title

    @property
    def modified(self) -> bool:
        """Whether anything has changed since it was saved."""
        return self.documents != self._saved or any(document.modified for document in self.documents)

    @property
    def instance_path(self) -> Path | None:
        """The instance file that it came from, for as long as that can hold all of it."""
        first, *others = self.documents
        return None if self.path or others or first.runs else first.path

    def save(self, path: Path) -> None:
        """Write all documents with their runs, whole or not at all."""
        write_bytes(path, self.snapshot()())
        self.path, self._saved = path, list(self.documents)
        for document in self.documents:
            document.mark_saved()

    def snapshot(self, under_way: dict[Document, RunRecord] | None = None) -> Callable[[], bytes]:
        """The file's content as of now, to be worked out in any thread. An autosave adds the solves `under_way`."""
        head = {"format": 1, "kind": "workspace"}
        parts = []
        for document in self.documents:
            runs, shown = list(document.runs), document.shown
            if under_way and document in under_way:
                shown = under_way[document]
                runs.append(shown)
            draft = document.draft if document.faults else None
            parts.append(_Part(document.instance, draft, runs, shown, document.real_moves.withdrawn))
        if under_way is not None and self.path:
            head["origin"] = str(self.path)
        return lambda: _with_list(head, "documents", map(_document_text, parts)).encode()


def _with_list(fields: Mapping[str, object], name: str, texts: Iterator[str]) -> str:
    return f'{json.dumps(fields)[:-1]}, "{name}": [\n' + ",\n".join(texts) + "]}"


def _document_text(part: _Part) -> str:
    instances, texts = [part.instance], []
    for run in part.runs:
        index = next(
            (i for i, known in enumerate(instances) if known is run.instance or known == run.instance), len(instances)
        )
        instances[index : index + 1] = [run.instance]
        if run not in _texts:
            _texts[run] = json.dumps(run.result.to_dict())
        fields = {"number": run.number, "instance": index, "note": run.note, "changed": run.changed}
        if (point := run.point) is not None:
            fields["point"] = point + 1
        if any(run.by_hand) or run.result.method == BY_HAND:
            fields |= run.by_hand._asdict()
        texts.append(f'{json.dumps(fields)[:-1]}, "result": {_texts[run]}}}')
    fields = {
        "instances": [instance.to_dict() for instance in instances],
        "draft": part.draft,
        "active": part.shown and part.shown.number,
    }
    if part.withdrawn:
        fields["withdrawn"] = sorted(part.withdrawn)
    return _with_list(fields, "runs", iter(texts))


def load_workspace(path: Path, recovered: bool = False) -> Workspace:
    """A workspace file or an instance file. Every plan in it passes the checker."""
    with errors_from(path):
        if not json_files.is_workspace(path):
            return Workspace([Document(json_files.load_instance(path), path)])
        stored = _Stored.parse(json_files.load_object(path, as_typed=False))
        documents = [_document(entry, f"{path}: documents[{index}]") for index, entry in enumerate(stored.documents)]
    for document in documents:
        document.mark_saved(not recovered)
    return Workspace(documents, (Path(stored.origin) if stored.origin else None) if recovered else path)


def _document(stored: _StoredDocument, place: str) -> Document:
    with errors_from(place):
        instances = [solvers.parse_instance(data) for data in stored.instances]
        document = Document(instances[0])
        if stored.draft is not None:
            _require_editable(stored.draft, instances[0].kind)
            document.adopt(stored.draft)
    for run in stored.runs:
        with errors_from(f"{place}, run {run.number}"):
            if run.instance >= len(instances) or instances[run.instance].kind != instances[0].kind:
                raise InputError("its instance is not in the file")
            result = _checked(instances[run.instance], json_files.parse_result(run.result, instances[0].kind))
            if run.point and run.point > len(result.front):
                raise InputError(f"point: its front has no plan {run.point}")
        point = run.point - 1 if run.point else None
        moved = run.changed if run.moved is None and result.method == BY_HAND else run.moved or ()
        by_hand = HandChanges(moved, run.reordered)
        document.runs.append(
            RunRecord(run.number, instances[run.instance], result, run.note, run.changed, point, by_hand)
        )
    document.shown = next((run for run in document.runs if run.number == stored.active), None)
    document.real_moves.withdrawn = frozenset(stored.withdrawn)
    return document


def _require_editable(draft: Draft, kind: str) -> None:
    try:
        editable = draft["kind"] == kind and all(
            isinstance(row, dict) for table in APP_KINDS[kind].tables for row in table.records(draft)
        )
    except (KeyError, IndexError, TypeError, AttributeError, ValueError):
        editable = False
    if not editable:
        raise InputError("draft: is damaged")


def _checked(instance: Instance, result: Result) -> Result:
    try:
        return verify_result(instance, result, kind_of(instance).front_type(result.settings)) if result.plan else result
    except PlanError as error:
        raise InputError(f"its plan is not valid: {error}") from None
