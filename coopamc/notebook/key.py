"""The answer key. Students: try the exercises first.

For most exercises, a function with a docstring gives the right answer. The function after it, if
there is one, makes the usual mistake. `KEY`, at the end, puts them together.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..baselines import amc_only
from ..design import evaluate
from ..fixed_rate import power_threshold_db
from ..joint import cooperative_arq
from ..modes import HIPERLAN2
from ..optimal import optimal_arq
from ..plumbing.checks import Array
from ..scenario import Scenario
from ..thresholds import mode_thresholds

Answer = Callable[..., Any]

# The paper's loss target and path-loss exponent.
_TARGET = 1e-3
_ALPHA = 4
# The Lutz model of notebook 15.
_SHADOW_SHARE = 0.54
_RICE_FACTOR_DB = 5.5
_SHADOW_MEAN_DB = -13.6
_SHADOW_SPREAD_DB = 3.8


class Exercise(NamedTuple):
    """What is needed to mark one exercise.

    Attributes:
        right: Returns the right answer.
        usual_mistake: Returns the answer of a student who makes the usual mistake.
        hint: What a student with a wrong answer is told.
        trials: If the exercise asks for a function, the arguments of each call that tests it.
            If it asks for a value, there are none, and the two functions above take no arguments.
        tolerance: How far off an answer may be, as a fraction of the right one.
        in_db: Whether the answer is in dB, which decides the advice for an answer in other units.
    """

    right: Answer
    usual_mistake: Answer
    hint: str
    trials: Sequence[tuple[Any, ...]] = ()
    tolerance: float = 1e-3
    in_db: bool = False


def _snr_changes_db() -> Array:
    """1.1: how the R-D and S-R SNRs change when the relay moves from d = 0.2 to 0.5."""
    old_over_new_length = [0.8 / 0.5, 0.2 / 0.5]
    return 10 * _ALPHA * np.log10(old_over_new_length)


def _snr_changes_db_without_alpha() -> Array:
    return _snr_changes_db() / _ALPHA


def _fade_probability(depth_db: float) -> float:
    """1.2: the probability that a Rayleigh frame is at least `depth_db` below the mean."""
    level = 10 ** (-depth_db / 10)
    return -np.expm1(-level)


def _probability_of_no_fade(depth_db: float) -> float:
    level = 10 ** (-depth_db / 10)
    return np.exp(-level)


def _top_threshold(a: float, g: float, mean: float, target: float) -> float:
    """2.1: the threshold above which the top mode's average PER is the target."""
    return np.log(a / target / (1 + g * mean)) / g


def _top_threshold_without_averaging(a: float, g: float, mean: float, target: float) -> float:
    return np.log(a / target) / g


def _cautious_thresholds(a: Array, g: Array, target: float) -> Array:
    """2.2: the SNRs at which the PER itself is the target."""
    return np.log(a / target) / g


def _cautious_thresholds_with_log10(a: Array, g: Array, target: float) -> Array:
    return np.log10(a / target) / g


def _per_on_threshold() -> float:
    """2.3: the PER on the threshold of mode 3, at 10 dB."""
    third_mode = 2
    threshold = mode_thresholds(snr_db=10, target=_TARGET)[third_mode]
    return HIPERLAN2.per(threshold)[third_mode]


def _two_mean_rates() -> list[float]:
    """3.1: the mean of 1/L, and one over the mean of L, where L is a packet's symbols per bit."""
    # One packet goes once at rate 3. The other also needs a retransmission at rate 1.
    lengths = np.array([1 / 3, 1 / 3 + 1])
    return [np.mean(1 / lengths), 1 / np.mean(lengths)]


def _variant_loss(direct: float, epsilon: float, relayed: float) -> float:
    """3.2: the loss rate if the source retransmits what the relay failed to decode."""
    return direct * (epsilon * direct + (1 - epsilon) * relayed)


def _variant_loss_if_relay_always_sends(direct: float, epsilon: float, relayed: float) -> float:
    return direct * (epsilon * direct + relayed)


def _efficiency_if_relay_decodes_nothing() -> ArrayLike:
    """4.1: the joint design at 10 dB with a relay that decodes nothing, which is AMC alone."""
    return amc_only(Scenario.on_line(10)).efficiency


def _relay_target(p_loss: float, source_target: float, epsilon: float, retries: int) -> float:
    """4.3: the relay's target for any retransmission limit, where `epsilon` is the S-R PER."""
    all_retransmissions_fail = (p_loss / source_target - epsilon) / (1 - epsilon)
    return all_retransmissions_fail ** (1 / retries)


def _relay_target_times_retries(
    p_loss: float, source_target: float, epsilon: float, retries: int
) -> float:
    return _relay_target(p_loss, source_target, epsilon, 1) * retries


def _fixed_efficiency(source_rate: float, relay_rate: float, passed_on: float, r: float) -> float:
    """5.3: eq. (14) for two retransmissions, where `r` is the relay's error rate."""
    sent_twice = 1 / (1 / source_rate + 1 / relay_rate)
    sent_three_times = 1 / (1 / source_rate + 2 / relay_rate)
    retransmitted = (1 - r) * sent_twice + r * sent_three_times
    return (1 - passed_on) * source_rate + passed_on * retransmitted


def _fixed_efficiency_if_last_transmission_must_arrive(
    source_rate: float, relay_rate: float, passed_on: float, r: float
) -> float:
    sent_three_times = 1 / (1 / source_rate + 2 / relay_rate)
    score_of_lost = passed_on * r**2 * sent_three_times
    return _fixed_efficiency(source_rate, relay_rate, passed_on, r) - score_of_lost


def _liu_thresholds(a: Array, g: Array, p_loss: float, retries: int) -> Array:
    """6.3: the thresholds of Liu et al. for any number of retransmissions."""
    transmissions = retries + 1
    return _cautious_thresholds(a, g, target=p_loss ** (1 / transmissions))


def _liu_thresholds_without_first_transmission(
    a: Array, g: Array, p_loss: float, retries: int
) -> Array:
    return _cautious_thresholds(a, g, target=p_loss ** (1 / retries))


def _upper_end(packets: int) -> float:
    """7.1: the upper end of the two-sided 95% interval of the loss rate, if no packet was lost."""
    return 1 - 0.025 ** (1 / packets)


def _one_sided_upper_end(packets: int) -> float:
    return 1 - 0.05 ** (1 / packets)


def _extra_db() -> float:
    """8.1: how many dB more AMC alone needs than the joint design, to reach 3 bit/symbol."""
    sweep = Scenario.on_line(np.arange(31))
    alone_db = np.interp(3, amc_only(sweep).efficiency, sweep.sd_db)
    cooperative_db = np.interp(3, cooperative_arq(sweep).efficiency, sweep.sd_db)
    return float(alone_db - cooperative_db)


def _eager_relay_loss() -> float:
    """8.2: the strict loss rate at 10 dB, if the relay's lowest threshold is set to 0."""
    steps = cooperative_arq(Scenario.on_line(10))
    relay_thresholds = [0, *steps.relay_thresholds[1:]]
    return float(evaluate(steps.scenario, steps.source_thresholds, relay_thresholds).strict_plr)


def _threshold_from_price(a: float, g: float, step: float, price: float) -> float:
    """9.1: the SNR at which `price` × PER equals the `step` in rate up to a faster mode."""
    return np.log(a * price / step) / g


def _threshold_from_price_without_step(a: float, g: float, step: float, price: float) -> float:
    return np.log(a * price) / g


def _gain_from_looser_target() -> float:
    """9.2: what the strict optimum at 10 dB gains from a target that is 2% looser."""
    both_targets = Scenario.on_line(10, p_loss=[_TARGET, 1.02 * _TARGET])
    tight, loose = optimal_arq(both_targets, "strict").efficiency
    return float(loose - tight)


def _gain_if_every_frame_were_used() -> float:
    # The loss rate counts only the frames that are sent, and this answer forgets the silent ones.
    optimum = optimal_arq(Scenario.on_line(10), "strict")
    probability_of_sending = optimum.source.probability.sum()
    return _gain_from_looser_target() / probability_of_sending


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


def _expected_snr(report: float, mean: float, rho: float) -> float:
    """14.1: the expected SNR of a transmission, given a CSI report with the correlation `rho`."""
    return rho * report + (1 - rho) * mean


def _expected_snr_with_amplitude_weights(report: float, mean: float, rho: float) -> float:
    return np.sqrt(rho) * report + np.sqrt(1 - rho) * mean


def _loss_in_one_fade(a: float, g: float, mean: float, transmissions: int) -> float:
    """14.2: the loss rate of a fixed mode whose transmissions all fall in one Rayleigh fade."""
    # Below the knee, ln(a)/g, every transmission fails.
    probability_above_knee = a ** (-1 / (g * mean))
    arrives_above_knee = transmissions * g * mean / (1 + transmissions * g * mean)
    return 1 - probability_above_knee * arrives_above_knee


def _loss_in_independent_fades(a: float, g: float, mean: float, transmissions: int) -> float:
    return _loss_in_one_fade(a, g, mean, 1) ** transmissions


def _loss_in_one_state(share: float, clear: float, shadowed: float, transmissions: int) -> float:
    """15.1: the probability that all transmissions fail, with shadow a `share` of the time."""
    return (1 - share) * clear**transmissions + share * shadowed**transmissions


def _loss_in_independent_states(
    share: float, clear: float, shadowed: float, transmissions: int
) -> float:
    return _loss_in_one_state(share, clear, shadowed, 1) ** transmissions


def _mean_gain_db() -> float:
    """15.2: the mean gain of the notebook's satellite link."""
    clear_gain = 1 + 10 ** (-_RICE_FACTOR_DB / 10)
    spread_of_log = _SHADOW_SPREAD_DB * np.log(10) / 10
    shadowed_gain = 10 ** (_SHADOW_MEAN_DB / 10) * np.exp(spread_of_log**2 / 2)
    mean_gain = (1 - _SHADOW_SHARE) * clear_gain + _SHADOW_SHARE * shadowed_gain
    return 10 * np.log10(mean_gain)


def _mean_of_decibels() -> float:
    return _SHADOW_SHARE * _SHADOW_MEAN_DB


def _break_even_per(
    slow_rate: float, fast_rate: float, length_2: float, loss_2: float, price: float
) -> float:
    """16.1: the PER at which a faster mode's failures cost the symbols that it saves."""
    symbols_saved = 1 / slow_rate - 1 / fast_rate
    return symbols_saved / (length_2 + price * loss_2)


def _break_even_per_with_free_retransmission(
    slow_rate: float, fast_rate: float, length_2: float, loss_2: float, price: float
) -> float:
    return _break_even_per(slow_rate, fast_rate, 0, loss_2, price)


def _frozen_chase_db() -> float:
    """16.2: the mean SNR from which two combined copies in one fade meet the target."""
    one_copy_db = power_threshold_db(Scenario.on_line(0, retries=0))
    return float(one_copy_db - 10 * np.log10(2))


def _frozen_chase_db_with_amplitudes() -> float:
    return _frozen_chase_db() - 10 * np.log10(2)


KEY = {
    "1.1": Exercise(
        right=_snr_changes_db,
        usual_mistake=_snr_changes_db_without_alpha,
        hint="The SNR is proportional to distance ** -alpha, so a link that gets shorter gains.",
        tolerance=0.03,
        in_db=True,
    ),
    "1.2": Exercise(
        right=_fade_probability,
        usual_mistake=_probability_of_no_fade,
        hint="Convert the depth from dB first. Then find the probability that the SNR is below "
        "that level, not above it.",
        trials=[(3,), (10,), (20,)],
    ),
    "2.1": Exercise(
        right=_top_threshold,
        usual_mistake=_top_threshold_without_averaging,
        hint="It is the average over the interval, F_n / P_n, that must equal the target.",
        trials=[(35.0, 0.09, 10.0, 1e-3), (90.0, 3.5, 40.0, 1e-4)],
    ),
    "2.2": Exercise(
        right=_cautious_thresholds,
        usual_mistake=_cautious_thresholds_with_log10,
        hint="Solve eq. (1) for the linear SNR; its logarithm is the natural one.",
        trials=[(HIPERLAN2.a, HIPERLAN2.g, 1e-3), (HIPERLAN2.a, HIPERLAN2.g, 0.1)],
    ),
    "2.3": Exercise(
        right=_per_on_threshold,
        usual_mistake=lambda: _TARGET,
        hint="The target is an average. Put the threshold into eq. (1); Python "
        "counts modes from 0.",
        tolerance=0.05,
    ),
    "3.1": Exercise(
        right=_two_mean_rates,
        usual_mistake=lambda: [2.5, 2.5],
        hint="Add the symbols per bit of a packet's transmissions, and not their rates.",
        tolerance=0.01,
    ),
    "3.2": Exercise(
        right=_variant_loss,
        usual_mistake=_variant_loss_if_relay_always_sends,
        hint="After the first transmission fails, either the relay retransmits or the source "
        "does. The probabilities of those two cases must add up to 1.",
        trials=[(0.25, 0.1, 0.05), (0.6, 0.5, 0.2)],
    ),
    "4.1": Exercise(
        right=_efficiency_if_relay_decodes_nothing,
        usual_mistake=lambda: 0,
        hint="The search includes its lower limit. Which source targets does step 4 leave?",
        tolerance=0.01,
    ),
    "4.3": Exercise(
        right=_relay_target,
        usual_mistake=_relay_target_times_retries,
        hint="The relay fails only if all its retransmissions fail. They are independent, so "
        "their probabilities multiply.",
        trials=[(1e-3, 0.1, 0.004, 1), (1e-3, 0.05, 0.01, 2), (1e-2, 0.1, 0.05, 3)],
    ),
    # The extra dB needed to lose 100 times fewer packets, with the relay and without it.
    "5.1": Exercise(
        right=lambda: [10, 20],
        usual_mistake=lambda: [20, 20],
        hint="Count the links that must fail for a packet to be lost. Each of them makes the "
        "loss rate fall by another factor of the mean SNR.",
        tolerance=0.05,
        in_db=True,
    ),
    "5.3": Exercise(
        right=_fixed_efficiency,
        usual_mistake=_fixed_efficiency_if_last_transmission_must_arrive,
        hint="Eq. (14) counts a packet's last transmission whether or not it arrives.",
        trials=[(3.0, 1.0, 0.2, 0.1), (1.5, 4.5, 0.7, 0.6)],
    ),
    "6.3": Exercise(
        right=_liu_thresholds,
        usual_mistake=_liu_thresholds_without_first_transmission,
        hint="Count the first transmission too.",
        trials=[(HIPERLAN2.a, HIPERLAN2.g, 1e-3, 1), (HIPERLAN2.a, HIPERLAN2.g, 1e-4, 3)],
    ),
    "7.1": Exercise(
        right=_upper_end,
        usual_mistake=_one_sided_upper_end,
        hint="Find the loss rate at which a run without any loss has a probability of 2.5%. "
        "A two-sided interval leaves half of the 5% on each side.",
        trials=[(1000,), (10_000,)],
        tolerance=0.01,
    ),
    "8.1": Exercise(
        right=_extra_db,
        usual_mistake=lambda: 0.5,
        hint="Measure horizontally: at which SNR does each curve reach 3 bit/symbol?",
        tolerance=0.1,  # The text invites an estimate from the figure.
        in_db=True,
    ),
    "8.2": Exercise(
        right=_eager_relay_loss,
        usual_mistake=lambda: _TARGET,
        hint="A packet sent into a deep fade can still be lost. Ask the design for strict_plr.",
        tolerance=0.08,
    ),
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
    # How many dB more QPSK needs than BPSK, whose one real component has all of the energy.
    "11.1": Exercise(
        right=lambda: 10 * np.log10(2),
        usual_mistake=lambda: 20 * np.log10(2),
        hint="SNR is a ratio of energies, not of amplitudes.",
        tolerance=0.05,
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
        in_db=True,
    ),
    "14.1": Exercise(
        right=_expected_snr,
        usual_mistake=_expected_snr_with_amplitude_weights,
        hint="The square roots are weights of amplitudes. For independent terms, the powers add.",
        trials=[(50.0, 10.0, 0.9), (1.0, 30.0, 0.5)],
    ),
    "14.2": Exercise(
        right=_loss_in_one_fade,
        usual_mistake=_loss_in_independent_fades,
        hint="All transmissions see one SNR, so raise the PER to the power before you average.",
        trials=[(90.0, 3.5, 10.0, 2), (53.0, 0.38, 300.0, 4)],
    ),
    "15.1": Exercise(
        right=_loss_in_one_state,
        usual_mistake=_loss_in_independent_states,
        hint="All transmissions meet the same state, clear or shadowed. They are independent "
        "only given that state.",
        trials=[(0.54, 0.01, 0.4, 2), (0.1, 0.05, 0.9, 4)],
    ),
    "15.2": Exercise(
        right=_mean_gain_db,
        usual_mistake=_mean_of_decibels,
        hint="Average the powers, not the decibels. The clear state has the scatter's power too.",
        tolerance=0.06,
        in_db=True,
    ),
    "16.1": Exercise(
        right=_break_even_per,
        usual_mistake=_break_even_per_with_free_retransmission,
        hint="A failure costs the symbols of the retransmission as well as the risk of a loss.",
        trials=[(1.5, 3.0, 0.5, 0.01, 40.0), (0.5, 4.5, 0.8, 0.002, 100.0)],
    ),
    "16.2": Exercise(
        right=_frozen_chase_db,
        usual_mistake=_frozen_chase_db_with_amplitudes,
        hint="Both copies have the same SNR, and combining adds the SNRs, not the amplitudes.",
        tolerance=0.01,
        in_db=True,
    ),
}
