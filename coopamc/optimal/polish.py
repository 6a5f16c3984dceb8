"""The local stage: SLSQP on all thresholds of one operating point, with exact gradients."""

import numpy as np

from .. import metrics
from ..average_per import FadingChannel, Usage
from ..plumbing.checks import Array
from ..plumbing.sweep import NetworkSweep
from .prices import Prices, relay_prices, source_prices


class Polisher:
    """Keeps the best design that meets the target, out of all that it is shown or tries.

    A design has shape (2, modes): source edges, then relay edges.
    """

    def __init__(self, point: NetworkSweep, feasible: Array, always_on: bool) -> None:
        self.point, self.always_on = point, always_on
        self.best, self.best_value = feasible, -np.inf
        self.best_value = self.assess(feasible)[0]

    def assess(self, design: Array) -> tuple[float, float, Array, Array]:
        """ln η, the slack ln(p_loss / loss rate), and the gradient of each."""
        point, retries = self.point, self.point.retries
        source, relay = point.usage(*design[..., None])
        eta = max(metrics.efficiency_when_sending(point, source, relay)[0], 1e-300)
        loss = max(metrics.loss_rate(point, source, relay)[0], 1e-300)
        value, slack = source.log_active[0] + np.log(eta), np.log(point.p_loss[0] / loss)
        if slack >= 0 and value > self.best_value:
            self.best, self.best_value = design, value

        handed_over = ((1 - point.epsilon) * source.errors).sum()
        by_relay_per = handed_over * retries * relay.per ** (retries - 1)
        at_source, at_relay = (
            _Edges(point.direct, design[0], source),
            _Edges(point.relay, design[1], relay),
        )
        eta_slope = [
            at_source.slope(source_prices(point, relay)),
            at_relay.slope(relay_prices(point, source, relay)) * relay.active,
        ]
        slack_slope = [
            at_source.slope(Prices(np.array(loss), metrics.source_risk(point, relay))),
            at_relay.slope(Prices(relay.per, np.ones(1))) * by_relay_per,
        ]
        return value, slack, np.ravel(eta_slope) / eta, np.ravel(slack_slope) / loss

    def polish(self, start: Array, tolerance: float) -> None:
        from scipy.optimize import minimize  # Slow to import, and only this stage needs it.

        count, unit = start.shape[1], self._units(start)
        latest: dict[bytes, tuple[float, float, Array, Array]] = {}

        def at(x: Array) -> tuple[float, float, Array, Array]:
            if x.tobytes() not in latest:
                latest.clear()
                latest[x.tobytes()] = self.assess(self._tidy(start + (unit * x).reshape(2, -1)))
            return latest[x.tobytes()]

        gaps = np.kron(np.eye(2), np.eye(count) - np.eye(count, k=-1))
        norm = np.maximum(np.abs(gaps * unit).max(axis=1), 1e-300)
        start_gaps, gap_slopes = gaps @ start.ravel() / norm, gaps * unit / norm[:, None]
        margin = 2 * tolerance  # SLSQP meets its constraint only to the tolerance.
        minimize(
            lambda x: -at(x)[0],
            np.zeros(2 * count),
            jac=lambda x: -at(x)[2] * unit,
            method="SLSQP",
            constraints={
                "type": "ineq",
                "fun": lambda x: np.append(start_gaps + gap_slopes @ x, at(x)[1] - margin),
                "jac": lambda x: np.vstack([gap_slopes, at(x)[3] * unit]),
            },
            options={"ftol": tolerance, "maxiter": 60},
        )

    def _tidy(self, design: Array) -> Array:
        """Order the edges, and close the intervals that are only rounding errors."""
        gaps = np.minimum(design, 1e100)
        gaps[:, 1:] -= gaps[:, :-1]
        gaps[1, 0] *= not self.always_on
        return np.where(gaps > 1e-9 / self.point.modes.g, gaps, 0).cumsum(axis=1)

    def _units(self, design: Array) -> Array:
        """A step for each edge over which the Lagrangian bends by about 1, as SLSQP assumes."""
        modes, lengths, masses = self.point.modes, [], []
        channels = self.point.direct, self.point.relay
        usages = self.point.usage(*design[..., None])
        for channel, edges, usage in zip(channels, design, usages, strict=True):
            length = np.minimum(channel.mean, np.maximum(1 / modes.g, (modes.knee - edges) / 2))
            density = _Edges(channel, edges, usage).density
            lengths.append(length)
            masses.append(np.clip(density * length, 1e-4, 1))
        # The relay matters as much as it is called on, plus the price of the losses it causes.
        _, _, eta_slope, slack_slope = self.assess(design)
        gains, costs = (abs(x[: len(modes)] @ design[0]) for x in (eta_slope, slack_slope))
        price = min(gains / max(costs, 1e-300), 1)
        masses[1] *= max(usages[0].per[0] / 4 + price, 1e-8)
        lengths[1][0] *= not self.always_on
        return np.ravel(lengths) / np.sqrt(np.ravel(masses))


class _Edges:
    """Raising an edge hands the SNRs at it from one mode to the mode below, or to outage."""

    def __init__(self, channel: FadingChannel, edges: Array, usage: Usage) -> None:
        modes = channel.modes
        gain = np.maximum(edges / channel.mean, 1e-9)  # For m < 1 the density has a pole at 0.
        log_density = channel.fading.log_density(gain) - usage.log_active
        self.density = np.exp(np.minimum(log_density, 30)) / channel.mean
        ends = np.column_stack([edges, np.append(edges[1:], np.inf)])
        self.per = np.exp(np.minimum(modes.log_a[:, None] - modes.g[:, None] * ends, 0))

    def slope(self, prices: Prices) -> Array:
        at_lower, at_upper = (prices.gain - prices.cost * self.per).T
        return self.density * (np.append(0, at_upper[:-1]) - at_lower)
