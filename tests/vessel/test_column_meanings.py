"""What a column holds, by its title, its values and the other columns. Rows are written between semicolons."""

import re

import pytest

from portapp.tables.importing.layout import parse_column_choices
from solvers import InputError
from tests.vessel.ships import Unit, counts, imported, plan, warned
from tests.vessel.tables import A, B, C, moves, read, table

OFF_AND_ON = ["discharge 0020182", "load 0060104"]
BOTH_OFF = ["discharge 0020182", "discharge 0060104"]
BOTH_ON = ["load 0020182", "load 0060104"]


@pytest.mark.parametrize(
    "text",
    [
        f"Container,Bay,Slot,Tier,Move; {A},2,01,82,D; {B},6,01,04,L",
        f"Container,Bay,Row,Slot,Move; {A},2,01,82,D; {B},6,01,04,L",
        f"Container,Slot,Row,Tier,Move; {A},2,01,82,D; {B},6,01,04,L",
        f"Container,Bay,Row,Level,Move; {A},2,01,82,D; {B},6,01,04,L",
        f"Container,Bay,Position,Move; {A},2,182,D; {B},6,0104,L",
        f"Container,Bay,Slot,Move; {A},2,020182,D; {B},6,060104,L",
        f"Pos.,Container,Stowage,Move; 1,{A},020182,D; 2,{B},060104,L",
        f"Container,Slot,Cell,Move; {A},MSC,020182,D; {B},HLC,060104,L",
        f"Container,Location,Stow Loc,Move; {A},1A10A01,020182,D; {B},2B04C02,060104,L",
        f"Container,Yard position,Vessel position,Move; {A},100204,020182,D; {B},120302,060104,L",
        f"Container,Block,Bay,Row,Tier,Cell,Move; {A},A,31,4,1,020182,D; {B},B,17,2,3,060104,L",
        f"Container,Stowage,,,Move; ,Bay,Row,Tier,; {A},2,1,82,D; {B},6,1,4,L",
        f",Yard,,,Vessel,,,; Container,Bay,Row,Tier,Bay,Row,Tier,Move; {A},31,4,1,2,1,82,D; {B},17,2,3,6,1,4,L",
        f"Container,Stowage,Move; No.,Position,Type; {A},020182,D; {B},060104,L",
        f"ID,Unit,Cell,Move; 1,{A},020182,D; 2,{B},060104,L",
        f"Containers,Cell,Moves; {A},020182,D; {B},060104,L",
        f"Container,Cell,Status; {A},020182,Import; {B},060104,Export",
        f"Container,Cell,Status; {A},020182,I; {B},060104,E",
        f"Container,Cell,Type; {A},020182,D; {B},060104,L",
        f"Container,Cell,Status,Type; {A},020182,L,D; {B},060104,E,L",
        f"Container,Cell,Type,Move; {A},020182,D,Discharge; {B},060104,R,Load",
        f"Container,Cell,Category,Move Kind; {A},020182,Transship,DSCH; {B},060104,Storage,LOAD",
        f"Container,Cell,Category,L/D; {A},020182,GEN,D; {B},060104,DG,L",
        f"Move,Container,Cell,Operation; 1,{A},020182,D; 2,{B},060104,L",
        f"Container,Cell,Discharge,Load; {A},020182,x,; {B},060104,,x",
        f"Container,Cell,Discharge,Load,Shift; {A},020182,1,0,2; {B},060104,0,1,3",
        f"Container,Cell,Move,Shift; {A},020182,D,1; {B},060104,L,1",
        "Cell,Move,Shift; 020182,D,Night; 060104,L,Day",
        f"Container,Cell,Move,Restow; {A},020182,D,N; {B},060104,L,N",
        f"Container,Cell,Move,Laden; {A},020182,D,Y; {B},060104,L,N",
        f"Container,Cell,Move,Load; {A},020182,D,Full; {B},060104,L,Empty",
        f"Container,Cell,Löschen,Laden; {A},020182,x,; {B},060104,,x",
        f"Container,Cell,Load,Discharge; {A},020182,DEHAM,NLRTM; {B},060104,NLRTM,GBFXT",
        f"Container,Cell,From,To; {A},020182,DEHAM,NLRTM; {B},060104,NLRTM,GBFXT",
        f"Container,Cell,Load,Discharge; ,,Port,Port; {A},020182,DEHAM,NLRTM; {B},060104,NLRTM,GBFXT",
        f"Container,Cell,POL,POD,Destination; {A},020182,DEHAM,NLRTM,CHBSL; {B},060104,NLRTM,GBFXT,NLRTM",
        f"Kasten,Wo,Her,Hin; {A},020182,DEHAM,NLRTM; {B},060104,NLRTM,GBFXT",
        f"{A},02-01-82,Discharge; {B},06-01-04,Load",
        f"Unit Nbr,Kind,From,To; {A},DSCH,V-GH-071-020182,Y-QS-1A10A01; {B},LOAD,T-TRUCK7,V-GH-071-060104",
        f"Unit Nbr,From Position,To Position; {A},B020182,1A10A01; {B},2B04C02,B060104",
        f"Unit Nbr,Move,From,To; {A},Discharge,020182,100204; {B},Load,120302,060104",
        f"Unit,Kind,From,To; {A},DSCH,V-X1-020182,Y-A1; {C},Yard Shift,Y-A1,Y-A2; {B},LOAD,V-Z9-100182,V-X1-060104",
        f"Unit,From,To; {A},V-X1-020182,Y-A1; {C},Y-A1,Y-A2; {B},Y-A3,V-X1-060104",
        f"Container,Arrival position,Departure position; {A},020182,; {C},100182,100182; {B},,060104",
        f"Container,Discharge,Load; {A},020182,; {B},,060104",
        f'Container,Cell,Move; {A},="020182",D; {B},6.1.4,L; {C},100182,Cancelled',
        f"Container,Cell; DISCHARGE (1); {A},020182; Remain on board; {C},100182; LOAD,1 unit; {B},060104",
        f"Container,Cell; POL: DEHAM,POD: NLRTM; {A},020182; POL:,NLRTM,POD:,GBFXT; {B},060104",
        f"Container,Row,Tier,Move; Bay 02; {A},1,82,D; Bay 06; {B},1,4,L",
        f"Bay 02; Container,Row,Tier,Move; {A},1,82,D; Bay 06; Container,Row,Tier,Move; {B},1,4,L",
        f"Container,Cell,Move; Bay 02,,; {A},020182,D; Reefers; {B},060104,L",
        "Cell; Discharge; 020182; Load; 060104",
        f"Container,Cell,Move,Status; {A},020182,D,OK; {B},060104,L,OK; {C},100182,L,Cancelled",
        f"Container,Cell,Move; MSC; {A},020182,D; Page 1 of 2,,Monday; QC2; {B},060104,L; Count:,2,",
        f"Container,Cell,POL,POD,T/S port; {A},020182,DEHAM,USNYC,NLRTM; {B},060104,NLRTM,GBFXT,",
        f"Container,Cell,Load port,POL,POD; {A},020182,Hamburg,DEHAM,NLRTM; {B},060104,Rotterdam,NLRTM,GBFXT",
    ],
)
def test_lists_of_one_discharge_and_one_load(tmp_path, text):
    assert moves(tmp_path, table(text)) == OFF_AND_ON


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"Discharge list; Container,Cell,Status; {A},020182,E; {B},060104,E", BOTH_OFF),
        (f"Discharge list; Container,Cell,Status; {A},020182,L; {B},060104,E", BOTH_OFF),
        (f"Discharge list; Container,Cell,Status; {A},020182,Loaded; {B},060104,Loaded", BOTH_OFF),
        (f"Discharge list; Port of loading: Hamburg; Container,Cell; {A},020182; {B},060104", BOTH_OFF),
        (f"Discharge list; Container,Cell,Category; {A},020182,Import; {B},060104,Transship", BOTH_OFF),
        (f"Discharge list; Container,Cell,POL; {A},020182,DEHAM; {B},060104,BEANR", BOTH_OFF),
        (f"Discharge list; Container,Cell,Category,POD; {A},020182,Import,NLRTM; {B},060104,T/S,NOBGO", BOTH_OFF),
        (f"Container,Cell,Category,POL,POD; {A},020182,Export,NLRTM,GBFXT; {B},060104,T/S,NOBGO,GBFXT", BOTH_ON),
        (f"Discharge list; Container,Cell,ROB; {A},020182,N; {C},100182,Y; {B},060104,", BOTH_OFF),
        (f"Load list; Container,Cell,Cancelled (Y/N); {A},020182,N; {C},100182,Y; {B},060104,N", BOTH_ON),
        (f"Arrival plan; Container,Cell,POL,POD; {A},020182,,NLRTM; {B},060104,,NLRTM; {C},100182,NLRTM,X", BOTH_OFF),
        (f"Arrival: 2 March; Container,Cell,POL,POD; {A},020182,NLRTM,GBFXT; {B},060104,NLRTM,GBFXT", BOTH_ON),
        (f"Load list; Container,Cell,Type; {A},020182,D; {B},060104,R", None),
        (f"Load list; Container,Cell,POD; {A},020182,GBFXT; {B},060104,USNYC", BOTH_ON),
        (f"Load list; Container,Cell,POL; {A},020182,NLRTM; {C},100182,DEHAM; {B},060104,NLRTM", BOTH_ON),
        (f"Unit,Current position,Planned position; {A},Y-QS-1A,V-X1-020182; {B},Y-QS-2A,V-X1-060104", BOTH_ON),
        (f"Move,Container,Cell; Load,{A},020182; ,{B},060104", BOTH_ON),
    ],
)
def test_titles_and_letters(tmp_path, text, expected):
    if expected:
        assert moves(tmp_path, table(text)) == expected
    else:
        with pytest.raises(InputError, match="may say what is done, or"):
            moves(tmp_path, table(text))


@pytest.mark.parametrize(
    "text",
    [
        f"Container,Move,Position,New position; {A},Restow,020184,140682",
        f"Container,Old cell,New cell; {A},020184,140682",
        f"Unit,Move Kind,From,To; {A},Shift O.B.,V-X1-020184,V-X1-140682",
        f"Unit,Move,From,To; {A},Restow,Y-A1,V-X1-140682; {A},Restow,V-X1-020184,Y-A1",
        f"Container,From,,,To,,; ,Bay,Row,Tier,Bay,Row,Tier; {A},2,1,84,14,6,82",
        f"Container,Cell,Restow to; {A},020184,140682",
    ],
)
def test_a_restow_goes_to_its_new_cell(tmp_path, text):
    assert moves(tmp_path, table(text)) == ["restow 0020184", "restow 0140682"]


LEVELS = {"discharge 2 deck": 12, "discharge 2 hold": 20, "load 2 deck": 8, "load 2 hold": 16, "load 6 hold": 5}


@pytest.mark.parametrize(
    "text",
    [
        "Bay,Disch O/D,Disch U/D,Load O/D,Load U/D; 2,12,20,8,16; 6,0,0,0,5",
        "Bay,DischDeck,DischHold,OD load,UD load,Total; 2,12,20,8,16,56; 6,-,-,-,5,5",
        "Bay,Discharge,,,Load,,; ,Deck,Hold,Total,Deck,Hold,Total; 2,12,20,32,8,16,24; 6,,,,,5,5",
        ",On deck,,Under deck,; Bay,Disch,Load,Disch,Load; 2,12,8,20,16; 6,0,0,0,5",
        "Bay,Deck,,Hold,; ,D,L,D,L; 2,12,8,20,16; 6,0,0,0,5",
        "Bay,Disch,,,,Load,,,; ,O/D,,U/D,,O/D,,U/D,; ,20,40,20,40,20,40,20,40; 2,2,10,5,15,8,0,6,10; 6,,,,,,,5,",
        "Bay,Level,Discharge,Load; 02,O/D,12,8; ,U/D,20,16; ,Total,32,24; 06,U/D,0,5; ,,32,29",
        "Load,Discharge,Level,Bay; 8,12,Deck,02; 16,20,Hold,; 5,0,Hold,06",
        "Bay,Disch O/Deck,Disch U/Deck,Load A/D,Load B/D; 2,12,20,8,16; 6,0,0,0,5",
        "Bay,O/D U/D,Discharge,Load; 2,O,12,8; 2,U,20,16; 6,U,0,5",
        "Bay,,Discharge,Load; 02,Deck,12,8; ,Hold,20,16; 06,Hold,0,5",
        "Bay,Discharge,Load; 02 O/D,12,8; 02 U/D,20,16; 06 (hold),0,5",
        "Bay,Discharge,Load; On deck; 02,12,8; Under deck; 02,20,16; 06,0,5",
        "Level,Discharge,Load; Bay 02; Deck,12,8; Hold,20,16; Bay 06; Hold,0,5",
        "Bay,Deck,Hold; Discharge; 02,12,20; Load; 02,8,16; 06,0,5",
        "Bay,Move,Deck,Hold; 02,Discharge,12,20; ,Load,8,16; 06,Load,0,5",
        "Move,Bay,Level,Qty; Discharge,02,D,12; ,02,H,20; Load,02,D,8; ,02,H,16; ,06,H,5",
        "Voyage 7; Bay,,02,06,Total; Discharge,Deck,12,0,12; ,Hold,20,0,20; Load,Deck,8,0,8; ,Hold,16,5,21",
        "Bay,02,,06,; ,Deck,Hold,Deck,Hold; Discharge,12,20,0,0; Load,8,16,0,5",
        ",Bay 06,Bay 02; Disch O/D,0,12; Disch U/D,0,20; Load O/D,0,8; Load U/D,5,16; Total,5,56",
    ],
)
def test_summaries_with_deck_and_hold(tmp_path, text):
    assert sums(tmp_path, text) == LEVELS


def sums(tmp_path, text, **columns):
    found = {}
    for box in read(tmp_path, table(text), **columns):
        key = f"{box.action} {box.cell.bay} {box.cell.level or ''}".strip()
        found[key] = found.get(key, 0) + 1
    return found


PLAIN = {"discharge 2": 20, "load 2": 15, "discharge 6": 30}


@pytest.mark.parametrize(
    "text",
    [
        "Seq,Crane,Shift,Hatch,Bay,Discharge,Load,Weight,TEU,Hours; 1,1,1,1,2,20,15,70,60,1; 2,2,2,2,6,30,0,61,52,1",
        "No.,Bay,Discharge,Load,Hatch covers,Total; 1,2,20,15,2,37; 2,6,30,0,4,34",
        "Bay,QC,Discharge,Load,Shift; 2,1,20,15,1; 6,2,30,0,2",
        "Bay,Discharge,Load,Shift; 2,20,15,Day; 6,30,0,Night",
        "Bay,D,L; 2,20,15; 6,30,0",
        "Bay,Discharge,,Load,; ,MSC,ONE,MSC,ONE; 2,5,15,7,8; 6,10,20,0,0",
        "Bay,Discharge,Load,Load GBFXT,Load USNYC; 2,20,15,7,8; 6,30,0,0,0",
        "Bay,Löschen,Laden; 2,20,15; 6,30,0",
        "Position,Import,Export,Load (t); 2,20,15,300; 6,30,0,0",
        "Bay,Disch 20,Disch 40,Disch full,Disch MT,Load; 2,5,15,18,2,15; 6,10,20,30,0,0",
        "Bay,Disch 20 F,Disch 40 F,Disch MT,Load; 2,5,13,2,15; 6,10,20,0,0",
        "Bay,Discharge,Load,20',40'; 2,20,15,5,30; 6,30,0,10,20",
        "Bay,Type,20,40; 2,Discharge,5,15; 2,Load,15,0; 6,Discharge,10,20",
        "Bay,Move,Laden,Empty; 2,D,18,2; 2,L,15,0; 6,D,10,20",
        "Bay,Move,Containers; 2,D,20; 2,L,15; 6,D,30",
        "Bay,Discharge,Load; 01(02)03,20,15; 05(06),30,0",
        "Move,02,06; Discharge,20,30; Load,15,0",
        "Bay,Inbound,Outbound; 2,20,15; 6,30,0",
        "Discharge,Load; Bay 02; 20,15; Bay 06; 30,0",
        "Container,Bay,Move,Qty; TBN,2,D,20; TBN,2,L,15; TBN,6,D,30",
    ],
)
def test_summaries_by_bay(tmp_path, text):
    assert sums(tmp_path, text) == PLAIN


def test_shifts_that_count_restows(tmp_path):
    assert sums(tmp_path, "Bay,Discharge,Load,Shift; 2,20,15,0; 6,30,0,2") == PLAIN | {"restow 6": 2}
    in_total = sums(tmp_path, "Bay,Discharge,Load,Shift,Total; 2,20,15,1,36; 6,30,0,2,32")
    assert in_total == PLAIN | {"restow 2": 1, "restow 6": 2}


def test_rows_that_the_ports_leave_on_board_are_named(tmp_path):
    text = table(f"Load list; Container,Cell,POL,POD; {A},020182,NLRTM,GBFXT; {B},060104,NOBGO,GBFXT")
    assert warned(imported(tmp_path, text, ports=["NLRTM"]), f"since they name other ports: 1 ({B})")


def test_the_halves_of_a_restow_may_come_in_any_order(tmp_path):
    (box,) = read(tmp_path, table(f"Container,Cell,Move; {A},140682,Restow load; {A},020182,Restow discharge"))
    assert (box.action, str(box.cell), str(box.new_cell)) == ("restow", "0020182", "0140682")


def test_a_verified_weight_in_a_list_outranks_the_plans(tmp_path):
    result = imported(tmp_path, plan([Unit("0020182", A)]), table(f"Container,Cell,Move,VGM; {A},020182,D,30000"))
    assert result.instance.tasks[0].containers[0].weight == 30


@pytest.mark.parametrize(
    ("column", "text"),
    [
        ("T/S", "Bay,Discharge,Load,T/S; 2,20,15,4; 6,30,0,7"),
        ("Reefer", "Bay,Discharge,Load,Reefer; 2,20,15,4; 6,30,0,1"),
        ("Disch reefer", "Bay,Discharge,Load,Disch reefer; 2,20,15,4; 6,30,0,1"),
        ("Empties", "Bay,Discharge,Load,Empties; 2,20,15,4; 6,30,0,1"),
        ("Shift", "Bay,Discharge,Load,Shift; 2,20,15,1; 6,30,0,2"),
        ("Laden", "Bay,Discharge,Load,Laden; 2,20,15,30; 6,30,0,22"),
        ("Total", "Bay,Discharge,Load,Total; 2,20,15,70; 6,30,0,41"),
        ("Size", "Bay,Discharge,Load,Size; 2,20,15,12; 6,30,0,7"),
        ("4", "Bay,Discharge,Load,; 2,20,15,4; 6,30,0,7"),
    ],
)
def test_unread_numbers_in_a_summary_are_a_question(tmp_path, column, text):
    with pytest.raises(InputError, match=rf"column '?{column}'? .*--column ignore=\"?{column}"):
        sums(tmp_path, text)
    assert sums(tmp_path, text, ignore=column) == PLAIN


def test_moves_beside_restows_are_planned(tmp_path):
    assert counts(imported(tmp_path, "Bay,Moves,Restows\n2,10,1\n").instance) == {"discharge": 10, "restow": 2}


def test_a_number_of_oversize_containers_in_a_summary(tmp_path):
    assert sum(box.oversize for box in read(tmp_path, "Bay,Load,OOG\n2,10,3\n", oversize="OOG")) == 3


def test_an_answer_drops_no_other_count(tmp_path):
    text = "Bay,Disch 20,Disch 40,T/S,Load; 2,5,11,4,15; 6,10,13,7,0"
    assert sums(tmp_path, text, discharge="T/S") == PLAIN
    text = "Bay,Discharge,T/S,Load; 2,16,4,15; 6,23,7,0"
    with pytest.raises(InputError, match="column 'Discharge'") as question:
        sums(tmp_path, text, discharge="T/S")
    assert "--column discharge=Discharge" in str(question.value)
    assert sums(tmp_path, text, **parse_column_choices(["discharge=T/S", "discharge=Discharge"])) == PLAIN
    assert sums(tmp_path, text, discharge="2,3") == PLAIN


REFUSED = {
    "column 'Disch IMO' seems to count moves": "Bay,Disch IMO,Disch OOG,Load; 2,3,1,4",
    "column 'Disch MSC' seems to count moves": "Bay,Disch 20,Disch 40,Disch MSC,Disch ONE; 2,3,1,2,2",
    "column 'Load (TEU)' seems to count moves": "Bay,Discharge,Load (TEU); 2,3,4",
    "column 'T/S' holds numbers": "Bay,Tier,Discharge,T/S; 2,82,4,3; 2,04,3,1",
    "may be the work shift": "Bay,Load,Shift; 2,3,1; 6,1,; 10,1,2; 14,1,",
    "side by side": "Bay,Load,,Bay,Load; 2,1,,10,3",
    "but the title says discharge": f"Discharge list; Container,Cell,Category; {A},020182,E",
    "--column discharge_deck=Disch": "Bay,Disch,Disch U/D; 2,12,20",
    "holds only E": f"Container,Cell,Status; {A},020182,E",
    "holds only L": f"Container,Cell,Status; {A},020182,L",
    "holds numbers that are no cells": f"Container,Bay,Slot,Move; {A},22,03,D",
    "'14' is not the bay of cell 020182": f"Container,Bay,Cell,Move; {A},14,020182,D",
    "holds cells, and so does another": f"Container,Wo,Wohin; {A},020182,060182",
    "holds ports": f"Container,Cell,Port; {A},020182,NLRTM",
    "row 2 says load, but its positions lead off the ship": f"Unit,Move,From,To; {A},Load,V-X1-020182,Y-A1",
    "several vessels (X1, Z9)": f"Unit,From,To; {A},V-X1-020182,Y-A1; {B},V-Z9-020182,Y-A1",
    "row 3, column 'To': 'V-X1' is no cell": f"Unit,From,To; {A},Y-A2,V-X1-020182; {B},Y-A1,V-X1",
    "row 4, column 'Bay': an empty cell": "Bay,Discharge,Load; 2,3,4; 6,1,1; ,5,9",
    "row 3, column 'Cell': an empty cell": f"Container,Cell,Move; {A},020182,D; {B},,; {C},060182,D",
    "column 3, row 'Load': 'x' is not a whole number": "Bay,02,06,10; Discharge,1,2,3; Load,4,x,6",
    "row 3 is the header of a second table": "Bay,Discharge; 2,3; Bay,Load; 2,4",
    "'TBA' is not a whole number": "Bay,Discharge,Load; 2,3,TBA; 6,1,1",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_disagrees_is_asked_about(tmp_path, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(tmp_path, table(REFUSED[cause]))


def test_a_column_that_is_known_by_its_values_gets_a_note(tmp_path):
    result = imported(tmp_path, table(f"Kasten,Wo,Art,Move; {A},020182,45G1,D"))
    assert all(warned(result, f"read as {role!r}") for role in ("Container", "Cell", "Size type"))


def test_a_titled_list_suggests_its_own_port(tmp_path):
    text = table(f"Discharge list; Container,Cell,POL,POD; {A},020182,DEHAM,NLRTM")
    assert [task.type for task in imported(tmp_path, text).instance.tasks] == ["discharge"]


def test_special_cargo_of_a_row_with_both_moves_gets_a_note(tmp_path):
    result = imported(
        tmp_path, "Bay,Discharge,Load,OOG\n2,5,10,3\n6,0,4,1\n", columns=parse_column_choices(["oversize=OOG"])
    )
    assert warned(result, "do not say which moves are oversize, so their first ones are taken to be: 1 (")


def test_a_list_of_jobs_is_pointed_to_its_own_import(tmp_path):
    with pytest.raises(InputError, match="--into INSTANCE"):
        imported(tmp_path, "Job,Carrier,Arrival\nj1,truck,06:15\n")
