"""Writes an instance as the records that the simulation's kernels work on."""

import math
import random
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from solvers.core.running.compiled import ints, zeros
from solvers.yard.model import YardInstance
from solvers.yard.parts import ALLOWANCES, LENGTHS, RESHUFFLE_LEAD, Block, Crane, Job
from solvers.yard.simulation.jobs import record_kernel as record
from solvers.yard.simulation.jobs.record_kernel import NONE, Records, Scenario
from solvers.yard.simulation.jobs.stack_kernel import stock

_TYPES = {"inbound": record.INBOUND, "outbound": record.OUTBOUND, "housekeeping": record.HOUSEKEEPING}
_CARRIERS = {carrier: number for number, carrier in enumerate(ALLOWANCES)}


class Policy(NamedTuple):
    """See `record_kernel.POLICY`."""

    by_due: bool = True
    spare_stacks: int = 0
    patient: bool = False
    burying_cost: float = 0
    pair_cost: float = 60
    claim_cost: float = 0
    noise: float = 0
    seed: int = 0


class Setup:
    """What all runs of one instance and seed begin with. Jobs are in the order of the queue, inner cranes first."""

    def __init__(self, instance: YardInstance, seed: int) -> None:
        self.instance = instance
        self.jobs = [instance.jobs[index] for index in instance.queue()]
        self.cranes = sorted(instance.cranes, key=lambda crane: crane.rail)
        block, stacked = instance.block, sorted(instance.containers, key=lambda box: box.tier)
        job_boxes = [job.box for job in self.jobs]
        self.boxes = list(dict.fromkeys([*(box.id for box in stacked), *job_boxes]))
        numbers = {name: number for number, name in enumerate(self.boxes)}
        orders = _orders(instance, self.jobs, [numbers[name] for name in job_boxes], seed)
        boxes = _records(record.BOX, len(numbers), place=NONE, leaving=NONE, next_order=len(orders))
        boxes["size"][: len(stacked)] = [box.size // 40 for box in stacked]
        boxes["place"][: len(stacked)] = [box.bay * (block.rows + 1) + box.row for box in stacked]
        firsts = np.flatnonzero(orders["previous"] == NONE)
        boxes["next_order"][orders["box"][firsts]] = firsts
        sizes = {*boxes["size"][: len(stacked)].tolist(), *orders["size"][orders["type"] == record.INBOUND].tolist()}
        tidying = np.flatnonzero(orders["type"] == record.HOUSEKEEPING)
        places, lanes = _places(block, orders), _lanes(instance, self.cranes)
        most_tried = 2 * (block.tiers + 1) * (instance.known_jobs + 8)
        rows = most_tried + 2 * len(orders)
        self._start = Scenario(
            orders=orders,
            boxes=boxes,
            places=places,
            offers=_records(record.OFFER, (2, len(places)), cost=math.inf),
            bays=_bays(instance, self.cranes),
            lanes=lanes,
            tasks=_records(record.TASK, rows),
            grips=_records(record.GRIP, 2 * rows),
            cranes=_records(record.CRANE, len(self.cranes), task=NONE, chosen=NONE),
            block=_block(instance),
            policy=_records(record.POLICY, 1),
            progress=_records(record.PROGRESS, 1, left=len(orders), vacancies=instance.known_jobs, freed=len(lanes)),
            trial=_records(record.TRIAL, 1),
            coming=ints(np.flatnonzero(orders["type"] != record.HOUSEKEEPING)),
            open=zeros(instance.known_jobs),
            housekeeping=ints(tidying[orders["listed_arrival"][tidying].argsort(kind="stable")]),
            turn=zeros(len(orders)),
            nest=zeros(len(orders)),
            room=zeros(2),
            has_size=ints([record.SHORT in sizes, record.LONG in sizes]),
            free_lanes=ints(np.bincount(lanes["carrier"], minlength=len(_CARRIERS))),
            seed=zeros(1),
            most_tried=most_tried,
        )
        stock(self._start)

    def scenario(self, policy: Policy) -> Scenario:
        """A fresh one, at time 0."""
        fields: list[Any] = [_copy(field) if isinstance(field, np.ndarray) else field for field in self._start]
        scenario = Scenario(*fields)
        for name in ("by_due", "patient", "burying_cost", "pair_cost", "claim_cost", "noise"):
            scenario.policy[name] = getattr(policy, name)
        scenario.policy["spare"], scenario.seed[0] = policy.spare_stacks * self.instance.block.tiers, policy.seed
        return scenario


def with_more_tasks(scenario: Scenario, more: int) -> Scenario:
    return scenario._replace(tasks=_copy(scenario.tasks, more), grips=_copy(scenario.grips, 2 * more))


def _copy(array: Any, more: int = 0) -> Any:
    """As bytes, which is many times faster than field by field."""
    copied = np.zeros((len(array) + more, *array.shape[1:]), array.dtype)
    copied[: len(array)].view(np.uint8)[:] = array.view(np.uint8)
    return copied


def _records(layout: np.dtype, shape: int | tuple[int, int], **fields: Any) -> Records:
    records = np.zeros(shape, layout)
    for name, values in fields.items():
        records[name] = values
    return records


def _orders(instance: YardInstance, jobs: Sequence[Job], boxes: Sequence[int], seed: int) -> Records:
    block, draw, last, previous = instance.block, random.Random(seed).randrange, dict[int, int](), []
    for number, box in enumerate(boxes):
        previous.append(last.get(box, NONE))
        last[box] = number
    bays, rows = block.bays, block.rows
    orders = _records(
        record.ORDER,
        len(jobs),
        type=[_TYPES[job.type] for job in jobs],
        carrier=[_CARRIERS[job.carrier] for job in jobs],
        box=boxes,
        size=[job.size // 40 for job in jobs],
        bay=[job.bay or 0 for job in jobs],
        row=[job.row or 0 for job in jobs],
        near=[(job.bay or 1 + draw(bays)) * (rows + 1) + (job.row or 1 + draw(rows)) for job in jobs],
        previous=previous,
        following=len(jobs),
        lane=NONE,
        listed_arrival=[-1 if job.arrival is None else job.arrival for job in jobs],
        listed_due=[-1 if job.due is None else job.due for job in jobs],
        approach=[job.approach for job in jobs],
        operator=[job.operator_wait for job in jobs],
        due=math.inf,
    )
    orders["allowance"] = np.array(list(ALLOWANCES.values()))[orders["carrier"]]
    orders["known_from"] = orders["listed_arrival"].clip(0) - instance.notice
    later = np.flatnonzero(orders["previous"] != NONE)
    orders["following"][orders["previous"][later]] = later
    return orders


def _places(block: Block, orders: Records) -> Records:
    bay, row = np.indices((block.bays + 2, block.rows + 1)).reshape(2, -1)
    claims = zeros(block.bays + 2, block.rows + 1)
    np.add.at(claims, (orders["bay"], orders["row"]), 1)
    claims[:, 1:] += claims[:, :1]  # a job without a row may need any
    pair = (bay - 1 + bay % 2) * (block.rows + 1) + row
    return _records(record.PLACE, len(bay), bay=bay, row=row, pair=pair, claims=claims.ravel(), last_given=NONE)


def _cranes_reaching(instance: YardInstance, cranes: Sequence[Crane], x: Any) -> Any:
    """As bits, for a number or an array."""
    return sum(((low <= x) & (x <= high)) * (1 << k) for k, (low, high) in enumerate(map(instance.reach, cranes)))


def _bays(instance: YardInstance, cranes: Sequence[Crane]) -> Records:
    block = instance.block
    x = np.array([[block.place_of(bay, 1, size)[0] for bay in range(block.bays + 2)] for size in (20, 40)])
    able, water, land = (_cranes_reaching(instance, cranes, place) for place in (x, 0, block.length))
    central = (able & water > 0) & (able & land > 0)
    return _records(record.BAY, (2, block.bays + 2), x=x, able=able, central=central, cheapest=math.inf)


def _lanes(instance: YardInstance, cranes: Sequence[Crane]) -> Records:
    lanes = [(number, *lane) for name, number in _CARRIERS.items() for lane in instance.block.lanes_of(name)]
    carrier, x, y = np.array(lanes).reshape(-1, 3).T
    able = _cranes_reaching(instance, cranes, x)
    return _records(record.LANE, len(x), carrier=carrier, x=x, y=y, able=able, queued=np.arange(len(x)), follows=NONE)


def _block(instance: YardInstance) -> Records:
    block = instance.block
    return _records(
        record.BLOCK,
        1,
        bays=block.bays,
        rows=block.rows,
        tiers=block.tiers,
        row_pitch=block.row_pitch,
        gantry_speed=instance.gantry.speed,
        trolley_speed=instance.trolley.speed,
        swap_time=block.swap_time,
        travel_height=block.travel_height,
        tier_height=block.tier_height,
        vehicle_drop=block.drop_to(0),
        reshuffle_lead=RESHUFFLE_LEAD,
        short_length=LENGTHS[20],
        long_length=LENGTHS[40],
    )
