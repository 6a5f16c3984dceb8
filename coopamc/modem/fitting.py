"""Fit eq. (1) to measured curves, as the paper does."""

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

# Above this range a curve bends over towards 1; below it, it is mostly counting noise.
WATERFALL = (1e-4, 0.9)
POOR_FIT_DB = 0.5
_REMEDY = 'model="measured" (--model measured) follows the points instead'


@dataclass(frozen=True)
class Fit:
    """`error_db` is the largest horizontal distance from a `used` point to the fitted curve."""

    snr_db: Array
    per: Array
    used: Array
    log_a: float
    g: float
    error_db: float


class FittedTable(ModeTable):
    """A mode table that remembers its curves; `fits` is in the order of the modes."""

    def __init__(self, rate: list[float], points: Mapping[str, Points]) -> None:
        fits = _fit_all(points)
        g, log_a = zip(*((fit.g, fit.log_a) for fit in fits.values()), strict=True)
        super().__init__(rate, g=g, names=list(fits), log_a=log_a)
        self._points, self.fits = points, tuple(fits[name] for name in self.names)
        if poor := [
            f"{k} ({x.error_db:.2f} dB)" for k, x in fits.items() if x.error_db > POOR_FIT_DB
        ]:
            warn(f"eq. (1) is off by over {POOR_FIT_DB} dB for {', '.join(poor)}; {_REMEDY}")

    def _review(self, design: Design) -> None:
        warn_if_the_fit_misleads(design, self._measured)

    @cached_property
    def _measured(self) -> MeasuredTable:
        return MeasuredTable(
            self.rate.tolist(), {k: self._points[k] for k in self.names}, like=self
        )

    def _columns(self) -> dict[str, Any]:
        return super()._columns() | {"fit_error_db": [round(f.error_db, 3) for f in self.fits]}


def _fit_all(points: Mapping[str, Points]) -> dict[str, Fit]:
    fits, failures = {}, defaultdict(list)
    for name, (snr_db, per, origin) in points.items():
        try:
            fits[name] = fit_curve(snr_db, per)
        except ValueError as cause:
            failures[str(cause)].append(f"{name} ({origin})" if origin else name)
    if failures:
        causes = "; ".join(f"{cause}: {', '.join(names)}" for cause, names in failures.items())
        count = f"{len(points) - len(fits)} of {len(points)}"
        raise ValueError(f"eq. (1) cannot be fitted to {count} modes; {causes}; {_REMEDY}")
    return fits


def fit_curve(snr_db: Array, per: Array) -> Fit:
    """Least squares on ln PER = ln a - g·SNR, over the points on the waterfall."""
    used = (per > WATERFALL[0]) & (per < WATERFALL[1])
    if len(np.unique(snr_db[used])) < 2:
        raise ValueError(
            f"fewer than two SNR points on the waterfall, {WATERFALL[0]:g} < PER < {WATERFALL[1]:g}"
        )
    snr, log_per = 10 ** (snr_db[used] / 10), np.log(per[used])
    centred = snr - snr.mean()
    g = -float(centred @ (log_per - log_per.mean()) / (centred @ centred))
    if not g * np.ptp(snr) > 1e-9:
        raise ValueError("PER does not fall as the SNR rises")
    log_a = float(log_per.mean() + g * snr.mean())
    with np.errstate(divide="ignore"):
        fitted_db = 10 * np.log10(np.maximum((log_a - log_per) / g, 0))
    return Fit(snr_db, per, used, log_a, g, float(np.abs(fitted_db - snr_db[used]).max()))
