"""The answers for notebooks 1 to 8."""

import numpy as np
from numpy.typing import ArrayLike

from ...baselines import amc_only
from ...design import Design, evaluate
from ...joint import cooperative_arq
from ...modes import HIPERLAN2
from ...plumbing.checks import Array
from ...scenario import Scenario
from ...thresholds import mode_thresholds
from .exercise import TARGET, Exercise

# The paper's path-loss exponent.
_ALPHA = 4
# As Exercise 8.3 gives it.
_JOINT_SHARE_ON_AIR = 0.7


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


def _needed_db(second_per: float = TARGET**0.5) -> Array:
    """1.3: the SNRs at which QPSK 1/2 has the loss target as its PER, and `second_per`."""
    per = np.array([TARGET, second_per])
    return 10 * np.log10(np.log(HIPERLAN2.a[1] / per) / HIPERLAN2.g[1])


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
    threshold = mode_thresholds(snr_db=10, target=TARGET)[third_mode]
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


def _liu_with_limit(limit: float) -> Design:
    thresholds = _cautious_thresholds(HIPERLAN2.a, HIPERLAN2.g, limit)
    return evaluate(Scenario.on_line(15).without_relay(), thresholds, thresholds)


def _tuned_liu_efficiency() -> ArrayLike:
    """6.2: the rule of Liu et al. at 15 dB, with the limit that just meets the loss target."""
    from scipy.optimize import brentq  # Slow to import.

    limit = brentq(lambda limit: _liu_with_limit(limit).plr - TARGET, TARGET**0.5, 1)
    return _liu_with_limit(limit).efficiency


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


def _share_on_air_alone(power_db: float) -> float:
    return amc_only(Scenario.on_line(power_db)).source.probability.sum()


def _gain_over_amc_at(power_db: float) -> ArrayLike:
    joint = cooperative_arq(Scenario.on_line(0))
    return joint.efficiency - amc_only(Scenario.on_line(power_db)).efficiency


def _gain_at_equal_energy() -> ArrayLike:
    """8.3: the joint design's gain at 0 dB, over AMC alone with the same mean energy."""
    from scipy.optimize import brentq  # Slow to import.

    def excess_energy(power_db: float) -> float:
        return 10 ** (power_db / 10) * _share_on_air_alone(power_db) - _JOINT_SHARE_ON_AIR

    return _gain_over_amc_at(brentq(excess_energy, 0, 10))


def _gain_if_silence_stayed_the_same() -> ArrayLike:
    power = _JOINT_SHARE_ON_AIR / _share_on_air_alone(0)
    return _gain_over_amc_at(10 * np.log10(power))


KEY = {
    "1.1": Exercise(
        right=_snr_changes_db,
        usual_mistake=_snr_changes_db_without_alpha,
        hint="The SNR is proportional to distance ** -alpha, so a link that gets shorter gains.",
        tolerance=0.3,
        in_db=True,
    ),
    "1.2": Exercise(
        right=_fade_probability,
        usual_mistake=_probability_of_no_fade,
        hint="Convert the depth from dB first. Then find the probability that the SNR is below "
        "that level, not above it.",
        trials=[(3,), (10,), (20,)],
    ),
    "1.3": Exercise(
        right=_needed_db,
        usual_mistake=lambda: _needed_db(2 * TARGET),
        hint="Solve eq. (1) for the linear SNR. Two independent failures multiply.",
        tolerance=0.1,
        in_db=True,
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
        usual_mistake=lambda: TARGET,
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
        tolerance=0.5,
        in_db=True,
    ),
    "5.3": Exercise(
        right=_fixed_efficiency,
        usual_mistake=_fixed_efficiency_if_last_transmission_must_arrive,
        hint="A packet can now be transmitted once, twice or three times. Its last transmission "
        "counts whether or not it arrives.",
        trials=[(3.0, 1.0, 0.2, 0.1), (1.5, 4.5, 0.7, 0.6)],
    ),
    "6.2": Exercise(
        right=_tuned_liu_efficiency,
        usual_mistake=lambda: _liu_with_limit(TARGET**0.5).efficiency,
        hint="Raise the limit in both sets of thresholds, until the design's plr is the target.",
        tolerance=0.004,
    ),
    "7.1": Exercise(
        right=_upper_end,
        usual_mistake=_one_sided_upper_end,
        hint="Find the loss rate at which a run without any loss has a probability of 2.5%. "
        "A two-sided interval leaves half of the 5% on each side.",
        trials=[(1000,), (10_000,)],
        tolerance=0.01,
    ),
    # Of 2400 bits in 1000 symbols, 1800 arrive at once. The relay resends 540, and 513 arrive.
    "7.2": Exercise(
        right=lambda: (1800 + 513) / (1000 + 540 / 3 / 0.9),
        usual_mistake=lambda: (1800 + 513) / (1000 + 540 / 3),
        hint="Only the relay's time changes, and its outages take time too.",
        tolerance=0.005,
    ),
    "8.2": Exercise(
        right=_eager_relay_loss,
        usual_mistake=lambda: TARGET,
        hint="A packet sent into a deep fade can still be lost. Ask the design for strict_plr.",
        tolerance=0.08,
    ),
    "8.3": Exercise(
        right=_gain_at_equal_energy,
        usual_mistake=_gain_if_silence_stayed_the_same,
        hint="With more power, AMC alone is also silent less often. Solve for the power at which "
        "the power times the share of the time on the air is the joint design's.",
        tolerance=0.1,
    ),
}

RETIRED = {
    "6.3": Exercise(
        right=_liu_thresholds,
        usual_mistake=_liu_thresholds_without_first_transmission,
        hint="Count the first transmission too.",
        trials=[(HIPERLAN2.a, HIPERLAN2.g, 1e-3, 1), (HIPERLAN2.a, HIPERLAN2.g, 1e-4, 3)],
    ),
    "8.1": Exercise(
        right=_extra_db,
        usual_mistake=lambda: 0.5,
        hint="Measure horizontally: at which SNR does each curve reach 3 bit/symbol?",
        tolerance=0.25,  # The text invites an estimate from the figure.
        in_db=True,
    ),
}
