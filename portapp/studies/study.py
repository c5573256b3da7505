"""What a study is, and how one of its runs is made."""

import hashlib
import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import NamedTuple

import solvers
from portapp.kinds.registry import kind_of
from portapp.kinds.variation import Variation
from portapp.runtime.kernels import use_user_cache
from portapp.studies.variations import keys_of, varied
from solvers import InputError, TimeLimit
from solvers.api import kind_named
from solvers.core.schema import Instance, Settings

FAILED = "failed"  # as a status, beside those of a result
MOST_RUNS = 10_000
_RANGE = re.compile(r"([0-9]{1,9})\s*\.\.\s*([0-9]{1,9})(?:\s*:\s*([1-9][0-9]{0,8}))?")


class Trial(NamedTuple):
    """One run of a study."""

    values: tuple[str, ...]  # one for each varied key
    seed: int


class Outcome(NamedTuple):
    """What is kept of one run."""

    status: str
    figures: Mapping[str, float]
    message: str = ""


def parse_values(key: str, text: str) -> tuple[str, ...]:
    """Such as `3..12`, `100..1500:200` or `twin,drmg`."""
    values: list[str] = []
    for part in filter(None, (part.strip().lower() for part in text.split(","))):
        values += _range_of(key, part) if ".." in part else [part]
    if not values:
        raise InputError(f"{key}: has no values; write them as 3..12 or as twin,drmg")
    return tuple(dict.fromkeys(values))


def _range_of(key: str, text: str) -> list[str]:
    ends = _RANGE.fullmatch(text)
    numbers = range(int(ends[1]), int(ends[2]) + 1, int(ends[3] or 1)) if ends else ()
    if not 0 < len(numbers) <= MOST_RUNS:
        raise InputError(f"{key}: {text!r} must be a rising range of whole numbers, such as 3..12 or 10..50:10")
    return [str(number) for number in numbers]


@dataclass(frozen=True)
class Study:
    """With `generator`, each seed has another instance, made with these settings."""

    instance: Instance
    varied: Mapping[str, tuple[str, ...]]
    method: str = "auto"
    settings: Mapping[str, object] = field(default_factory=dict)
    seeds: int = 1
    time_limit: float = 10
    generator: Mapping[str, object] | None = None

    def __post_init__(self) -> None:
        TimeLimit(self.time_limit)
        if not 1 <= len(self.varied) <= 2:
            raise InputError("a study varies one or two things")
        if not 1 <= self.seeds <= MOST_RUNS or self.count > MOST_RUNS:
            raise InputError(f"a study has from 1 to {MOST_RUNS:,} runs, but this one has {self.count:,}")
        classes = [
            kind_named(self.instance.kind).method(name).settings for name in self.varied.get("method", [self.method])
        ]
        known = {name: settings for settings in classes for name in settings.model_fields}
        for name, value in self.settings.items():
            known.get(name, classes[0]).parse({name: value})
        for key, values in self.varied.items():
            keys = ["method", *keys_of(self.instance), *known]
            if key not in keys:
                raise InputError(f"{key}: cannot be varied here; choose from {', '.join(keys)}")
            variation = kind_of(self.instance).variations.get(key)
            if variation:
                _require_values(key, variation, values)
            if key in known and not any(_is_setting(known[key], key, value) for value in values):
                known[key].parse({key: values[0]})

    @property
    def count(self) -> int:
        """The number of its runs."""
        return math.prod(map(len, self.varied.values())) * self.seeds

    def trials(self) -> list[Trial]:
        """Seed by seed, so that the whole chart is there early and then sharpens."""
        return [Trial(values, seed) for seed in range(self.seeds) for values in product(*self.varied.values())]

    @property
    def cores_for_a_run(self) -> int:
        """0 for all."""
        values = map(str, self.varied.get("workers", [self.settings.get("workers", 1)]))
        counts = [
            Settings.parse({"workers": text}).workers for text in values if _is_setting(Settings, "workers", text)
        ]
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


def _require_values(key: str, variation: Variation, values: tuple[str, ...]) -> None:
    for value in values:
        if variation.choices and value not in variation.choices:
            raise InputError(f"{key}: {value!r} is not one of {', '.join(variation.choices)}")
        if variation.count and not re.fullmatch("[0-9]{1,9}", value):
            raise InputError(f"{key}: {value!r} is not a whole number")


def _is_setting(settings: type[Settings], key: str, value: str) -> bool:
    try:
        settings.parse({key: value})
    except InputError:
        return False
    return True


def run_trial(task: str, trial: Trial) -> Outcome:
    """In a worker process, here or on a cluster. It never raises."""
    use_user_cache()
    try:
        study = json.loads(task)
        kind, values = kind_named(study["kind"]), dict(zip(study["keys"], trial.values, strict=True))
        instance = (
            solvers.generate(kind.name, study["generator"], seed=trial.seed)
            if "generator" in study
            else solvers.parse_instance(study["instance"])
        )
        for key in (key for key in values if key in keys_of(instance)):
            instance = varied(instance, key, values[key], trial.seed)
        method = kind.method(values.get("method", study["method"]))
        settings = {
            name: value
            for name, value in ({"workers": 1} | study["settings"] | values).items()
            if name in method.settings.model_fields
        }
        result = solvers.solve(
            instance, method.name, settings=settings, stop=TimeLimit(study["time_limit"]), seed=trial.seed
        )
    except Exception as error:
        return Outcome(FAILED, {}, str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}")
    bound = {} if result.bound is None else {"bound": result.bound}
    return Outcome(result.status.value, {**result.figures, **bound, "seconds": result.seconds}, result.message)
