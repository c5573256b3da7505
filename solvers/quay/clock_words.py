"""Times in messages."""

from datetime import UTC, datetime, timedelta


def when(clock: datetime | None, seconds: float) -> str:
    """Such as "at Sun 15:20", or without a clock "after 7.5 h"."""
    if clock is None:
        return f"after {seconds / 3600:.3g} h"
    return f"at {moment(clock, seconds)}"


def moment(clock: datetime | None, seconds: float) -> str:
    """Such as "Sun 15:20", or without a clock "27000 s"."""
    if clock is None:
        return f"{round(seconds, 3):.10g} s"
    elapsed = timedelta(seconds=round(seconds))
    # Counted in universal time, so that a change to or from summer time shows on the clock.
    time = (clock.astimezone(UTC) + elapsed).astimezone(clock.tzinfo) if clock.tzinfo else clock + elapsed
    return f"{time:%a %H:%M}"
