"""Inputs that several test files share."""

import json
from pathlib import Path

import numpy as np

import coopamc as ca

ROOT = Path(__file__).parent.parent
REFERENCE = json.loads((ROOT / "tests" / "reference_values.json").read_text())
ADAPTIVE = [ca.amc_only, ca.cooperative_arq, ca.traditional_arq, ca.liu_arq]


def random_table(seed, count, sharpest=8):
    """Modes near a Shannon-like curve, with enough scatter that some are dominated."""
    rng = np.random.default_rng(seed)
    rate = np.sort(rng.uniform(0.2, 7, count))
    log_a = np.exp(rng.uniform(np.log(2), np.log(sharpest), count))
    knee = (2**rate - 1) * 10 ** rng.uniform(0, 0.4, count)
    return ca.ModeTable(rate, log_a=log_a, g=log_a / knee)
