"""Interleaves the cranes' lists so that double cycling never runs out of AGVs that want the next job's type.

A crane's *excess* is its discharges less its loads so far. The sum over all cranes has to stay in a range as wide as
the fleet. Either end of that range alone can be decided exactly, by always taking the descent with the lowest barrier
(as for cumulative cost on parallel chains). A breadth-first search keeps the states with most room at both ends.
"""

from typing import NamedTuple

from solvers.agv.problem import DISCHARGE, EITHER, LOAD
from solvers.core.running.compiled import Ints, copy_row, kernel, mix, part, step

_NEVER = 2**61


class Profile(NamedTuple):
    """The excess at each place of each list, for one sign and one direction of time. Job j of crane q is at j + q."""

    excess: Ints
    barrier: Ints  # how far it rises before it first falls lower
    bottom: Ints  # the lowest place that is reached without rising further; −1 if it never falls lower
    floor: Ints  # the least excess from here on


class Lists(NamedTuple):
    """The cranes' lists as arrays, with the profiles of their excess."""

    first_jobs: Ints
    job_type: Ints
    crane: Ints
    carried: Ints  # [job] 1 if it has its AGV already
    rank: Ints  # [job] lower ones are preferred
    after_from: Ints  # [job] where its part of `after` begins
    after: Ints  # jobs that must be done first
    ahead: tuple[Profile, Profile]  # by the type that counts as rising
    behind: tuple[Profile, Profile]  # the same from the end, with place p at −1 − p


class States(NamedTuple):
    """The partial orders of one level."""

    heads: Ints  # [state, crane] the next job
    idle: Ints  # [state, the type that they take next] free AGVs
    cost: Ints  # the ranks of the jobs done
    digest: Ints


class Children(NamedTuple):
    """The candidates for the next level. A lower score is better."""

    parent: Ints
    job: Ints
    score: Ints


class Search(NamedTuple):
    """All that one breadth-first search reads and writes."""

    lists: Lists
    width: int
    enough: int  # spare AGVs beyond this count for nothing
    levels: tuple[States, States]  # the even and the odd ones
    children: Children  # a heap, with the worst on top
    seen: Ints  # a hash table of the children's digests
    parents: Ints  # [level, state]
    jobs: Ints  # [level, state]
    places: Ints  # [crane] room to work in
    tried: Ints  # [crane]
    dropped: Ints  # [1] whether any state was left out for lack of width


@kernel
def find_descents(profile: Profile, ends: Ints) -> None:
    """`ends` is 1 at the last place of each list."""
    excess, barrier, bottom, floor = profile
    for place in range(len(excess) - 1, -1, -1):
        bottom[place], floor[place] = -1, excess[place]
        if ends[place]:
            continue
        floor[place] = min(excess[place], floor[place + 1])
        if floor[place] == excess[place]:
            continue
        peak, low = max(excess[place], excess[place + 1]), place + 1
        while bottom[low] >= 0 and (excess[low] >= excess[place] or excess[low] + barrier[low] <= peak):
            peak, low = max(peak, excess[low] + barrier[low]), bottom[low]
        barrier[place], bottom[place] = peak - excess[place], low


@part
def _least_rise(profile: Profile, places: Ints, floors: Ints, heads: Ints) -> int:
    """How far the sum must rise before every crane has come down from its place to the floor of its list."""
    height = rise = 0
    while True:
        lowest = _NEVER
        before = height
        for crane in range(len(places)):
            place, floor = places[crane], floors[heads[crane] + crane]
            while profile.excess[place] > floor:
                if height + profile.barrier[place] > rise:
                    lowest = min(lowest, profile.barrier[place])
                    break
                height += max(profile.excess[profile.bottom[place]], floor) - profile.excess[place]
                place = profile.bottom[place]
            places[crane] = place
        if lowest == _NEVER:
            return rise
        if height == before:
            rise = height + lowest


@step
def _agvs_needed(lists: Lists, heads: Ints, job_type: int, places: Ints) -> int:
    """How many must want this type now, if there were no lack of the others."""
    ahead = lists.ahead[job_type]
    left = descent = widest_range = 0
    for crane in range(len(heads)):
        place = places[crane] = heads[crane] + crane
        descent += ahead.excess[place] - ahead.floor[place]
        widest_range = max(widest_range, -lists.ahead[1 - job_type].floor[place] - ahead.floor[place])
    # A peak between two visits to the floor lies on neither descent.
    needed = max(widest_range - descent, _least_rise(ahead, places, ahead.floor, heads))
    for crane in range(len(heads)):
        end = lists.first_jobs[crane + 1] + crane
        left += ahead.excess[end] - ahead.excess[heads[crane] + crane]
        places[crane] = len(ahead.excess) - 1 - end
    return max(needed, left + _least_rise(lists.behind[job_type], places, ahead.floor, heads))


@step
def _spare(search: Search, heads: Ints, idle: Ints, job: int, carried: Ints) -> int:
    """AGVs that neither end of the range needs after this job. Negative at a dead end."""
    lists = search.lists
    job_type = lists.job_type[job]
    same, opposite, either = idle[job_type], idle[1 - job_type] + 1, idle[EITHER]
    if not lists.carried[job]:
        if same:
            same -= 1
        else:
            either -= 1
    heads[lists.crane[job]] += 1
    for waiting in carried:  # its AGV is as good as free
        if waiting >= heads[lists.crane[waiting]]:
            if lists.job_type[waiting] == job_type:
                same += 1
            else:
                opposite += 1
    same -= _agvs_needed(lists, heads, job_type, search.places)
    opposite -= _agvs_needed(lists, heads, 1 - job_type, search.places)
    heads[lists.crane[job]] -= 1
    return either + min(same, opposite, same + opposite)


@step
def _is_open(lists: Lists, heads: Ints, idle: Ints, crane: int) -> bool:
    job = heads[crane]
    if job == lists.first_jobs[crane + 1] or not (lists.carried[job] or idle[lists.job_type[job]] or idle[EITHER]):
        return False
    waits = False
    for index in range(lists.after_from[job], lists.after_from[job + 1]):
        waits |= lists.after[index] >= heads[lists.crane[lists.after[index]]]
    return not waits


@step
def _digest_after(lists: Lists, states: States, parent: int, job: int) -> int:
    """Alike for the same jobs done with as many AGVs begun with each type."""
    begins = not lists.carried[job] and not states.idle[parent, lists.job_type[job]]
    digest = states.digest[parent] + (mix(mix(-1, job), job) >> 3)
    return (digest + (mix(mix(-2, lists.job_type[job]), 7) >> 3 if begins else 0)) & (_NEVER - 1)


@step
def _put(children: Children, slot: int, parent: int, job: int, score: int) -> None:
    children.parent[slot], children.job[slot], children.score[slot] = parent, job, score


@step
def _keep(children: Children, count: int, parent: int, job: int, score: int) -> None:
    """Adds a child to the heap. If that is full, it takes the place of the worst."""
    scores = children.score
    slot = count
    if count < len(scores):
        while slot > 0:
            above = (slot - 1) // 2
            if scores[above] >= score:
                break
            _put(children, slot, children.parent[above], children.job[above], scores[above])
            slot = above
    else:
        slot = 0
        while 2 * slot + 1 < count:
            below = 2 * slot + 1
            if below + 1 < count and scores[below + 1] > scores[below]:
                below += 1
            if scores[below] <= score:
                break
            _put(children, slot, children.parent[below], children.job[below], scores[below])
            slot = below
    _put(children, slot, parent, job, score)


@step
def _next_job(lists: Lists, heads: Ints, tried: Ints) -> int:
    """The open job of the lowest rank that has not been tried, or −1."""
    job = -1
    for crane in range(len(heads)):
        if not tried[crane] and (job < 0 or lists.rank[heads[crane]] < lists.rank[job]):
            job = heads[crane]
    if job >= 0:
        tried[lists.crane[job]] = 1
    return job


@part
def _rate_children(search: Search, states: States, parent: int, count: int, carried: Ints) -> int:
    """Returns the new number of children."""
    lists = search.lists
    heads, idle = states.heads[parent], states.idle[parent]
    for crane in range(len(heads)):
        search.tried[crane] = not _is_open(lists, heads, idle, crane)
    for _ in range(len(heads)):
        job = _next_job(lists, heads, search.tried)
        if job < 0:
            break
        score = states.cost[parent] + lists.rank[job]
        digest = _digest_after(lists, states, parent, job)
        if count == search.width and score >= search.children.score[0]:
            search.dropped[0] = 1
            break
        if search.seen[digest % len(search.seen)] == digest:
            continue
        search.seen[digest % len(search.seen)] = digest
        spare = _spare(search, heads, idle, job, carried)
        if spare < 0:
            continue
        score += max(0, search.enough - spare) << 48
        search.dropped[0] |= count == search.width
        if count < search.width or score < search.children.score[0]:
            _keep(search.children, count, parent, job, score)
            count = min(count + 1, search.width)
    return count


@kernel
def advance(search: Search, carried: Ints, first: int, last: int, count: int) -> int:
    """Goes from the `count` states of level `first` to those of level `last`, and returns how many these are."""
    lists = search.lists
    for level in range(first, last):
        states, following = search.levels[level % 2], search.levels[1 - level % 2]
        parents = count
        count = 0
        for parent in range(parents - 1, -1, -1):  # the better ones lie at the end of the heap
            count = _rate_children(search, states, parent, count, carried)
        for child in range(count):
            parent, job = search.children.parent[child], search.children.job[child]
            search.parents[level, child], search.jobs[level, child] = parent, job
            heads, idle = following.heads[child], following.idle[child]
            job_type = lists.job_type[job]
            copy_row(states.heads[parent], heads)
            copy_row(states.idle[parent], idle)
            following.cost[child] = states.cost[parent] + lists.rank[job]
            following.digest[child] = _digest_after(lists, states, parent, job)
            heads[lists.crane[job]] += 1
            if not lists.carried[job]:
                idle[job_type if idle[job_type] else EITHER] -= 1
            idle[LOAD if job_type == DISCHARGE else DISCHARGE] += 1
    return count
