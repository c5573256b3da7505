"""A small call with containers, and files that report on it."""

from portapp.kinds.quay.reports.reading import read_reports
from solvers.quay.model import QuayInstance
from tests.vessel.ships import edi

A, B, C, D = (f"PAPU000000{number}" for number in range(1, 5))


def call(moves=12, **changes):
    """Two cranes, and in each of two bays a discharge and then a load of 120 s a move."""
    tasks = []
    for index, (bay, kind) in enumerate([(1, "discharge"), (1, "load"), (5, "discharge"), (5, "load")]):
        boxes = [
            {"id": f"PAPU{index * moves + n + 1:07}", "cell": f"{4 * bay - 2:03}{n + 1:02}82"} for n in range(moves)
        ]
        after = [tasks[-1]["id"]] if kind == "load" else []
        task = {"id": f"{kind} {bay}", "bay": bay, "type": kind, "moves": moves, "time": 120 * moves, "after": after}
        tasks.append(task | {"containers": boxes})
    cranes = [{"id": "QC1", "bay": 1, "travel": 20}, {"id": "QC2", "bay": 5, "travel": 20}]
    data = {"kind": "quay", "bays": 5, "start": "2027-03-01T06:00", "cranes": cranes, "tasks": tasks}
    return QuayInstance.parse(data | changes)


def group(container, time="202703010610:203", *further, status="3"):
    return [f"EQD+CN+{container}+45G1++{status}+5", *([f"DTM+203:{time}"] if time else []), *further]


def coarri(*groups, document="44", number="M1", function="9", header=()):
    body = [segment for segments in groups for segment in segments]
    return edi("COARRI:D:95B:UN", f"{document}+{number}+{function}", header, body)


def read(folder, *contents, instance=None, **options):
    paths = [folder / f"file{number}.txt" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_reports(paths, instance or call(), **options)


def times(found):
    return [(report.container, "withdrawn" if report.withdrawn else report.time) for report in found.reports]


def noted(found, text):
    return any(text in note for note in found.notes)
