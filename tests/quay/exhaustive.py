"""Every order of the work on every choice of cranes. It shares no code with the solvers."""

from math import inf

from tests.quay.crossings import Rail, clear_the_way, sides_at_the_start


def schedules(instance, split, direction, worth_going_on=lambda makespan: True):
    """Yields each plan as rows of (start, end, crane, place, task), every start as early as its order allows."""
    cranes = instance.cranes
    tasks = instance.tasks
    spacing = instance.margin + 1
    index = {task.id: i for i, task in enumerate(tasks)}
    sizes = [task.moves if split else 1 for task in tasks]
    partners = [{index[b] for pair in instance.apart for a, b in (pair, pair[::-1]) if a == task.id} for task in tasks]
    parked = [(-inf, crane.ready, k, crane.bay - k * spacing, None) for k, crane in enumerate(cranes)]
    low, high = instance.rail or (-inf, inf)
    rail = Rail({each.bay: each.time for each in instance.obstacles}, spacing, [crane.travel for crane in cranes])

    def crossings(rows, sides, k, place):
        if not sides:
            return [], sides
        stays = [(crane, there, max(start, 0), end) for start, end, crane, there, _ in parked + rows]
        new, sides = clear_the_way(rail, stays, sides, k, place)
        return [(start, end, crane, there, None) for crane, there, start, end in new], sides

    def earliest(rows, i, k, place, sign):
        start = 0
        for _, end, row_crane, there, task in parked + rows:
            if row_crane == k or (there - place) * (k - row_crane) > 0:
                if task is not None and sign * (there - place) > 0:
                    return None
                slowest = max(crane.travel for crane in cranes[min(k, row_crane) : max(k, row_crane) + 1])
                start = max(start, end + abs(there - place) * slowest)
            if task is not None and (task in partners[i] or tasks[task].id in tasks[i].after):
                start = max(start, end)
        return start

    def extend(rows, left, sign, sides):
        if not any(left):
            yield [row for row in rows if row[4] is not None]
        for i, task in enumerate(tasks):
            if not left[i] or any(left[index[name]] for name in task.after):
                continue
            for k, crane in enumerate(cranes):
                place = task.bay - k * spacing
                if task.crane not in (None, crane.id) or not low <= place <= high - (len(cranes) - 1) * spacing:
                    continue
                crossed, new_sides = crossings(rows, sides, k, place)
                start = earliest(rows + crossed, i, k, place, sign)
                # Listing by start time loses no plan, and meets each far fewer times.
                if start is None or (rows and start < rows[-1][0] - 1e-9):
                    continue
                end = start + task.time_on(k) / sizes[i]
                if worth_going_on(end):
                    rest = [*left[:i], left[i] - 1, *left[i + 1 :]]
                    yield from extend([*rows, *crossed, (start, end, k, place, i)], rest, sign, new_sides)

    for sign in {"up": [1], "down": [-1], "one-way": [1, -1], "free": [0]}[direction]:
        yield from extend([], sizes, sign, sides_at_the_start(rail, [crane.bay for crane in cranes]))


def shortest_makespan(instance, split, direction):
    best = inf
    for rows in schedules(instance, split, direction, lambda end: end < best):  # noqa: B023  (reads the latest best)
        best = min(best, max(row[1] for row in rows))
    return best


def pareto_front(instance, split, direction, idle_from):
    points = set()
    for rows in schedules(instance, split, direction):
        energy = 0
        for k, crane in enumerate(instance.cranes):
            crane_rows = [row for row in rows if row[2] == k]
            if crane_rows:
                first = instance.tasks[crane_rows[0][4]]
                since = (
                    crane.ready
                    if idle_from == "ready"
                    else crane_rows[0][0] - crane.travel * abs(first.bay - crane.bay)
                )
                energy += crane.idle_power * (
                    crane_rows[-1][1] - since - sum(end - start for start, end, *_ in crane_rows)
                )
                energy += sum(
                    instance.tasks[i].energy_on(k) / (instance.tasks[i].moves if split else 1) for *_, i in crane_rows
                )
        points.add((round(max(row[1] for row in rows), 6), round(energy, 6)))
    front = []
    for point in sorted(points):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return front
