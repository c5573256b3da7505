"""What the planner decides at an import."""

import re
from collections.abc import Mapping
from typing import Literal

from pydantic import Field, field_validator

from solvers.core.errors import Fault, InputError
from solvers.core.schema import Amount, Number, Record, Whole
from solvers.quay.model import MOST_CRANES
from solvers.quay.ship import Side

MOST_COVERS = 12
FOR_ONE_CALL = (
    *("move_type", "bay_numbers", "plan", "start", "due", "encoding", "side", "dual_bays"),
    *("covers", "deckhouse", "funnel", "obstacles", "remembered_ship", "sister_ship"),
)
USUAL_RATE = "-"  # in a list of rates, for a crane that has none of its own
_SECONDS = {"unit": "s"}
_ADVANCED = {"advanced": True}
_COMMA_IN_NUMBER = r"(?<=[0-9]),(?=[0-9])"  # a decimal comma as likely as a list
_EACH_CRANE = "One number, or one for each crane, such as 30;28;25."


def listed(text: str) -> list[str]:
    """The parts of an option that lists several values."""
    return re.findall(r"[^;,\s]+", text)


class ImportOptions(Record):
    """The terminal's cranes and rates, and how to read a file that leaves something unsaid."""

    cranes: Whole = Field(4, ge=1, le=MOST_CRANES, title="Quay cranes", description="They start spread along the ship.")
    lift_time: Number = Field(
        120,
        ge=1,
        le=3600,
        title="One lift",
        description="Seconds; 120 is 30 moves an hour.",
        json_schema_extra={**_SECONDS},
    )
    side: Side = Field(
        "port",
        title="Side to the quay",
        description="The ship's side that lies alongside. Discharge begins there, and loading ends there.",
        json_schema_extra={"labels": {"port": "Port", "starboard": "Starboard"}},
    )
    hatch_covers: bool = Field(True, title="Lift hatch covers", description="Before and after the work in each hold.")
    twin_lift: bool = Field(False, title="Twin lift", description="Two 20 ft containers end to end are one move.")
    dual_cycling: bool = Field(
        False, title="Dual cycling", description="In the holds, a crane takes a load out and brings a discharge back."
    )
    restow_overstows: bool = Field(
        False,
        title="Restow what is in the way",
        description="Lift off and put back cargo that stays on board but stands above a lift or on a needed cover.",
    )
    restow_lower: bool = Field(
        True,
        title="Put restows back lower",
        description="Where the cells under them are emptied. Turn it off if loads that the files lack will fill those.",
        json_schema_extra={**_ADVANCED},
    )
    twin_time: Number = Field(
        150, ge=1, le=3600, title="Twin lift", description="Seconds.", json_schema_extra={**_SECONDS, **_ADVANCED}
    )
    twin_limit: Number = Field(
        65,
        ge=1,
        le=200,
        title="Twin weight limit",
        description="Tonnes; a heavier pair is lifted singly.",
        json_schema_extra={"unit": "t", **_ADVANCED},
    )
    twin_difference: Number = Field(
        10,
        ge=0,
        le=200,
        title="Twin weight difference",
        description="Tonnes; a pair whose weights differ by more is lifted singly.",
        json_schema_extra={"unit": "t", **_ADVANCED},
    )
    twin_dangerous: bool = Field(
        False,
        title="Twin dangerous goods",
        description="Otherwise they are lifted singly.",
        json_schema_extra={**_ADVANCED},
    )
    twin_unweighed: bool = Field(
        False,
        title="Twin without weights",
        description="Otherwise a pair is lifted singly unless both weights are known.",
        json_schema_extra={**_ADVANCED},
    )
    dual_factor: Number = Field(
        1.4,
        ge=1,
        le=2,
        title="Dual cycle",
        description="How many single cycles one dual cycle takes.",
        json_schema_extra={"unit": "cycles", **_ADVANCED},
    )
    stack_height: Whole = Field(
        8,
        ge=1,
        le=30,
        title="Stack in the hold",
        description="Containers in a stack, assumed for dual cycling where a list gives no cells.",
        json_schema_extra={"unit": "high", **_ADVANCED},
    )
    oversize_time: Number = Field(
        360,
        ge=1,
        le=7200,
        title="Out of gauge lift",
        description="Seconds.",
        json_schema_extra={**_SECONDS, **_ADVANCED},
    )
    hatch_time: Number = Field(
        240,
        ge=1,
        le=7200,
        title="Hatch cover",
        description="Seconds to lift one cover off, and again to put it back.",
        json_schema_extra={**_SECONDS, **_ADVANCED},
    )
    boom_time: Number = Field(
        360,
        ge=1,
        le=7200,
        title="Boom up and down",
        description="Seconds to raise and lower the boom, in order to pass the deckhouse or the funnel.",
        json_schema_extra={**_SECONDS, **_ADVANCED},
    )
    travel: Amount = Field(
        20, title="Gantry travel", description="Seconds for one 40 ft bay.", json_schema_extra={**_SECONDS, **_ADVANCED}
    )
    margin: Whole = Field(
        1,
        ge=0,
        le=20,
        title="Safety margin",
        description="40 ft bays kept free between cranes.",
        json_schema_extra={**_ADVANCED},
    )
    move_energy: Amount = Field(
        8, le=1e4, title="Energy a move", description="kWh.", json_schema_extra={"unit": "kWh", **_ADVANCED}
    )
    idle_kw: Amount = Field(
        36,
        title="Idle power",
        description="kW of a crane that waits or travels.",
        json_schema_extra={"unit": "kW", **_ADVANCED},
    )
    task_size: Whole = Field(
        40,
        ge=0,
        title="Longest task",
        description="Longer work is cut between tiers into tasks of about this many moves.",
        json_schema_extra={"unit": "moves", "lowest": "No limit", **_ADVANCED},
    )
    move_type: Literal["stated", "discharge", "load"] = Field(
        "stated",
        title="Unmarked rows are",
        description="For a list that does not say whether it is for discharge or load.",
        json_schema_extra={"labels": {"stated": "As the file says", "discharge": "Discharges", "load": "Loads"}},
    )
    bay_numbers: Literal["auto", "ship", "positions"] = Field(
        "auto",
        title="Bay numbers are",
        description="For a table without cells. ship: odd is 20 ft and even 40 ft. positions: 1, 2, 3 along the ship.",
        json_schema_extra={
            "labels": {"auto": "As they look", "ship": "The ship's own", "positions": "Crane positions"}
        },
    )
    plan: Literal["auto", "arrival", "departure"] = Field(
        "auto",
        title="The plan shows",
        description="For a stowage plan whose header names the wrong port. Only a departure has loads.",
        json_schema_extra={
            "labels": {"auto": "As its header says", "arrival": "The arrival", "departure": "The departure"}
        },
    )
    covers: Whole = Field(
        0,
        ge=0,
        le=MOST_COVERS,
        title="Covers side by side",
        description="In every bay whose hatch covers are not known from a profile.",
        json_schema_extra={"lowest": "Not known", **_ADVANCED},
    )
    deckhouse: Whole = Field(
        0,
        ge=0,
        le=999,
        title="Deckhouse aft of bay",
        description="The bay that it stands behind. Default: as the ship's profile shows.",
        json_schema_extra={"lowest": "As known", **_ADVANCED},
    )
    funnel: Whole = Field(
        0,
        ge=0,
        le=999,
        title="Funnel aft of bay",
        description="The bay that it stands behind. Default: as the ship's profile shows.",
        json_schema_extra={"lowest": "As known", **_ADVANCED},
    )
    obstacles: bool = Field(
        True,
        title="Deckhouse and funnel are obstacles",
        description="Turn it off where the booms clear them.",
        json_schema_extra={**_ADVANCED},
    )
    remembered_ship: bool = Field(
        True,
        title="Use a remembered profile",
        description="That of an earlier import of this ship, unless a profile is given.",
        json_schema_extra={**_ADVANCED},
    )
    sister_ship: bool = Field(
        False,
        title="The profile is a sister ship's",
        description="Accept a profile that names another ship, if the cargo fits it.",
        json_schema_extra={**_ADVANCED},
    )
    dual_bays: str = Field(
        "", title="Dual cycling in bays", description="Dual cycling in these bays and no others, such as 14;22."
    )
    rates: str = Field("", title="Single moves an hour", description=f"In place of lift_time. {_EACH_CRANE}")
    twin_rates: str = Field("", title="Twin lifts an hour", description=f"In place of twin_time. {_EACH_CRANE}")
    dual_rates: str = Field(
        "", title="Dual moves an hour", description=f"In place of dual_factor; a cycle is two moves. {_EACH_CRANE}"
    )
    terminal: str = Field("", description="This terminal's code, where the port has several. Default: the header's.")
    start: str = Field("", description="Start of work, such as 2027-03-01 06:00. Default: the file's arrival, if any.")
    due: str = Field("", description="The sailing time, such as 2027-03-02 14:00, Tue 14:00 or 30 h.")
    time_zone: str = Field("", description="Such as Europe/Amsterdam; clock times then follow summer time.")
    encoding: str = Field("", description="The code page of a file that is not Unicode, such as cp1251.")

    @field_validator("rates", "twin_rates", "dual_rates")
    @classmethod
    def _moves_an_hour(cls, text: str) -> str:
        if re.search(_COMMA_IN_NUMBER, text):
            raise ValueError("has a comma between digits: write a fraction as 27.5, and a rate for each crane as 30;28")
        parts = [part for part in listed(text) if part != USUAL_RATE]
        if not all(re.fullmatch(r"[0-9]{1,4}(\.[0-9]+)?", part) and 1 <= float(part) <= 3600 for part in parts):
            raise ValueError("must be moves an hour from 1 to 3600: one number, or one for each crane as 30;28;25")
        return text.strip()

    @field_validator("dual_bays")
    @classmethod
    def _bay_numbers(cls, text: str) -> str:
        if not all(re.fullmatch(r"[0-9]{1,3}(/[0-9]{1,3})*", part) for part in listed(text)):
            raise ValueError("must be the ship's bay numbers, such as 14;22")
        return text.strip()


def terminal_options(remembered: Mapping[str, object]) -> ImportOptions:
    """Those of an earlier import that hold for the next ship too; the defaults if they are damaged."""
    try:
        options = stored_options({name: value for name, value in remembered.items() if name not in FOR_ONE_CALL})
    except InputError:
        return ImportOptions.parse({})
    counts = {len(listed(rates)) for rates in (options.rates, options.twin_rates, options.dual_rates)}
    return options if counts <= {0, 1, options.cranes} else options.revised(rates="", twin_rates="", dual_rates="")


def stored_options(values: Mapping[str, object]) -> ImportOptions:
    """The options that an instance keeps of its import. Those that this version does not know are left out."""
    values = dict(values)
    for name in ("rates", "twin_rates", "dual_rates"):
        if isinstance(text := values.get(name), str):
            values[name] = re.sub(_COMMA_IN_NUMBER, ";", text)  # it was read as a list when it was stored
    try:
        return ImportOptions.parse({name: values[name] for name in values if name in ImportOptions.model_fields})
    except InputError as error:
        raise InputError([Fault(("source", "options", *fault.place), fault.cause) for fault in error.faults]) from None
