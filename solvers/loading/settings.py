"""The settings of the loading methods."""

from pydantic import Field

from solvers.core.schema import Settings, Whole


class BeamSettings(Settings):
    """The widths of the beam, for `beam` and for the start of `auto`."""

    beam_width: Whole = Field(
        4,
        ge=1,
        le=1000,
        title="Beam width",
        description="Partial plans kept at each step.",
        json_schema_extra={"advanced": True},
    )
    filter_width: Whole = Field(
        10,
        ge=1,
        le=200,
        title="Filter width",
        description="Jobs tried next on each, by longest tail.",
        json_schema_extra={"advanced": True},
    )


class BranchBoundSettings(Settings):
    """How far `branch-bound` may search."""

    node_limit: Whole = Field(
        100_000,
        ge=0,
        le=10**12,
        title="Node limit",
        description="The search ends after this many nodes; 0 for no limit.",
        json_schema_extra={"lowest": "None"},
    )
