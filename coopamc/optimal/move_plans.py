"""From what each threshold would do alone, plan the moves that gain most within the loss target.

For small moves, the thresholds' effects on the objective add up, and so do one link's effects on
the loss rate. At a given price on loss, a Lagrange multiplier, each threshold chooses for itself.
A packet is lost only if both links fail it, so the two links' factors on the loss rate multiply.
Many designs are planned at once, along the last axis of every array.
"""

from typing import NamedTuple

import numpy as np

from ..network import RELAY, SOURCE
from ..plumbing.checks import Array

DOWN, UP = 0, 1
# A price this much above a tie leaves no doubt about the choice.
_JUST_ABOVE = 1 + 1e-9
# A price is at most this many times `Probes.mean_price`.
# Without a limit, a design over the target would give up much for a saving that hardly counts.
_DEAREST = 60
# Keeps that mean finite if no probe saves anything.
_LEAST_SAVING = 1e-100
# Savings can add up to more than the whole loss rate. So a link's factor is at least this.
_LEAST_FACTOR = 0.01
# A loss rate that is this little over the allowed one counts as meeting it.
_ROUNDING = 1 + 1e-12


class Probes(NamedTuple):
    """What each threshold does alone, a step down and a step up; (direction, link, mode, design).

    At that `snr`, the objective changes by the fraction `gain`, and the loss rate by `cost`.
    """

    snr: Array
    gain: Array
    cost: Array

    @property
    def mean_price(self) -> Array:
        """For each design, how much its safer probes move the objective, per loss saved."""
        saves = self.cost < 0
        given_up = np.abs(self.gain).sum(axis=(0, 1, 2), where=saves)
        saved = -self.cost.sum(axis=(0, 1, 2), where=saves)
        return given_up / np.maximum(saved, _LEAST_SAVING)


class Plan(NamedTuple):
    """New `designs`, with the expected `gain` of each and the factor on its loss rate."""

    designs: Array
    gain: Array
    loss_factor: Array


class _Frontier(NamedTuple):
    """A link's best choices at falling prices, and so from the safest to the boldest.

    `snr` is (price, mode, design), and the others are (price, design).
    """

    snr: Array
    gain: Array
    loss_factor: Array

    def nearest(self, loss_factor: Array) -> Array:
        """The nearest factor that this link can reach."""
        return np.minimum(np.maximum(loss_factor, self.loss_factor[0]), self.loss_factor[-1])

    def gain_at(self, loss_factor: Array) -> Array:
        """The gain at each of several factors for each design; (factor, design)."""
        safer, blend = self._locate(loss_factor)
        design = np.arange(self.gain.shape[1])
        low = self.gain[safer, design]
        high = self.gain[safer + 1, design]
        return low + blend * (high - low)

    def snr_at(self, loss_factor: Array) -> Array:
        """The thresholds at one factor for each design; (mode, design)."""
        (safer,), (blend,) = self._locate(loss_factor[None])
        design = np.arange(self.gain.shape[1])
        start = self.snr[safer, :, design].T
        end = self.snr[safer + 1, :, design].T
        # A threshold that goes all the way must meet its neighbour exactly, despite rounding.
        return np.where(blend < 1, start + blend * (end - start), end)

    def _locate(self, loss_factor: Array) -> tuple[Array, Array]:
        """The choice just safer than each factor, and the part of the way on to the next one."""
        safer = (self.loss_factor[1:-1, None] <= loss_factor).sum(axis=0)
        design = np.arange(self.gain.shape[1])
        low = self.loss_factor[safer, design]
        width = self.loss_factor[safer + 1, design] - low
        blend = np.divide(loss_factor - low, width, out=np.ones_like(low), where=width > 0)
        return safer, blend


def best_plan(designs: Array, probes: Probes, allowed_factor: Array) -> Plan:
    """The plan that gains most, of those that multiply the loss rate by at most `allowed_factor`.

    If there is none, it is the safest plan on the frontiers.
    """
    source, relay = _frontiers(designs, probes)
    # Try each of the relay's choices, and what each of the source's leaves for the relay. The
    # source then takes the rest.
    left_for_relay = allowed_factor / source.loss_factor
    relay_factor = relay.nearest(np.vstack([relay.loss_factor, left_for_relay]))
    source_factor = source.nearest(allowed_factor / relay_factor)
    gain = source.gain_at(source_factor) + relay.gain_at(relay_factor)
    loss_factor = source_factor * relay_factor

    limit = _ROUNDING * np.maximum(allowed_factor, loss_factor.min(axis=0))
    trial = np.where(loss_factor <= limit, gain, -np.inf).argmax(axis=0)
    best = trial, np.arange(len(trial))
    planned = np.array([source.snr_at(source_factor[best]), relay.snr_at(relay_factor[best])])
    return Plan(planned, gain[best], loss_factor[best])


def _frontiers(designs: Array, probes: Probes) -> tuple[_Frontier, _Frontier]:
    price = _falling_prices(probes)[:, :, None]  # (price, link, 1, design)
    earned_down = probes.gain[DOWN] - price * probes.cost[DOWN]
    earned_up = probes.gain[UP] - price * probes.cost[UP]
    goes_down = earned_down > np.maximum(earned_up, 0)
    goes_up = ~goes_down & (earned_up > 0)

    def chosen(probed: Array, staying: Array | float) -> Array:
        unless_down = np.where(goes_up, probed[UP], staying)
        return np.where(goes_down, probed[DOWN], unless_down)

    snr = chosen(probes.snr, designs)
    gain = chosen(probes.gain, 0).sum(axis=2)
    cost = chosen(probes.cost, 0).sum(axis=2)
    loss_factor = np.maximum(1 + cost, _LEAST_FACTOR)
    source = _Frontier(snr[:, SOURCE], gain[:, SOURCE], loss_factor[:, SOURCE])
    relay = _Frontier(snr[:, RELAY], gain[:, RELAY], loss_factor[:, RELAY])
    return source, relay


def _falling_prices(probes: Probes) -> Array:
    """Just above each price at which a threshold changes its choice, and 0; (price, link, design).

    Those are the prices at which a step down ties with staying, a step up does, or the two tie.
    """
    # These have the axes (link, pair of options, design), with three pairs for each mode.
    more_gain = np.hstack([*probes.gain, probes.gain[DOWN] - probes.gain[UP]])
    more_cost = np.hstack([*probes.cost, probes.cost[DOWN] - probes.cost[UP]])
    is_trade = more_gain * more_cost > 0
    ties = np.divide(more_gain, more_cost, out=np.zeros_like(more_gain), where=is_trade)
    falling = -np.sort(-ties.swapaxes(0, 1), axis=0)  # The zeros of pairs that never tie come last.
    most_ties = max(is_trade.sum(axis=1).max(), 1)
    prices = np.vstack([falling[:most_ties] * _JUST_ABOVE, np.zeros_like(falling[:1])])
    dearest = np.where(probes.mean_price > 0, _DEAREST * probes.mean_price, np.inf)
    return np.minimum(prices, dearest)
