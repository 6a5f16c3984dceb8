"""The limit in docs/assumptions.md on a relay that waits in slow fading."""

import numpy as np
from pytest import approx

import coopamc as ca
from coopamc.memory import clarke_gains


def test_a_relay_that_sends_as_soon_as_it_can_misses_the_target():
    design = ca.cooperative_arq(ca.Scenario.on_line(0))
    doppler_hz = 3 / 3.6 * 5.2e9 / 3e8
    gains = clarke_gains(doppler_hz * 2e-3 * np.arange(120), traces=40_000, seed=0)
    snr = 10 ** (design.scenario.rd_db / 10) * np.abs(gains) ** 2
    usable = snr >= design.relay_thresholds[0]
    assert usable.any(axis=1).mean() > 0.999  # The traces are long enough.

    snr_when_sent = snr[np.arange(len(snr)), usable.argmax(axis=1)]
    mode = np.searchsorted(design.relay_thresholds, snr_when_sent, side="right") - 1
    relay_per = ca.HIPERLAN2.per(snr_when_sent)[np.arange(len(snr)), mode].mean()
    assert design.choices["source_target"] * relay_per / design.plr == approx(2.2, abs=0.1)
