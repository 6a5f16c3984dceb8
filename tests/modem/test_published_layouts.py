"""One made-up curve, written the ways in which simulators and standards publish theirs."""

import pickle

import numpy as np
import pytest
from one_curve import INDEX, PER, SNR_DB, assert_is_the_curve, rows
from pytest import approx
from scipy.io import savemat

import coopamc as ca
from coopamc.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
TABLES = {
    "MCS and SINR": "MCS,Spectral efficiency,SINR (dB),BLER\n" + rows("7,2,{snr},{per}"),
    "CQI and Es/N0": "CQI;code rate;efficiency;Es/N0 [dB];FER\n" + rows("7;0.5;2;{snr};{per}"),
    "counts": "mode,rate,snr_db,errors,packets\n" + rows("A,2,{snr},{errors},500"),
    "tabs and spaces": "mode\trate\tsnr_db\tper\n" + rows("A\t2 {snr}\t{per}"),
    "aligned": "mode      rate\tSNR dB   Block error rate\n" + rows("QPSK 1/2  2\t{snr}  {per}"),
    "headings of several words": "MCS Spectral efficiency SNR dB Frame error rate BER\n"
    + rows("7 2 {snr} {per} 1e-4"),
    "comments": "mode rate snr_db per comment\n" + rows("A 2 {snr} {per} run on {snr} May"),
    "code rate beside the efficiency": "MCS,Rate,Spectral efficiency,SNR (dB),BLER\n"
    + rows("7,0.5,2,{snr},{per}"),
    "the other way round": "mode,SE,rate,snr_db,per\n" + rows("7,2,1/2,{snr},{per}"),
    "bits per symbol beside the rate": "mode,rate,bits per symbol,snr_db,per\n"
    + rows("7,2,4,{snr},{per}"),
    "a constant setting": "mode,rate,block_bits,snr_db,per\n" + rows("A,2,1024,{snr},{per}"),
    "spaces": "mode  rate   SNR (dB)\tPER\n" + rows(' "QPSK 1"  2 {snr}   {per} '),
    "units row": "mode,rate,SNR,PER\n,bit/symbol,dB,-\n" + rows("A,2,{snr},{per}"),
    "linear SNR": "mode,rate,SNR (linear),PER\n" + rows("A,2,{linear},{per}"),
    "both SNRs": "mode,rate,Eb/N0,Es/N0 (dB),BER,FER\n" + rows("A,2,{ebn0},{snr},0.001,{per}"),
}
MEMBERS = {
    "bare": rows("{snr}\t{per}"),
    "bare, with a note": "% my run\n" + rows("  {snr:e}   {per:e}"),
    "bare, decimal commas": rows("{snr};{per}").replace(".", ","),
    "bare, commas": rows("{snr}, {per}"),
    "a heading of two words": "SNR dB BLER BER\n" + rows("{snr} {per} 1e-4"),
    "commented, with a title": "# PER against SNR, take 2\n# BER_sim PER_sim SNR_dB\n"
    + rows("1e-4 {per} {snr}"),
    "a column of comments": "SNR (dB),A,Comment\n" + rows("{snr},{per},ok"),
    "joined": "snr_db,per\n6,0.6\nsnr_db,per\n7,0.05\n8,0.002\n",
    "trials": "SNR dB;MCS;rate;err0;trials0;err1;trials1\n" + rows("{snr};9;0.5;{errors};500;0;0"),
    "pipes": "[run]\ntitle=x\n# Es/N0 | Eb/N0 | FRA | FE | FER || TIME\n"
    "# (dB) | (dB) | | | || (s)\n# ---|---\n"
    + rows("  {snr} | {ebn0} | 500 | {errors} | {per} || 1'02 x")
    + "# End\n",
    "one of several modes": "mode,snr_db,per\nB,1,1\n" + rows("A,{snr},{per}"),
}


@pytest.mark.parametrize("layout", TABLES)
def test_headers_as_the_field_writes_them(read, layout):
    assert_is_the_curve(read(TABLES[layout]))


@pytest.mark.parametrize("layout", MEMBERS)
def test_a_file_per_mode(read, layout):
    assert_is_the_curve(read(INDEX, MEMBERS[layout]))


def test_a_matlab_file_in_a_folder_beside_the_index(read, tmp_path):
    (tmp_path / "runs").mkdir()
    savemat(
        tmp_path / "runs/a.mat", {"SNR_dB": SNR_DB, "BLER": PER, "notes": "x"}, do_compression=True
    )
    assert_is_the_curve(read("mode,rate,file\nA,2,runs\\a.mat\n"))
    savemat(
        tmp_path / "runs/a.mat",
        {"SNR": np.zeros(10**6), "BLER": np.zeros(10**6)},
        do_compression=True,
    )
    with pytest.raises(ValueError, match=r"unpacked.*the limit is"):
        read("mode,rate,file\nA,2,runs/a.mat\n")
    savemat(tmp_path / "runs/a.mat", {"x": SNR_DB, "y": PER})
    with pytest.raises(ValueError, match=r"one SNR vector.*it has x, y"):
        read("mode,rate,file\nA,2,runs/a.mat\n")
    with pytest.raises(ValueError, match=r"damaged|SNR vector"):
        read(INDEX, (tmp_path / "runs/a.mat").read_bytes()[:140])


def test_a_column_per_mode(read):
    wide = "# name\tslow\tfast\n# RSSI [dBm]\t0\t1\n" + rows("{power}\t{per}\t1")
    with pytest.raises(ValueError, match=r"column per mode \(slow, fast\).*rates.*noise_dbm"):
        read(wide)
    assert_is_the_curve(read(wide, rates={"slow": 2}, noise_dbm=-90))
    table = read("snr_db,A,B\n" + rows("{snr},{per},1") + "30,0,0.01\n", rates=[2, 8])
    assert table.names == ("A", "B")
    assert_is_the_curve(read("B,note,A,SNR (dB)\n" + rows("1,ok,{per},{snr}"), rates={"A": 2}))
    for rates, message in (([2], "one rate for each"), ({"C": 2}, "0 columns are called 'C'")):
        with pytest.raises(ValueError, match=message):
            read(wide, rates=rates, noise_dbm=-90)


def test_one_threshold_per_mode(read):
    with_per, without = (
        "mode,rate,snr_db,per\nA,2,7,0.1\n",
        "CQI,efficiency,Threshold (dB)\n4,2,7\n",
    )
    with pytest.raises(ValueError, match="slope_db"):
        read(with_per)
    with pytest.raises(ValueError, match="threshold_per"):
        read(without, slope_db=1)
    for table in (read(with_per, slope_db=1), read(without, slope_db=1, threshold_per=0.1)):
        assert table.per([10**0.7, 10**0.8])[:, 0] == approx([0.1, 0.01])


def test_coefficients_with_subscripts(read):
    table = read("Mode,Coding rate,Rate (bits/sym.),a_n,g_n\n1,1/2,1,90,3.5\n", model="fit")
    assert [*table.rate, *table.a, *table.g] == [1, 90, 3.5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("mode,rate,Eb/N0 (dB),FER\n" + rows("A,2,{ebn0},{per}"), "converted from Eb/N0"),
        (
            "mode,rate,snr_db,per\n" + rows("A,2,{snr},{per}") + "A,2,9,\nA,2,10,NaN",
            "line 5, line 6: skipped",
        ),
    ],
)
def test_what_was_changed_is_told(read, content, message):
    with pytest.warns(UserWarning, match=message):
        assert_is_the_curve(read(content))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,0.2,{snr},{per}", "code rate"),
        ("A,2,{power},{per}", "RSSI"),
        ("A,2,{snr},{per}\nA,2,5,1.02", "line 3.*clipped"),
    ],
)
def test_doubtful_values_are_warned_of(read, row, message):
    with pytest.warns(UserWarning, match=message):
        read("mode,rate,snr_db,per\n" + rows(row))


@pytest.mark.parametrize(
    ("content", "member", "message"),
    [
        ("mode,Rate (Mbit/s),snr_db,per\n" + rows("A,6,{snr},{per}"), "", "symbol rate"),
        ("mode,rate,snr_db,per\n" + rows("A,6 Mbps,{snr},{per}"), "", "symbol rate"),
        ("mode,code rate,snr_db,per\n" + rows("A,0.5,{snr},{per}"), "", "code rate is not enough"),
        ("mode,rate,snr_db,BER\n" + rows("A,2,{snr},{per}"), "", "bit error rate"),
        ("mode,rate,snr_db,errors,packets\nA,2,6,9,5\n", "", "9 errors in only 5"),
        (MEMBERS["bare"], "", "one curve.*index"),
        (MEMBERS["pipes"], "", "name it in an index"),
        ('{"snr": [1, 2]}', "", "JSON.*from_curves"),
        ("static double per[] = {1, 0.5};", "", "source code.*from_curves"),
        (pickle.dumps(PER), "", "a pickle"),
        (bytes(range(256)), "", "binary"),
        (INDEX, INDEX, "line 2 names 'curve.dat': that is an index too"),
        (INDEX, pickle.dumps(PER), "a pickle"),
        (INDEX, rows("{snr} {per} {per}"), r"several curves \(column 2, column 3\)"),
        (INDEX, "snr_db,BER\n" + rows("{snr},{per}"), "not a packet error rate"),
        (INDEX, "6? 0.5\n7 0.1\n8 0.01\n", "line 1: snr_db must be a number"),
        (INDEX, "6 0.5\n7 oops\n", "line 2: per must be a number"),
        (
            INDEX + "#\n" * 500_000,
            MEMBERS["bare"] + "#\n" * 500_000,
            "the index and its files have",
        ),
        ("mode,rate,a,g\nA,1,90,3.5\n", "", "coefficients and no points"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_a_refusal_gives_the_cause_and_the_way_in(read, content, member, message):
    with pytest.raises(ValueError, match=message):
        read(content, member)


def test_a_table_that_cannot_be_fitted_points_to_the_measured_model(read):
    coarse = "mode,rate,snr_db,per\nA,2,5,1\nA,2,7,0.3\nA,2,9,0\n"
    with pytest.raises(ValueError, match='model="measured"'):
        read(coarse, model="fit")
    assert ca.amc_only(ca.Scenario.on_line(15, p_loss=0.01, modes=read(coarse))).feasible
    with pytest.raises(ValueError, match='model must be "fit" or "measured"'):
        read(coarse, model="Measured")


def test_the_command_converts_a_published_table(tmp_path, capsys):
    source, saved = tmp_path / "wide.txt", tmp_path / "saved.csv"
    source.write_text("RSSI,A\n" + rows("{power},{per}"))
    options = [
        "--model",
        "measured",
        "--rates",
        "A=4/2",
        "--noise-dbm",
        "-90",
        "--save",
        str(saved),
    ]
    assert main(["modes", str(source), *options, "--plot", str(tmp_path / "curves.png")]) == 0
    assert "follows the measured points" in capsys.readouterr().out
    assert_is_the_curve(ca.read_modes(saved, "measured"))
