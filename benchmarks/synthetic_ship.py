"""Writes the BAPLIE of an invented ship. `python benchmarks/synthetic_ship.py MOVES FILE` also makes the example's."""

import random
import sys
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

PORT = "ZZOUR"


def _stacks(draw: random.Random, bay: int, rows: int, tiers: range, moves: int) -> Iterator[tuple[str, str]]:
    """Whole stacks from the centre line outward; some are of 20 ft containers."""
    for row in range(1, rows + 1):
        short = draw.random() < 0.2
        for tier in tiers[: draw.randint(len(tiers) - 1, len(tiers))]:
            for part in (bay - 1, bay + 1) if short else (bay,):
                moves -= 1
                if moves < 0:
                    return
                yield f"{part:03}{row:02}{tier:02}", "22G1" if short else draw.choice(["42G1", "45G1", "45G1", "45R1"])


def _boxes(moves: int, seed: int) -> Iterator[tuple[str, str, str, str]]:
    draw = random.Random(seed)
    bays = max(22, min(240, moves // 200))
    weights = [min(1, 0.5 + 0.25 * min(slot, bays - 1 - slot)) * draw.uniform(0.3, 1) for slot in range(bays)]
    for slot, weight in enumerate(weights):
        share = round(moves * sum(weights[: slot + 1]) / sum(weights)) - round(
            moves * sum(weights[:slot]) / sum(weights)
        )
        off = round(share * draw.uniform(0.4, 0.6))
        for ports, total in ((("ZZFRO", PORT), off), ((PORT, "ZZNXT"), share - off)):
            hold = 0 if weight < 0.4 else round(total * draw.uniform(0.4, 0.6))
            for tiers, part in ((range(2, 16, 2), hold), (range(82, 92, 2), total - hold)):
                yield from ((cell, size, *ports) for cell, size in _stacks(draw, 4 * slot + 2, 99, tiers, part))


def baplie(moves: int, seed: int = 1) -> str:
    segments = [
        "UNH+1+BAPLIE:D:95B:UN:SMDG22",
        "BGM++1+9",
        "TDT+20+001+++:172:20+++:103::EXAMPLE",
        f"LOC+5+{PORT}:139:6",
    ]
    for number, (cell, size, origin, target) in zip(count(100001), islice(_boxes(moves, seed), moves), strict=False):
        segments += [f"LOC+147+{cell}::5", "MEA+VGM++KGM:18000", f"LOC+9+{origin}:139:6", f"LOC+11+{target}:139:6"]
        segments += [f"LOC+83+{target}:139:6", "RFF+BM:1", f"EQD+CN+PAPU0{number}+{size}+++5", "NAD+CA+ZZZ:172:20"]
    return "'\n".join(["UNB+UNOA:2+A+B+270301:0600+1", *segments, f"UNT+{len(segments) + 1}+1", "UNZ+1+1", ""])


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(baplie(int(sys.argv[1])), encoding="ascii")
