"""The gangs on the quay. They know the plan only by its exported list, and report what they lift in COARRIs."""

import csv
import random
from datetime import datetime, timedelta
from itertools import groupby

from tests.app.helpers import read_csv

_OVERLAP = timedelta(minutes=10)  # that each report repeats of the one before


class Gangs:
    """Their log of real lifts is a file, so that it outlives a planner's window."""

    def __init__(self, folder, vessel):
        """`vessel` is the end of a TDT segment: the call sign and the name."""
        self._folder, self._vessel, self._log = folder, vessel, folder / "lifted.csv"

    def lifted(self):
        return read_csv(self._log) if self._log.exists() else []

    def work(self, work_list, since, until):
        """A little faster or slower than the list, and with neighbours in a tier often the other way round."""
        draw = random.Random(str(until))
        pace, rows = draw.uniform(0.9, 1.2), self.lifted()
        upcoming = [row for row in read_csv(work_list) if row["container"] and not row["done"]]
        for _, of_crane in groupby(upcoming, key=lambda row: row["crane"]):
            lifts = [list(lift) for _, lift in groupby(of_crane, key=lambda row: row["sequence"])]
            ends = [since + (datetime.fromisoformat(lift[0]["end"]) - since) * pace for lift in lifts]
            for index in range(0, len(lifts) - 1, 2):
                if _are_neighbours(lifts[index][0], lifts[index + 1][0]) and draw.random() < 0.5:
                    lifts[index : index + 2] = lifts[index + 1], lifts[index]
            for lift, end in zip(lifts, ends, strict=True):
                if end <= until:
                    rows += [{key: row[key] for key in ("container", "cell", "action")} | {"end": end} for row in lift]
        with self._log.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, ("container", "cell", "action", "end"))
            writer.writeheader()
            writer.writerows(rows)

    def report(self, since, until):
        """Without cranes, and to the minute."""
        rows = [row for row in self.lifted() if datetime.fromisoformat(row["end"]) > since - _OVERLAP]
        segments = []
        for number, (action, document) in enumerate((("off", 44), ("on", 46)), 1):
            message = [f"UNH+{number}+COARRI:D:95B:UN", f"BGM+{document}+{until:%d%H%M}{number}+9"]
            message.append(f"TDT+20+1+++:172:20+++{self._vessel}")
            for row in (row for row in rows if row["action"] == action):
                message += [
                    f"EQD+CN+{row['container']}",
                    f"DTM+203:{datetime.fromisoformat(row['end']):%Y%m%d%H%M}:203",
                ]
            if len(message) > 3:
                segments += [*message, f"UNT+{len(message) + 1}+{number}"]
        path = self._folder / f"coarri-{until:%d%H%M}.edi"
        path.write_text("'".join([*segments, ""]), encoding="utf-8")
        return path if segments else None


def _are_neighbours(first, second):
    is_alike = all(first[key] == second[key] for key in ("task", "action")) and first["cell"][5:] == second["cell"][5:]
    return is_alike and first["cell"][3:5] != second["cell"][3:5]
