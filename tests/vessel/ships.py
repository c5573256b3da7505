"""Small stowage plans, written as each standard has them."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.kinds.quay.call.build import build_call
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.ports import suggest_ports
from portapp.kinds.quay.call.sources import read_source, stowages_of

HERE, BEFORE, NEXT = "NLRTM", "DEHAM", "GBFXT"


class Unit(NamedTuple):
    cell: str
    id: str
    origin: str = BEFORE
    target: str = HERE
    size: str = "45G1"
    weight: str = "20000"
    extra_segments: tuple = ()


UNITS = [
    Unit("0020182", "PAPU0000011"),
    Unit("0020184", "PAPU0000022"),
    Unit("0020104", "PAPU0000033"),
    Unit("0050102", "PAPU0000044", size="22G1"),
    Unit("0070102", "PAPU0000055", size="22G1"),
    Unit("0020204", "PAPU0000066", HERE, NEXT),
    Unit("0020202", "PAPU0000077", HERE, NEXT),
    Unit("0020282", "PAPU0000088", HERE, NEXT),
    Unit("0300182", "PAPU0000099", BEFORE, NEXT),
]


def cell_segments(unit, version="22"):
    equipment = f"EQD+CN+{unit.id}+{unit.size}+++5"
    origin, target = ("6", "12") if version == "15" else ("9", "11")
    ports = [f"LOC+{origin}+{unit.origin}:139:6", f"LOC+{target}+{unit.target}:139:6"]
    if version == "31":
        return [
            f"LOC+147+{unit.cell}:9711:5",
            equipment,
            f"MEA+AAE+VGM+KGM:{unit.weight}",
            *unit.extra_segments,
            *ports,
            "CNT+8:1",
        ]
    return [
        f"LOC+147+{unit.cell}::5",
        f"MEA+WT++KGM:{unit.weight}",
        *unit.extra_segments,
        *ports,
        "RFF+BM:1",
        equipment,
    ]


def message(body, name="BAPLIE", version="22"):
    vessel = {"15": "TDT+20+1++C:103::MØN", "31": "TDT+20+1+++X:LINES:306+++123:11::MØN"}
    head = [f"UNH+1+{name}:D:95B:UN:SMDG{version}", "BGM++1+9", vessel.get(version, "TDT+20+1+++:172:20+++C:103::MØN")]
    segments = [*head, f"LOC+5+{HERE}:139:6", "DTM+178:202703010600:203", "DTM+133", *body]
    return "'".join(["UNB+UNOA:2+A+B+270301:0600+1", *segments, f"UNT+{len(segments) + 1}+1", "UNZ+1+1", ""])


def baplie(units=UNITS, version="22", extra=()):
    return message([*(segment for unit in units for segment in cell_segments(unit, version)), *extra], version=version)


def movins(**sections):
    parts = ([f"HAN+{code}", *(s for unit in units for s in cell_segments(unit))] for code, units in sections.items())
    return message([segment for part in parts for segment in part], "MOVINS", "20")


def edi(name, purpose, header, body):
    """A message of any type, with its header written out."""
    segments = [f"UNH+1+{name}", f"BGM+{purpose}", "TDT+20+1+++:172:20+++C:103::MØN", *header, *body]
    return "'".join([*segments, f"UNT+{len(segments) + 1}+1", ""])


def plan(units, leaves=BEFORE, heads_for=HERE, function="9", header=(), version="22"):
    places = [f"LOC+{qualifier}+{port}" for qualifier, port in (("5", leaves), ("61", heads_for)) if port]
    body = [segment for unit in units for segment in cell_segments(unit, version)]
    return edi(f"BAPLIE:D:95B:UN:SMDG{version}", f"+1+{function}", [*places, *header], body)


def order(units, document="118", function="9", number="1", name="COPRAR", header=(f"LOC+11+{HERE}",), status="3"):
    """A COPRAR or COARRI, in which each container comes before its cell."""
    body = []
    for unit in units:
        cell = [f"LOC+147+{unit.cell}::5"] if unit.cell else []
        body += [f"EQD+CN+{unit.id}+{unit.size}:102:5++{status}+5", *cell, *unit.extra_segments]
    return edi(f"{name}:D:95B:UN", f"{document}+{number}+{function}", header, body)


def moves(result):
    """Each lifted container as its type of move, its number and its cell."""
    tasks = result.instance.tasks
    return sorted(
        ("back on" if task.back_on else task.type, box.id, box.cell) for task in tasks for box in task.containers
    )


def imported(folder, *contents, ports=None, columns=None, keep_source=False, **options):
    paths = []
    for number, content in enumerate(contents):
        paths.append(folder / f"file{number}.txt")
        paths[-1].write_bytes(content if isinstance(content, bytes) else content.encode())
    notes = Notes()
    sources = [read_source(path, columns) for path in paths]
    stowages = stowages_of(sources, notes)
    result = build_call(sources, stowages, ports or suggest_ports(stowages), ImportOptions.parse(options), notes)
    if keep_source:
        return result
    return replace(result, instance=result.instance.revised(source=None))  # so that calls from two files can be equal


def counts(instance):
    return dict(Counter(task.type for task in instance.tasks for _ in task.containers))


def cells(instance):
    return {task.id: [container.cell for container in task.containers] for task in instance.tasks}


def warned(result, text):
    return any(text in warning for warning in result.warnings)
