"""Writes an instance as the records that the simulation's kernels work on."""

import math
import random
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from solvers.core.running.compiled import ints, zeros
from solvers.yard.model import YardInstance
from solvers.yard.parts import ALLOWANCES, LENGTHS, RESHUFFLE_LEAD, Block, Container, Job
from solvers.yard.simulation.jobs import record_kernel as record
from solvers.yard.simulation.jobs.record_kernel import Scenario
from solvers.yard.simulation.jobs.stack_kernel import stock
from solvers.yard.simulation.layout_kernel import NONE, Records, copy_records, new_records

_TYPES = {"inbound": record.INBOUND, "outbound": record.OUTBOUND, "housekeeping": record.HOUSEKEEPING}
_SIZES = {20: record.SHORT, 40: record.LONG}
_CARRIERS = {carrier: number for number, carrier in enumerate(ALLOWANCES)}


class Policy(NamedTuple):
    """How a run makes its choices. The costs are seconds that are added to a place while room is short."""

    by_due: bool = True  # or else first in, first out
    spare_stacks: int = 0  # with fewer free for a size, room is short, and containers leave before others come in
    patient: bool = False  # those then wait for all jobs that can be announced
    burying_cost: float = 0  # for burying a container that leaves sooner
    pair_cost: float = 60  # for taking an empty 40 ft place
    claim_cost: float = 0  # for a place that a job to come must use
    noise: float = 0  # the most that is added at random; with any, jobs also swap their turns at random
    seed: int = 0


class Setup:
    """What all runs of one instance and seed begin with. Jobs are in the order of the queue, inner cranes first."""

    def __init__(self, instance: YardInstance, seed: int) -> None:
        self.instance = instance
        self.jobs = [instance.jobs[index] for index in instance.queue()]
        self.cranes = sorted(instance.cranes, key=lambda crane: crane.rail)
        block = instance.block
        stacked = sorted(instance.containers, key=lambda box: box.tier)
        job_boxes = [job.box for job in self.jobs]
        self.boxes = list(dict.fromkeys([*(box.id for box in stacked), *job_boxes]))
        box_indices = {name: index for index, name in enumerate(self.boxes)}
        jobs = _jobs(instance, self.jobs, [box_indices[name] for name in job_boxes], seed)
        housekeeping = np.flatnonzero(jobs["type"] == record.HOUSEKEEPING)
        sizes = {box.size for box in stacked} | {job.size for job in self.jobs if job.type == "inbound"}
        stacks, lanes = _stacks(block, jobs), _lanes(block)
        reach_from, reach_to = zip(*map(instance.reach, self.cranes), strict=True)
        cranes = new_records(
            record.Crane, len(self.cranes), reach_from=reach_from, reach_to=reach_to, task=NONE, chosen=NONE
        )
        trial_capacity = 2 * (block.tiers + 1) * (instance.known_jobs + 8)
        task_count = trial_capacity + 2 * len(jobs)
        progress = new_records(
            record.Progress,
            1,
            jobs_left=len(jobs),
            vacancies=instance.known_jobs,
            last_queue_number=len(lanes),
            free_lanes=np.bincount(lanes["carrier"], minlength=len(_CARRIERS)),
        )
        self._start = Scenario(
            jobs=jobs,
            boxes=_boxes(block, stacked, len(self.boxes), jobs),
            stacks=stacks,
            offers=new_records(record.Offer, (len(_SIZES), len(stacks)), cost=math.inf),
            bays=_bays(block, cranes),
            lanes=lanes,
            tasks=new_records(record.Task, task_count),
            grips=new_records(record.Grip, 2 * task_count),
            cranes=cranes,
            block=_block(instance, sizes),
            policy=new_records(record.Policy, 1),
            progress=progress,
            trial=new_records(record.Trial, 1),
            vehicle_jobs=ints(np.flatnonzero(jobs["type"] != record.HOUSEKEEPING)),
            housekeeping_jobs=ints(housekeeping[jobs["listed_arrival"][housekeeping].argsort(kind="stable")]),
            open_jobs=zeros(instance.known_jobs),
            trial_jobs=zeros(len(jobs)),
            pending_jobs=zeros(len(jobs)),
            trial_capacity=trial_capacity,
        )
        stock(self._start)

    def scenario(self, policy: Policy) -> Scenario:
        """A fresh one, at time 0."""
        start = self._start
        return Scenario(
            jobs=copy_records(start.jobs),
            boxes=copy_records(start.boxes),
            stacks=copy_records(start.stacks),
            offers=copy_records(start.offers),
            bays=copy_records(start.bays),
            lanes=copy_records(start.lanes),
            tasks=copy_records(start.tasks),
            grips=copy_records(start.grips),
            cranes=copy_records(start.cranes),
            block=start.block,
            policy=_policy(policy, self.instance.block),
            progress=copy_records(start.progress),
            trial=new_records(record.Trial, 1),
            vehicle_jobs=start.vehicle_jobs,
            housekeeping_jobs=start.housekeeping_jobs.copy(),
            open_jobs=start.open_jobs.copy(),
            trial_jobs=start.trial_jobs.copy(),
            pending_jobs=start.pending_jobs.copy(),
            trial_capacity=start.trial_capacity,
        )


def with_more_tasks(scenario: Scenario, extra: int) -> Scenario:
    """The same scenario with longer lists of tasks and grips, since kernels cannot allocate."""
    return scenario._replace(tasks=copy_records(scenario.tasks, extra), grips=copy_records(scenario.grips, 2 * extra))


def _place(block: Block, bay: int, row: int) -> int:
    """As `stack_kernel.place_at`, which only kernels can call."""
    return bay * (block.rows + 1) + row


def _jobs(instance: YardInstance, jobs: Sequence[Job], boxes: Sequence[int], seed: int) -> Records[record.Job]:
    block = instance.block
    draw = random.Random(seed).randrange
    last_job: dict[int, int] = {}
    previous = []
    for index, box in enumerate(boxes):
        previous.append(last_job.get(box, NONE))
        last_job[box] = index
    records = new_records(
        record.Job,
        len(jobs),
        type=[_TYPES[job.type] for job in jobs],
        carrier=[_CARRIERS[job.carrier] for job in jobs],
        box=boxes,
        size=[_SIZES[job.size] for job in jobs],
        bay=[job.bay or 0 for job in jobs],
        row=[job.row or 0 for job in jobs],
        preferred_place=[
            _place(block, job.bay or 1 + draw(block.bays), job.row or 1 + draw(block.rows)) for job in jobs
        ],
        previous=previous,
        following=len(jobs),
        lane=NONE,
        listed_arrival=[-1 if job.arrival is None else job.arrival for job in jobs],
        listed_due=[-1 if job.due is None else job.due for job in jobs],
        approach=[job.approach for job in jobs],
        operator_wait=[job.operator_wait for job in jobs],
        due=math.inf,
    )
    records["allowance"] = np.array(list(ALLOWANCES.values()))[records["carrier"]]
    records["known_from"] = records["listed_arrival"].clip(0) - instance.notice
    later = np.flatnonzero(records["previous"] != NONE)
    records["following"][records["previous"][later]] = later
    return records


def _boxes(block: Block, stacked: Sequence[Container], count: int, jobs: Records[record.Job]) -> Records[record.Box]:
    """Those in the stacks come first."""
    boxes = new_records(record.Box, count, place=NONE, outbound_job=NONE, next_job=len(jobs))
    boxes["size"][: len(stacked)] = [_SIZES[box.size] for box in stacked]
    boxes["place"][: len(stacked)] = [_place(block, box.bay, box.row) for box in stacked]
    first_jobs = np.flatnonzero(jobs["previous"] == NONE)
    boxes["next_job"][jobs["box"][first_jobs]] = first_jobs
    return boxes


def _stacks(block: Block, jobs: Records[record.Job]) -> Records[record.Stack]:
    bay, row = np.indices((block.bays + 2, block.rows + 1)).reshape(2, -1)
    claims = zeros(block.bays + 2, block.rows + 1)
    np.add.at(claims, (jobs["bay"], jobs["row"]), 1)
    claims[:, 1:] += claims[:, :1]  # a job without a row may need any
    pair = (bay - 1 + bay % 2) * (block.rows + 1) + row
    return new_records(record.Stack, len(bay), bay=bay, row=row, pair=pair, claims=claims.ravel(), last_grip=NONE)


def _bays(block: Block, cranes: Records[record.Crane]) -> Records[record.Bay]:
    x = np.array([[block.place_of(bay, 1, size)[0] for bay in range(block.bays + 2)] for size in _SIZES])
    low, high = cranes["reach_from"], cranes["reach_to"]
    reached = (low <= x[..., None]) & (x[..., None] <= high)  # [size, bay, crane]
    to_water, to_land = ((reached & (low <= end) & (end <= high)).any(axis=2) for end in (0, block.length))
    return new_records(record.Bay, (len(_SIZES), block.bays + 2), x=x, central=to_water & to_land, cheapest=math.inf)


def _lanes(block: Block) -> Records[record.Lane]:
    lanes = [(number, *lane) for name, number in _CARRIERS.items() for lane in block.lanes_of(name)]
    carrier, x, y = np.array(lanes).reshape(-1, 3).T
    return new_records(
        record.Lane, len(x), carrier=carrier, x=x, y=y, queue_number=np.arange(len(x)), last_handover=NONE
    )


def _block(instance: YardInstance, sizes: Collection[int]) -> Records[record.Block]:
    block = instance.block
    return new_records(
        record.Block,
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
        has_short=20 in sizes,
        has_long=40 in sizes,
    )


def _policy(policy: Policy, block: Block) -> Records[record.Policy]:
    return new_records(
        record.Policy,
        1,
        by_due=policy.by_due,
        patient=policy.patient,
        spare_slots=policy.spare_stacks * block.tiers,
        burying_cost=policy.burying_cost,
        pair_cost=policy.pair_cost,
        claim_cost=policy.claim_cost,
        noise=policy.noise,
        seed=policy.seed,
    )
