"""Warnings for a design that leans on the error model where no measured point supports it.

A design may be a sweep over many operating points. Each warning names the worst of them.
"""

import numpy as np

from ..design import Design
from ..modes import ModeTable
from ..plumbing.checks import Array
from ..plumbing.warn import warn

# The loss rate on the measured points may be this many times the target.
TOLERATED_MISS = 1.25
# This share of the loss may come from SNRs above a curve's last point.
TOLERATED_SHARE_BEYOND = 0.5
# A loss rate this far under its target is safe even if the extrapolation is well off.
_FAR_UNDER_TARGET = 0.01
# Stands in for a loss rate of 0 in a division.
_TINY_LOSS = 1e-300


def warn_if_the_fit_misleads(
    design: Design, measured: ModeTable, flawless_beyond: ModeTable
) -> None:
    """Warn if a fitted design misses its target on the `measured` curves, or lies beyond them."""
    true_loss = _loss_on(measured, design)
    target = np.ravel(design.scenario.p_loss)
    miss = np.where(np.ravel(design.feasible), true_loss / target, 0)
    worst = miss.argmax()
    if miss[worst] > TOLERATED_MISS:
        warn(
            f"{design.scheme} meets its target on the fit of eq. (1), but on the measured points "
            f"it loses {true_loss[worst]:.2g}, {miss[worst]:.2g} times the target, "
            f"{_at_snr(design, worst)}. Design on the points: read the modes with "
            'model="measured"'
        )
    else:
        warn_if_beyond_the_points(design, true_loss, flawless_beyond)


def warn_if_beyond_the_points(design: Design, loss: Array, flawless_beyond: ModeTable) -> None:
    """Warn if most of a design's loss comes from the extrapolated tails of its curves.

    `loss` is its loss rate on the measured curves, and `flawless_beyond` has those curves with no
    errors past their last points.
    """
    target = np.ravel(design.scenario.p_loss)
    matters = np.ravel(design.feasible) & (np.ravel(design.plr) > _FAR_UNDER_TARGET * target)
    share_within = _loss_on(flawless_beyond, design) / np.maximum(loss, _TINY_LOSS)
    share_beyond = np.where(matters, 1 - share_within, 0)
    worst = share_beyond.argmax()
    if share_beyond[worst] > TOLERATED_SHARE_BEYOND:
        warn(
            f"{design.scheme}: {share_beyond[worst]:.0%} of the reported loss lies beyond the last "
            f"measured point, {_at_snr(design, worst)}, so it is extrapolated. Measure down to a "
            "lower PER"
        )


def _loss_on(modes: ModeTable, design: Design) -> Array:
    """The loss rate of the design's thresholds at each operating point, under other curves."""
    network = design.scenario._with(modes=modes).flat()
    _efficiency, loss, *_others = network.scores(*design._edges())
    return loss


def _at_snr(design: Design, operating_point: np.intp) -> str:
    return f"at {np.ravel(design.scenario.sd_db)[operating_point]:.4g} dB"
