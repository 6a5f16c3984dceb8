import csv
import re

import numpy as np
import pytest
from cases import ADAPTIVE
from pytest import approx

import coopamc as ca
from coopamc import notebook as nb
from coopamc.modem.files.opening import MAX_BYTES
from coopamc.notebook.export import render

COEFFICIENTS = "mode,rate,a,g\nslow,0.5,1274.5,7.9\nfast é,1.5,67.6,1.7\n"
CURVES = "mode,rate,snr_db,per\nA,1.5,-1,1\nA,1.5,3.5,0.3\nA,1.5,4.5,0.015\nA,1.5,9,0\n"


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "modes.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return ca.read_modes(path)

    return read


def values(table):
    return table.names, table.rate.tolist(), table.log_a.tolist(), table.g.tolist()


def curve_text(name, rate, log_a, g, per=(0.5, 0.1, 0.01, 0.001)):
    return "".join(f"{name},{rate},{10 * np.log10((log_a - np.log(p)) / g)},{p}\n" for p in per)


RESAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted commas": lambda text: (
        '"' + text.replace(",", '","').replace("\n", '"\n"').replace(".", ",")[:-1]
    ),
    "header spelling": lambda text: text.replace("mode,rate", " MODE , Rate (bit/symbol)").replace(
        "snr_db,per", "SNR [dB],BLER"
    ),
    "title and comments": lambda text: (
        "My modem, take 2\n# mode, rate and so on\n\n" + text + "# end\n"
    ),
    "a Markdown fence": lambda text: f"```csv\n{text}```\n",
    "commented header": lambda text: "# " + text,
    "empty rows": lambda text: text.replace("\n", "\n,,,\n\n"),
    "extra columns": lambda text: "".join(f"x,{line},note\n" for line in text.splitlines()),
    "a last column with no heading": lambda text: text.replace("\n", ",x\n").replace(",x", ",", 1),
    "column order": lambda text: "".join(
        ",".join(x.split(",")[::-1]) + "\n" for x in text.splitlines()
    ),
    "row order": lambda text: "\n".join([text.splitlines()[0], *text.splitlines()[:0:-1]]),
    "fractions": lambda text: text.replace("A,1.5", "A,3/2").replace("é,1.5", "é,1 1/2"),
    "percentages": lambda text: text.replace("0.015", "1.5%"),
    "thousands": lambda text: text.replace("1274.5", '"1,274.5"'),
}


@pytest.mark.parametrize("clean", [COEFFICIENTS, CURVES], ids=["coefficients", "curves"])
@pytest.mark.parametrize("change", RESAVED)
def test_files_as_people_save_them(read, clean, change):
    assert values(read(RESAVED[change](clean))) == values(read(clean))


def test_a_windows_code_page_is_read_and_the_guess_is_stated(read):
    with pytest.warns(UserWarning, match="not UTF-8.*Windows-1252"):
        assert values(read(COEFFICIENTS.encode("cp1252"))) == values(read(COEFFICIENTS))


def test_a_percent_sign_in_the_header_applies_to_the_column(read):
    text = "mode,rate,snr_db,PER (%)\nA,1.5,3.5,30\nA,1.5,4.5,1.5\n"
    assert values(read(text)) == values(read(CURVES))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no header"),
        (b"PK\x03\x04", "save the table as CSV"),
        ("mode,rate,a,g\n", "line 1: .* no row"),
        ("title\nmode,rate,gamma,per\nA,1,2,0.5\n", "line 2: the header lacks snr_db"),
        ("mode,rate,snr_db,per,fer\nA,1,2,0.5,0.4\n", "line 1: 2 columns mean per"),
        ("mode,rate,a,g,snr_db,per\nA,1,90,3,2,0.5\n", "line 1: both"),
        (COEFFICIENTS.replace("7.9", "7,9"), "line 2: 5 cells.* decimal comma"),
        (COEFFICIENTS.replace("1274.5", '"1,274"'), "line 2: a is '1,274', which could be"),
        (COEFFICIENTS.replace("7.9", "nan"), "line 2: g must be a number"),
        (COEFFICIENTS.replace(",1.7", ""), "line 3: g is empty"),
        (COEFFICIENTS.replace("0.5", "1/0"), "line 2: rate must be a number"),
        (COEFFICIENTS.replace("0.5", "-1"), "line 2: rate must be above 0"),
        (COEFFICIENTS.replace("fast é", "slow"), "line 3: 'slow' is already on line 2"),
        (COEFFICIENTS.replace("slow", ""), "line 2: mode is empty"),
        (COEFFICIENTS.replace("slow", '"slow'), "line 2: a quotation mark"),
        (COEFFICIENTS.replace("slow", "#slow"), "line 2: .*comment"),
        (COEFFICIENTS + "Total,2,1342.1,9.6\n", "line 4: 'Total' looks like a summary"),
        (CURVES.replace("0.3", "30"), "line 3: per must be from 0 to 1"),
        (CURVES.replace("A,1.5,9", "A,2,9"), "line 5: 'A' has rate 2 here, but 1.5 on line 2"),
        (CURVES + "B,2,3,1\nB,2,5,0\n", r"1 of 2 modes; fewer than two .*: B \(line 6\)"),
        (CURVES + "B,2,3,0.1\nB,2,5,0.2\n", r"does not fall .*: B \(line 6\)"),
        ("mode,rate,a,g\n" + "".join(f"m{k},1,9,1\n" for k in range(129)), "line 130: more than"),
        (" " * (MAX_BYTES + 1), "the limit is 2,000,000"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_wrong_or_ambiguous_files(read, content, message):
    with pytest.raises(ValueError, match=f"modes.csv: .*{message}"):
        read(content)


def test_the_fit_recovers_eq1_even_for_codes_whose_a_overflows(read, tmp_path):
    rows = curve_text("sharp", 2, 900, 200) + curve_text("soft", 1, 4.5, 3.5)
    table = read("mode,rate,snr_db,per\n" + rows)
    assert (*table.log_a, *table.g) == approx((4.5, 900, 3.5, 200))
    table.save(tmp_path / "saved.csv")
    assert ca.read_modes(tmp_path / "saved.csv").log_a == approx(table.log_a, rel=1e-14)


def test_a_poor_fit_is_a_warning_that_names_the_mode(read):
    bumpy = "B,2,6,0.5\nB,2,7,0.002\nB,2,9,0.1\nB,2,11,0.001\n"
    with pytest.warns(UserWarning) as caught:
        assert read(CURVES + bumpy).names == ("A", "B")
    poor_fit, steep_rise = (str(warning.message) for warning in caught)
    assert re.search(r"over 0.5 dB for B \(\d", poor_fit) and "A (" not in poor_fit
    assert "mode 'B': the PER rises from 0.002 at 7 dB" in steep_rise


def test_dominated_modes_and_shared_rates_change_nothing(read):
    rows = [curve_text("fast", 3, 4, 0.4), curve_text("slow", 1, 4.5, 3.5)]
    useless = [curve_text("twin", 3, 4, 0.3), curve_text("worse", 0.8, 4.5, 1)]
    lean, full = (read("mode,rate,snr_db,per\n" + "".join(x)) for x in (rows, rows + useless))
    for scheme in (*ADAPTIVE, ca.fixed_rate_arq):
        a, b = (scheme(ca.Scenario.on_line([18, 25], modes=table)) for table in (lean, full))
        assert b.efficiency == approx(a.efficiency, rel=1e-3)


def test_a_saved_table_is_read_back_exactly(tmp_path):
    ca.HIPERLAN2_SIX.save(tmp_path / "six.csv")
    assert values(ca.read_modes(tmp_path / "six.csv")) == values(ca.HIPERLAN2_SIX)


def test_names_stay_text(tmp_path):
    names = (r"$\bad$ or $", "<b>bold</b>", "=1+1", "'=quoted", 'a, "b"', "#first", "_hidden")
    table = ca.ModeTable(np.arange(1, 8), [50] * 7, 2.0 ** -np.arange(-1, 6), names)
    table.save(tmp_path / "names.csv")
    assert ca.read_modes(tmp_path / "names.csv").names == names
    with open(tmp_path / "names.csv", encoding="utf-8") as file:
        assert not any(row[0].startswith("=") for row in csv.reader(file))
    html = table._repr_html_()
    assert "<b>" not in html and html.count("$") == html.count("<span>$</span>") == 3
    assert rb"<!-- $\bad$ or $ -->" in render(nb.plot_modes(table), "svg")
