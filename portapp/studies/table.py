"""A study's runs as a CSV file, which is also where a stopped study goes on from."""

import math
import re
import statistics
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from portapp.files import sheets
from portapp.files.csv_out import unescape_formulas, write_csv
from portapp.files.text import decode, errors_from, read_bytes
from portapp.reporting.wording import number
from portapp.studies.study import FAILED, Outcome, Study, Trial
from solvers import InputError

Outcomes = dict[Trial, Outcome]
_NUMBER = re.compile(r"-?[0-9]+([.,][0-9]+)?(e[-+]?[0-9]{1,2})?", re.IGNORECASE)
# Student's t for 95%, by degrees of freedom. Beyond these a short series is true to 0.1%.
_STUDENT_T = 12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228


class Estimate(NamedTuple):
    """The mean of a figure over the seeds of one case."""

    mean: float
    margin: float  # of the 95% confidence interval; 0 for a single run
    runs: int


def save_outcomes(path: Path, study: Study, outcomes: Mapping[Trial, Outcome], separator: str = ",") -> None:
    """Write a row for each run, in the study's order; runs that it no longer lists come last."""
    figures = list(dict.fromkeys(["makespan", *(name for outcome in outcomes.values() for name in outcome.figures)]))
    places = {trial: place for place, trial in enumerate(study.trials())}
    decimal = "," if separator == ";" else "."

    def rows() -> Iterator[list[str]]:
        yield ["run", *study.varied, "seed", "status", *figures, "message", "study"]
        for run, trial in enumerate(sorted(outcomes, key=lambda trial: places.get(trial, math.inf)), 1):
            status, values, message = outcomes[trial]
            cells = [number(values[name]).replace(".", decimal) if name in values else "" for name in figures]
            yield [
                str(run),
                *trial.values,
                str(trial.seed),
                status,
                *cells,
                " ".join(message.split()),
                study.fingerprint,
            ]

    write_csv(path, rows(), separator)


def load_outcomes(path: Path, study: Study) -> Outcomes:
    """The runs of an earlier start. Any other file of that name is refused, so that it is not overwritten."""
    if not path.is_file() or not path.stat().st_size:
        return {}
    with errors_from(path):
        header, *rows = (row for row in sheets.read_csv(decode(read_bytes(path)), lambda rows: 0).rows if any(row))
        first_figure = len(study.varied) + 3
        outcomes = {}
        if header[:first_figure] != ["run", *study.varied, "seed", "status"] or header[-2:] != ["message", "study"]:
            raise InputError("is not a table of this study. Choose another name, or delete it.")
        if {",", "."} <= {mark for row in rows for cell in row[first_figure : len(header) - 2] for mark in cell}:
            raise InputError("has both points and commas in its numbers. Save it without thousands separators.")
        for line, row in enumerate(rows, 2):
            cells = dict(zip(header, (unescape_formulas(cell).strip() for cell in row), strict=False))
            texts = {name: cells[name] for name in header[first_figure:-2] if cells.get(name)}
            if (
                len(row) != len(header)
                or not cells["seed"].isdecimal()
                or not all(map(_NUMBER.fullmatch, texts.values()))
            ):
                raise InputError(f"row {line} is damaged. Delete it, and its run is made again.")
            if cells["study"] != study.fingerprint:
                raise InputError(
                    "has runs with another instance, method, setting or time limit. Choose another name, or delete it."
                )
            figures = {name: float(text.replace(",", ".")) for name, text in texts.items()}
            outcomes[Trial(tuple(cells[key] for key in study.varied), int(cells["seed"]))] = Outcome(
                cells["status"], figures, cells["message"]
            )
    return outcomes


def still_to_run(study: Study, outcomes: Mapping[Trial, Outcome]) -> list[Trial]:
    """The trials without a run. A run that failed is tried again."""
    return [trial for trial in study.trials() if trial not in outcomes or outcomes[trial].status == FAILED]


def estimates(study: Study, outcomes: Mapping[Trial, Outcome], figure: str) -> dict[tuple[str, ...], Estimate]:
    """A figure's mean over the seeds, for each combination of the varied values."""
    samples = defaultdict(list)
    for trial in study.trials():
        if trial in outcomes and figure in outcomes[trial].figures:
            samples[trial.values].append(outcomes[trial].figures[figure])
    return {
        values: Estimate(statistics.fmean(sample), _margin(sample), len(sample)) for values, sample in samples.items()
    }


def _margin(sample: list[float]) -> float:
    freedom = len(sample) - 1
    if freedom < 1:
        return 0
    t = _STUDENT_T[freedom - 1] if freedom <= len(_STUDENT_T) else 1.96 + 2.372 / freedom + 2.823 / freedom**2
    return t * statistics.stdev(sample) / math.sqrt(len(sample))
