"""The settings of the yard's searches."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from solvers.core.schema import Number, Settings, Whole

MOST_LOOKAHEAD = 16


def _zero_for(*words: str) -> BeforeValidator:
    return BeforeValidator(lambda value: 0 if str(value).strip().lower() in words else value)


def _lookahead(default: int) -> int:
    return Field(
        default,
        ge=0,
        le=MOST_LOOKAHEAD,
        title="Jobs ahead",
        description="The most urgent moves that each decision plans; 0 or dynamic for as many as time allows.",
        json_schema_extra={"lowest": "Dynamic"},
    )


def _advanced(default: float, title: str, description: str) -> float:
    return Field(default, ge=0, le=100, title=title, description=description, json_schema_extra={"advanced": True})


_LATENESS = "Weight of lateness", "For each move's minutes of lateness, squared."
Lookahead = Annotated[Whole, _zero_for("dynamic")]


class SearchSettings(Settings):
    """How far and how long each decision searches, and the weights of the paper's objective."""

    lookahead: Lookahead = _lookahead(6)
    detail: Whole = Field(
        7,
        ge=2,
        le=7,
        title="Level of detail",
        description="What the scheduler foresees: 2 constant speeds, 3 acceleration, 4 busy transfer areas, "
        "5 cranes in one another's way, 6 vehicles' arrivals, 7 remote operators.",
    )
    decision_limit: Annotated[Number, _zero_for("hoist", "hoisting")] = Field(
        2,
        ge=0,
        le=3600,
        title="Time to decide",
        description="Seconds for one decision; 0 or hoist for the time that the spreader takes to rise.",
        json_schema_extra={"lowest": "While hoisting", "unit": "s"},
    )
    search_depth: Number = _advanced(0.5, "Search depth", "Higher values reach complete plans sooner; 0 is best first.")
    cycle_weight: Number = _advanced(0.69, "Weight of cycles", "For each minute that a crane spends on a move.")
    service_weight: Number = _advanced(0.3, "Weight of service", "For each minute until a vehicle's job is done.")
    lateness_weight: Number = _advanced(0.01, *_LATENESS)


class AutoSettings(SearchSettings):
    """The same, with a dynamic lookahead by default."""

    lookahead: Lookahead = _lookahead(0)
    lateness_weight: Number = _advanced(0.02, *_LATENESS)  # with more to choose from, urgent jobs need more weight
