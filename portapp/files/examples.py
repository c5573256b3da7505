"""The examples and templates that come with the program."""

from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from portapp.files.atomic import write_bytes
from solvers import InputError
from solvers.core.result import SettingValues

RESOURCES = Path(str(files("portapp.resources").joinpath("icon.svg"))).parent


class Example(NamedTuple):
    """An instance file, with the settings that show it best."""

    title: str
    summary: str
    file: str
    settings: SettingValues

    @property
    def path(self) -> Path:
        """Where it is installed."""
        return RESOURCES / "examples" / self.file


EXAMPLES = (
    Example(
        "Deep-sea call", "3,000 moves, five cranes, hatch covers and a deckhouse", "deep-sea-call.json", {"split": True}
    ),
    Example("Loading with AGVs", "168 containers, 27 stacks, 16 AGVs and four quay cranes", "loading.json", {}),
    Example("AGVs on two-way paths", "120 containers, 10 AGVs and three quay cranes", "agv.json", {}),
    Example("Yard block, Double RMG", "300 jobs at peak, for two cranes that can pass", "yard-drmg.json", {}),
    Example("Yard block, Single RMG", "The same jobs for one crane", "yard-single.json", {}),
    Example("Yard block, Twin RMG", "The same jobs for two cranes on one rail", "yard-twin.json", {}),
    Example("Yard block, Triple RMG", "The same jobs for three cranes", "yard-trmg.json", {}),
    Example(
        "Three cranes, ten bays",
        "Example 1 of Msakni et al. 2018, where turning back pays",
        "three-cranes.json",
        {"split": True, "direction": "free", "tidy": 0},
    ),
    Example(
        "Time against energy",
        "The case study of Li and Li 2022, with two unlike cranes",
        "time-energy.json",
        {"objective": "pareto"},
    ),
    Example("Two cranes, five bays", "Example 2 of Msakni et al. 2018", "two-cranes.json", {"split": True, "tidy": 0}),
)


def copy_template(name: str, path: Path) -> None:
    """`name` is move-list, bay-summary or moves-made."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError("a template's name must end in .csv or .xlsx", str(path))
    write_bytes(path, (RESOURCES / "templates" / f"{name}{path.suffix.lower()}").read_bytes())
