"""What a study is, and how one of its runs is made."""

import hashlib
import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import solvers
from portapp.runtime.kernels import use_user_cache
from portapp.studies.variations import WORDS, keys_of, varied
from solvers import InputError, TimeLimit
from solvers.api import kind_named
from solvers.core.schema import Instance, Settings

FAILED = "failed"  # as a status, beside those of a result
MOST_RUNS = 10_000
_RANGE = re.compile(r"([0-9]{1,9})\s*\.\.\s*([0-9]{1,9})(?:\s*:\s*([1-9][0-9]{0,8}))?")


class Trial(NamedTuple):
    values: tuple[str, ...]  # one for each varied key
    seed: int


class Outcome(NamedTuple):
    status: str
    figures: Mapping[str, float]
    message: str = ""


def parse_values(key: str, text: str) -> tuple[str, ...]:
    """Such as `3..12`, `100..1500:200` or `twin,drmg`."""
    values: list[str] = []
    for part in filter(None, (part.strip().lower() for part in text.split(","))):
        if ".." not in part:
            values.append(part)
        elif (ends := _RANGE.fullmatch(part)) and 0 < len(
            numbers := range(int(ends[1]), int(ends[2]) + 1, int(ends[3] or 1))
        ) <= MOST_RUNS:
            values += map(str, numbers)
        else:
            raise InputError(f"{key}: {part!r} must be a rising range of whole numbers, such as 3..12 or 10..50:10")
    if not values:
        raise InputError(f"{key}: has no values; write them as 3..12 or as twin,drmg")
    return tuple(dict.fromkeys(values))


@dataclass(frozen=True)
class Study:
    """With `generator`, each seed has an instance of its own, made with these settings."""

    instance: Instance
    varied: Mapping[str, tuple[str, ...]]
    method: str = "auto"
    settings: Mapping[str, Any] = field(default_factory=dict)
    seeds: int = 1
    time_limit: float = 10
    generator: Mapping[str, Any] | None = None

    def __post_init__(self) -> None:
        TimeLimit(self.time_limit)
        if not 1 <= len(self.varied) <= 2:
            raise InputError("a study varies one or two things")
        if not 1 <= self.seeds <= MOST_RUNS or self.count > MOST_RUNS:
            raise InputError(f"a study has from 1 to {MOST_RUNS:,} runs, but this one has {self.count:,}")
        classes = [
            kind_named(self.instance.kind).method(name).settings for name in self.varied.get("method", [self.method])
        ]
        known = {name: own for own in classes for name in own.model_fields}
        for name, value in self.settings.items():
            known.get(name, classes[0]).parse({name: value})
        for key, values in self.varied.items():
            if key not in (keys := ["method", *keys_of(self.instance), *known]):
                raise InputError(f"{key}: cannot be varied here; choose from {', '.join(keys)}")
            for value in values:
                if value not in WORDS.get(key, [value]):
                    raise InputError(f"{key}: {value!r} is not one of {', '.join(WORDS[key])}")
                if key in ("cranes", "agvs") and not re.fullmatch("[0-9]{1,9}", value):
                    raise InputError(f"{key}: {value!r} is not a whole number")
            if key in known and not any(_is_setting(known[key], key, value) for value in values):
                known[key].parse({key: values[0]})

    @property
    def count(self) -> int:
        return math.prod(map(len, self.varied.values())) * self.seeds

    def trials(self) -> list[Trial]:
        """Seed by seed, so that the whole chart is there early and then sharpens."""
        return [Trial(values, seed) for seed in range(self.seeds) for values in product(*self.varied.values())]

    @property
    def cores_for_a_run(self) -> int:
        """0 for all."""
        values = map(str, self.varied.get("workers", [self.settings.get("workers", 1)]))
        counts = [Settings.parse({"workers": own}).workers for own in values if _is_setting(Settings, "workers", own)]
        return max(counts) if all(counts) else 0

    @cached_property
    def task(self) -> str:
        """All that a worker needs besides the trial, as text."""
        source = {"generator": self.generator} if self.generator is not None else {"instance": self.instance.to_dict()}
        settings = {name: str(value).lower() for name, value in self.settings.items() if name not in self.varied}
        rules = {
            "method": "" if "method" in self.varied else self.method,
            "settings": settings,
            "time_limit": float(self.time_limit),
        }
        return json.dumps({"kind": self.instance.kind, "keys": list(self.varied), **source, **rules}, sort_keys=True)

    @property
    def fingerprint(self) -> str:
        """Runs can stand in one table if this is the same. Further values and seeds do not change it."""
        return "s" + hashlib.sha256(self.task.encode()).hexdigest()[:12]


def _is_setting(settings: Any, key: str, value: str) -> bool:
    try:
        settings.parse({key: value})
    except InputError:
        return False
    return True


def run_trial(task: str, trial: Trial) -> Outcome:
    """In a worker process, here or on a cluster. It never raises."""
    use_user_cache()
    try:
        own = json.loads(task)
        kind, values = kind_named(own["kind"]), dict(zip(own["keys"], trial.values, strict=True))
        instance = (
            solvers.generate(kind.name, own["generator"], seed=trial.seed)
            if "generator" in own
            else solvers.parse_instance(own["instance"])
        )
        for key in (key for key in values if key in keys_of(instance)):
            instance = varied(instance, key, values[key], trial.seed)
        method = kind.method(values.get("method", own["method"]))
        settings = {
            name: value
            for name, value in ({"workers": 1} | own["settings"] | values).items()
            if name in method.settings.model_fields
        }
        result = solvers.solve(
            instance, method.name, settings=settings, stop=TimeLimit(own["time_limit"]), seed=trial.seed
        )
    except Exception as error:
        return Outcome(FAILED, {}, str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}")
    bound = {} if result.bound is None else {"bound": result.bound}
    return Outcome(result.status.value, {**result.figures, **bound, "seconds": result.seconds}, result.message)
