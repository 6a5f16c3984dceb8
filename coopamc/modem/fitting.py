"""Fit eq. (1), PER = min(1, a·exp(-g·SNR)), to measured curves, as the paper does."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..design import Design
from ..modes import ModeTable
from ..plumbing.checks import Array
from ..plumbing.warn import warn
from .points import Points
from .review import warn_if_the_fit_misleads
from .table import MeasuredTable

# The waterfall is the steep part of a curve, between these PERs. Above it a curve bends over
# towards 1; below it, it is mostly counting noise.
WATERFALL_BOTTOM = 1e-4
WATERFALL_TOP = 0.9
POOR_FIT_DB = 0.5
# A fitted ln PER that falls by less than this, over all its points, is flat but for rounding.
_LEAST_FALL = 1e-9
_REMEDY = 'model="measured" (--model measured) follows the points instead'


@dataclass(frozen=True)
class Fit:
    """One mode's points, and the coefficients of eq. (1) that fit them.

    Attributes:
        snr_db: the SNR of every point.
        per: the PER of every point.
        used: for each point, whether it lies on the waterfall, and so was fitted.
        log_a: ln a.
        g: the slope, for linear SNR.
        error_db: the largest horizontal distance from a used point to the fitted curve.
    """

    snr_db: Array
    per: Array
    used: Array
    log_a: float
    g: float
    error_db: float


class FittedTable(ModeTable):
    """A table of eq. (1) that remembers the points that it was fitted to.

    `fits` has a `Fit` for each mode, in the table's order.
    """

    fits: tuple[Fit, ...]

    def __init__(self, rate: list[float], points: Mapping[str, Points]) -> None:
        fits = _fit_all(points)
        g = [fit.g for fit in fits.values()]
        log_a = [fit.log_a for fit in fits.values()]
        super().__init__(rate, g=g, names=list(fits), log_a=log_a)
        self._points = points
        self.fits = tuple(fits[name] for name in self.names)
        _warn_of_poor_fits(fits)

    def _review(self, design: Design) -> None:
        measured = self._measured
        warn_if_the_fit_misleads(design, measured, measured._flawless_beyond_the_points)

    @cached_property
    def _measured(self) -> MeasuredTable:
        """The same modes in the same order, with a PER that follows the points."""
        points = {name: self._points[name] for name in self.names}
        return MeasuredTable(self.rate.tolist(), points, like=self)

    def _columns(self) -> dict[str, Any]:
        errors_db = [round(fit.error_db, 3) for fit in self.fits]
        return super()._columns() | {"fit_error_db": errors_db}


def fit_curve(snr_db: Array, per: Array) -> Fit:
    """Least squares on ln PER = ln a - g·SNR, over the points on the waterfall."""
    used = (per > WATERFALL_BOTTOM) & (per < WATERFALL_TOP)
    if len(np.unique(snr_db[used])) < 2:
        raise ValueError(
            "fewer than two SNR points on the waterfall, "
            f"{WATERFALL_BOTTOM:g} < PER < {WATERFALL_TOP:g}"
        )
    snr = 10 ** (snr_db[used] / 10)
    log_per = np.log(per[used])

    snr_deviation = snr - snr.mean()
    log_per_deviation = log_per - log_per.mean()
    g = -float(snr_deviation @ log_per_deviation / (snr_deviation @ snr_deviation))
    falls = g * np.ptp(snr) > _LEAST_FALL
    if not falls:
        raise ValueError("PER does not fall as the SNR rises")
    log_a = float(log_per.mean() + g * snr.mean())

    # Where the fitted curve has each point's PER. A PER above `a` is infinitely far off in dB.
    fitted_snr = np.maximum((log_a - log_per) / g, 0)
    with np.errstate(divide="ignore"):
        fitted_db = 10 * np.log10(fitted_snr)
    error_db = float(np.abs(fitted_db - snr_db[used]).max())
    return Fit(snr_db, per, used, log_a, g, error_db)


def _fit_all(curves: Mapping[str, Points]) -> dict[str, Fit]:
    """Each mode's fit, or one error that names every mode that cannot be fitted."""
    fits = {}
    failed_by_cause = defaultdict(list)
    for name, points in curves.items():
        try:
            fits[name] = fit_curve(points.snr_db, points.per)
        except ValueError as cause:
            label = f"{name} ({points.origin})" if points.origin else name
            failed_by_cause[str(cause)].append(label)
    if failed_by_cause:
        causes = [f"{cause}: {', '.join(labels)}" for cause, labels in failed_by_cause.items()]
        raise ValueError(
            f"eq. (1) cannot be fitted to {len(curves) - len(fits)} of {len(curves)} modes; "
            f"{'; '.join(causes)}; {_REMEDY}"
        )
    return fits


def _warn_of_poor_fits(fits: Mapping[str, Fit]) -> None:
    poor = [
        f"{name} ({fit.error_db:.2f} dB)"
        for name, fit in fits.items()
        if fit.error_db > POOR_FIT_DB
    ]
    if poor:
        warn(f"eq. (1) is off by over {POOR_FIT_DB} dB for {', '.join(poor)}; {_REMEDY}")
