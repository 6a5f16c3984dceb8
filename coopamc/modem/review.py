"""Warnings for a design that leans on the error model where no point supports it."""

import numpy as np

from ..design import Design
from ..modes import ModeTable
from ..plumbing.checks import Array
from ..plumbing.warn import warn

TOLERATED_MISS = 1.25
TOLERATED_SHARE_BEYOND = 0.5
# A loss rate this far under its target is safe even if the extrapolation is well off.
_FAR_UNDER_TARGET = 0.01


def warn_if_the_fit_misleads(design: Design, measured: ModeTable) -> None:
    loss, target = _loss_on(measured, design), np.ravel(design.scenario.p_loss)
    miss = np.where(np.ravel(design.feasible), loss / target, 0)
    if miss[k := miss.argmax()] > TOLERATED_MISS:
        warn(
            f"{design.scheme} meets its target on the fit of eq. (1), but on the measured points "
            f"it loses {loss[k]:.2g}, {miss[k]:.2g} times the target, {_place(design, k)}. Design "
            'on the points: read the modes with model="measured"'
        )


def warn_if_beyond_the_points(design: Design, flawless_beyond: ModeTable) -> None:
    loss = np.ravel(design.plr)
    matters = np.ravel(design.feasible) & (
        loss > _FAR_UNDER_TARGET * np.ravel(design.scenario.p_loss)
    )
    share = np.where(matters, 1 - _loss_on(flawless_beyond, design) / np.maximum(loss, 1e-300), 0)
    if share[k := share.argmax()] > TOLERATED_SHARE_BEYOND:
        warn(
            f"{design.scheme}: {share[k]:.0%} of the reported loss lies beyond the last measured "
            f"point, {_place(design, k)}, so it is extrapolated. Measure down to a lower PER"
        )


def _loss_on(modes: ModeTable, design: Design) -> Array:
    return design.scenario._with(modes=modes).flat().scores(*design._edges())[1]


def _place(design: Design, k: np.intp) -> str:
    return f"at {np.ravel(design.scenario.sd_db)[k]:.4g} dB"
