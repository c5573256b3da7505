"""The papers' studies. Each seed is another generated instance."""

from typing import NamedTuple

import solvers
from portapp.studies.study import Study, parse_values


class Preset(NamedTuple):
    """A study that needs no instance from the planner."""

    title: str
    kind: str
    generator: dict[str, int]
    varied: dict[str, str]
    method: str
    time_limit: float

    def study(self) -> Study:
        """The study, with five seeds."""
        varied = {key: parse_values(key, text) for key, text in self.varied.items()}
        return Study(
            solvers.generate(self.kind, self.generator), varied, self.method, {}, 5, self.time_limit, self.generator
        )


PRESETS = {
    "agvs": Preset("Makespan by number of AGVs", "agv", {"jobs": 100, "agvs": 3}, {"agvs": "3..12"}, "auto", 1),
    "storage": Preset(
        "Makespan by storage distance",
        "agv",
        {"jobs": 100, "agvs": 8},
        {"storage": "near,near-middle,middle,middle-far,far", "agvs": "8,12"},
        "auto",
        1,
    ),
    "filter-width": Preset(
        "Makespan by filter width",
        "agv",
        {"jobs": 40, "agvs": 7},
        {"filter_width": "100,500,800,1000..3000:500"},
        "branch-bound",
        30,
    ),
    "lookahead": Preset(
        "Yard system by lookahead",
        "yard",
        {"jobs": 300},
        {"lookahead": "2..8", "system": "single,twin,drmg,trmg"},
        "branch-bound",
        60,
    ),
}
