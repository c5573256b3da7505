"""The settings of the AGV methods."""

from pydantic import Field

from solvers.core.schema import Settings, Whole


class StageSettings(Settings):
    """What all the methods take."""

    stage_size: Whole = Field(
        0,
        ge=0,
        le=20_000,
        title="Jobs in a stage",
        description="Plan this many jobs at a time, each stage with only the jobs known by then; 0 for all at once.",
        json_schema_extra={"lowest": "All"},
    )


class BranchBoundSettings(StageSettings):
    """Adds the width of the paper's filter."""

    filter_width: Whole = Field(1500, ge=1, le=20_000, title="Filter width", description="Nodes kept at each level.")


class AutoSettings(StageSettings):
    """Adds a limit to the width of the beams."""

    filter_width: Whole = Field(
        0,
        ge=0,
        le=20_000,
        title="Filter width",
        description="The most partial plans kept at each level; 0 widens the search for as long as time allows.",
        json_schema_extra={"advanced": True, "lowest": "Growing"},
    )
