"""Survey, polish, and do both again around the leader."""

import numpy as np

from ..average_per import FAR
from ..joint import best_thresholds
from ..plumbing.checks import Array
from ..thresholds import equal_per_thresholds
from .polish import polish, ranked
from .problem import Problem
from .survey import survey

_ROUGH_STEPS, _FINE_STEPS = 5, 40


def solve(problem: Problem) -> tuple[Array, Array]:
    """The best design for each point, and whether it meets the target."""
    points = np.arange(len(problem.network))
    known = _known_design(problem)
    best, rank, _, _ = polish(problem, known, 0)
    for wide in (True, False):
        starts = survey(problem, known if wide else best, wide)
        own = [best] if wide else [best, *(_without_slowest(best, link) for link in (0, 1))]
        starts = np.concatenate([np.stack(own, axis=-1), starts], axis=-1)
        for steps, kept in ((_ROUGH_STEPS, problem.population[1]), (_FINE_STEPS, 1)):
            count = starts.shape[-1]
            found = polish(
                problem[np.repeat(points, count)], starts.reshape(*best.shape[:2], -1), steps
            )
            leader = points * count + found.rank.reshape(-1, count).argmax(axis=1)
            better = found.rank[leader] > rank
            best = np.where(better, found.best[..., leader], best)
            rank = np.where(better, found.rank[leader], rank)
            order = _distinct_leaders(found.latest, found.promise.reshape(-1, count))
            starts = found.latest[..., points[:, None] * count + order[:, :kept]]
    return best, rank >= ranked(np.zeros(1), np.full(1, 1e-6))  # As `score` allows for rounding.


def _known_design(problem: Problem) -> Array:
    """Steps 1-7 where they answer the same question, and otherwise a source that needs no help."""
    network = problem.network
    if not problem.is_the_papers:
        relay = equal_per_thresholds(network.relay, network.p_loss ** (1 / (network.retries + 1)))
        relay[0] = 0
        design = np.stack([equal_per_thresholds(network.direct, network.p_loss), relay])
    else:
        design = best_thresholds(network)
    design[1] *= network.retries > 0
    # A mode that an error floor rules out gets an edge that is as good as infinite.
    off = design >= FAR
    highest = np.maximum(problem.grids[..., -1], (design * ~off).max(axis=1))
    return np.where(off, highest[:, None], design)


def _without_slowest(designs: Array, link: int) -> Array:
    """The next mode takes over. Such a pair of designs is often too close for the survey's grid."""
    edges, changed = designs[link], designs.copy()
    following = np.where(edges > edges[0], edges, np.inf).min(axis=0)
    changed[link] = np.where(edges == following, edges[0], edges)
    return changed


def _distinct_leaders(designs: Array, promise: Array) -> Array:
    """Most promising first, but a design that uses the same modes as a better one comes late."""
    used = np.diff(designs, axis=1, append=np.inf) > 0
    pattern = used.reshape(-1, *promise.shape).transpose(1, 2, 0)
    same = (pattern[:, :, None] == pattern[:, None]).all(axis=-1)
    place = np.argsort(np.argsort(-promise, axis=1, kind="stable"), axis=1)
    repeats = (same & (place[:, None] < place[:, :, None])).sum(axis=-1)
    return np.argsort(-promise + 0.004 * repeats, axis=1, kind="stable")
