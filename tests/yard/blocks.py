"""Small yard blocks."""

from hypothesis import strategies as st

import solvers
from solvers.yard.generate import SYSTEMS, cranes_of


def box(name, bay=1, row=1, tier=1, size=20):
    """A container in the stacks, as plain data."""
    return {"id": name, "bay": bay, "row": row, "tier": tier, "size": size}


def out(name, **more):
    """The outbound job for a container."""
    return {"id": f"out {name}", "type": "outbound", "container": name} | more


def block_data(jobs, containers=(), system="single", bays=6, rows=2, tiers=3, **changes):
    """An instance as plain data, which may be faulty."""
    block = {"bays": bays, "rows": rows, "tiers": tiers}
    data = {"kind": "yard", "block": block, "passing_lane": 3 * rows + 2, "cranes": cranes_of(system)}
    return data | {"containers": list(containers), "jobs": jobs} | changes


def block(*arguments, **changes):
    """The parsed instance of `block_data`."""
    return solvers.parse_instance(block_data(*arguments, **changes))


@st.composite
def blocks(draw, most_jobs=25):
    """Generated instances with varied drives, lanes and clearances, and room to spare."""
    settings = {
        "system": draw(st.sampled_from(list(SYSTEMS))),
        "jobs": draw(st.integers(1, most_jobs)),
        "housekeeping": draw(st.integers(0, 3)),
        "bays": draw(st.integers(6, 30)),
        "rows": draw(st.integers(4, 7)),
        "tiers": draw(st.integers(3, 5)),
        "fill": draw(st.sampled_from([0, 0.2, 0.35])),
        "operator_wait": draw(st.sampled_from([0, 40])),
        "interval": draw(st.sampled_from([0, 0, 30, 200])),
    }
    data = solvers.generate("yard", settings, seed=draw(st.integers(0, 999))).to_dict()
    data["block"] |= {f"{carrier}_lanes": draw(st.integers(1, 3)) for carrier in ("vessel", "rail", "truck")}
    drives = st.fixed_dictionaries(
        {"speed": st.sampled_from([0.7, 3, 5]), "acceleration": st.sampled_from([0.2, 0.5, 2])}
    )
    changes = {"gantry": draw(drives), "trolley": draw(drives), "known_jobs": draw(st.sampled_from([1, 4, 12]))}
    changes |= {"clearance": draw(st.sampled_from([4, 15, 19.3])), "grip_time": draw(st.sampled_from([0, 5]))}
    return solvers.parse_instance(data | changes | draw(st.sampled_from([{}, {"passing_lane": -3}])))
