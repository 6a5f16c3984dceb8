"""Catch a rate or an SNR in the wrong unit, by setting each mode against the Shannon limit.

A mode's gap is the SNR at which its PER falls to 0.1, over the least SNR that can carry its
rate of R bits per symbol, which is 2^R - 1.
"""

import numpy as np

from ..modes import ModeTable
from ..plumbing.checks import Array
from ..plumbing.warn import warn

LEAST_GAP_DB = -0.5
# Uncoded QAM with long packets needs about 9 dB more than the limit.
MOST_GAP_DB = 11.0
_AT_PER = 0.1
_MOST_MODES_NAMED = 6
_TOO_GOOD = (
    "less SNR than the Shannon limit allows. Is the SNR an RSSI in dBm (give noise_dbm) or "
    "Eb/N0 (say so in the header), or is the rate in Mbit/s?"
)
_TOO_POOR = (
    "far more SNR than the Shannon limit. Is the rate a code rate? It must be information bits "
    "per symbol, and the curve must be measured without fading"
)


def check_against_shannon(table: ModeTable) -> None:
    """Warn of the modes whose gap is too small or too large to be true."""
    gap_db = _gap_db(table)
    reaches_the_per = gap_db < np.inf  # A high error floor says nothing about units.
    _warn_of(table, gap_db, gap_db < LEAST_GAP_DB, _TOO_GOOD)
    _warn_of(table, gap_db, (gap_db > MOST_GAP_DB) & reaches_the_per, _TOO_POOR)


def _gap_db(table: ModeTable) -> Array:
    needed_snr = np.array([table.curves.snr_at(n, np.log(_AT_PER)) for n in range(len(table))])
    nats = table.rate * np.log(2)
    with np.errstate(divide="ignore"):
        log_limit = nats + np.log(-np.expm1(-nats))  # ln(2^R - 1), for any R without overflow.
        return 10 / np.log(10) * (np.log(needed_snr) - log_limit)


def _warn_of(table: ModeTable, gap_db: Array, is_odd: Array, cause: str) -> None:
    odd = [f"{table.names[n]} ({gap_db[n]:+.1f} dB)" for n in np.flatnonzero(is_odd)]
    if not odd:
        return
    listed = ", ".join(odd[:_MOST_MODES_NAMED])
    if len(odd) > _MOST_MODES_NAMED:
        listed += f" and {len(odd) - _MOST_MODES_NAMED} more"
    warn(f"at a PER of {_AT_PER}, {listed} would need {cause}")
