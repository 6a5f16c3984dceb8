"""The paper read literally, one number at a time, for Rayleigh fading.

It shares no code with the package. The tests compare the two, and the benchmark times both.
A mode is a tuple (rate, a, g); SNRs are linear.
"""

import itertools
import math

from scipy.optimize import brentq, minimize_scalar


def as_tuples(table):
    return list(zip(table.rate.tolist(), table.a.tolist(), table.g.tolist(), strict=True))


def on_line(snr_db, d, alpha=4):
    power = 10 ** (snr_db / 10)
    return power, power * (1 - d) ** -alpha, power * d**-alpha if d else math.inf


def per(mode, snr):
    """Eq. (1)."""
    _, a, g = mode
    return min(1.0, a * math.exp(-g * snr))


def average_per(mode, low, high, mean):
    """Eq. (3)."""
    _, a, g = mode
    if high <= low:
        return per(mode, low)
    knee = min(max(math.log(a) / g, low), high)
    errors = -math.expm1((low - knee) / mean)
    tail = a * math.exp(-g * knee + (low - knee) / mean) / (1 + g * mean)
    errors += tail * -math.expm1((g + 1 / mean) * (knee - high))
    return errors / -math.expm1((low - high) / mean)


def thresholds(modes, mean, target):
    """Steps 2 and 5."""
    edges, high = [], math.inf
    for mode in reversed(modes):
        if high == 0 or per(mode, high) >= target:
            low = high
        elif average_per(mode, 0, high, mean) <= target:
            low = 0.0
        else:
            low = brentq(
                lambda x, mode=mode, high=high: average_per(mode, x, high, mean) - target,
                0,
                min(high, math.log(mode[1] / target) / mode[2] + 1),
            )
        edges.insert(0, low)
        high = low
    return edges


def link(modes, edges, mean):
    """P_n and the average PER of every mode."""
    spans = list(zip(edges, [*edges[1:], math.inf], strict=True))
    chance = [math.exp(-low / mean) - math.exp(-high / mean) for low, high in spans]
    return chance, [average_per(m, *span, mean) for m, span in zip(modes, spans, strict=True)]


def efficiency(modes, epsilon, source, relay, retries):
    """Eq. (2), with all its nested sums."""
    (p_sd, per_sd), (p_rd, per_rd) = source, relay
    total = 0.0
    for n, (rate, _, _) in enumerate(modes):
        handed_over = (1 - epsilon[n]) * per_sd[n] if retries else 0
        total += (1 - handed_over) * p_sd[n] * rate
        for count in range(1, retries + 1):
            for *failed, last in itertools.product(range(len(modes)), repeat=count):
                chance = handed_over * p_sd[n] * p_rd[last]
                length = 1 / rate + 1 / modes[last][0]
                for m in failed:
                    chance *= per_rd[m] * p_rd[m]
                    length += 1 / modes[m][0]
                total += chance * (1 - per_rd[last] if count < retries else 1) / length
    return total


def weighted(values, weights):
    return sum(v * w for v, w in zip(values, weights, strict=True)) / sum(weights)


def loss_rate(epsilon, source, relay, retries):
    """Eq. (6)."""
    (p_sd, per_sd), (p_rd, per_rd) = source, relay
    relay_fails = weighted(per_rd, p_rd) ** retries
    both_miss = weighted([e * p for e, p in zip(epsilon, per_sd, strict=True)], p_sd)
    return weighted(per_sd, p_sd) * relay_fails + both_miss * (1 - relay_fails)


def steps_2_to_6(modes, snrs, p_loss, retries, target):
    sd, rd, sr = snrs
    epsilon = [per(mode, sr) for mode in modes]
    source = link(modes, thresholds(modes, sd, target), sd)
    mean_epsilon = weighted(epsilon, source[0])
    if target <= p_loss:
        relay_target = 1.0
    elif p_loss <= mean_epsilon * target:
        return 0.0
    else:
        relay_target = (p_loss - mean_epsilon * target) / (target * (1 - mean_epsilon))
    edges = [0.0] * len(modes)
    if relay_target < 1:
        edges = thresholds(modes, rd, relay_target ** (1 / retries))
    return efficiency(modes, epsilon, source, link(modes, edges, rd), retries)


def best_efficiency(modes, snrs, p_loss=1e-3, retries=1, scan=64):
    """Steps 1 and 7: a scan in log-odds, then a polish of each peak."""

    def eta(x):
        return steps_2_to_6(modes, snrs, p_loss, retries, 1 / (1 + math.exp(-x)))

    low, high = math.log(p_loss / (1 - p_loss)), math.log(999)
    grid = [low + (high - low) * k / (scan - 1) for k in range(scan)]
    values = [steps_2_to_6(modes, snrs, p_loss, retries, p_loss), *map(eta, grid[1:])]
    best = max(values)
    for k, value in enumerate(values):
        left, right = max(k - 1, 0), min(k + 1, scan - 1)
        if value >= max(values[left], values[right]) and value > min(values[left], values[right]):
            peak = minimize_scalar(lambda x: -eta(x), bounds=(grid[left], grid[right]))
            best = max(best, -peak.fun)
    return best
