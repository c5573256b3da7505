"""The saved roster, and the command line."""

from pathlib import Path

import pytest

from portapp.files import json_files
from portapp.files.roster_file import load_roster, save_roster, saved_path, saved_roster, write_roster
from solvers import InputError
from solvers.quay.roster import three_shifts
from tests.roster.calls import HOUR, STAGGERED, by_the_clock, rostered

SAMPLE = Path(__file__).parents[1] / "samples" / "format-1" / "roster.json"
START = "--set", "start=2027-03-01 08:00"


@pytest.fixture
def bring_in(portapp, tmp_path):
    def run(*arguments):
        (tmp_path / "bays.csv").write_text("Bay,Discharge deck\n02,100\n22,100\n")
        code, printed = portapp(
            "import", tmp_path / "bays.csv", "--cranes", 2, "--out", tmp_path / "c.json", *arguments
        )
        return json_files.load_instance(tmp_path / "c.json") if code == 0 else None, printed

    return run


def test_a_format_1_roster_opens_whole(tmp_path):
    write_roster(tmp_path / "copy.json", load_roster(SAMPLE))
    assert (tmp_path / "copy.json").read_text() == SAMPLE.read_text()


def test_it_is_set_shown_and_forgotten(portapp):
    assert "No roster is saved" in portapp("roster")[1]
    assert portapp("roster", "--three-shifts")[0] == 0
    assert portapp("roster", "--set", "groups=2", "--set", "meal_stagger=30 min")[0] == 0
    assert saved_roster() == STAGGERED
    assert portapp("roster", "--shift", "Day,7-19,10,1200-12.30,4 pm-4:15 pm", "--set", "groups=1")[0] == 0
    printed = portapp("roster")[1]
    assert "Day (07:00-19:00): change of shift 10 min, meals 12:00-12:30; 16:00-16:15" in printed
    assert "No shift from 19:00 to 07:00" in printed
    assert portapp("roster", "--forget") == (0, "Forgot the roster\n")
    assert saved_roster() is None


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--shift", "A,06:00-15:00", "--shift", "B,14:00-22:00"], "A (06:00-15:00) and B (14:00-22:00) overlap"),
        (["--shift", "A"], "must have the form NAME,HOURS"),
        (["--shift", "A,06:00-noon"], "must be a clock time such as 06:00 (found 'noon')"),
        (["--set", "meals=2"], "--set meals: is not known"),
        (["missing.json"], "missing.json"),
    ],
)
def test_bad_input_leaves_the_saved_one(portapp, arguments, words):
    save_roster(STAGGERED)
    code, printed = portapp("roster", *arguments)
    assert (code, saved_roster()) == (2, STAGGERED)
    assert words in printed


@pytest.mark.parametrize(
    "content", ["", "shifts", '{"format": 1, "kind": "roster", "shi', '{"format": 2, "kind": "roster"}']
)
def test_a_damaged_one_is_reported_and_kept(portapp, bring_in, content):
    save_roster(STAGGERED)
    saved_path().write_text(content)
    with pytest.raises(InputError, match=r"roster\.json"):
        saved_roster()
    assert "roster.json" in bring_in("--roster", *START)[1]
    assert "it is kept as" in portapp("roster", "--three-shifts")[1]
    assert saved_path().with_name("roster-damaged.json").read_text() == content
    assert saved_roster() == three_shifts()


def test_an_import_takes_a_roster_only_if_asked(bring_in):
    assert "No roster is saved" in bring_in("--roster", *START)[1]
    before = bring_in(*START)[0]
    save_roster(three_shifts())
    assert bring_in(*START)[0] == before
    assert "needs a start of work" in bring_in("--roster")[1]
    call, printed = bring_in("--roster", *START, "--set", "due=Tue 02:00")
    assert (by_the_clock(call, 1, 1), call.due, call.roster) == (["10:00-10:30"], 18 * HOUR, three_shifts())
    assert "Roster: 3 shifts" in printed
    assert "do not follow summer time" in printed
    call = bring_in("--roster", SAMPLE, *START)[0]
    assert (by_the_clock(call, 1, 1), call.time_zone) == (["10:30-11:00"], "Europe/Amsterdam")


def test_a_sailing_time_before_the_start_is_refused(bring_in):
    call, printed = bring_in(*START, "--set", "due=2027-02-28 10:00")
    assert call is None
    assert "Sailing time: 2027-02-28 10:00 is before the start of work" in printed


@pytest.mark.parametrize(
    ("hours", "words"), [(8, "Mon 16:00:00, 1 h 15 min to spare"), (6, "Mon 14:00:00, 45 min late")]
)
def test_the_console_says_what_is_to_spare(portapp, tmp_path, hours, words):
    json_files.save(tmp_path / "call.json", rostered(due=hours * HOUR))
    code, printed = portapp("solve", tmp_path / "call.json", "--method", "balance")
    assert code == 0
    assert f"sailing time: {words}" in printed
    assert "gang_shifts: 6" in printed
