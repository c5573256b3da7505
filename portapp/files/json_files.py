"""Instance and result files."""

import io
import json
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import solvers
from portapp.files.atomic import write_bytes
from portapp.files.text import decode, errors_from, read_bytes
from solvers import FrontPoint, InputError, Result, Status
from solvers.api import kind_named, require_known_format
from solvers.core.errors import Fault
from solvers.core.schema import Instance, Number, Plan, Record

Pairs = list[tuple[str, object]]
_KEYWORD_FIELDS = {"kind", "type", "level", "carrier", "rail"}
_ALREADY_TIDY = {str, bool, int}  # passed over without a call, since a ship has some 200,000 values
_LARGEST_WORKSPACE = 1_000_000_000  # bytes


class _PointFile(Record, extra="ignore"):
    figures: dict[str, Number] = {}  # noqa: RUF012  (pydantic copies defaults)
    plan: dict[str, object]


class _ResultFile(Record, extra="ignore"):
    """Other programs may add fields to a result."""

    status: Status = Status.FEASIBLE
    method: str = ""
    settings: dict[str, object] = {}  # noqa: RUF012
    figures: dict[str, Number] = {}  # noqa: RUF012
    bound: Number | None = None
    seconds: Number = 0
    progress: tuple[tuple[Number, Number, Number | None], ...] = ()
    plan: dict[str, object] | None
    message: str = ""
    front: tuple[_PointFile, ...] | None = None


def looks_like_json(content: bytes) -> bool:
    """Judged by the first bytes, in any encoding."""
    head = content[:2000].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return bool(re.match(rb"\{|\[\s*[\[{\"\d\]]", head))


def head_of(path: Path) -> bytes:
    """Empty if it cannot be read; reading it whole then says why."""
    try:
        with path.open("rb") if path.is_file() else io.BytesIO() as file:
            return file.read(2000)
    except OSError:
        return b""


def is_json(path: Path) -> bool:
    """Judged by its content, whatever its name."""
    head = head_of(path)
    return looks_like_json(head if head.strip() else read_bytes(path))


def is_workspace(path: Path) -> bool:
    """By its suffix, or by the kind that it names near its start."""
    return path.suffix.lower() == ".portapp" or bool(
        re.search(rb'"kind"\s*:\s*"workspace"', head_of(path).replace(b"\0", b""))
    )


def load_object(path: Path, as_typed: bool = True) -> dict[str, Any]:
    """`as_typed` is for files that people write: their field names may be in any letter case."""
    content = read_bytes(path) if as_typed else read_bytes(path, _LARGEST_WORKSPACE)
    if not looks_like_json(content):
        raise InputError("is not a JSON instance. For a BAPLIE, MOVINS, CSV or Excel file, use `portapp import`.")
    data = parse_json(decode(content), _as_typed if as_typed else _without_repeats)
    require_known_format(data)
    return data


def load_instance(path: Path) -> Instance:
    """Raises an `InputError` that names the file, also for a workspace or a result."""
    with errors_from(path):
        if is_workspace(path):
            raise InputError("is a workspace. Open it in the window, and save a tab's instance as JSON.")
        data = load_object(path)
        if "plan" in data and "kind" not in data:
            raise InputError("this is a result file; open the instance that it was made from")
        if data.get("kind") == "roster":
            raise InputError("is a roster; `portapp roster FILE` makes it the terminal's")
        if "baysdata" in data:
            raise InputError("is an OVD ship profile; give it to `portapp import` together with the call's cargo")
        return solvers.parse_instance(data)


def load_result(path: Path, kind: str) -> Result:
    """The plan is well-formed, but not yet checked against an instance."""
    with errors_from(path):
        return parse_result(parse_json(decode(read_bytes(path))), kind)


def load_plan(path: Path, kind: str) -> Result:
    """Like `load_result`, but a result without a plan is refused."""
    result = load_result(path, kind)
    if result.plan is None:
        raise InputError("has no plan", str(path))
    return result


def parse_result(data: object, kind: str) -> Result:
    """A result from the content of its file."""
    require_known_format(data)
    stored = dict(_ResultFile.parse(data))
    stored["plan"] = _plan(kind, stored["plan"], "plan") if stored["plan"] else None
    points = enumerate(stored["front"] or ())
    stored["front"] = tuple(
        FrontPoint(point.figures, _plan(kind, point.plan, "front", i, "plan")) for i, point in points
    )
    return Result(**stored)


def _plan(kind: str, data: object, *place: str | int) -> Plan:
    try:
        return kind_named(kind).plan.parse(data)
    except InputError as error:
        raise InputError(Fault((*place, *fault.place), fault.cause) for fault in error.faults) from None


def save(path: Path, content: Instance | Result) -> None:
    """Write an instance or a result as JSON, whole or not at all."""
    write_bytes(path, to_json(content.to_dict()).encode())


def _without_repeats(pairs: Pairs) -> dict[str, object]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the field {name!r} stands twice in one object")
    return fields


def _as_typed(pairs: Pairs) -> dict[str, object]:
    """Field names and keywords in any letter case, with stray spaces. Ids and names keep their case."""
    fields = _without_repeats([(name.strip().lower(), value) for name, value in pairs])
    for name in fields.keys() & _KEYWORD_FIELDS:
        value = fields[name]
        if isinstance(value, str):
            fields[name] = value.strip().lower()
    return fields


def parse_json(text: str, make_object: Callable[[Pairs], object] = _without_repeats) -> Any:
    """Parse a text, or raise an `InputError` with the line and column."""
    try:
        return json.loads(text.rstrip("\x1a\x00"), object_pairs_hook=make_object)
    except json.JSONDecodeError as error:
        cut_off = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "the file is cut off" if cut_off else f"not valid JSON ({error.msg.lower()})"
        raise InputError(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except RecursionError:
        raise InputError("the content is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has too many digits") from None


def to_json(data: object) -> str:
    """One line for each task or piece of work, so that files can be read and compared."""
    return _layout(_tidy(data), "") + "\n"


def _tidy(value: object) -> object:
    if isinstance(value, float):
        return int(value) if value.is_integer() else value
    if isinstance(value, dict):
        return {name: item if type(item) in _ALREADY_TIDY else _tidy(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_tidy(item) for item in value]
    return value


def _layout(value: object, indent: str) -> str:
    def line(item: object) -> str:
        return json.dumps(item, ensure_ascii=False)

    inner = indent + " "
    if isinstance(value, dict) and any(isinstance(item, dict | list) for item in value.values()):
        rows = [f"{inner}{line(name)}: {_layout(item, inner)}" for name, item in value.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + line(item) for item in value) + f"\n{indent}]"
    return line(value)
