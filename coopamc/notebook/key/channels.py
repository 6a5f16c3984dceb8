"""The answers for notebooks 14 to 16."""

import numpy as np

from ...fixed_rate import power_threshold_db
from ...modes import HIPERLAN2
from ...scenario import Scenario
from .exercise import TARGET, Exercise

# The Lutz model of notebook 15.
_SHADOW_SHARE = 0.54
_RICE_FACTOR_DB = 5.5
_SHADOW_MEAN_DB = -13.6
_SHADOW_SPREAD_DB = 3.8
_SHADOW_LEVELS = 41
_STEP_M = 3.5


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


def _mean_in_shadow(power: int) -> float:
    """The mean of a power of the slowest mode's PER over the shadows' levels, at 15 dB."""
    deviations, weights = np.polynomial.hermite_e.hermegauss(_SHADOW_LEVELS)
    mean_snr = 10 ** ((15 + _SHADOW_MEAN_DB + _SHADOW_SPREAD_DB * deviations) / 10)
    per = [_loss_in_one_fade(HIPERLAN2.a[0], HIPERLAN2.g[0], mean, 1) for mean in mean_snr]
    return float(np.average(np.power(per, power), weights=weights))


def _long_enough_stretch_m() -> float:
    """15.3: the mean length of a clear stretch at which the cautious satellite meets the target."""
    return _STEP_M * _mean_in_shadow(2) / TARGET


def _long_enough_stretch_m_with_two_shadows() -> float:
    return _STEP_M * _mean_in_shadow(1) ** 2 / TARGET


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
        trials=[(90.0, 3.5, 10.0, 2), (53.0, 0.38, 300.0, 4), (2.0, 1.0, 1.0, 2)],
    ),
    "15.1": Exercise(
        right=_loss_in_one_state,
        usual_mistake=_loss_in_independent_states,
        hint="All transmissions meet the same state, clear or shadowed. They are independent "
        "only given that state.",
        trials=[(0.54, 0.01, 0.4, 2), (0.1, 0.05, 0.9, 4), (0.2, 0.3, 0.6, 2)],
    ),
    "15.3": Exercise(
        right=_long_enough_stretch_m,
        usual_mistake=_long_enough_stretch_m_with_two_shadows,
        hint="Both transmissions meet one shadow, so use `both_fail`. Give the length in metres.",
        tolerance=0.03,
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
        hint="Compare with a single transmission. Both copies have the same SNR, and combining "
        "adds the SNRs, not the amplitudes.",
        tolerance=0.1,
        in_db=True,
    ),
}

RETIRED = {
    "15.2": Exercise(
        right=_mean_gain_db,
        usual_mistake=_mean_of_decibels,
        hint="Average the powers, not the decibels. The clear state has the scatter's power too.",
        tolerance=0.06,
        in_db=True,
    ),
}
