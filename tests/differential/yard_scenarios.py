"""Tiny yard scenarios with all features together, and the same ones renamed or slowed down."""

import solvers

_RAILS = ["i", "ii", "io", "iio", "iio", "oii", "o", "iii", "iiio"]


def draw_scenario(draw, most_jobs=7):
    """As plain data. What the model refuses, such as a bay that no crane reaches, is drawn again."""
    while True:
        data = _terminal(draw)
        data["containers"] = _containers(draw, data["block"])
        data["jobs"] = _jobs(draw, data, draw.randint(1, most_jobs))
        try:
            solvers.parse_instance(data)
        except solvers.InputError:
            continue
        return data


def draw_settings(draw):
    """For a search on one thread that no time limit cuts short."""
    return {
        "workers": 1,
        "lookahead": draw.choice([1, 2, 3, 3, 4, 4, 5]),
        "detail": draw.choice([2, 2, 3, 4, 5, 6, 7]),
        "search_depth": draw.choice([0, 0.5, 3]),
        "decision_limit": 3600,
        "cycle_weight": draw.choice([0.69, 0.69, 0, 2]),
        "service_weight": draw.choice([0.3, 0.3, 0, 1]),
        "lateness_weight": draw.choice([0.01, 0, 1]),
    }


def _terminal(draw):
    def drive(speeds, accelerations):
        return {"speed": draw.choice(speeds), "acceleration": draw.choice(accelerations)}

    block = {
        "bays": draw.choice([2, 3, 4, 6, 9, 20]),
        "rows": draw.randint(1, 3),
        "tiers": draw.randint(1, 4),
        "transfer_gap": draw.choice([20, 20, 6.1, 31.7]),
        "swap_time": draw.choice([15, 0, 100 / 3]),
    }
    block |= {f"{carrier}_lanes": draw.choice([1, 2, 4]) for carrier in ("vessel", "rail", "truck")}
    rails = ["outer" if letter == "o" else "inner" for letter in draw.choice(_RAILS)]
    return {
        "kind": "yard",
        "block": block,
        "cranes": [{"id": f"C{k}", "rail": rail} for k, rail in enumerate(rails)],
        "clearance": draw.choice([15, 15, 4, 19.3]),
        "passing_lane": draw.choice([-3, 2.8 * block["rows"] + 3]),
        "grip_time": draw.choice([5, 0, 7 / 3]),
        "gantry": drive([3, 3, 0.7, 5], [0.5, 0.5, 0.1, 2]),
        "trolley": drive([1, 0.3, 4], [0.33, 0.1, 2]),
        "hoist": drive([1.5, 10], [0.4, 10]),
        "resize_speed": draw.choice([0.2, 5]),
        "known_jobs": draw.choice([12, 12, 4, 2, 1]),
        "notice": draw.choice([180, 180, 0, 1000.5]),
    }


def _containers(draw, block):
    fill = draw.choice([0, 0.3, 0.6, 0.8])
    containers = []
    for odd in range(1, block["bays"] + 1, 2):
        for row in range(1, block["rows"] + 1):
            size = draw.choice([20, 40]) if odd < block["bays"] else 20
            for bay in [odd] if size == 40 or odd == block["bays"] else [odd, odd + 1]:
                for tier in range(1, 1 + sum(draw.random() < fill for _ in range(block["tiers"]))):
                    containers.append({"id": f"c{len(containers)}", "bay": bay, "row": row, "tier": tier, "size": size})
    return containers


def _jobs(draw, data, count):
    present = [box["id"] for box in data["containers"]]
    gone, jobs = [], []
    time = 0.0
    gap, timed = draw.choice([0, 20, 60, 400]), draw.choice([0, 0.5, 1])
    for number in range(count):
        sort = draw.choice(["inbound", "inbound", "outbound", "outbound", "housekeeping"]) if present else "inbound"
        job = {"id": f"{draw.choice('jjR')}{number}", "type": sort, "carrier": draw.choice(["vessel", "rail", "truck"])}
        if sort == "inbound":
            present.append(gone.pop() if gone and draw.random() < 0.3 else f"new{number}")
            job |= {"container": present[-1], "size": draw.choice([20, 40])}
        else:
            job["container"] = draw.choice([*present, present[-1]])
        if sort == "outbound":
            present.remove(job["container"])
            gone.append(job["container"])
        elif draw.random() < 0.2:
            job |= {"bay": draw.randint(1, data["block"]["bays"]), "row": draw.choice([None, 1])}
        time += gap * draw.random()
        job |= {"arrival": time} if draw.random() < timed else {"approach": draw.choice([0, 30, 200 / 3, 170])}
        job |= {"due": draw.choice([None, None, 0, time + 90.5]), "operator_wait": draw.choice([0, 0, 0, 40.25])}
        jobs.append(job)
    return jobs


def renamed(data):
    """With other names, and the containers listed in reverse."""
    return data | {
        "cranes": [crane | {"id": f"crane {9 - k}"} for k, crane in enumerate(data["cranes"])],
        "containers": [box | {"id": box["id"][::-1]} for box in reversed(data["containers"])],
        "jobs": [
            job | {"id": f"job {99 - i}", "container": job["container"][::-1]} for i, job in enumerate(data["jobs"])
        ],
    }


def slowed(data, scale):
    """With every time multiplied by `scale`."""

    def times(record, *names):
        return record | {name: scale * record[name] for name in names if record.get(name) is not None}

    drives = {
        name: {"speed": data[name]["speed"] / scale, "acceleration": data[name]["acceleration"] / scale**2}
        for name in ("gantry", "trolley", "hoist")
    }
    return times(data, "grip_time", "notice") | {
        **drives,
        "resize_speed": data["resize_speed"] / scale,
        "block": times(data["block"], "swap_time"),
        "jobs": [times(job, "arrival", "approach", "due", "operator_wait") for job in data["jobs"]],
    }
