"""The results that the site's sliders look up: the joint design at every setting of them."""

import itertools
import warnings
from typing import Any, NamedTuple

import numpy as np

import coopamc as ca
from coopamc.notebook.board import CURVE_DB
from coopamc.notebook.sliders import SPEEDS, moving_at


class Slider(NamedTuple):
    """A slider's title, the values that it offers, and the one at which it starts."""

    title: str
    values: list[Any]
    start: Any


SPEED = Slider("Speed", ["paper", "3 km/h", "50 km/h"], start="paper")
FADING_M = Slider("Fading m", [1, 3], start=1)
RETRIES = Slider("Retransmissions", [0, 1, 2], start=1)
LOSS_TARGET = Slider("Loss target", [1e-6, 1e-3, 1e-2], start=1e-3)
RELAY_POSITION = Slider("Relay at d", [0, 0.2, 0.4, 0.5, 0.6, 0.8], start=0.2)
MEAN_SNR = Slider("Mean SNR (dB)", CURVE_DB.tolist(), start=10)
# In the order of the rows of `results`: the first varies slowest, and the last fastest.
SLIDERS = (SPEED, FADING_M, RETRIES, LOSS_TARGET, RELAY_POSITION, MEAN_SNR)

# A threshold of 0 has no value in dB, so this linear SNR stands in for it.
_LOWEST_THRESHOLD = 1e-9


def results() -> dict[str, np.ndarray]:
    """Return a table as {name: column}, with one row for each setting of all the sliders.

    update.js reads the columns by name. They are float32, which keeps the page small, so true and
    false become 1 and 0.
    """
    settings = itertools.product(SPEED.values, FADING_M.values, RETRIES.values)
    blocks = [_block(speed, fading_m, retries) for speed, fading_m, retries in settings]
    table = {}
    for name in blocks[0]:
        column = np.concatenate([block[name].ravel() for block in blocks])
        table[name] = column.astype(np.float32)
    return table


def _block(speed: str, fading_m: float, retries: int) -> dict[str, np.ndarray]:
    """Return the results at one setting of the first three sliders, and all of the other three.

    Each array has the axes (loss target, relay position, mean SNR).
    """
    p_loss, d, snr_db = np.ix_(LOSS_TARGET.values, RELAY_POSITION.values, MEAN_SNR.values)
    memory = moving_at(SPEEDS[speed])
    conditions: dict[str, Any] = {"p_loss": p_loss, "fading_m": fading_m, "memory": memory}

    # The package warns if it approximates the fade by a Markov chain. The page passes that on.
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        design = ca.cooperative_arq(ca.Scenario.on_line(snr_db, d, retries=retries, **conditions))
    uses_markov_chain = any("Markov" in str(warning) for warning in caught)
    amc_only = ca.amc_only(ca.Scenario.on_line(snr_db, **conditions))

    shape = design.scenario.shape
    block = {
        "efficiency": design.efficiency,
        "amc_only_efficiency": np.broadcast_to(amc_only.efficiency, shape),
        "plr": design.plr,
        "strict_plr": design.strict_plr,
        "meets_target": design.feasible,
        "source_target": design.choices["source_target"],
        "uses_markov_chain": np.full(shape, uses_markov_chain),
    }
    senders = {"source": design.source_thresholds, "relay": design.relay_thresholds}
    for sender, thresholds in senders.items():
        thresholds_db = 10 * np.log10(np.maximum(thresholds, _LOWEST_THRESHOLD))
        mode_count = thresholds_db.shape[-1]
        for mode in range(mode_count):
            block[f"{sender}_threshold_db_{mode}"] = thresholds_db[..., mode]
    return block
