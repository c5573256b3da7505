"""The terminal behind the quay, as a planner sets it and saves it."""

import math
from pathlib import Path
from typing import Literal, TypeVar

from pydantic import Field, JsonValue

import solvers
from portapp.files import json_files
from portapp.files.atomic import write_bytes
from portapp.files.text import errors_from
from solvers import InputError
from solvers.agv.generate import qingdao
from solvers.agv.model import AgvInstance, Block, Layout
from solvers.core.schema import Number, Record, Whole
from solvers.yard.generate import SYSTEMS, System

_TEU_PER_BLOCK = 700
_BLOCK_METRES = 48
_AGVS_PER_CRANE = 4
NumberT = TypeVar("NumberT", int, float)


def _field(default: NumberT, low: float, high: float, title: str, description: str, **extra: JsonValue) -> NumberT:
    return Field(default, ge=low, le=high, title=title, description=description, json_schema_extra=extra)


class Terminal(Record):
    """The AGV fleet, the yard blocks and the paths between them and the quay."""

    format: Literal[1] = 1
    kind: Literal["terminal"] = "terminal"
    agvs: Whole = _field(0, 0, 500, "AGVs", "The fleet; 0 for four for each quay crane.", lowest="4 for each crane")
    blocks: Whole = _field(
        0, 0, 80, "Yard blocks", "0 for as many as the ship's length and cargo need.", lowest="As needed"
    )
    system: System = Field(
        "drmg",
        title="Yard cranes",
        description="The cranes of each block.",
        json_schema_extra={"labels": {name: title for name, (title, _) in SYSTEMS.items()}},
    )
    spread: Whole = _field(
        4,
        1,
        80,
        "Blocks for a bay",
        "Without a yard position, a container goes to one of so many blocks nearest its bay.",
    )
    tolerance: Number = _field(
        180, 0, 1e5, "Delay allowed", "Up to this, a machine still counts as keeping up.", unit="s"
    )
    double_cycling: bool = Field(
        False,
        title="Double cycling",
        description="Each AGV takes a load and a discharge in turn.",
        json_schema_extra={"advanced": True},
    )
    speed: Number = _field(4, 0.1, 50, "AGV speed", "Metres a second.", unit="m/s", advanced=True)
    bay_pitch: Number = _field(
        14, 1, 100, "Bay pitch", "Metres from one crane position on the ship to the next.", unit="m", advanced=True
    )
    yard_time: Number = _field(
        25, 0, 3600, "Yard handover", "Seconds that an AGV stands at a block.", unit="s", advanced=True
    )
    asc_time: Number = _field(
        90, 0, 3600, "Fetch time", "In a loading: seconds for an ASC to fetch a container.", unit="s", advanced=True
    )
    layout: Layout | None = Field(None, description="Paths of its own, as in an agv instance.")
    yard: tuple[Block, ...] = Field((), description="With a layout: its blocks.")

    def fleet_for(self, cranes: int) -> int:
        """The number of AGVs: as set, or else by the number of quay cranes."""
        return self.agvs or _AGVS_PER_CRANE * cranes

    def paths_for(self, bays: int, teu: int) -> tuple[Layout, tuple[Block, ...]]:
        """The terminal's layout and blocks if it has any, or else Qingdao's, long enough for the ship."""
        if self.layout and self.yard:
            return self.layout.model_copy(update={"speed": self.speed}), self.yard
        metres = bays * self.bay_pitch
        paths = qingdao(
            self.blocks or min(80, max(2, math.ceil(metres / _BLOCK_METRES), math.ceil(teu / _TEU_PER_BLOCK)))
        )
        columns = min(500, max(paths["layout"]["columns"], math.ceil(metres / paths["layout"]["column_spacing"])))
        layout = Layout.parse(paths["layout"] | {"columns": columns, "speed": self.speed})
        return layout, tuple(map(Block.parse, paths["blocks"]))


def load_terminal(path: Path) -> Terminal:
    """A terminal file, or an agv instance, whose paths, blocks and fleet are taken."""
    with errors_from(path):
        data = json_files.load_object(path)
        if data.get("kind") == "terminal":
            terminal = Terminal.parse(data)
            if terminal.layout or terminal.yard:
                _check_layout(terminal)
            return terminal
        instance = solvers.parse_instance(data)
        if not isinstance(instance, AgvInstance):
            raise InputError(f"is a {instance.kind} instance; a layout comes from a terminal file or an agv instance")
        return Terminal(
            agvs=len(instance.agvs), speed=instance.layout.speed, layout=instance.layout, yard=instance.blocks
        )


def _check_layout(terminal: Terminal) -> None:
    if not (terminal.layout and terminal.yard):
        raise InputError("layout and yard must be given together")
    AgvInstance.parse({"layout": terminal.layout, "blocks": terminal.yard, "agvs": [{"id": "A"}], "quay_cranes": []})


def save_terminal(path: Path, terminal: Terminal) -> None:
    """Write a terminal file, which `load_terminal` reads."""
    write_bytes(path, json_files.to_json(terminal.to_dict()).encode())
