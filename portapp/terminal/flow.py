"""A quay plan container by container, each with its place at the quay and its block."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from portapp.terminal.positions import Position, matches_block, normalise_name
from portapp.terminal.settings import Terminal
from solvers import InputError
from solvers.agv.model import Block
from solvers.quay.cargo import Container
from solvers.quay.lifts import lifts
from solvers.quay.model import QuayInstance, QuayPlan


class Box(NamedTuple):
    """One container's lift in the quay plan, and the block that it comes from or goes to."""

    id: str
    container: str  # empty if the call does not name it
    crane: str
    bay: int
    load: bool
    size: int
    start: float
    end: float
    dual: bool = False  # half of a dual cycle
    column: int = 0
    block: Block = Block(id="none", columns=(0, 0))
    position: Position | None = None


class Flow:
    """Without a position, a container goes to whichever of the blocks nearest its bay has had the fewest so far."""

    def __init__(
        self, call: QuayInstance, plan: QuayPlan, terminal: Terminal, positions: Mapping[str, Position]
    ) -> None:
        self.call = call
        self.terminal = terminal
        lifted = sorted(_lifted_boxes(call, plan), key=lambda box: box.start)
        if not lifted:
            raise InputError("the plan moves no containers")
        self.layout, self.blocks = terminal.paths_for(call.bays, sum(box.size for box in lifted) // 20)
        self.boxes: list[Box] = []
        counts = Counter[str]()
        nearest = {
            bay: sorted(self.blocks, key=lambda block: abs(sum(block.columns) / 2 - self._column(bay)))
            for bay in {box.bay for box in lifted}
        }
        for box in lifted:
            position = positions.get(normalise_name(box.container))
            block = (
                self._block_of(position)
                if position
                else min(nearest[box.bay][: terminal.spread], key=lambda block: counts[block.id])
            )
            counts[block.id] += 1
            self.boxes.append(box._replace(column=self._column(box.bay), block=block, position=position))
        self.cranes = [crane.id for crane in call.cranes if any(box.crane == crane.id for box in self.boxes)]

    def drive_time(self, box: Box) -> float:
        """Between the crane and the block, by the shortest way."""
        along = (
            max(0, box.block.columns[0] - box.column, box.column - box.block.columns[1]) * self.layout.column_spacing
        )
        return (along + self.apron_width) / self.layout.speed

    @property
    def apron_width(self) -> float:
        """Metres between the nearest seaside and landside lanes."""
        return min(abs(sea - land) for sea in self.layout.seaside for land in self.layout.landside)

    def _block_of(self, position: Position) -> Block:
        for block in self.blocks:
            if matches_block(position.block, block.id):
                return block
        known = ", ".join(block.id for block in self.blocks[:12])
        raise InputError(f"container {position.id!r} is in block {position.block!r}, but the terminal has {known}")

    def _column(self, bay: int) -> int:
        """The ship lies in the middle of the berth."""
        offset = (bay - (self.call.bays + 1) / 2) * self.terminal.bay_pitch / self.layout.column_spacing
        return min(max(round((self.layout.columns + 1) / 2 + offset), 1), self.layout.columns)


def _lifted_boxes(call: QuayInstance, plan: QuayPlan) -> Iterator[Box]:
    """The two containers of a twin lift share its time. Hatch covers stay on the quay."""
    used_names: set[str] = set()
    moves = Counter[str]()
    for lift in lifts(call, plan):
        crane, task, containers, start, end, *_ = lift
        boxes = () if task.type == "hatch" else containers or (Container(id="", cell=""),)
        for index, box in enumerate(boxes):
            moves[task.id] += 1
            base_name = name = box.id[:180] or f"{task.id[:180]}-{moves[task.id]}"
            for repeat in range(2, len(used_names) + 3):
                if name not in used_names:
                    break
                name = f"{base_name} ({repeat})"
            used_names.add(name)
            begins, ends = (round(start + (end - start) * part / len(boxes), 3) for part in (index, index + 1))
            yield Box(
                name,
                box.id,
                crane,
                task.bay,
                lift.onto_ship,
                20 if box.size[:1] in ("", "1", "2") else 40,
                begins,
                ends,
                task.type == "dual",
            )
