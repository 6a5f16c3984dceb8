"""The answer key. Students: try the exercises first."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..baselines import amc_only
from ..design import evaluate
from ..joint import cooperative_arq
from ..modes import HIPERLAN2
from ..optimal import optimal_arq
from ..scenario import Scenario
from ..thresholds import mode_thresholds

Answer = Callable[..., Any]
_line, _A, _G = Scenario.on_line, HIPERLAN2.a, HIPERLAN2.g


class Exercise(NamedTuple):
    """A function is called with each of `trials`. For a number there are none."""

    right: Answer
    usual_mistake: Answer
    hint: str
    trials: Sequence[tuple[Any, ...]] = ()
    tolerance: float = 1e-3
    in_db: bool = False


def _extra_db() -> float:
    sweep = _line(np.arange(31))
    alone, joint = (scheme(sweep).efficiency for scheme in (amc_only, cooperative_arq))
    return float(np.interp(3, alone, sweep.sd_db) - np.interp(3, joint, sweep.sd_db))


def _eager_relay_loss() -> float:
    steps = cooperative_arq(_line(10))
    relay = [0, *steps.relay_thresholds[1:]]
    return float(evaluate(steps.scenario, steps.source_thresholds, relay).strict_plr)


def _gain_from_looser_target() -> float:
    return float(np.ptp(optimal_arq(_line(10, p_loss=[1e-3, 1.02e-3]), "strict").efficiency))


KEY = {
    "1.1": Exercise(
        lambda: 40 * np.log10([1.6, 0.4]),
        lambda: 10 * np.log10([1.6, 0.4]),
        "Power falls with distance to the power alpha, and the shorter link gains.",
        tolerance=0.03,
        in_db=True,
    ),
    "1.2": Exercise(
        lambda depth: -np.expm1(-(10 ** (-depth / 10))),
        lambda depth: np.exp(-(10 ** (-depth / 10))),
        "Convert from dB first, and ask for the chance of being below the level, not above.",
        [(3,), (10,), (20,)],
    ),
    "2.1": Exercise(
        lambda a, g, mean, target: np.log(a / target / (1 + g * mean)) / g,
        lambda a, g, mean, target: np.log(a / target) / g,
        "It is the average over the interval, F_n / P_n, that must equal the target.",
        [(35.0, 0.09, 10.0, 1e-3), (90.0, 3.5, 40.0, 1e-4)],
    ),
    "2.2": Exercise(
        lambda a, g, target: np.log(a / target) / g,
        lambda a, g, target: np.log10(a / target) / g,
        "Solve eq. (1) for the linear SNR; its logarithm is the natural one.",
        [(_A, _G, 1e-3), (_A, _G, 0.1)],
    ),
    "2.3": Exercise(
        lambda: HIPERLAN2.per(mode_thresholds(10, 1e-3)[2])[2],
        lambda: 1e-3,
        "The target is an average. Put the threshold into eq. (1); Python counts modes from 0.",
        tolerance=0.05,
    ),
    "3.1": Exercise(
        lambda: [15 / 8, 6 / 5],
        lambda: [2.5, 2.5],
        "Symbols per bit add up over the tries; rates do not.",
        tolerance=0.01,
    ),
    "3.2": Exercise(
        lambda direct, mishear, relayed: direct * (mishear * direct + (1 - mishear) * relayed),
        lambda direct, mishear, relayed: direct * (mishear * direct + relayed),
        "After the first failure the tree splits in two, and those chances must add up to 1.",
        [(0.25, 0.1, 0.05), (0.6, 0.5, 0.2)],
    ),
    "4.1": Exercise(
        lambda: amc_only(_line(10)).efficiency,
        lambda: 0,
        "The search includes its lower limit. Which source targets does step 4 leave?",
        tolerance=0.01,
    ),
    "4.3": Exercise(
        lambda loss, sd, eps, retries: ((loss / sd - eps) / (1 - eps)) ** (1 / retries),
        lambda loss, sd, eps, retries: (loss / sd - eps) / (1 - eps) * retries,
        "The relay fails only if every try does, and independent chances multiply.",
        [(1e-3, 0.1, 0.004, 1), (1e-3, 0.05, 0.01, 2), (1e-2, 0.1, 0.05, 3)],
    ),
    "5.1": Exercise(
        lambda: [10, 20],
        lambda: [20, 20],
        "How many links must fail for a loss, and what does that do to the power of the SNR?",
        tolerance=0.05,
        in_db=True,
    ),
    "5.3": Exercise(
        lambda n, m, b, r: n * (1 - b) + b * (1 - r) / (1 / n + 1 / m) + b * r / (1 / n + 2 / m),
        lambda n, m, b, r: n * (1 - b) + b * (1 - r) * (1 / (1 / n + 1 / m) + r / (1 / n + 2 / m)),
        "A packet's last try scores whether or not it arrives.",
        [(3.0, 1.0, 0.2, 0.1), (1.5, 4.5, 0.7, 0.6)],
    ),
    "6.3": Exercise(
        lambda a, g, loss, retries: (np.log(a) - np.log(loss) / (retries + 1)) / g,
        lambda a, g, loss, retries: (np.log(a) - np.log(loss) / retries) / g,
        "Count the first try too.",
        [(_A, _G, 1e-3, 1), (_A, _G, 1e-4, 3)],
    ),
    "7.1": Exercise(
        lambda packets: 1 - 0.025 ** (1 / packets),
        lambda packets: 1 - 0.05 ** (1 / packets),
        "Find the rate at which no loss would be a surprise. Each side gets half of the 5%.",
        [(1000,), (10_000,)],
        tolerance=0.01,
    ),
    "8.1": Exercise(
        _extra_db,
        lambda: 0.5,
        "Read across, not up: at which SNR does each curve reach 3 bit/symbol?",
        tolerance=0.1,  # The text invites an estimate from the figure.
        in_db=True,
    ),
    "8.2": Exercise(
        _eager_relay_loss,
        lambda: 1e-3,
        "A packet sent into a deep fade can still be lost. Ask the design for strict_plr.",
        tolerance=0.08,
    ),
    "9.1": Exercise(
        lambda a, g, step, price: np.log(a * price / step) / g,
        lambda a, g, step, price: np.log(a * price) / g,
        "Set the exchange rate equal to the price. A larger step justifies more errors.",
        [(53.0, 0.38, 2.0, 100.0), (90.0, 3.5, 0.5, 30.0)],
    ),
    "9.2": Exercise(
        _gain_from_looser_target,
        lambda: _gain_from_looser_target() / optimal_arq(_line(10), "strict").source[0].sum(),
        "The price is per lost packet, and the budget grows only with the packets sent.",
        tolerance=0.05,
    ),
    "11.1": Exercise(
        lambda: 10 * np.log10(2),
        lambda: 20 * np.log10(2),
        "SNR is a ratio of energies, not of amplitudes.",
        tolerance=0.05,
        in_db=True,
    ),
    "11.3": Exercise(
        lambda coded: coded[np.resize([True, True, True, False, False, True], len(coded))],
        lambda coded: coded[np.resize([False, True, True, True, False, True], len(coded))],
        "Python counts from 0, and the bits must stay in their order.",
        [(np.arange(1, 7),), (np.arange(1, 19),)],
    ),
    "13.1": Exercise(
        lambda snr, low, high, per_low, per_high: (
            per_low * (per_high / per_low) ** ((snr - low) / (high - low))
        ),
        lambda snr, low, high, per_low, per_high: np.interp(snr, [low, high], [per_low, per_high]),
        "It is the logarithm of the PER that is a straight line between the points.",
        [(2.5, 2.0, 3.0, 0.1, 0.001), (41.0, 40.0, 45.0, 0.5, 0.02)],
    ),
    "13.2": Exercise(
        lambda ebn0_db, rate: ebn0_db + 10 * np.log10(rate),
        lambda ebn0_db, rate: ebn0_db - 10 * np.log10(rate),
        "A symbol carries the energy of all of its information bits.",
        [(4.0, 0.5), (9.0, 4.5)],
        in_db=True,
    ),
    "14.1": Exercise(
        lambda report, mean, rho: rho * report + (1 - rho) * mean,
        lambda report, mean, rho: np.sqrt(rho) * report + np.sqrt(1 - rho) * mean,
        "The square roots weigh the amplitudes. The powers of independent parts add.",
        [(50.0, 10.0, 0.9), (1.0, 30.0, 0.5)],
    ),
    "14.2": Exercise(
        lambda a, g, mean, tries: (
            1 - a ** (-1 / (g * mean)) * tries * g * mean / (1 + tries * g * mean)
        ),
        lambda a, g, mean, tries: (1 - a ** (-1 / (g * mean)) * g * mean / (1 + g * mean)) ** tries,
        "All tries see one SNR, so raise the PER to the power first, and average afterwards.",
        [(90.0, 3.5, 10.0, 2), (53.0, 0.38, 300.0, 4)],
    ),
    "15.1": Exercise(
        lambda share, clear, shadowed, tries: (1 - share) * clear**tries + share * shadowed**tries,
        lambda share, clear, shadowed, tries: ((1 - share) * clear + share * shadowed) ** tries,
        "The state is drawn once for the packet. The tries are independent only within it.",
        [(0.54, 0.01, 0.4, 2), (0.1, 0.05, 0.9, 4)],
    ),
    "15.2": Exercise(
        lambda: (
            10
            * np.log10(
                0.46 * (1 + 10**-0.55) + 0.54 * 10**-1.36 * np.exp((0.38 * np.log(10)) ** 2 / 2)
            )
        ),
        lambda: -0.54 * 13.6,
        "Average the powers, not the decibels. The clear state has the scatter's power too.",
        tolerance=0.06,
        in_db=True,
    ),
}
