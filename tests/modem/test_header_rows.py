"""All that stands above a column counts, in text files and workbooks alike."""

import pytest
from one_curve import INDEX, PER, SNR_DB, assert_is_the_curve, rows
from pytest import approx
from typed_workbooks import book, saved

from coopamc.modem.files.headings import PER_NAMES

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
TWO_CURVES = "{snr},{per},0.9"
BESIDE_THEIR_BERS = "{snr},{per},0.001,0.9,0.01"
OTHER_PER = [0.9, 0.8, 0.1]


def as_workbook(text, merged=(), title="Data"):
    workbook = book(**{title: [[x or None for x in row.split(",")] for row in text.splitlines()]})
    for cells in merged:
        workbook[title].merge_cells(cells)
    return saved(workbook)


def table_text(header, row):
    """`row` has 0.9 in the place of the second curve."""
    points = zip(rows(row).splitlines(), OTHER_PER, strict=True)
    return header + "".join("\n" + line.replace("0.9", str(per)) for line, per in points)


@pytest.fixture(params=["commas", "tabs", "workbook", "merged"])
def saved_as(request):
    def saved_as(text, merged=()):
        if request.param in ("commas", "tabs"):
            return text.replace(",", "\t") if request.param == "tabs" else text
        return as_workbook(text, merged if request.param == "merged" else ())

    return saved_as


@pytest.mark.parametrize("title", ["", "BLER against SNR\n"])
@pytest.mark.parametrize(
    ("header", "row", "merged"),
    [
        (",QPSK,,8PSK\nSNR (dB),FER,BER,FER,BER", BESIDE_THEIR_BERS, ["B1:C1", "D1:E1"]),
        ("SNR (dB),QPSK,,8PSK\n,FER,BER,FER,BER", BESIDE_THEIR_BERS, ["B1:C1", "D1:E1"]),
        (",QPSK,QPSK,8PSK,8PSK\nSNR,FER,BER,FER,BER\ndB", BESIDE_THEIR_BERS, []),
        ("SNR (dB),PER\n,QPSK,8PSK", TWO_CURVES, ["B1:C1"]),
        ("SNR (dB),Mode\n,QPSK,8PSK", TWO_CURVES, ["B1:C1"]),
        (",PER against SNR\nSNR (dB),QPSK,8PSK", TWO_CURVES, ["B1:C1"]),
        (",PER,,BER\nSNR (dB),QPSK,8PSK,QPSK,8PSK", TWO_CURVES + ",0.01,0.02", ["B1:C1", "D1:E1"]),
        (",AWGN\n,QPSK,,8PSK\nSNR (dB),FER,BER,FER,BER", BESIDE_THEIR_BERS, ["B1:E1"]),
        ("QPSK,,,,8PSK\nSNR (dB),FER,BER,,SNR (dB),FER,BER", "{snr},{per},0,,{snr},0.9,0", []),
    ],
)
def test_a_header_of_several_rows(read, saved_as, title, header, row, merged):
    content = saved_as(title + table_text(header, row), [] if title else merged)
    table = read(content, rates=[2, 2.1])
    assert_is_the_curve(table)
    assert table.names == ("QPSK", "8PSK") and table.points[1].per.tolist() == OTHER_PER


def test_modes_with_numbers_for_names_under_one_heading(read, saved_as):
    content = saved_as(table_text("SNR (dB),BLER\n,4,5", TWO_CURVES), ["B1:C1"])
    assert read(content, rates=[2, 2.1]).names == ("4", "5")


@pytest.mark.parametrize(
    "header",
    [
        ",BER\nSNR (dB),QPSK,8PSK",
        ",BER\nSNR (dB),A,G2",
        "SNR (dB),Bit error rate\n,QPSK,8PSK",
        "metric,BER,BER\nSNR (dB),QPSK,8PSK",
        ",BER against SNR\nSNR (dB),QPSK,8PSK",
    ],
)
@pytest.mark.parametrize("rates", [[2, 2.1], {"QPSK": 2}])
def test_bit_error_rates_are_refused_by_any_row(read, saved_as, header, rates):
    with pytest.raises(ValueError, match="is not a packet error rate"):
        read(saved_as(table_text(header, TWO_CURVES), ["B1:C1"]), rates=rates)


def test_a_unit_in_an_upper_row_holds_for_each_column_below(read, saved_as):
    content = saved_as(table_text(",PER (%)\nSNR (dB),A,B", TWO_CURVES), ["B1:C1"])
    table = read(content, rates=[2, 2.1])
    assert 100 * table.points[0].per == approx(PER)
    assert 100 * table.points[1].per == approx(OTHER_PER)


def test_a_heading_that_is_broken_over_two_rows(read, saved_as):
    header = ",Code,Spectral,,Frame error\nmode,rate,efficiency,snr_db,rate\n"
    assert_is_the_curve(read(saved_as(header + rows("A,0.5,2,{snr},{per}"))))


@pytest.mark.parametrize(
    "title",
    [
        "Simulation log",
        "QPSK,AWGN,target 10%",
        ",,target 10%",
        "linear MMSE,,run 2",
        "No fading",
        "BER and FER of my modem",
    ],
)
def test_a_title_that_changes_nothing(read, saved_as, title):
    content = saved_as(f"{title}\nSNR (dB),note,FER\n" + rows("{snr},ok,{per}"))
    assert_is_the_curve(read(content, rates=[2]))


@pytest.mark.parametrize(
    "words", ["Bit error rate", "BER", "SER", "against EbN0", "Rayleigh", "Block fading", "in %"]
)
@pytest.mark.parametrize("heading", ["QPSK", "PER"])
def test_a_title_or_a_sheets_name_that_says_otherwise(read, words, heading):
    text = f"SNR (dB),{heading}\n" + rows("{snr},{per}")
    titled = f"{words}\n\n{text}"
    for content in (titled, as_workbook(titled), as_workbook(text, title=words)):
        with pytest.warns(UserWarning, match=f"{words}': this was left out"):
            assert_is_the_curve(read(content, rates=[2]))


def test_a_title_may_speak_of_what_has_its_own_column(read):
    text = "BER against Eb/N0\nEb/N0,Es/N0 (dB),BER,FER\n" + rows("{ebn0},{snr},0.001,{per}")
    assert_is_the_curve(read(INDEX, text))


def test_a_heading_that_speaks_of_fading(read):
    with pytest.warns(UserWarning, match="'Rayleigh QPSK': this was left out"):
        read("SNR (dB),Rayleigh\n,QPSK\n" + rows("{snr},{per}"), rates=[2])


@pytest.mark.parametrize("name", " ".join(PER_NAMES).upper().split())
def test_every_name_of_a_per_is_known_in_every_form(read, name):
    def with_heading(heading):
        return read(f"mode,rate,snr_db,{heading}\n" + rows("A,2,{snr},{per}"))

    for heading in (name, f"{name}_sim", f"measured {name}"):
        assert_is_the_curve(with_heading(heading))
    assert 100 * with_heading(f"{name}_pct").points[0].per == approx(PER)
    for heading, cause in ((f"{name}_dB", "not a packet error"), (f"{name}_ppm", "is scaled")):
        with pytest.raises(ValueError, match=cause):
            with_heading(heading)


def test_a_mode_may_be_called_hash_1(read, saved_as):
    text = "mode,rate,snr_db,per\n" + rows("# 1,2,{snr},{per}") + rows("#2,3,1{snr},{per}")
    table = read(saved_as(text + "# 2 modes\n# old,2,9,0.5\n"))
    assert_is_the_curve(table)
    assert table.names == ("# 1", "#2")


def test_among_numbered_modes_hash_1_is_a_row_that_was_commented_out(read):
    table = read("mode,rate,snr_db,per\n# 1,2,5,0.9\n" + rows("1,2,{snr},{per}"))
    assert table.names == ("1",) and table.points[0].snr_db.tolist() == SNR_DB


def test_a_label_above_row_numbers_is_no_mode(read, saved_as):
    text = "metric,,PER\n,snr_db,A\n" + rows("{errors},{snr},{per}")
    assert_is_the_curve(read(saved_as(text), rates=[2]))


def test_the_unit_of_an_snr_may_stand_above_it(read, saved_as):
    text = "SNR (linear),,BER\nEs/N0,FER,raw\n" + rows("{linear},{per},0.01")
    assert_is_the_curve(read(saved_as(text), rates=[2]))


def test_a_first_row_that_lacks_its_snr_is_no_row_of_names(read):
    with pytest.warns(UserWarning, match="line 2: skipped"):
        table = read(INDEX, "snr_db,errors,packets\n,500,500\n" + rows("{snr},{errors},500"))
    assert_is_the_curve(table)
