"""Find the points that cannot belong to their curve, since a true PER never rises with the SNR.

A stray point is a PER of exactly 0 or 1 that stands in for a measurement that was never made.
The points that lie between 0 and 1, called measured points here, show it up. Noise makes a real
curve rise too, so each limit below lies beyond what noise does. Points that share an SNR are
judged by their mean.
"""

import numpy as np

from ..plumbing.checks import Array

SKIPPED = (
    "skipped, since a PER of 0 before errors, a PER of 1 after the curve has fallen, or a row of "
    "zeros cannot belong to the curve. If such an SNR was never run, remove its point"
)
_MOST_LISTED = 8

# A curve's least PER above 0 stands for one error. Through noise, a point without errors may be
# followed by one with a few errors, but not with many.
_FEW_ERRORS = 3.5
_MANY_ERRORS = 9.5
# Its neighbours on both sides show how many errors a zero should have had. This limit is higher,
# since the curve may bend into a floor between them.
_MANY_ERRORS_BETWEEN = 15
# PERs that agree to this many decimals differ only by rounding.
_DECIMALS = 12
# A short curve may have no point as low as one error. So a PER after a zero is also too high
# above the first of these, unless it is only a few errors, and above the second in any case.
_HIGH_PER = 0.15
_VERY_HIGH_PER = 0.35
# A curve starts at zero only if it was measured far down, where its PER stays under this.
_MOST_PER_AFTER_LEADING_ZEROS = 0.01
# A curve has fallen when its PER is under the first of these. A 1 after that is stray where its
# neighbours put the curve under the second.
_FALLEN_PER = 0.5
_LOW_PER = 0.05
# Noise does not make a PER this many times what it was at a lower SNR.
_MOST_RISE = 30


def is_padding(snr: Array, per: Array) -> Array:
    """For points in the order given, whether each is one of the rows of zeros at the end.

    The last points are real if a sweep just ends at an SNR of 0 without errors. They are padding
    if they break a rising sweep, or if that SNR occurs more often than any other.

    >>> is_padding(np.array([5, 6, 0]), np.array([0.5, 0.1, 0])).tolist()
    [False, False, True]
    """
    padding = np.zeros(len(snr), dtype=bool)
    filled = np.flatnonzero((snr != 0) | (per != 0))
    if len(filled) == 0 or filled[-1] == len(snr) - 1:
        return padding
    end = filled[-1] + 1

    breaks_the_sweep = snr[end - 1] > 0 and np.all(np.diff(snr[:end]) >= 0)
    _, repeats = np.unique(snr[snr != 0], return_counts=True)
    repeats_most = np.count_nonzero(snr == 0) > repeats.max(initial=0)
    padding[end:] = breaks_the_sweep or repeats_most
    return padding


def is_stray(snr: Array, per: Array, packets: Array | float = np.nan) -> Array:
    """For points in any order, whether each is a 0 or a 1 that the others rule out.

    `packets` are those sent at each point, or NaN where that is not known.

    >>> is_stray(np.arange(5), np.array([0, 0.9, 0.1, 0.001, 1])).tolist()
    [True, False, False, False, True]
    """
    levels, level_of_point, level_per = mean_per_by_snr(snr, per)
    never_falls = np.all(np.diff(level_per) >= 0)
    if never_falls:  # It is no error curve at all, so no point is more at fault than another.
        return np.zeros(len(per), dtype=bool)

    # From here on, each array has an entry for each distinct SNR, called a level.
    one_error = per[per > 0].min()
    next_measured = _nearest_from_here_on(level_per, (level_per > 0) & (level_per < 1))
    no_zero_fits = next_measured > _MANY_ERRORS * one_error
    too_high = np.clip(_FEW_ERRORS * one_error, _HIGH_PER, _VERY_HIGH_PER)
    no_zero_fits |= (level_per == 0) & (next_measured > too_high)
    first_with_errors = np.argmax(level_per > 0)
    if level_per[first_with_errors] > _MOST_PER_AFTER_LEADING_ZEROS:
        no_zero_fits[:first_with_errors] = True

    # A 1 is judged by its nearest neighbours that are neither 1 nor stray. Past the end they are 0.
    is_witness = (level_per < 1) & ~((level_per == 0) & no_zero_fits)
    per_after = _nearest_from_here_on(level_per, is_witness)
    per_before = _nearest_from_here_on(level_per[::-1], is_witness[::-1], otherwise=1)[::-1]
    per_between = np.sqrt(per_before * per_after)  # Halfway, on a logarithmic scale.
    is_stray_one = (level_per == 1) & (per_before < _FALLEN_PER) & (per_between < _LOW_PER)

    # A hole is a zero with errors on both sides, which show what PER it should have. A run of
    # zeros is judged by its last, since the curve may have dropped to a floor at its first.
    is_on_the_curve = (level_per > 0) & ~is_stray_one
    ends_a_run = is_on_the_curve | np.append(is_on_the_curve[1:], True)
    run_end = _nearest_from_here_on(levels, ends_a_run)
    log_per = np.interp(run_end, levels[is_on_the_curve], np.log(level_per[is_on_the_curve]))
    expected_per = np.where(next_measured > 0, np.exp(log_per), 0)[level_of_point]
    # Two PERs differ by one error at least, so their least step stands in for a count of packets.
    least_step = np.diff(np.unique(per.round(_DECIMALS))).min(initial=one_error)
    is_hole = expected_per > _MANY_ERRORS_BETWEEN * least_step
    is_hole |= expected_per * packets > _MANY_ERRORS_BETWEEN
    is_stray_zero = (per == 0) & (no_zero_fits[level_of_point] | is_hole)
    return is_stray_zero | is_stray_one[level_of_point]


def describe_steep_rise(snr_db: Array, per: Array) -> str:
    """A warning for the first rise that is too steep for noise, or "" if there is none.

    Either end of such a rise could be the wrong one, so neither is skipped.
    """
    levels_db, _, level_per = mean_per_by_snr(snr_db, per)
    per_with_errors = np.where(level_per > 0, level_per, np.inf)
    too_high = level_per > _MOST_RISE * np.minimum.accumulate(per_with_errors)
    if not too_high.any():
        return ""
    high = too_high.argmax()
    low = per_with_errors[:high].argmin()
    return (
        f"the PER rises from {level_per[low]:.2g} at {levels_db[low]:g} dB to "
        f"{level_per[high]:.2g} at {levels_db[high]:g} dB, which is more than noise explains. "
        "Both points were kept; remove the one that is wrong"
    )


def list_snrs(snr_db: Array) -> str:
    """The first few distinct SNRs, for a message."""
    levels = [f"{level:g}" for level in np.unique(snr_db)[: _MOST_LISTED + 1]]
    if len(levels) > _MOST_LISTED:
        levels[-1] = "..."
    return f"at {', '.join(levels)} dB"


def mean_per_by_snr(snr: Array, per: Array) -> tuple[Array, Array, Array]:
    """The distinct SNRs, or levels, in rising order; each point's level; each level's mean PER."""
    levels, level_of_point, repeats = np.unique(snr, return_inverse=True, return_counts=True)
    return levels, level_of_point, np.bincount(level_of_point, weights=per) / repeats


def _nearest_from_here_on(values: Array, is_chosen: Array, otherwise: float = 0) -> Array:
    """For each index, the first chosen value at or after it, or `otherwise` if there is none."""
    chosen_before = np.cumsum(is_chosen) - is_chosen
    return np.append(values[is_chosen], otherwise)[chosen_before]
