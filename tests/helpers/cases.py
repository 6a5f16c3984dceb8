"""Inputs that several test files share."""

import json
from pathlib import Path

import numpy as np
from scipy.stats import norm

import coopamc as ca

ROOT = Path(__file__).parents[2]
REFERENCE = json.loads(Path(__file__).with_name("reference_values.json").read_text())
ADAPTIVE = [ca.amc_only, ca.cooperative_arq, ca.traditional_arq, ca.liu_arq]


def measured_table(count=4, points=12, floor=0.0, noise=0.0, model="measured"):
    """Curves shaped like a Gaussian tail in dB, which eq. (1) cannot follow exactly."""
    rate, offset_db = np.linspace(0.5, 5, count), np.linspace(-1.5, 2.5, points)
    snr_db = 10 * np.log10(2**rate - 1)[:, None] + 3 + offset_db
    scatter = np.exp(noise * np.random.default_rng(0).standard_normal(snr_db.shape))
    per = np.clip(norm.sf(offset_db / 0.45) * scatter, floor, 1)
    return ca.ModeTable.from_curves(rate, snr_db, per, model=model)


def random_table(seed, count, sharpest=8):
    """Modes near a Shannon-like curve, with enough scatter that some are dominated."""
    rng = np.random.default_rng(seed)
    rate = np.sort(rng.uniform(0.2, 7, count))
    log_a = np.exp(rng.uniform(np.log(2), np.log(sharpest), count))
    knee = (2**rate - 1) * 10 ** rng.uniform(0, 0.4, count)
    return ca.ModeTable(rate, log_a=log_a, g=log_a / knee)


def textbook_table(count=4):
    """The usual bound for uncoded QAM, which starts below a PER of 1."""
    rate = np.arange(1, count + 1)
    return ca.ModeTable(rate, [0.2] * count, 1.5 / (2.0**rate - 1))


def sharp_tails():
    """As the curves of a long LDPC code are published: four points within 0.15 dB, all low."""
    snr_db = np.array([[-1.0], [3.9], [7.8], [11.5]]) + 0.05 * np.arange(4)
    return ca.ModeTable.from_curves([0.5, 1.5, 2.25, 3.3], snr_db, [[1e-3, 1e-4, 1e-5, 1e-6]] * 4)
