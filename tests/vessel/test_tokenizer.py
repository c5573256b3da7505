import contextlib
import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from portapp.files.notes import Notes
from portapp.files.vessel.edifact import elements, segments
from portapp.files.vessel.messages import read_messages
from solvers import InputError
from tests.vessel.ships import baplie

VALUES = st.text("abXYZ019 .é:+?'|*~#", max_size=6)
ELEMENTS = st.lists(st.lists(VALUES, min_size=1, max_size=3), min_size=1, max_size=3)
SEGMENTS = st.lists(st.tuples(st.sampled_from(["LOC", "EQD", "FTX", "NAD"]), ELEMENTS), min_size=1, max_size=5)
SEPARATORS = st.permutations(":+?'|*~#").map(lambda separators: separators[:4])


def written(rows, separators):
    part, element, release, end = separators

    def released(value):
        return re.sub(f"[{re.escape(''.join(separators))}]", lambda match: release + match[0], value)

    lines = (element.join([tag, *(part.join(map(released, parts)) for parts in body)]) for tag, body in rows)
    return f"UNA{part}{element}.{release} {end}" + "".join(line + end for line in lines)


@settings(max_examples=300)
@given(SEGMENTS, SEPARATORS, st.integers(1, 90), st.sampled_from(["", "\n", "\r\n"]))
def test_any_values_separators_and_wrapping_come_back(rows, separators, width, line_end):
    text = written(rows, separators)
    wrapped = line_end.join(text[at : at + width] for at in range(0, len(text), width))
    stripped = [(tag, [[part.strip() for part in parts] for parts in body]) for tag, body in rows]
    assert [(tag, elements(body, found_separators)) for tag, body, found_separators in segments(wrapped)] == stripped


@settings(max_examples=300)
@given(st.text("UNABHTZLOC+147:?' \nEQD0", max_size=60) | st.text(max_size=30))
def test_junk_is_read_or_refused(text):
    with contextlib.suppress(InputError):
        assert all(stowage.boxes for stowage in read_messages("UNH+1+BAPLIE'" + text, Notes()))


@given(st.data())
def test_a_damaged_file_never_crashes(data):
    text = baplie()
    at = data.draw(st.integers(0, len(text)))
    assume(at < len(text))
    with contextlib.suppress(InputError):
        damaged = text[:at] + data.draw(st.text("+:'?²x9", max_size=3)) + text[at + data.draw(st.integers(0, 9)) :]
        assert read_messages(damaged, Notes())


@pytest.mark.parametrize("version", ["15", "22", "31"])
def test_a_file_cut_off_anywhere_is_an_error(version):
    text = baplie(version=version)
    for length in range(12, text.index("UNT+") + 3):
        with pytest.raises(InputError, match="cut off"):
            read_messages(text[:length], Notes())
