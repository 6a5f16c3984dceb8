"""The checks of notebooks 9 to 13 accept none of the mistakes that a student is likely to make."""

import numpy as np
import pytest
from scipy.special import gammainc, gammaincc

from coopamc import notebook as nb


def nakagami(scale, tail):
    """An answer to Exercise 10.3, from its constant factor and its integral."""
    return lambda a, g, m_f, mean, low: (
        a * scale(m_f / mean, g, m_f) * tail(m_f / mean, g, m_f, low)
    )


def right_scale(b, g, m_f):
    return (b / (b + g)) ** m_f


def right_tail(b, g, m_f, low):
    return gammaincc(m_f, (b + g) * low)


MISTAKES = {
    "9.1 base 10": lambda a, g, step, price: np.log10(a * price / step) / g,
    "9.1 upside down": lambda a, g, step, price: np.log(a * step / price) / g,
    "9.1 step multiplied": lambda a, g, step, price: np.log(a * price * step) / g,
    "9.1 in dB": lambda a, g, step, price: 10 * np.log10(np.log(a * price / step) / g),
    "9.2 silent frames counted": 91 * 0.00002,
    "9.2 the price of two modes": 98 * 0.913 * 0.00002,
    "9.2 the whole target": 91 * 0.913 * 0.00102,
    "10.3 no power": nakagami(lambda b, g, m_f: b / (b + g), right_tail),
    "10.3 the old decay": nakagami(right_scale, lambda b, g, m_f, low: gammaincc(m_f, b * low)),
    "10.3 the lower tail": nakagami(right_scale, lambda b, g, m, low: gammainc(m, (b + g) * low)),
    "10.3 b without m": nakagami(lambda b, g, m_f: right_scale(b / m_f, g, m_f), right_tail),
    "11.1 amplitudes": 6.02,
    "11.1 a ratio": 2,
    "11.1 the wrong way": -3.01,
    "11.3 the first four": lambda coded: coded.reshape(-1, 6)[:, :4].ravel(),
    "11.3 one block only": lambda coded: coded[[0, 1, 2, 5]],
    "11.3 out of order": lambda coded: coded.reshape(-1, 6).T[[0, 1, 2, 5]].ravel(),
    "13.1 a line in dB": lambda snr, low, high, per_low, per_high: (
        per_low * (per_high / per_low) ** (np.log(snr / low) / np.log(high / low))
    ),
    "13.1 always halfway": lambda snr, low, high, per_low, per_high: np.sqrt(per_low * per_high),
    "13.1 from the wrong end": lambda snr, low, high, per_low, per_high: (
        per_high * (per_low / per_high) ** ((snr - low) / (high - low))
    ),
    "13.2 amplitudes": lambda ebn0_db, rate: ebn0_db + 20 * np.log10(rate),
    "13.2 dB multiplied": lambda ebn0_db, rate: ebn0_db * rate,
    "13.2 natural logarithm": lambda ebn0_db, rate: ebn0_db + 10 * np.log(rate),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_a_likely_mistake_is_refused(name, capsys):
    number = name.split()[0]
    nb.check(number, MISTAKES[name])
    feedback = capsys.readouterr().out.removeprefix(f"Exercise {number}: ")
    assert feedback.startswith(("not yet", "nearly"))
