"""Real ships' profiles. They are not part of the project, so these tests skip without them."""

import pytest

from portapp.files.notes import Notes
from portapp.files.profiles.reading import read_profile
from solvers import InputError
from tests.profiles.hulls import structures
from tests.test_reference_data import DATA
from tests.vessel.ships import imported, warned

pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="set PORTAPP_DATA to the folder of reference data")


def profile(name):
    return read_profile(DATA / "profiles" / name, Notes())


def call(folder, vessel, name):
    return imported(folder, (DATA / "vessels" / vessel).read_bytes(), (DATA / "profiles" / name).read_bytes())


def test_both_formats_give_one_ship():
    ship = profile("cma-cgm-hope.staf.txt")
    assert ship.bays == profile("cma-cgm-hope.ovd.json").bays
    assert structures(ship) == {"deckhouse": "22", "funnel": "70"}


def test_a_profile_without_covers_and_lengths():
    ship = profile("adams.staf.txt")
    assert [bay.name for bay in ship.bays[:3]] == ["01", "04", "08"]
    assert not any(bay.covers or bay.followed_by for bay in ship.bays)


def test_a_ship_fits_its_own_profile(tmp_path):
    result = call(tmp_path, "oocl-beijing.edi", "oocl-beijing.staf.txt")
    assert structures(result.instance.ship) == {"deckhouse": "58"}
    assert not warned(result, "profile")


@pytest.mark.parametrize(
    ("vessel", "name"),
    [
        ("oocl-beijing.edi", "cma-cgm-hope.staf.txt"),
        ("maersk-sofia.txt", "oocl-beijing.staf.txt"),
        ("msc-asya.edi", "oocl-beijing.staf.txt"),
        ("del-monte-gold.edi", "oocl-beijing.staf.txt"),
    ],
)
def test_another_ship_does_not(tmp_path, vessel, name):
    with pytest.raises(InputError, match=r"does not fit the profile .* cells: \d{7}"):
        call(tmp_path, vessel, name)
