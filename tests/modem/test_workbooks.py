"""Excel workbooks go through the same reader, and under the same rule, as text."""

import datetime

import pytest
from one_curve import INDEX, PER, SNR_DB, assert_is_the_curve
from openpyxl.styles import Font
from pytest import approx
from typed_workbooks import book, edited, saved

from coopamc.cli import main
from coopamc.modem.files import opening
from coopamc.modem.files.reader import read_with_account

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
POINTS = [list(point) for point in zip(SNR_DB, PER, strict=True)]
CURVE = [["snr_db", "per"], *POINTS]
TABLE = [["mode", "rate", "snr_db", "per"], *(["A", 2, *point] for point in POINTS)]
OTHER_TABLE = [["mode", "rate", "snr_db", "per"], ["B", 1, 2, 0.5], ["B", 1, 3, 0.01]]


def changed(rows, **cells):
    workbook = book(Data=rows)
    for address, value in cells.items():
        workbook["Data"][address] = value
    return workbook


@pytest.mark.parametrize(
    "rows",
    [
        TABLE,
        [[], [None, "My modem; take 2"], [], *([None, *row] for row in TABLE)],
        [["MCS", "Rate\n(bit/symbol)", "SNR\n(dB)", "BLER"], *TABLE[1:]],
        [[str(cell).replace(".", ",") for cell in row] for row in TABLE],
        [[",".join(map(str, row))] for row in TABLE],
        [[*TABLE[0], "date"], *([*row, datetime.date(2020, 1, 2)] for row in TABLE[1:])],
    ],
    ids=["plain", "with a title", "wrapped", "numbers as text", "never split", "with dates"],
)
def test_a_table_on_a_sheet(read, rows):
    assert_is_the_curve(read(saved(book(Data=rows))))


def test_the_other_layouts(read):
    assert_is_the_curve(read(saved(book(Data=[["SNR (dB)", "A"], *POINTS])), rates=[2]))
    assert_is_the_curve(read(INDEX, saved(book(Data=POINTS))))
    coefficients = [["mode", "rate", "a", "g"], ["A", "1/2", 274.723, 25 / 3]]
    table = read(saved(book(Data=coefficients)), model="fit")
    assert [*table.rate, *table.a, *table.g] == approx([0.5, 274.723, 25 / 3], rel=1e-15)


def test_an_accent_may_be_stored_in_either_way(read):
    assert read(saved(changed(TABLE, A2="\u00e9", A3="e\u0301", A4="\u00e9"))).names == ("\u00e9",)


def test_a_line_in_a_message_is_the_row_of_the_sheet(read):
    with pytest.warns(UserWarning, match="line 7: skipped"):
        assert_is_the_curve(read(saved(book(Data=[[], [], *TABLE, ["A", 2, 9, "#N/A"]]))))


@pytest.mark.parametrize("heading", ["PER", "PER (%)"])
@pytest.mark.parametrize(
    ("shown_as", "factor"), [("0.0%", 1), ('0.0"%"', 100), (r"0.0\%", 100), ("0.0%_)", 1)]
)
def test_a_cell_that_shows_a_percentage_is_divided_once(read, heading, shown_as, factor):
    workbook = book(Data=[["snr_db", heading], *([snr, per * factor] for snr, per in POINTS)])
    for cell in workbook["Data"]["B"]:
        cell.number_format = shown_as
    assert_is_the_curve(read(INDEX, saved(workbook)))


def test_a_formula_gives_its_stored_result(read):
    workbook = changed(TABLE, D3="=25/500")
    assert_is_the_curve(read(saved(workbook, b"<v/>", b"<v>0.05</v>")))
    for stored in (b"<v/>", b"<v>0</v>"):
        with pytest.raises(ValueError, match="sheet 'Data': the formula in D3 has no stored"):
            read(saved(workbook, b"<v/>", stored))


def test_a_formula_that_gave_an_empty_text_is_a_blank(read):
    workbook = changed([*TABLE, ["A", 2, 9]], D5='=""')
    with pytest.warns(UserWarning, match="line 5: skipped"):
        assert_is_the_curve(read(saved(workbook, b'<c r="D5"', b'<c r="D5" t="str"')))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"B2": datetime.date(2020, 1, 2)}, "line 2: rate must be .* makes a date of 1/2"),
        ({"D3": "#DIV/0!"}, "line 3: per must be a number .* '#DIV/0!'"),
        ({"A3": "#REF!"}, "line 3: mode is #REF!"),
        ({"D3": True}, "line 3: per must be a number"),
        ({"XFD900": "far"}, "its cells span A1:XFD900; the limit is 1,000,000 cells"),
    ],
)
def test_a_cell_that_cannot_be_used(read, cells, message):
    with pytest.raises(ValueError, match=message):
        read(saved(changed(TABLE, **cells)))


def test_a_name_that_became_a_date_is_told(read):
    date = datetime.date(2020, 1, 2)
    with pytest.warns(UserWarning, match="line 2: the mode's name is a date"):
        read(saved(changed(TABLE, A2=date, A3=date, A4=date)))


def test_a_merged_name_and_rate_hold_for_all_their_rows(read):
    workbook = book(Data=[["Results"], *TABLE])
    for cells in ("A1:D1", "A3:A5", "B3:B5"):
        workbook["Data"].merge_cells(cells)
    assert_is_the_curve(read(saved(workbook)))


def test_a_merged_heading_holds_for_the_columns_below_it(read):
    points = ([snr, 90 * per, 100 * per] for snr, per in POINTS)
    workbook = book(Data=[["SNR (dB)", "PER (%)"], [None, "B", "A"], *points])
    for cells in ("A1:A2", "B1:C1"):
        workbook["Data"].merge_cells(cells)
    table = read(saved(workbook), rates=[2.1, 2])
    assert_is_the_curve(table)
    assert table.names == ("PER (%) A", "PER (%) B")


def test_empty_and_hidden_sheets_and_notes_are_passed_over(tmp_path):
    notes = [["Measured in May"], ["Packet length", 1080]]
    workbook = book(Empty=[], Notes=notes, Old=OTHER_TABLE, Data=TABLE)
    workbook["Old"].sheet_state = "hidden"
    workbook.save(path := tmp_path / "modes.xlsx")
    table, account = read_with_account(path, "measured", None, None, None, None)
    assert_is_the_curve(table)
    assert account.startswith("In modes.xlsx (sheet 'Data'):")


def test_several_tables_are_named_and_one_can_be_chosen(read):
    content = saved(book(Soft=TABLE, Notes=[["none"]], Hard=OTHER_TABLE))
    with pytest.raises(ValueError, match=r"several sheets hold a table: 'Soft', 'Hard'\. Choose"):
        read(content)
    assert read(content, sheet="Hard").names == ("B",)
    with pytest.raises(ValueError, match="no sheet 'hard'; it has 'Soft', 'Notes', 'Hard'"):
        read(content, sheet="hard")
    with pytest.raises(TypeError, match="sheet must be a str"):
        read(content, sheet=0)
    with pytest.raises(ValueError, match="sheet is for an Excel workbook"):
        read("mode,rate,a,g\nA,1,90,3.5\n", sheet="Soft")


def test_the_modes_command_reads_the_sheet_that_is_named(tmp_path, capsys):
    path = tmp_path / "modes.xlsx"
    book(Soft=TABLE, Hard=OTHER_TABLE).save(path)

    assert main(["modes", str(path)]) == 1
    assert "--sheet" in capsys.readouterr().err

    for sheet, mode in (("Soft", "A"), ("Hard", "B")):
        assert main(["modes", str(path), "--sheet", sheet]) == 0
        printed = capsys.readouterr().out
        assert f"(sheet '{sheet}')" in printed
        assert printed.splitlines()[-1].split()[0] == mode

    assert main(["modes", str(path), "--sheet", "Medium"]) == 1
    assert "no sheet 'Medium'; it has 'Soft', 'Hard'" in capsys.readouterr().err


def test_a_sheet_with_a_fault_is_not_passed_over(read):
    with pytest.raises(ValueError, match="several sheets"):
        read(saved(book(Data=TABLE, New=[["=1+1", "=2+2"]])))
    with pytest.raises(ValueError, match="no visible sheet holds a table; it has 'One', 'Two'"):
        read(saved(book(One=[], Two=[])))


def test_an_index_names_a_sheet_for_each_mode(read):
    member = saved(book(Slow=CURVE, Fast=[["snr_db", "per"], [12, 0.5], [13, 0.01]]))
    table = read("mode,rate,file,sheet\nA,2,curve.dat,Slow\nB,3,curve.dat,Fast\n", member)
    assert_is_the_curve(table)
    assert table.points[1].snr_db.tolist() == [12, 13]
    with pytest.raises(ValueError, match=r"line 2 names 'curve\.dat': several .* headed sheet"):
        read(INDEX, member)


def test_the_limits_hold_before_anything_is_unpacked(read):
    workbook = book(Data=TABLE)
    workbook["Data"].merge_cells("A2:A4")
    with pytest.raises(ValueError, match="merges or links 2,000,000 cells; the limit is"):
        read(saved(workbook, b"A2:A4", b"A1:B1000000"))
    padding = b" " * opening.MAX_UNPACKED_WORKBOOK_BYTES
    with pytest.raises(ValueError, match=r"unpacked, the workbook has .* limit is 10,000,000"):
        read(saved(workbook, b"<sheetData>", b"<sheetData>" + padding))


def test_a_damaged_workbook(read):
    whole = saved(book(Data=TABLE))
    for content in (whole[: len(whole) // 2], saved(book(Data=TABLE), b"</row>", b"")):
        with pytest.raises(ValueError, match="damaged"):
            read(content)


@pytest.mark.parametrize("shown_as", ["0.00_%", "0.00*%"])
def test_a_blank_as_wide_as_a_percent_sign_is_no_percentage(read, shown_as):
    workbook = book(Data=[["snr_db", "PER (%)"], *([snr, 100 * per] for snr, per in POINTS)])
    for cell in workbook["Data"]["A"] + workbook["Data"]["B"]:
        cell.number_format = shown_as
    assert_is_the_curve(read(INDEX, saved(workbook)))


@pytest.mark.parametrize("address", ["D1048576", "XFD900"])
def test_a_formatted_empty_cell_is_no_data(read, address):
    workbook = changed(TABLE, D3="=25/500")
    workbook["Data"][address].font = Font(bold=True)
    assert_is_the_curve(read(saved(workbook, b"<v/>", b"<v>0.05</v>")))


def test_a_formula_that_really_gives_0(read):
    as_a_script_writes = saved(changed([*TABLE, ["A", 2, 9]], D5="=0/500"), b"<v/>", b"<v>0</v>")
    with pytest.raises(ValueError, match=r"D5 has no stored result but 0.* or type the values"):
        read(as_a_script_writes)
    calculated = edited(as_a_script_writes, b'fullCalcOnLoad="1"', b"")
    assert read(calculated).points[0].per.tolist() == [*PER, 0]


def test_the_main_part_may_have_another_name(read):
    assert_is_the_curve(read(saved(book(Data=TABLE), b"workbook.xml", b"workbook2.xml")))


def test_strict_open_xml_is_refused_by_name(read):
    usual = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
    with pytest.raises(ValueError, match="Strict Open XML; save it as an ordinary workbook"):
        read(saved(book(Data=TABLE), usual, b"purl.oclc.org/ooxml/spreadsheetml/main"))
