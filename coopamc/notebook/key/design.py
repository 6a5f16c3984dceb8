"""The answers for notebooks 9 to 13."""

import numpy as np
from scipy.special import gammaincc

from ...optimal import optimal_arq
from ...plumbing.checks import Array
from ...scenario import Scenario
from .exercise import TARGET, Exercise


def _threshold_from_price(a: float, g: float, step: float, price: float) -> float:
    """9.1: the SNR at which `price` × PER equals the `step` in rate up to a faster mode."""
    return np.log(a * price / step) / g


def _threshold_from_price_without_step(a: float, g: float, step: float, price: float) -> float:
    return np.log(a * price) / g


def _gain_from_looser_target() -> float:
    """9.2: what the strict optimum at 10 dB gains from a target that is 2% looser."""
    both_targets = Scenario.on_line(10, p_loss=[TARGET, 1.02 * TARGET])
    tight, loose = optimal_arq(both_targets, "strict").efficiency
    return float(loose - tight)


def _gain_if_every_frame_were_used() -> float:
    # The loss rate counts only the frames that are sent, and this answer forgets the silent ones.
    optimum = optimal_arq(Scenario.on_line(10), "strict")
    probability_of_sending = optimum.source.probability.sum()
    return _gain_from_looser_target() / probability_of_sending


def _nakagami_failures(a: float, g: float, m_f: float, mean: float, low: float) -> float:
    """10.3: F_n of the top mode under Nakagami fading, for a threshold above the knee."""
    decay = m_f / mean
    return a * (decay / (decay + g)) ** m_f * gammaincc(m_f, (decay + g) * low)


def _nakagami_failures_unscaled(a: float, g: float, m_f: float, mean: float, low: float) -> float:
    return a * gammaincc(m_f, (m_f / mean + g) * low)


def _punctured(coded: Array) -> Array:
    """11.3: the first, second, third and sixth of every six bits."""
    is_sent = [True, True, True, False, False, True]
    return coded[np.resize(is_sent, len(coded))]


def _punctured_with_indices_off_by_one(coded: Array) -> Array:
    is_sent = [False, True, True, True, False, True]
    return coded[np.resize(is_sent, len(coded))]


def _per_between(snr: float, low: float, high: float, per_low: float, per_high: float) -> float:
    """13.1: the PER between two measured points, at the SNRs `low` and `high`."""
    part_of_the_way = (snr - low) / (high - low)
    return per_low * (per_high / per_low) ** part_of_the_way


def _per_on_straight_line(
    snr: float, low: float, high: float, per_low: float, per_high: float
) -> float:
    return float(np.interp(snr, [low, high], [per_low, per_high]))


def _symbol_snr_db(ebn0_db: float, rate: float) -> float:
    """13.2: the SNR per symbol, from the SNR per information bit."""
    return ebn0_db + 10 * np.log10(rate)


def _symbol_snr_db_divided_by_rate(ebn0_db: float, rate: float) -> float:
    return ebn0_db - 10 * np.log10(rate)


KEY = {
    "9.1": Exercise(
        right=_threshold_from_price,
        usual_mistake=_threshold_from_price_without_step,
        hint="Set the exchange rate equal to the price. A larger step justifies more errors.",
        trials=[(53.0, 0.38, 2.0, 100.0), (90.0, 3.5, 0.5, 30.0)],
    ),
    "9.2": Exercise(
        right=_gain_from_looser_target,
        usual_mistake=_gain_if_every_frame_were_used,
        hint="The price is per lost packet. The number of losses allowed is the target times the "
        "packets sent, and the source does not send in every frame.",
        tolerance=0.05,
    ),
    "10.3": Exercise(
        right=_nakagami_failures,
        usual_mistake=_nakagami_failures_unscaled,
        hint="The integrand is a gamma density with b + g in place of b, but only up to a constant "
        "factor. With m_f = 1 you should get the result of notebook 2.",
        trials=[(67.6, 1.69, 2.5, 10.0, 3.0), (35.4, 0.09, 4.0, 60.0, 50.0)],
    ),
    # How many dB more QPSK needs than BPSK, whose one real component has all of the energy.
    "11.1": Exercise(
        right=lambda: 10 * np.log10(2),
        usual_mistake=lambda: 20 * np.log10(2),
        hint="SNR is a ratio of energies, not of amplitudes.",
        tolerance=0.1,
        in_db=True,
    ),
    "11.3": Exercise(
        right=_punctured,
        usual_mistake=_punctured_with_indices_off_by_one,
        hint="Python counts from 0, and the bits must stay in their order.",
        trials=[(np.arange(1, 7),), (np.arange(1, 19),)],
    ),
    "13.1": Exercise(
        right=_per_between,
        usual_mistake=_per_on_straight_line,
        hint="It is the logarithm of the PER that is a straight line between the points.",
        trials=[(2.5, 2.0, 3.0, 0.1, 0.001), (41.0, 40.0, 45.0, 0.5, 0.02)],
    ),
    "13.2": Exercise(
        right=_symbol_snr_db,
        usual_mistake=_symbol_snr_db_divided_by_rate,
        hint="A symbol carries the energy of all of its information bits.",
        trials=[(4.0, 0.5), (9.0, 4.5)],
        tolerance=0.01,
        in_db=True,
    ),
}

RETIRED: dict[str, Exercise] = {}
