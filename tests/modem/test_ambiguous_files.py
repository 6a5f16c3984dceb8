"""Where a file could mean two things, the reader says so. Each kind comes in several spellings."""

import io
import struct
import zipfile

import numpy as np
import pytest
from one_curve import INDEX, PER, SNR_DB, assert_is_the_curve, rows
from pytest import approx
from scipy.io import savemat

import coopamc as ca
from coopamc.cli import main
from coopamc.modem.files import saved

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
LINEAR = [10 ** (x / 10) for x in SNR_DB]


def matlab(version="5", **variables):
    savemat(file := io.BytesIO(), variables, format=version)
    return file.getvalue()


def layouts(snr, value, points):
    """One curve as a row per point, a member of an index and a column per mode."""
    bare = f"{snr},{value}\n" + "".join(f"{x},{y}\n" for x, y in points)
    long = f"mode,rate,{snr},{value}\n" + "".join(f"A,2,{x},{y}\n" for x, y in points)
    return [((long,), {}), ((INDEX, bare), {}), ((bare,), {"rates": [2]})]


def two_curves(heading, labels, shift, factor=1):
    parts = zip(labels, (0, shift), (1, factor), strict=True)
    return f"mode,rate,{heading},snr_db,per\n" + "".join(
        f"A,2,{label},{x + more},{y * times}\n"
        for label, more, times in parts
        for x, y in zip(SNR_DB, PER, strict=True)
    )


@pytest.mark.parametrize("in_an_index", [False, True])
@pytest.mark.parametrize(
    ("heading", "labels", "shift", "factor"),
    [
        ("block_bits", (256, 1024), 0.1, 1),
        ("Channel", ("AWGN", "TDL-A"), 15, 1),
        ("maxIter", (5, 50), 0, 0.9),
        ("N", (648, 1944), 0, 0.4),
        ("variant", ("x", "y"), -1.5, 1),
        ("run", (1, 2), 2, 1),
    ],
)
def test_several_curves_under_one_name(read, heading, labels, shift, factor, in_an_index):
    text = two_curves(heading, labels, shift, factor)
    with pytest.raises(ValueError, match=f"column '{heading}' .*{labels[1]} from line 5.*keep"):
        read(*((INDEX, text) if in_an_index else (text,)))


@pytest.mark.parametrize(("shift", "order"), [(1.5, list), (1, sorted)])
def test_several_curves_that_no_column_tells_apart(read, shift, order):
    head, *lines = two_curves("note", "xx", shift).splitlines()
    with pytest.raises(ValueError, match="several curves"):
        read("\n".join([head, *order(lines)]))


@pytest.mark.parametrize(
    ("heading", "labels", "factor"),
    [("run", (1, 2), 0.6), ("Seed", (7, 8), 1.5), ("host", "ab", 1.1), ("note", "xx", 0.7)],
)
def test_repeated_runs_of_one_curve_load(read, heading, labels, factor):
    table = read(two_curves(heading, labels, 0, factor))
    assert table.per(LINEAR)[:, 0] == approx(np.multiply(PER, (1 + factor) / 2))


@pytest.mark.parametrize(
    "heading",
    ["BER", "BER_sim", "simBER", "SER", "Symbol error rate", "PDR", "Throughput", "PER (log10)"],
)
def test_what_is_not_a_per_is_refused_by_name(read, heading):
    for files, options in layouts("snr_db", heading, [*zip(SNR_DB, PER, strict=True)]):
        with pytest.raises(ValueError, match=f"{heading[:3]}.* is not a packet error rate"):
            read(*files, **options)
    with pytest.raises(ValueError, match="not a packet error rate"):
        read(f"snr_db,A,{heading}\n" + rows("{snr},{per},{per}"), rates={heading: 2})


@pytest.mark.parametrize("values", [(0.4, 0.95, 0.998), (0.99, 0.999, 0.9999), (0.1, 0.7, 0.69)])
def test_a_curve_that_rises_is_refused_whatever_it_is_called(read, values):
    for files, options in layouts("snr_db", "PER", [*zip(SNR_DB, values, strict=True)]):
        with pytest.raises(ValueError, match="does not fall"):
            read(*files, **options)


@pytest.mark.parametrize(
    ("member", "message"),
    [
        ("SNR value BLER BER\n" + rows("{snr} {per} 1e-4"), "3 cells, but 4 columns|one heading"),
        ("# my SNR and the BER\n" + rows("{snr} {per}"), "one heading for each of the 2 columns"),
        ("# against Eb/N0 this time\n" + rows("{ebn0} {per}"), "one heading for each"),
        ("gamma,A,B\n" + rows("{snr},{per},1"), "SNR|snr_db"),
        (matlab(SNR_dB=SNR_DB, BER=PER), "packet-error-rate vector.*SNR_dB, BER"),
        (matlab(SNR_dB=SNR_DB, PER_sim=PER, PER_theory=PER[::-1]), "several curves"),
        ("SNR (dB),Es/N0 (dB),PER\n" + rows("{snr},{ebn0},{per}"), "2 columns mean snr_db"),
    ],
)
def test_a_heading_that_leaves_a_doubt(read, member, message):
    with pytest.raises(ValueError, match=message):
        read(INDEX, member)


@pytest.mark.parametrize("heading", ["snr", "SINR", "EsN0", "snr_vec"])
def test_an_snr_with_no_unit_is_treated_alike_in_every_layout(read, heading):
    def each(snr):
        counts = "".join(f"A,2,{x},{y * 500},500\n" for x, y in zip(snr, PER, strict=True))
        yield from layouts(heading, "PER", [*zip(snr, PER, strict=True)])
        yield (f"mode,rate,{heading},errors,packets\n{counts}",), {}
        yield (INDEX, matlab(**{heading: snr}, PER=PER)), {}

    for files, options in each(LINEAR):
        with pytest.raises(
            ValueError, match=f"'{heading}' has no unit, and its values look linear"
        ):
            read(*files, **options)
    for files, options in each(SNR_DB):
        with pytest.warns(UserWarning, match=f"'{heading}': it has no unit, and was read as dB"):
            assert_is_the_curve(read(*files, **options))
    for files, options in each([-1, 7, 8]):  # No ratio is negative.
        assert read(*files, **options).points[0].snr_db[0] == -1


@pytest.mark.parametrize("name", ["EbN0_vec_dB", "ebnoVecdB", "Eb_N0_dB", "SNR_per_bit_dB"])
@pytest.mark.parametrize("version", "45")
def test_a_matlab_vector_per_bit_is_converted(read, name, version):
    member = matlab(version, **{name: np.subtract(SNR_DB, 10 * np.log10(2))}, blerResults=PER)
    with pytest.warns(UserWarning, match="converted from Eb/N0"):
        assert_is_the_curve(read(INDEX, member))


def test_a_matlab_file_may_also_hold_a_string_or_a_table(read):
    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    # As MATLAB stores an object: class 17, three names, and a matrix that points to the rest.
    flags, names = element(6, struct.pack("<II", 17, 0)), (b"title", b"MCOS", b"string")
    pointer = matlab(x=np.zeros(6, np.uint32))[128:]
    opaque = element(14, flags + b"".join(element(1, x) for x in names) + pointer)
    plain = matlab(SNR_linear=LINEAR, PER=PER)
    assert_is_the_curve(read(INDEX, plain[:128] + opaque + plain[128:]))


@pytest.mark.parametrize(
    ("head", "row", "rates"),
    [
        ("SNR (dB),B,SNR (dB),A", "1{snr},{per},{snr},{per}", {"A": 2, "B": 5}),
        ("snr_B_dB;B;snr_A_dB;A", "1{snr};{per};{snr};{per}", [5, 2]),
        ("SNR (dB),B,SNR (linear),A", "1{snr},{per},{linear},{per}", [5, 2]),
        ("B,,A,\nSNR (dB),PER,SNR (dB),PER", "1{snr},{per},{snr},{per}", {"A": 2, "B": 5}),
    ],
)
def test_each_curve_has_its_own_snr(read, head, row, rates):
    table = read(f"{head}\n" + rows(row), rates=rates)
    assert_is_the_curve(table)
    assert table.names == ("A", "B") and table.points[1].snr_db.tolist() == [16, 17, 18]


@pytest.mark.parametrize("end", ["\n", ",\n", ",,,\n"])
def test_a_digitizers_export_with_curves_of_different_lengths(read, end):
    text = "A,,B,\nX,Y,X,Y\n" + rows("{snr},{per},1{snr},{per}") + ",,19,0.0001\n"
    with pytest.warns(UserWarning, match="'X': it has no unit"):
        table = read(text.replace("\n", end), rates=[2, 4])
    assert_is_the_curve(table)
    assert table.names == ("A", "B") and len(table.points[1].per) == 4


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("snr_type", "EbN0"),
        ("axis", "Eb/N0"),
        ("Unit", "linear"),
        ("metric", "BER"),
        ("channel", "Rayleigh"),
        ("comment", "bit error rate of run 2"),
        ("snr_offset_db", "3"),
    ],
)
def test_a_column_that_could_qualify_the_others_is_not_dropped_in_silence(read, heading, cell):
    curve = f"snr_db,per,{heading}\n" + rows("{snr},{per}," + cell)
    long = f"mode,rate,snr_db,per,{heading}\n" + rows("A,2,{snr},{per}," + cell)
    for texts, options in (((long,), {}), ((INDEX, curve), {}), ((curve,), {"rates": [2]})):
        with pytest.warns(UserWarning, match=f"in column '{heading}'.*left out"):
            assert_is_the_curve(read(*texts, **options))


def test_a_column_that_says_nothing_of_the_others_is_dropped_quietly(read):
    text = "mode,rate,snr_db,per,ber,EbN0,channel\n" + rows("A,2,{snr},{per},0.01,1{snr},AWGN")
    assert_is_the_curve(read(text))


def test_an_snr_of_zero_does_not_settle_its_unit(read):
    with pytest.warns(UserWarning, match="'snr': it has no unit"):
        read("mode,rate,snr,per\nA,2,0,1\n" + rows("A,2,{snr},{per}"))


def test_full_width_brackets_hold_a_unit_too(read):
    heading = "mode,Rate (bit/symbol),SNR (dB),PER\n".translate({40: 0xFF08, 41: 0xFF09})
    assert_is_the_curve(read(heading + rows("A,2,{snr},{per}")))


def test_a_code_rate_beside_the_bits_per_symbol_is_not_taken_for_the_rate(read):
    with pytest.raises(ValueError, match=r"2 columns mean rate.*spectral efficiency"):
        read("mode,rate,bits per symbol,snr_db,per\n" + rows("A,0.5,4,{snr},{per}"))


@pytest.mark.parametrize("heading", ["Required Es/N0 (dB)", "min SNR [dB]", "SINR_req_dB"])
def test_a_table_of_required_snrs(read, heading):
    table = read(f"Mode,Spectral efficiency,{heading}\nA,2,7\n", slope_db=1, threshold_per=0.1)
    assert table.per(10**0.7) == approx([0.1])


def test_the_shannon_limit_is_in_bits(read):
    """Rate 2 needs 4.77 dB. In nats it would need 8.05, and with half as many bits 0."""
    read("mode,rate,snr_db,per\nA,2,4.4,0.1\nA,2,5,0.001\n")
    with pytest.warns(UserWarning, match=r"A \(-0.6 dB\) would need less SNR"):
        read("mode,rate,snr_db,per\nA,2,4.2,0.1\nA,2,5,0.001\n")


def test_the_command_says_what_it_took_for_what(tmp_path, capsys):
    (tmp_path / "index.csv").write_text(INDEX)
    (tmp_path / "curve.dat").write_text("SNR (linear),BER,FER,time\n" + rows("{linear},0,{per},1"))
    assert main(["modes", str(tmp_path / "index.csv")]) == 0
    assert (
        "In curve.dat:\n  'SNR (linear)' is Es/N0 as a linear ratio\n"
        "  'FER' is a packet error rate\n  left out: 'BER', 'time'\n"
    ) in capsys.readouterr().out


def test_a_file_that_an_index_names_many_times_counts_once(read):
    member = "mode,snr_db,per\n" + "".join(rows(f"{x},{{snr}},{{per}}") for x in "ABC")
    index = "mode,rate,file\nA,2,curve.dat\nB,2,./curve.dat\nC,2,curve.dat\n"
    assert len(read(index, member + "# padding\n" * 90_000)) == 3


def test_saved_curves_may_be_large_up_to_their_stated_limit(tmp_path, monkeypatch):
    snr_db, path = np.linspace(5, 9, 60_000), tmp_path / "saved.csv"
    ca.ModeTable.from_curves([2], snr_db, [np.exp(5 - snr_db) ** 2], ['a, "b"']).save(path)
    table = ca.read_modes(path, "measured")
    assert path.stat().st_size > 2e6 and table.names == ('a, "b"',)
    assert (table.points[0].snr_db == snr_db).all()
    path.write_text(path.read_text() + "and a note\n")
    with pytest.raises(ValueError, match="the limit is 2,000,000"):
        ca.read_modes(path, "measured")
    monkeypatch.setattr(saved, "MAX_SAVED_BYTES", 1000)
    with pytest.raises(ValueError, match="the limit for saved curves is 1,000"):
        ca.read_modes(path, "measured")


def with_code_rates(heading, cells, rate="Rate"):
    return f"MCS,{heading},{rate},snr_db,per\n" + "".join(
        rows(f"{k},{cell},0.{k + 7},{{snr}},{{per}}") for k, cell in enumerate(cells)
    )


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Qm", (2, 4)),
        ("N_BPSC", (1, 6)),
        ("M", (4, 16)),
        ("Modulation order", (2, 6.0)),
        ("modulation", ("QPSK", "16-QAM")),
        ("scheme", ("8PSK", "QAM64")),
    ],
)
def test_a_rate_of_at_most_1_beside_a_large_modulation_is_refused(read, heading, cells):
    with pytest.raises(ValueError, match=f"column '{heading}': 'Rate' .* looks like a code rate"):
        read(with_code_rates(heading, cells))
    assert read(with_code_rates(heading, cells, "Rate (bit/symbol)")).rate.tolist() == [0.7, 0.8]


@pytest.mark.parametrize(
    ("text", "place"),
    [
        (with_code_rates("Qm", (2, 2)), "column 'Qm'"),
        (with_code_rates("order", (1, 2)), "column 'order'"),
        (with_code_rates("mod", ("BPSK", "QPSK")), "column 'mod'"),
        (with_code_rates("Info efficiency", (1.4, 1.6)), "column 'Info efficiency'"),
        ("mode,rate,snr_db,per\n" + rows("QPSK 2/3,0.67,{snr},{per}"), "mode 'QPSK 2/3'"),
    ],
)
def test_a_rate_that_may_be_a_code_rate_loads_with_a_warning(read, text, place):
    with pytest.warns(UserWarning, match=f"{place}: .* looks like a code rate"):
        assert read(text).rate.max() < 1


@pytest.mark.parametrize(
    "text",
    [
        with_code_rates("modulation", ("BPSK", "BPSK")),
        with_code_rates("Qm,code rate", ("2,0.35", "4,0.2")),
        "mode,Qm,rate,snr_db,per\n" + rows("16QAM 1/2,4,2,{snr},{per}"),
        "mode,rate,snr_db,per\n" + rows("QPSK 1/2,1,{snr},{per}"),
    ],
)
def test_a_rate_that_is_no_code_rate_loads_quietly(read, text):
    assert read(text).points[0].per.tolist() == PER


@pytest.mark.parametrize("heading", ["target_bler", "BLER target", "Required PER"])
@pytest.mark.parametrize(
    ("measured", "cells"), [("errors,packets", "{errors},500"), ("measured BLER", "{per}")]
)
def test_a_target_gives_way_to_what_was_measured(read, heading, measured, cells):
    curve = f"snr_db,{measured},{heading}\n" + rows(f"{{snr}},{cells},0.1")
    long = f"mode,rate,snr_db,{measured},{heading}\n" + rows(f"A,2,{{snr}},{cells},0.1")
    for texts, options in (((long,), {}), ((INDEX, curve), {}), ((curve,), {"rates": [2]})):
        assert_is_the_curve(read(*texts, **options))


def test_a_target_alone_is_a_curve_only_if_it_varies(read):
    header = "mode,rate,required SNR (dB),target BLER\n"
    assert_is_the_curve(read(header + rows("A,2,{snr},{per}")))
    assert read(header + "A,2,7,0.1\n", slope_db=1).per(10**0.7) == approx([0.1])
    with pytest.warns(UserWarning, match="'target BLER' is the same at every SNR"):
        read(header + rows("A,2,{snr},0.1"))


@pytest.mark.parametrize("heading", ["per", "BLER theory"])
def test_counts_that_disagree_with_the_per_are_named(read, heading):
    with pytest.warns(UserWarning, match=f"line 2, line 3: 'errors' over 'trials' .* '{heading}'"):
        table = read(
            f"mode,rate,snr_db,{heading},errors,trials\n" + rows("A,2,{snr},{per},{errors},900")
        )
    assert_is_the_curve(table)


def test_a_rounded_per_agrees_with_its_counts_and_needs_a_packet(read):
    text = "snr_db,per,errors,packets\n6,0.6,5551,10000\n7,0.05,?,10000\n8,0.002,24,10000\n"
    assert_is_the_curve(read(INDEX, text))
    with pytest.warns(UserWarning, match="line 5: skipped"):
        assert_is_the_curve(read(INDEX, text + "9,0,0,0\n"))


SMALL_PERCENTAGES = [(6, 0.9), (7, 0.08), (8, 0.004)]


@pytest.mark.parametrize(
    "heading",
    ["PER (percent)", "BLER_pct", "FER in per cent", "PERpercentage", "PER [Prozent]", "PER ％"],
)
def test_a_percentage_in_any_spelling(read, heading):
    for files, options in layouts("snr_db", heading, SMALL_PERCENTAGES):
        assert read(*files, **options).points[0].per == approx([0.009, 0.0008, 0.00004])


@pytest.mark.parametrize(
    ("head", "cell"),
    [
        ("snr_db,A (percent)", "{}"),
        ("SNR,PER\ndB,percent", "{}"),
        ("snr_db,PER", "{} percent"),
        ("snr_db,PER (pct)", "{}%"),
        ("A (%),\nSNR (dB),Y", "{}"),
        ("PER in percent\nsnr_db,PER", "{}%"),
    ],
)
def test_a_percentage_wherever_it_is_said(read, head, cell):
    text = head + "".join(f"\n{snr},{cell.format(per)}" for snr, per in SMALL_PERCENTAGES)
    assert read(text, rates=[2]).points[0].per == approx([0.009, 0.0008, 0.00004])


@pytest.mark.parametrize("heading", ["PER at 50% load", "PER 90th percentile", "PER 4-PPM 2x2"])
def test_what_only_looks_like_a_scale(read, heading):
    assert_is_the_curve(read(f"snr_db,{heading}\n" + rows("{snr},{per}"), rates=[2]))


@pytest.mark.parametrize(
    "heading", ["PER (‰)", "PER_ppm", "BLER x1000", "FER (×10^-3)", "PER [1e-3]"]
)
def test_another_scale_is_refused(read, heading):
    for files, options in layouts("snr_db", heading, SMALL_PERCENTAGES):
        with pytest.raises(ValueError, match="is scaled"):
            read(*files, **options)


@pytest.mark.parametrize(
    "member",
    [
        "# Errors in percent\n" + rows("{snr},{per}"),
        "All values in %\n\nsnr_db,per\n" + rows("{snr},{per}"),
        "snr_db,per,unit\n" + rows("{snr},{per},%"),
    ],
)
def test_percent_in_a_title_or_another_column_is_not_dropped_in_silence(read, member):
    with pytest.warns(UserWarning, match="(percent|%)'.*left out"):
        assert_is_the_curve(read(INDEX, member))


@pytest.mark.parametrize("heading", ["", "Unnamed: 0", "index"])
def test_row_numbers_are_no_mode(read, heading):
    text = f"{heading},snr_db,A\n0,6,0.6\n1,7,0.05\n2,8,0.002\n"
    assert_is_the_curve(read(text, rates=[2]))


def archive(part):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as opened:
        opened.writestr(part, "")
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("mode,rate,a\nA,1,90\n", "lacks g"),
        ("mode,rate,g,threshold\nA,1,3.5,2\n", "lacks a"),
        ("mode,rate,a,slope\nA,1,90,3.5\n", "If 'slope' is g of eq"),
        ("a,g\n90,3.5\n", "lacks mode"),
        ("name,rate,a,g\nA,1,90,3.5\n", "If 'name' is the mode's name"),
        ("mode,rate,curve\nA,1,a.csv\n", "needs a and g, or snr_db and per, or file"),
        ("mode,rate,gamma,per\n" + rows("A,2,{snr},{per}"), "If 'gamma' is the SNR"),
        ("Modcod;Es_N0;Net bps_Hz\nA;1.0;0.99\n", "If 'Net bps_Hz' is the rate"),
        (rows("A,2,{snr},{per}"), "start with names, such as 'A', and have no header"),
        ("MCS,rate,6,7,8\nA,2,0.6,0.05,0.002\n", "transpose"),
        ("mode,6 dB,7 dB,8 dB\nA,0.6,0.05,0.002\nB,1,1,0.5\n", "transpose"),
        ("snr_db,6,7,8\nper,0.6,0.05,0.002\n", "transpose"),
        ("6,7,8\n0.6,0.05,0.002\n", "transpose"),
        ("mode,rate,PER 6dB,PER 7dB,PER 8dB\nA,2,0.6,0.05,0.002\n", "transpose"),
        (archive("per.npy"), "a NumPy or HDF5 file"),
        (archive("content.xml"), r"such as \.ods; save the table as \.xlsx"),
        (archive("xl/workbook.bin"), r"\.xlsb"),
        (archive("curves.csv"), "a zip archive; unpack"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"an \.xls workbook, or one with a password"),
    ],
    ids=lambda value: repr(value[:24]) if isinstance(value, str) else "bytes",
)
def test_a_refusal_names_the_true_cause(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_modes_with_numbers_for_names_are_no_sweep_of_snrs(read):
    text = "snr_db,2,3,4\n" + rows("{snr},{per},1,1")
    assert_is_the_curve(read(text, rates={"2": 2}))
