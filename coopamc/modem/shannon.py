"""Catch a rate or an SNR in the wrong unit, by setting each mode against the Shannon limit."""

import numpy as np

from ..modes import ModeTable
from ..plumbing.warn import warn

# Uncoded QAM with long packets needs about 9 dB more than the limit.
PLAUSIBLE_GAP_DB = (-0.5, 11.0)
_TOO_GOOD = (
    "less SNR than the Shannon limit allows. Is the SNR an RSSI in dBm (give noise_dbm) or "
    "Eb/N0 (say so in the header), or is the rate in Mbit/s?"
)
_TOO_POOR = (
    "far more SNR than the Shannon limit. Is the rate a code rate? It must be information bits "
    "per symbol, and the curve must be measured without fading"
)


def check_against_shannon(table: ModeTable) -> None:
    needed = np.array([table.curves.snr_at(n, np.log(0.1)) for n in range(len(table))])
    nats = table.rate * np.log(2)
    with np.errstate(divide="ignore"):
        gap_db = 10 / np.log(10) * (np.log(needed) - nats - np.log(-np.expm1(-nats)))
    low, high = PLAUSIBLE_GAP_DB
    for odd, cause in ((gap_db < low, _TOO_GOOD), ((gap_db > high) & (gap_db < np.inf), _TOO_POOR)):
        if listed := [f"{table.names[n]} ({gap_db[n]:+.1f} dB)" for n in np.flatnonzero(odd)]:
            more = f" and {len(listed) - 6} more" if len(listed) > 6 else ""
            warn(f"at a PER of 0.1, {', '.join(listed[:6])}{more} would need {cause}")
