"""Small transports, and a search through every conflict-free plan for them."""

import math
from functools import cache
from itertools import pairwise

from hypothesis import assume
from hypothesis import strategies as st

import solvers


def job(name, sort="discharge", column=1, block="B1", quay_time=10, yard_time=5, **more):
    return dict(id=name, type=sort, column=column, block=block, quay_time=quay_time, yard_time=yard_time, **more)


def transport_data(*lists, agvs=2, **changes):
    return {
        "kind": "agv",
        "layout": {"columns": 4, "column_spacing": 10, "landside": [0, 10], "seaside": [30, 40], "speed": 1},
        "blocks": [{"id": "B1", "columns": [1, 2]}, {"id": "B2", "columns": [4, 4]}],
        "agvs": [{"id": f"A{n + 1}"} for n in range(agvs)] if isinstance(agvs, int) else agvs,
        "quay_cranes": [{"id": f"QC{q + 1}", "jobs": list(jobs)} for q, jobs in enumerate(lists)],
    } | changes


def transport(*lists, **changes):
    return solvers.parse_instance(transport_data(*lists, **changes))


def of_sorts(*patterns, **changes):
    """Each pattern is a crane's list, such as "ddl"."""
    sorts = {"d": "discharge", "l": "load"}
    lists = [[job(f"{q}-{n}", sorts[c], 1 + q % 4) for n, c in enumerate(text)] for q, text in enumerate(patterns)]
    return transport(*lists, **{"double_cycling": True} | changes)


@st.composite
def transports(draw, most_jobs=4, most_agvs=2):
    times, names = st.sampled_from([0, 5, 12, 30]), [f"c{n}" for n in range(draw(st.integers(1, most_jobs)))]
    lists = [[], [], []]
    for name in names:
        sort, block = draw(st.sampled_from(["load", "discharge"])), draw(st.sampled_from(["B1", "B2"]))
        more = {"switch_time": draw(st.sampled_from([0, 7])), "known": draw(st.sampled_from([0, 0, 0, 45]))}
        lists[draw(st.integers(0, 2))].append(
            job(name, sort, draw(st.integers(1, 4)), block, draw(times), draw(times), **more)
        )
    land, sea = draw(st.sampled_from([([0], [30]), ([0, 10], [30, 40]), ([50, 45], [20])]))
    place = st.none() | st.tuples(st.sampled_from([0, 10, 30]), st.sampled_from(land + sea))
    agvs = [{"id": f"A{n}", "ready": draw(times), "at": draw(place)} for n in range(draw(st.integers(1, most_agvs)))]
    pairs = st.lists(st.tuples(*[st.sampled_from(names)] * 2).filter(lambda pair: pair[0] != pair[1]), max_size=2)
    orders = {side: draw(pairs) if len(names) > 1 else [] for side in ("quay_order", "yard_order")}
    layout = {
        "columns": 4,
        "column_spacing": 10,
        "landside": land,
        "seaside": sea,
        "speed": draw(st.sampled_from([1, 3])),
    }
    try:
        return transport(*lists, agvs=agvs, layout=layout, double_cycling=draw(st.booleans()), **orders)
    except solvers.InputError:  # a cycle
        assume(False)


def best_without_conflicts(instance):
    """Tries every order of handovers, AGV and place. Infinite if there is no plan."""
    layout, jobs = instance.layout, {own.id: own for own, _ in instance.jobs()}
    blocks = {block.id: block.columns for block in instance.blocks}
    rules = [(a.id, b.id, "quay", b.switch_time) for crane in instance.quay_cranes for a, b in pairwise(crane.jobs)]
    rules += [(*pair, side, 0) for side in ("quay", "yard") for pair in getattr(instance, f"{side}_order")]

    @cache
    def finish(fleet, ended):
        ends = dict(ended)
        if len(ends) == 2 * len(jobs):
            return max(ends.values())
        best, begun = math.inf, {name for name, _ in ends}
        for a, (free, at, carried, last) in enumerate(fleet):
            fresh = [own for own in jobs.values() if own.id not in begun and own.type != last]
            for own in [jobs[carried]] if carried else fresh:
                side = "quay" if (own.type == "load") == bool(carried) else "yard"
                waits = [ends.get((a, s), math.inf) + pause for a, b, s, pause in rules if (b, s) == (own.id, side)]
                first, final = (own.column, own.column) if side == "quay" else blocks[own.block]
                for column in range(first, final + 1) if math.inf not in waits else ():
                    for y in layout.seaside if side == "quay" else layout.landside:
                        x = layout.x_of(column)
                        drive = (abs(x - at[0]) + abs(y - at[1])) / layout.speed if at else 0
                        end = max([max(free, own.known) + drive, *waits]) + getattr(own, f"{side}_time")
                        now = (end, (x, y), None if carried else own.id, own.type if instance.double_cycling else None)
                        after = (*fleet[:a], now, *fleet[a + 1 :])
                        best = min(best, finish(after, ended | {((own.id, side), end)}))
        return best

    return finish(tuple((agv.ready, agv.at, None, None) for agv in instance.agvs), frozenset())
