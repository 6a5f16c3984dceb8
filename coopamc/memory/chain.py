"""Eq. (2) and the loss rates when the transmissions of a packet depend on each other.

A link's gain takes finitely many values, the nodes. Working back from the last retransmission, each
node gets the expected outcome of the retransmissions that are left, given that the CSI report for
the next one is at that node.

Eq. (2) scores a packet with 1/L, where L = Σ 1/R is the symbols per bit of all its transmissions.
That is written as Σ_k w_k exp(-s_k L). Each such "term" k is a product over the transmissions, with
the factor exp(-s_k/R_m) for one in mode m, so its expectation can be carried back step by step.
"""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from ..modes import ModeTable
from ..plumbing.checks import Array
from ..retries import laplace_rule
from ..sweep import Sweep
from .nodes import Policy

# The score of eq. (2); a loss, for a sender that waits out an outage; or a strict loss.
Outcome = Literal["score", "waits", "strict"]

# The decay rates s_k start at this part of 1/(longest L).
_SLOWEST = 0.4
# They end at 1/(shortest L) times 1 plus so much for each term, up to this many terms: faster ones
# add next to nothing.
_PER_TERM = 0.5
_WIDENING_TERMS = 14
# The fit tries these numbers of terms, on this many lengths, which go past the longest by a margin.
_TERM_COUNTS = range(3, 100)
_FITTED_LENGTHS = 400
_LENGTH_MARGIN = 1.01


class Chain(NamedTuple):
    """A first transmission and its one or more retransmissions, for a batch of designs.

    Attributes:
        network: one operating point. Its `epsilon` has the shape (modes, 1).
        source: the thresholds for the first transmission.
        retransmitter: those for the retransmissions.
        own_retry: whether the source retransmits on its own link. Both then have the same nodes.
        tolerance: the relative error allowed in 1/L.
    """

    network: Sweep
    source: Policy
    retransmitter: Policy
    own_retry: bool
    tolerance: float = 1e-5

    def totals(self) -> tuple[Array, Array, Array]:
        """Eq. (2), eq. (6) and the strict loss rate, each with the shape (designs,)."""
        outcomes: tuple[Outcome, ...] = ("score", "waits", "strict")
        # One pass back over the first transmission serves all three, and is faster than three.
        later = np.broadcast_arrays(*(self._retransmitting(outcome) for outcome in outcomes))
        retransmitted = self._after_first_failure(np.array(later))
        score, plr, strict_plr = (
            self.mean(self._whole_packet(outcome, part))
            for outcome, part in zip(outcomes, retransmitted, strict=True)
        )
        return np.exp(self.source.log_active) * score, plr, strict_plr

    def mean(self, outcome: Array) -> Array:
        """Average a result of `given_report` over the packets that are sent; (designs,)."""
        return np.vecdot(self.source.sent, outcome).sum(axis=-1)

    def given_report(self, outcome: Outcome) -> Array:
        """The mean outcome, given the first mode and its report; (designs, modes, nodes)."""
        retransmitted = self._after_first_failure(self._retransmitting(outcome))
        return self._whole_packet(outcome, retransmitted)

    def fixed_modes_fail(self) -> Array:
        """For fixed modes n and m: the probability that a packet fails on every transmission.

        The shape is (count, n, m), where the count of failed retransmissions runs from 0 to the
        retransmission limit. The thresholds play no part.
        """
        nodes = self.retransmitter.nodes
        all_fail = [np.ones(nodes.per.shape)]  # For each count, given the report; (m, nodes).
        for _ in range(self.network.retries):
            all_fail.append(nodes.report.mean(nodes.per * nodes.retry.mean(all_fail[-1])))
        for_any_first_mode = np.array(all_fail)[:, :, None]  # (count, m, 1, nodes)
        with_first = self._after_first_failure(for_any_first_mode) @ self.source.nodes.probability
        return with_first.swapaxes(1, 2)

    def _whole_packet(self, outcome: Outcome, retransmitted: Array) -> Array:
        """As `given_report`, from E[the first transmission fails × the outcome after that]."""
        epsilon = self.network.epsilon
        first_fails = self.source.nodes.seen
        if outcome == "score":
            # A packet scores R_n, unless it fails and is passed on; then it scores 1/L instead.
            rate = self.network.modes.rate[:, None]
            return rate + (1 - epsilon) * (retransmitted - rate * first_fails)
        # A failed packet is lost if the relay failed too, or else if all retransmissions fail.
        return epsilon * first_fails + (1 - epsilon) * retransmitted

    def _retransmitting(self, outcome: Outcome) -> Array:
        """The mean outcome of a packet that is passed on, given its next report."""
        if outcome == "score":
            return self._score_of_retransmitting()
        return self._loss_in_retransmitting(outcome)

    def _score_of_retransmitting(self) -> Array:
        """E[1/L] of a packet that is passed on; (designs, first mode, nodes).

        The node is that of the first retransmission's report. An outage scores nothing.
        """
        network = self.network
        use = self.retransmitter.use
        weights, factor = _exponentials(network.modes, network.retries, self.tolerance)
        # Each term's expected product over the retransmissions that are left; (designs, terms,
        # nodes). Eq. (2) pays for the last one whether or not it arrives.
        product = factor @ use
        for _ in range(network.retries - 1):
            arrives = factor @ (use * (1 - self.retransmitter.nodes.seen))
            product = arrives + self._after_failed_retry(product, factor)
        return (weights * factor.T) @ product

    def _loss_in_retransmitting(self, outcome: Outcome) -> Array:
        """The probability that all retransmissions fail, given the report for the first of them.

        The shape is (designs, 1, nodes).
        """
        policy = self.retransmitter
        no_factor = np.ones((1, len(self.network.modes)))
        last_fails = no_factor @ (policy.use * policy.nodes.seen)
        lost = self._add_outage(outcome, last_fails)
        for _ in range(self.network.retries - 1):
            lost = self._add_outage(outcome, self._after_failed_retry(lost, no_factor))
        return lost

    def _add_outage(self, outcome: Outcome, lost_on_air: Array) -> Array:
        """Add the losses that follow a report of outage to those that follow a usable one."""
        silent = self.retransmitter.silent[:, None]
        if outcome == "strict":
            return lost_on_air + silent
        # The sender waits until the fade is forgotten, and goes on with a new and usable one.
        lost_after_waiting = np.vecdot(lost_on_air, self.retransmitter.start[:, None])
        return lost_on_air + silent * lost_after_waiting[..., None]

    def _after_failed_retry(self, later: Array, factor: Array) -> Array:
        """E[a retransmission is sent and fails × its factor × `later`], given its report.

        `later` depends on the next report. Both it and the result have the shape (designs, terms,
        nodes), and `factor` has (terms, modes).
        """
        policy = self.retransmitter
        given_transmission = policy.nodes.retry.mean(later)
        total = np.zeros(later.shape)
        for mode, report_step in enumerate(policy.reports):
            failing = factor[:, mode, None] * policy.nodes.per[mode] * given_transmission
            total += policy.use[:, mode, None] * report_step.mean(failing)
        return total

    def _after_first_failure(self, later: Array) -> Array:
        """E[the first transmission fails × `later`], given its mode and report; (…, modes, nodes).

        `later` depends on the first retransmission's report, and has the shape (…, modes or 1,
        the retransmitter's nodes).
        """
        nodes = self.source.nodes
        if self.own_retry:
            return nodes.report.mean(nodes.per * nodes.retry.mean(later))
        on_independent_link = later @ self.retransmitter.nodes.probability
        return nodes.seen * on_independent_link[..., None]


@lru_cache(maxsize=32)
def _exponentials(modes: ModeTable, retries: int, tolerance: float) -> tuple[Array, Array]:
    """Weights w_k, and factors exp(-s_k/R_m) of shape (terms, modes), for 1/L ≈ Σ w_k exp(-s_k L).

    `retries.laplace_rule` gives the same, but with many terms, and each costs a pass over the link.
    Here the decay rates s_k are spaced geometrically over those that matter for the possible
    lengths L, and more are taken until a least-squares fit is within the relative `tolerance`.
    """
    shortest = 2 / modes.rate.max()
    longest = (retries + 1) / modes.rate.min() * _LENGTH_MARGIN
    lengths = np.geomspace(shortest, longest, _FITTED_LENGTHS)[:, None]
    for count in _TERM_COUNTS:
        fastest = (1 + _PER_TERM * min(count, _WIDENING_TERMS)) / shortest
        decay_rates = np.geomspace(_SLOWEST / longest, fastest, count)
        # Fit L Σ w_k exp(-s_k L) to 1, with each column scaled to a peak of 1.
        columns = lengths * np.exp(-lengths * decay_rates)
        peaks = columns.max(axis=0)
        scaled_weights, *_ = np.linalg.lstsq(columns / peaks, np.ones(_FITTED_LENGTHS))
        weights = scaled_weights / peaks
        if np.abs(columns @ weights - 1).max() < tolerance:
            return weights, np.exp(-decay_rates[:, None] / modes.rate)
    return laplace_rule(modes, retries)
