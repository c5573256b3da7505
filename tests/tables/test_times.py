"""Times as people type them and spreadsheets save them."""

import contextlib
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from portapp.tables.durations import read_duration
from portapp.tables.time_columns import reader_for, split_unit
from portapp.tables.times import TimeReader, read_start
from solvers import InputError

AMSTERDAM = ZoneInfo("Europe/Amsterdam")
START = datetime(2027, 3, 2, 6, tzinfo=AMSTERDAM)  # a Tuesday
READER = TimeReader(START)
HOUR = 3600


def cases(texts_by_value):
    return [(text, value) for value, texts in texts_by_value.items() for text in texts.split("|")]


@pytest.mark.parametrize(
    ("text", "seconds"),
    cases(
        {
            5400: "5400|5 400|5,400.0|5.400,0|90 min|90min|90 Minutes|1.5 h|1,5 hrs|"
            "1h30|1 h 30 min|1:30:00|1:30 h|PT1H30M",
            45: "45|045|45 s|45sec.|0:00:45|0:45 min|0.75 min",
            150: "2m30|2 min, 30 s|00:02:30",
            1800: "0h30|.5 h",
            26 * HOUR: "1d 2h|26:00:00|1 day, 2:00:00",
        }
    ),
)
def test_durations(text, seconds):
    assert read_duration(text) == seconds


@pytest.mark.parametrize(
    ("text", "words"),
    cases(
        {
            "1 h 30 min, or 1 min 30 s": "1:30",
            "615 seconds, or 06:15": "0615",
            "not a date or a clock time": "6:15 PM|2027-03-02 06:15|Tue 06:15",
            "could mean 1440 or 1.44": "1,440|1,440 s",
            "from 0 up": "-5",
            "must be a number of seconds": "soon|5 km|30 min 1 h|1 2|nan|1h75",
        }
    ),
)
def test_durations_in_doubt(text, words):
    with pytest.raises(InputError, match=words):
        read_duration(text)


@pytest.mark.parametrize(
    ("text", "seconds"),
    cases(
        {
            900: "900|15 min|+15 min|06:15|6:15|6:15 am|6.15 a.m.|06:15 h|"
            "Tue 06:15|Tuesday 0615|05:15Z|05:15 UTC|06:15 CET|"
            "2027-03-02 06:15|2027-03-02T06:15:00|2027-03-02T05:15:00Z|2027-03-02T00:15-05:00|2027/3/2 6:15|"
            "2027-03-02 6:15|2027-03-02 06.15|202703020615|02.03.2027 06:15|2.3.27 6:15|02.03. 06:15|3/2/2027 6:15|"
            "2/3/2027 6:15|3/2/27 6:15:00 AM|02-03-2027 06:15|2-Mar-27 06:15|2-Mar-2027 6:15|02MAR27 0615|2 Mar 06:15|"
            "Mar 2, 2027 6:15 AM|Tuesday, March 2nd, 2027 at 6:15\u202fAM|2. März 2027 06:15|06:15 02.03.2027",
            930: "06:15:30|Tue 06:15:30",
            12.25 * HOUR: "6:15 PM|6:15pm|18:15|3/2/2027 6:15 PM",
            6 * HOUR: "12:00 PM|12 pm",
            18 * HOUR: "24:00|00:00|12:00 AM|3-Mar-27|2027-03-03",
            19.5 * HOUR: "01:30|25:30|01:30+1|Wed 01:30|1900-01-01 01:30:00",
            24.25 * HOUR: "Wed 06:15|06:15 (+1)|3/3/2027 6:15",
        }
    ),
)
def test_moments(text, seconds):
    assert READER.moment(text) == seconds


@pytest.mark.parametrize(
    ("text", "words"),
    cases(
        {
            "the clock time 06:15": "0615|06.15|06h15|0615 hrs",
            "the clock time 14:30": "1430 hrs",
            "before the start of work, Tue 02 Mar 2027 06:00": "2027-03-02 05:00|Tue 05:00|2-Mar-27",
            "7 Jun 2027, or 6 Jul 2027": "6/7/2027 06:00",
            "weekday does not fit": "Fri 2 Mar 2027 08:00",
            "is no date": "31.02.2027 06:00",
            "is not the work's time zone": "06:15 PST",
            "must be a number of seconds, or a time": "soon|06:75|07:00-07:30|14:00 AM",
        }
    ),
)
def test_moments_in_doubt(text, words):
    with pytest.raises(InputError, match=words):
        READER.moment(text)


def test_a_clock_time_needs_a_start_and_an_offset_needs_a_zone():
    with pytest.raises(InputError, match="set Start of work"):
        TimeReader().moment("06:15")
    with pytest.raises(InputError, match="set Time zone"):
        TimeReader(START.replace(tzinfo=None)).moment("06:15Z")


def test_summer_time():
    spring = TimeReader(datetime(2027, 3, 27, 22, tzinfo=AMSTERDAM))
    assert spring.moment("04:00") == 5 * HOUR
    with pytest.raises(InputError, match="there is no 02:30"):
        spring.moment("02:30")
    autumn = TimeReader(datetime(2027, 10, 30, 22, tzinfo=AMSTERDAM))
    assert [autumn.moment(text) / HOUR for text in ("04:00", "02:30", "02:30 CET")] == [7, 4.5, 5.5]
    assert autumn.ranges("02:45-02:15") == [[4.75 * HOUR, 5.25 * HOUR]]


@pytest.mark.parametrize(
    ("text", "hours"),
    cases(
        {
            ((2, 2.5),): "7200-9000|08:00-08:30|8:00 \u2013 8:30|08:00 to 08:30|120-150 min|2h-2h30|2 h - 2,5 h|"
            "2027-03-02 08:00-08:30|2-Mar-27 08:00 - 2-Mar-27 08:30|Mar 2, 2027 08:00-08:30|08:00-08:30;",
            (
                (2, 2.5),
                (6, 6.5),
            ): "7200-9000; 21600-23400|7200-9000,21600-23400|08:00-08:30, 12:00-12:30|08:00-08:30,12:00-12:30",
            ((17.5, 18.25),): "23:30-00:15|11:30 PM-12:15 AM",
            ((7, 7.5),): "1:00-1:30 PM",
            ((22, 22.5), (46, 46.5)): "04:00-04:30; 04:00-04:30|Wed 04:00-04:30, Thu 04:00-04:30",
        }
    ),
)
def test_ranges(text, hours):
    assert READER.ranges(text) == [[begin * HOUR, end * HOUR] for begin, end in hours]


@pytest.mark.parametrize(
    ("text", "words"),
    cases(
        {
            "must end after it begins": "08:30-08:00|900-600|08:00-08:00",
            "must be ranges such as": "08:00|lunch|1-2-3|600-08:00|2-Mar-27 08:00",
            "the clock time 04:00": "0400-0430",
        }
    ),
)
def test_ranges_in_doubt(text, words):
    with pytest.raises(InputError, match=words):
        READER.ranges(text)


@pytest.mark.parametrize(
    ("title", "unit"),
    cases(
        {"min": "Time (min)|Time [mins]|Time in minutes|time_min|Time / min", "h": "Time (h)", "hhmm": "Time (hh:mm)"}
    ),
)
def test_units_in_titles(title, unit):
    stem, found = split_unit(title)
    assert (stem.lower(), found) == ("time", unit)


@pytest.mark.parametrize(
    ("title", "texts", "seconds"),
    [
        ("Ready (min)", ["15", "1 h"], [900, 3600]),
        ("Ready (HHMM)", ["0615", "700"], [900, 3600]),
        ("Ready (UTC)", ["05:15"], [900]),
        ("Ready", ["46448.260417", "46448.5"], [900, 6 * HOUR]),
        ("Ready", ["0.260417", "0.5"], [900, 6 * HOUR]),
        ("Ready", ["46448", "50000.5"], [46448, 50000.5]),
        ("Ready", ["0.25", "0.5"], [0.25, 0.5]),
    ],
)
def test_a_column_says_what_its_numbers_count(title, texts, seconds):
    assert list(map(reader_for("moment", title, texts, START).moment, texts)) == seconds


@pytest.mark.parametrize(
    ("texts", "day_first"),
    [(["3/2/2027", "13/2/2027"], True), (["3/2/2027", "3/3/2027"], False), (["3/2/2027"], None)],
)
def test_a_column_says_whether_the_day_comes_first(texts, day_first):
    assert reader_for("moment", "", texts, None).day_first is day_first


def test_the_start_of_work():
    six = datetime(2027, 3, 2, 6)
    for text in ("2027-03-02 06:00", "02.03.2027 6:00", "2-Mar-27 6 AM", "46448.25"):
        assert read_start(text) == six
    assert read_start("2027-03-02T06:00Z") == six.replace(tzinfo=UTC)
    assert read_start("06:00", near=six.replace(hour=4)) == read_start("3/2/2027 6:00", near=six) == six
    for text, words in (
        ("3/2/2027 6:00", "3 Feb 2027, or 2 Mar 2027"),
        ("06:00", "whole date"),
        ("0615", "06:15"),
    ):
        with pytest.raises(InputError, match=words):
            read_start(text)


@given(
    st.lists(st.sampled_from([*"0129:.,-/+ hT;", "06", "99", "2027", "mar", "pm", "tue", "min", "e99"]), max_size=12)
)
def test_any_text_is_read_or_refused_in_words(parts):
    text = "".join(parts)
    for unit in ("", "hhmm", "excel"):
        for time_type in ("start", "moment", "durations", "ranges"):
            with contextlib.suppress(InputError):
                TimeReader(START, unit).read(time_type, text)
