"""The rules that a planner chooses for a quay plan."""

from typing import Literal

from pydantic import Field

from solvers.core.schema import Settings

Direction = Literal["up", "down", "one-way", "free"]


class QuaySettings(Settings):
    split: bool = Field(
        False,
        title="Cranes may share a task",
        description="Plan container by container. Otherwise one crane does each task in one piece.",
    )
    direction: Direction = Field(
        "one-way",
        title="Direction",
        description="The way that cranes work along the ship. One-way takes the better of up and down.",
        json_schema_extra={
            "labels": {
                "up": "Up (rising bays)",
                "down": "Down (falling bays)",
                "one-way": "One way, either",
                "free": "Free (may turn back)",
            }
        },
    )
    objective: Literal["makespan"] = Field("makespan", title="Aim", description="What to make as small as possible.")
    idle_from: Literal["ready", "first-task"] = Field(
        "ready",
        title="Idle energy from",
        description="When a waiting crane begins to use energy. Travel to the first task always counts.",
        json_schema_extra={"advanced": True, "labels": {"ready": "Ready time", "first-task": "First task"}},
    )
