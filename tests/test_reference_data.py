"""Published instances and real ships. They are not part of the project, so these tests skip without them."""

import csv
import os
from pathlib import Path

import pytest

import solvers
from portapp.files.json_files import load_instance
from tests.vessel.ships import counts, imported

DATA = Path(os.environ.get("PORTAPP_DATA", Path(__file__).parents[2] / "shared" / "data"))
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="set PORTAPP_DATA to the folder of reference data")


def reference(folder):
    with (DATA / folder / "reference.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("folder", "column", "split", "every"),
    [
        ("quay/meisel-bierwirth", "split_one_way", True, 1),
        ("quay/meisel-bierwirth", "one_way", False, 7),
        ("quay/kim-park", "published_one_way", False, 1),
        ("quay/real-port", "split_one_way", True, 1),
    ],
)
def test_published_optima(folder, column, split, every):
    for row in reference(folder)[::every]:
        instance = load_instance(DATA / folder / f"{row['instance']}.json")
        result = solvers.solve(instance, settings={"split": split}, stop=solvers.TimeLimit(120))
        assert (result.status, result.bound) == (solvers.Status.OPTIMAL, int(row[column])), row["instance"]


def test_real_ships(tmp_path):
    for row in reference("vessels"):
        found = counts(imported(tmp_path, (DATA / "vessels" / row["file"]).read_bytes(), ports=[row["port"]]).instance)
        assert [found.get(kind, 0) for kind in ("discharge", "load")] == [int(row["discharge"]), int(row["load"])], row
