"""Hold the methods of a user's fading model against its own density.

The scores mix all four methods, so one wrong method gives a wrong loss rate and no error.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..plumbing.checks import Array
from ..plumbing.warn import warn
from .interface import Fading

# Equal steps in the logarithm of the gain suit both a deep fade and a narrow peak.
_GAINS = np.geomspace(1e-16, 1e6, 8193)
_TILTS = (0.0, 1.0, 30.0, 1000.0)
# The tail is tried at the gains that have these probabilities below them.
_QUANTILES = (0.01, 0.5, 0.99)
# For a probability, and for the logarithm of the transform. The grid's own error is added to it.
_TOLERANCE = 1e-3
# A share of this many draws is off by this much at five standard deviations.
_DRAWS = 2500
_DRAW_TOLERANCE = 0.05
# The latest models and their faults. A model need not be hashable, so this is no dict.
_audited: deque[tuple[Fading, str]] = deque(maxlen=64)


class _Integral(NamedTuple):
    """ln ∫ p(h) exp(-tilt h) dh, and the share of that integral above each gain of the grid."""

    log_whole: float
    above: Array


def warn_if_inconsistent(model: Fading) -> None:
    """Warn of the model's first fault, which is looked for only once."""
    fault = next((found for seen, found in _audited if seen is model), None)
    if fault is None:
        fault = _first_fault(model)
        _audited.append((model, fault))
    if fault:
        warn(f"results under {model!r} cannot be trusted: {fault}")


def _first_fault(model: Fading) -> str:
    try:
        with np.errstate(all="ignore"):
            return next(_faults(model), "")
    except Exception as error:  # A method that the user never calls may be a stub.
        return f"one of its methods raised {error!r}"


def _faults(model: Fading) -> Iterator[str]:
    at_zero, far_out = model.log_survival(np.array([0, 1e150]), 1.0)
    if not (abs(at_zero) < 1e-6 and np.isfinite(far_out)):
        yield (
            "with a tilt of 1, log_survival must be 0 at a gain of 0 and finite at 1e150; "
            f"got {at_zero:.3g} and {far_out:.3g}"
        )
    log_density = model.log_density(_GAINS.copy())
    for tilt in _TILTS:
        yield from _faults_of_transforms(model, log_density - tilt * _GAINS, tilt)
    yield from _faults_of_draws(model, _integrate(log_density, _GAINS).above)


def _faults_of_transforms(model: Fading, log_integrand: Array, tilt: float) -> Iterator[str]:
    fine = _integrate(log_integrand, _GAINS)
    coarse = _integrate(log_integrand[::2], _GAINS[::2])
    grid_error = abs(fine.log_whole - coarse.log_whole)
    grid_error += np.abs(fine.above[::2] - coarse.above).max()
    tolerance = _TOLERANCE + grid_error

    (log_laplace,) = np.ravel(model.log_laplace(np.array([tilt])))
    if not abs(log_laplace - fine.log_whole) < tolerance:
        yield (
            f"log_laplace({tilt:g}) is {log_laplace:.4g}, "
            f"but integrating log_density gives {fine.log_whole:.4g}"
        )
    places = np.searchsorted(1 - fine.above, _QUANTILES)
    log_tails = model.log_survival(_GAINS[places], tilt)
    for gain, log_tail, tail in zip(_GAINS[places], log_tails, fine.above[places], strict=True):
        if not abs(np.exp(log_tail) - tail) < tolerance:
            yield (
                f"log_survival({gain:.3g}, {tilt:g}) is {log_tail:.4g}, "
                f"but integrating log_density gives {np.log(tail):.4g}"
            )


def _faults_of_draws(model: Fading, tail: Array) -> Iterator[str]:
    lower_quartile = float(_GAINS[np.searchsorted(1 - tail, 0.25)])
    for above in (0.0, lower_quartile):
        gains = np.sort(model.draw(np.random.default_rng(0), _DRAWS, above))
        drawn_tail = 1 - np.searchsorted(gains, _GAINS) / _DRAWS
        expected_tail = np.minimum(tail / np.interp(above, _GAINS, tail), 1)
        if not np.abs(drawn_tail - expected_tail).max() < _DRAW_TOLERANCE:
            yield f"the gains from draw, with above={above:.3g}, do not follow log_density"


def _integrate(log_integrand: Array, gains: Array) -> _Integral:
    """By the trapezoidal rule in ln h, scaled to the peak so that nothing underflows."""
    log_gains = np.log(gains)
    log_heights = log_integrand + log_gains  # dh = h d(ln h)
    peak = log_heights.max()
    heights = np.exp(log_heights - peak)
    areas = (heights[:-1] + heights[1:]) / 2 * np.diff(log_gains)
    below = np.append(0, np.cumsum(areas))
    return _Integral(peak + np.log(below[-1]), 1 - below / below[-1])
