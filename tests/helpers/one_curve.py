"""One made-up curve, for the tests of file layouts."""

import numpy as np
from pytest import approx

SNR_DB, PER = [6.0, 7.0, 8.0], [0.6, 0.05, 0.002]


def rows(template):
    return "".join(
        template.format(
            snr=x,
            per=y,
            errors=round(500 * y),
            ebn0=x - 10 * np.log10(2),
            power=x - 90,
            linear=10 ** (x / 10),
        )
        + "\n"
        for x, y in zip(SNR_DB, PER, strict=True)
    )


def assert_is_the_curve(table):
    assert table.rate[0] == 2
    assert [*table.points[0].snr_db, *table.points[0].per] == approx(SNR_DB + PER)


INDEX = "mode,rate,file\nA,2,curve.dat\n"
