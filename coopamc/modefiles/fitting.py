"""Fit eq. (1) to one mode's measured curve."""

from dataclasses import dataclass

import numpy as np

from ..plumbing.checks import Array

# Above this range a curve bends over towards 1; below it, it is mostly counting noise.
WATERFALL = (1e-4, 0.9)
POOR_FIT_DB = 0.5


@dataclass(frozen=True)
class Fit:
    """`error_db` is the largest horizontal distance from a `used` point to the fitted curve."""

    snr_db: Array
    per: Array
    used: Array
    log_a: float
    g: float
    error_db: float


class CannotFit(ValueError):
    """The message is the cause."""


def fit_curve(snr_db: Array, per: Array) -> Fit:
    """Least squares on ln PER = ln a - g·SNR, over the points on the waterfall."""
    used = (per > WATERFALL[0]) & (per < WATERFALL[1])
    if len(np.unique(snr_db[used])) < 2:
        raise CannotFit(
            f"fewer than two SNR points on the waterfall, {WATERFALL[0]:g} < PER < {WATERFALL[1]:g}"
            " (measure on a finer SNR grid)"
        )
    snr, log_per = 10 ** (snr_db[used] / 10), np.log(per[used])
    centred = snr - snr.mean()
    g = -float(centred @ (log_per - log_per.mean()) / (centred @ centred))
    if not g * np.ptp(snr) > 1e-9:
        raise CannotFit("PER does not fall as the SNR rises")
    log_a = float(log_per.mean() + g * snr.mean())
    with np.errstate(divide="ignore"):
        fitted_db = 10 * np.log10(np.maximum((log_a - log_per) / g, 0))
    return Fit(snr_db, per, used, log_a, g, float(np.abs(fitted_db - snr_db[used]).max()))
