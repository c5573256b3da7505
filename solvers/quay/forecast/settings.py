"""What a forecast assumes."""

from pydantic import Field

from solvers.core.schema import Number, Record, Whole


class ForecastSettings(Record):
    """The defaults are assumptions, and no terminal's measurements. Every factor is lognormal with mean 1."""

    crane_spread: Number = Field(
        0.1,
        ge=0,
        le=1,
        title="Crane spread",
        description="How much a crane's pace over the whole call differs from the planned one, as a standard "
        "deviation. 0.1 is 10%.",
    )
    lift_spread: Number = Field(
        0.3,
        ge=0,
        le=2,
        title="Lift spread",
        description="How much one lift's time differs from its crane's pace, as a standard deviation. 0.3 is 30%.",
    )
    breakdowns: Number = Field(
        1,
        ge=0,
        le=100,
        title="Breakdowns",
        description="How often each crane breaks down in 100 hours.",
        json_schema_extra={"unit": "in 100 h"},
    )
    repair: Number = Field(
        3600,
        ge=0,
        le=360_000,
        title="Repair",
        description="The mean time of a repair. Its standard deviation is the same.",
        json_schema_extra={"unit": "s"},
    )
    runs: Whole = Field(2000, ge=1, le=1_000_000, title="Runs", description="How often the call is simulated.")
    seed: Whole = Field(0, ge=0, title="Seed", description="The same seed gives the same forecast.")
