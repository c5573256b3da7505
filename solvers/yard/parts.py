"""The parts of a yard instance, and the block's geometry."""

from typing import TYPE_CHECKING, Annotated, Literal, overload

from pydantic import BeforeValidator, Field

from solvers.core.schema import Amount, Id, Number, Record, Whole

if TYPE_CHECKING:
    import numpy as np

LENGTHS = {20: 6.1, 40: 12.2}  # metres, by size in feet
ALLOWANCES = {"vessel": 600, "truck": 900, "rail": 1800}  # from a vehicle's arrival to the due date (Table 2)
RESHUFFLE_LEAD = 30  # seconds by which a reshuffle is due before the job that needs it
_HEADROOM, _VEHICLE_DECK = 0.5, 1.2  # metres

Carrier = Literal["vessel", "rail", "truck"]
Size = Annotated[Literal[20, 40], BeforeValidator(lambda size: {"20": 20, "40": 40}.get(str(size).strip(), size))]
Point = tuple[float, float]


class Drive(Record):
    """Of a gantry, trolley or hoist, in metres and seconds. It brakes as hard as it accelerates."""

    speed: Number = Field(ge=0.05, le=20)
    acceleration: Number = Field(ge=0.01, le=20)


class Block(Record):
    """A bay holds 20 ft. A 40 ft container stands on an odd bay and the next."""

    bays: Whole = Field(37, ge=1, le=200)
    rows: Whole = Field(10, ge=1, le=30)
    tiers: Whole = Field(4, ge=1, le=10)
    bay_pitch: Number = Field(6.5, ge=6.1, le=30)
    row_pitch: Number = Field(2.8, ge=2.4, le=10)
    tier_height: Number = Field(2.9, ge=2, le=5)
    transfer_gap: Number = Field(20, ge=6.1, le=200)
    vessel_lanes: Whole = Field(4, ge=0, le=20)
    rail_lanes: Whole = Field(3, ge=0, le=20)
    truck_lanes: Whole = Field(4, ge=0, le=20)
    swap_time: Number = Field(15, ge=0, le=3600)

    @property
    def length(self) -> float:
        """From the waterside transfer area to the landside one."""
        return 2 * self.transfer_gap + self.bays * self.bay_pitch

    @property
    def width(self) -> float:
        """Across the rows, without the passing lane."""
        return self.rows * self.row_pitch

    @overload
    def place_of(self, bay: int, row: int, size: int) -> Point: ...
    @overload
    def place_of(self, bay: "np.ndarray", row: "np.ndarray", size: "np.ndarray") -> "tuple[np.ndarray, np.ndarray]": ...
    def place_of(
        self, bay: "int | np.ndarray", row: "int | np.ndarray", size: "int | np.ndarray"
    ) -> "tuple[float | np.ndarray, float | np.ndarray]":
        """The x and y of the middle of a container, or of many."""
        return self.transfer_gap + (bay - 1 + size / 40) * self.bay_pitch, (row - 0.5) * self.row_pitch

    def lanes_of(self, carrier: str) -> list[Point]:
        """Where its vehicles stand: vessel lanes at the waterside end, rail and truck lanes at the landside end."""
        if carrier == "vessel":
            return [(0, (lane + 0.5) * self.width / self.vessel_lanes) for lane in range(self.vessel_lanes)]
        count = self.rail_lanes + self.truck_lanes
        lanes = range(self.rail_lanes) if carrier == "rail" else range(self.rail_lanes, count)
        return [(self.length, (lane + 0.5) * self.width / count) for lane in lanes]

    @property
    def travel_height(self) -> float:
        """Of the spreader, so that its container clears a full stack."""
        return (self.tiers + 1) * self.tier_height + _HEADROOM

    def drop_to(self, tier: int) -> float:
        """How far the spreader is lowered for a container on a tier, or on a vehicle for tier 0."""
        return self.travel_height - (tier * self.tier_height if tier else _VEHICLE_DECK + self.tier_height)


class Crane(Record):
    """Inner cranes share a rail, in the order of the list. The outer crane can pass them."""

    id: Id
    rail: Literal["inner", "outer"] = "inner"


class Container(Record):
    """One that stands in the block at time 0. Bays, rows and tiers count from 1."""

    id: Id
    bay: Whole
    row: Whole
    tier: Whole
    size: Size = 20


class Job(Record):
    """A container that comes, leaves, or moves within the block. Without `bay` and `row` the method places it."""

    id: Id
    type: Literal["inbound", "outbound", "housekeeping"] = "inbound"
    carrier: Carrier = "vessel"
    container: Id | None = None
    size: Size = 20  # of an inbound container
    arrival: Amount | None = None
    approach: Amount = 0
    due: Amount | None = None
    bay: Whole | None = None
    row: Whole | None = None
    operator_wait: Number = Field(0, ge=0, le=1e5)

    @property
    def box(self) -> str:
        """The container's id, which is the job's unless one is given."""
        return self.container or self.id
