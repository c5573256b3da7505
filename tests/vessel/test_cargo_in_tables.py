import pytest

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Hazard, Overhang
from tests.vessel.tables import A, read


def box(folder, titles, values, notes=None):
    return read(folder, f"Container;Cell;Move;{titles}\n{A};020182;D;{values}\n", notes)[0]


@pytest.mark.parametrize(
    ("titles", "values", "kilograms"),
    [
        ("Weight", "23780", 23780),
        ("Weight", "23,78", 23780),
        ("Weight", "23.780", 23780),
        ("Gross Wt (kg)", "23,780.5", 23780.5),
        ("Gewicht", "23.780,5", 23780.5),
        ("GrossWeightKg", "23 780 kg", 23780),
        ("Weight (t)", "120", 120000),
        ("Weight (t)", "23780", 23780),
        ("Weight (lbs)", "50,000", 22679.619),
        ("Weight;Weight unit", "50000;LBS", 22679.619),
        ("Gross;VGM", "20000;23780", 23780),
        ("Gross;VGM", "20000;0", 20000),
        ("Gross;VGM", "20000;Y", 20000),
        ("Tare weight;Net weight;Max gross", "2200;18000;30480", None),
        ("Weight", "0", None),
        ("Weight", "N/A", None),
        ("Weight", "-5", None),
    ],
)
def test_weights(tmp_path, titles, values, kilograms):
    assert box(tmp_path, titles, values).kilograms == kilograms


@pytest.mark.parametrize(
    ("titles", "values", "reefer", "temperature"),
    [
        ("Temp", "-18", True, -18),
        ("Temp", "18-", True, -18),
        ("Set point", "+2,5 °C", True, 2.5),
        ("Temp (°F)", "0", True, -17.8),
        ("Temp Required (C)", "0", True, 0),
        ("Reefer temp", "41F", True, 5),
        ("Temp;Temp unit", "41;FAH", True, 5),
        ("Reefer", "−20", True, -20),
        ("Reefer", "-1", True, -1),
        ("Reefer", "Y", True, None),
        ("Reefer", "NOR", False, None),
        ("Reefer;Temp", "N;0", False, None),
        ("Size;Temp", "22G1;0", False, None),
        ("Size", "45R1", False, None),
        ("Temp", "999", False, None),
    ],
)
def test_reefers(tmp_path, titles, values, reefer, temperature):
    found = box(tmp_path, titles, values)
    assert (found.reefer, found.temperature) == (reefer, temperature)


@pytest.mark.parametrize(
    ("titles", "values", "hazards"),
    [
        ("IMO class;UN No.", "3;UN 1263", [("3", "1263")]),
        ("IMDG;UNDG", "3, 6.1;1263/2810", [("3", "1263"), ("6.1", "2810")]),
        ("Class;UN", "8;1760 3264", [("8", "1760"), ("8", "3264")]),
        ("DG class;UN", "1.4S;12", [("1.4S", "0012")]),
        ("Hazards", "2,1/UN1950", [("2.1", "1950")]),
        ("DG;DG class", "Y;9", [("9", "")]),
        ("DG", "Y", [("", "")]),
        ("DG;UN", "N;-", []),
        ("IMO", "9321483", []),
        ("Class", "2", []),
    ],
)
def test_dangerous_goods(tmp_path, titles, values, hazards):
    assert box(tmp_path, titles, values).hazards == tuple(Hazard(*hazard) for hazard in hazards)


@pytest.mark.parametrize(
    ("titles", "values", "oversize", "overhang"),
    [
        *(("OOG", nothing, False, None) for nothing in ("N/A", "NIL", "No", "-", "0.0", "0/0/0", "IG", "none")),
        *(("OOG", flag, True, None) for flag in ("Y", "x", "1", "OH", "OH/OW", "30/0/0")),
        ("OOG", "OH 30 cm, OWL 12", True, Overhang(top=0.3, left=0.12)),
        ("OOG_HEIGHT;OOG_LEFT;OOG_RIGHT", "30;0;12", True, Overhang(top=0.3, right=0.12)),
        ("Over height (m);Over length fore (mm)", "1;250", True, Overhang(top=1, front=0.25)),
        ("OH;OL;OR", "0;15;15", True, Overhang(left=0.15, right=0.15)),
        ("OH;OW;OL", "0;40;0", True, None),
        ("OH;OW;OL", "0;0;0", False, None),
        ("OOG (Y/N)", "Y", True, None),
        ("Special", "OOG", True, None),
        ("Height;Width", "259;244", False, None),
    ],
)
def test_out_of_gauge(tmp_path, titles, values, oversize, overhang):
    found = box(tmp_path, titles, values)
    assert (found.oversize, found.overhang) == (oversize, overhang)


@pytest.mark.parametrize(
    ("title", "value", "full"),
    [
        ("F/E", "F", True),
        ("Frght Kind", "MTY", False),
        ("Status", "L", True),
        ("Empty", "Y", False),
        ("Laden", "N", False),
    ],
)
def test_full_or_empty(tmp_path, title, value, full):
    assert box(tmp_path, title, value).full is full


def test_ports_operator_and_the_best_size(tmp_path):
    found = box(tmp_path, "Size;ISO;Line Op;POL;POD", "40;45G1;PAP;Hamburg (DEHAM);nl rtm")
    assert (found.size, found.operator, found.loaded_at, found.bound_for) == ("45G1", "PAP", "DEHAM", "NLRTM")


def test_a_value_that_is_not_understood_is_named(tmp_path):
    notes = Notes()
    box(tmp_path, "Weight", "21 stone", notes)
    assert notes.lines() == ["Values in column 'Weight' that are not understood: 1 ('21 stone' in row 2)"]
