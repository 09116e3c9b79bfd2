"""A first answer, from the hits' distances and times alone.

Chains begin from it, and it stands in for whatever they leave unsettled.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from prefloc.arrays import Floats, Ints
from prefloc.heap import new_heap
from prefloc.localization.ranking.posterior._paths import ways_to
from prefloc.localization.ranking.posterior.lines import (
    Lines,
    joint_lines,
    separate_lines,
    shared_lengths,
)
from prefloc.localization.ranking.posterior.scene import Problem
from prefloc.spreading.parameters import MISSING, WRONG
from prefloc.spreading.reporting import LISTED, WATCHED

_MOST_WORK = 12_000_000
_MOST_LANDMARKS = 64
_MOST_FITTED = 100_000
"""Pairs of a possible source and a landmark."""
_MOST_MENDED = 100
_FEW_TIMES = 12
_DETOUR = 3.0
"""A hit that cannot be reached counts as so much farther than any other."""


@dataclass(frozen=True, eq=False)
class Guess:
    chances: Floats
    """For every node."""
    nearness: Floats
    """Every node's mean distance to the early hits."""
    lengths: Floats
    """Of the arcs; the typical one has 1."""
    landmarks: Ints
    """The hits with a time that were measured from."""
    ways: Floats
    """A row for each landmark, with every node's distance to it."""
    fitted: Ints
    """The nodes for which there are `lines`."""
    lines: Lines
    farthest: float
    delay: float
    seen: float
    """Roughly, the share of the cases that report."""

    @cached_property
    def hop(self) -> float:
        return self._typical(self.lines.hops)

    @cached_property
    def spread(self) -> float:
        """How much a hop's time varies, against its mean."""
        return self._typical(self.lines.spreads / self.lines.hops)

    @cached_property
    def depth(self) -> float:
        """The mean distance from the source to a landmark."""
        ways = np.clip(self.ways[:, self.fitted], 1, self.farthest)
        return self._typical(ways.mean(axis=0))

    @cached_property
    def regular(self) -> bool:
        """Whether many times lie so near their line that the approximation is a good one."""
        return len(self.landmarks) >= 16 and self.spread < 0.4 and self.hop > self.delay

    def _typical(self, values: Floats) -> float:
        return float(np.exp(np.average(np.log(values), weights=self.chances[self.fitted] ** 2)))


def first_guess(problem: Problem) -> Guess:
    lengths = _lengths(problem)
    landmarks, everywhere, onward = _measure(problem, lengths)
    pool = np.arange(everywhere.shape[1]) if problem.candidates is None else problem.candidates
    reached = np.isfinite(everywhere)
    farthest = float(everywhere.max(initial=0, where=reached)) + _DETOUR
    sites = problem.scene.sites[landmarks]

    # The earliest hits count most, and those of one time alike.
    order = np.searchsorted(sites["latest"], sites["latest"])
    earliness = (1 + order) ** -1.5
    if problem.prior.widths[WRONG]:
        # The very first may well be false.
        earliness = (1 + np.abs(order - len(sites) / 20)) ** -0.75
    distances = np.minimum(everywhere, farthest)
    apart = np.average(distances, axis=0, weights=earliness)
    nearness = np.log(problem.beforehand[pool]) - (~reached[:, pool]).sum(axis=0)
    nearness -= 3 * np.log1p(apart[pool])
    kept, scores = _best(nearness, _MOST_FITTED // len(landmarks)), nearness.copy()
    fitted = pool[kept].astype(np.int32)
    distances = distances[:, fitted].astype(np.float64)

    dated = np.isfinite(sites["earliest"])
    to_dated = everywhere[dated]
    times, ways = (sites["earliest"] + sites["latest"])[dated] / 2, distances[dated]
    blur = max(problem.scene.delay / 2, problem.timeline.step)
    seen = _share_seen(problem, everywhere)
    usual = np.full(len(fitted), _usual_hop(problem, everywhere, blur, seen))
    if dated.any():
        lines = separate_lines(times, ways, usual, blur)
        scores[kept] += lines.fits - lines.fits.min()
        best = _best(scores[kept], _MOST_MENDED)
        shared = shared_lengths(fitted[best], onward[dated], to_dated)
        first = Lines(*(column[..., best] for column in lines))
        mended = joint_lines(times, ways[:, best], shared, first, usual[best], blur)
        for column, better in zip(lines, mended, strict=True):
            column[..., best] = better
        # Nearness stands in for what few times cannot show.
        gains = mended.fits + nearness[kept[best]] * min(_FEW_TIMES / len(times), 1)
        scores[kept[best]] = scores[kept[best]].min() + gains - gains.min()
    else:
        starts = problem.scene.end - usual * (distances.max(axis=0) + 0.5)
        lines = Lines(0 * usual, starts, usual, usual, ways)
    chances = np.zeros(len(problem.beforehand))
    chances[pool] = 0.7 * _with_a_long_tail(scores) + 0.3 * _with_a_long_tail(nearness)
    return Guess(
        chances,
        apart,
        lengths,
        landmarks[dated],
        to_dated,
        fitted,
        lines,
        farthest,
        problem.scene.delay,
        seen,
    )


def _best(scores: Floats, count: int) -> Ints:
    """The places of the highest `count`, and of as many again that are level with the last."""
    count = min(count, len(scores))
    near = np.flatnonzero(scores >= np.partition(scores, -count)[-count] - 1e-6)
    return np.sort(near[np.argsort(-scores[near], kind="stable")[: 2 * count]]).astype(np.int32)


def _lengths(problem: Problem) -> Floats:
    channels = problem.channels
    lengths = (
        channels.pace / channels.paces if len(channels.paces) else np.ones(len(channels.heads))
    )
    if len(channels.weights) and not len(channels.opens):
        # A slight edge carries only late.
        slowness = 1 + np.log1p(1 / channels.weights)
        lengths = lengths * slowness / np.average(slowness, weights=channels.weights)
    return lengths


def _measure(problem: Problem, lengths: Floats) -> tuple[Ints, Floats, Ints]:
    """The ways to as many hits as can be afforded: the earliest, and some of the others."""
    scene, n_nodes = problem.scene, len(problem.beforehand)
    heap, rows, steps, work = new_heap(n_nodes), [], [], 0
    earliest, hits = scene.sites["earliest"].copy(), scene.hits
    if len(hits) > _MOST_LANDMARKS:
        half = _MOST_LANDMARKS // 2
        hits = hits[np.r_[:half, np.linspace(half, len(hits) - 1, half).astype(int)]]
    detour = 0.0 if problem.prior.widths[MISSING] else np.inf
    for hit in hits:
        if work > _MOST_WORK:
            break
        tolls = np.where(earliest >= scene.sites["latest"][hit], detour, 0.0)
        distances, onward = np.full(n_nodes, np.inf), np.full(n_nodes, -1, np.int32)
        work += ways_to(scene, lengths, tolls, int(hit), heap, distances, onward) + n_nodes
        rows.append(distances.astype(np.float32))
        steps.append(onward)
    return hits[: len(rows)], np.array(rows), np.array(steps)


def _share_seen(problem: Problem, everywhere: Floats) -> float:
    """Half the cases are taken to be on a list, unless its hits lie too far apart for that."""
    scene, listed = problem.scene, 0.5
    roles, others = scene.reports["role"], min(len(scene.hits) - 1, 3)
    if others and LISTED in roles:
        radii = np.sort(everywhere[:, scene.hits], axis=1)[:, others, None]
        within = np.sum((everywhere <= radii) & np.isfinite(everywhere), axis=1)
        listed = min(listed, scene.rivals * others / float(np.median(within)))
    share = np.mean((roles == WATCHED) + (roles == LISTED) * listed)
    return max(float(share), len(scene.hits) / len(roles))


def _usual_hop(problem: Problem, everywhere: Floats, blur: float, seen: float) -> float:
    """The time of a hop, roughly: the hits grow in number as the nodes within a distance do.

    That holds wherever the outbreak began, and whichever few dates are false.
    """
    scene, least = problem.scene, problem.channels.least_age
    sites = scene.sites[scene.hits]
    times = ((sites["earliest"] + sites["latest"]) / 2)[np.isfinite(sites["earliest"])]
    if problem.known_pace or not len(times):
        return max(1 / problem.channels.pace, least)
    shares = np.array([0.15, 0.9] if len(times) > 6 else [0, 1])
    took = float(np.ptp(np.quantile(times, shares)))
    if not took:
        return max(2 * blur, 1, least)
    sizes = (1 + shares * (len(times) - 1)) / seen
    reach = np.median([np.ptp(_radii(row, sizes)) for row in everywhere[:8]])
    return max(took / max(float(reach), 1.2), blur / 4, least)


def _radii(distances: Floats, sizes: Floats) -> Floats:
    """The distances within which there are so many nodes."""
    steps, counts = np.unique(distances[np.isfinite(distances)], return_counts=True)
    return np.interp(np.log(sizes), np.log(np.cumsum(counts)), steps)


def _with_a_long_tail(scores: Floats) -> Floats:
    """The approximation may be far off, so a fifth go by rank alone."""
    scores = (scores - scores.max()).round(4)
    _, level, counts = np.unique(-scores, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - (counts - 1) / 2)[level]
    sharp, tail = np.exp(scores), (ranks + 1) ** -1.5
    return np.asarray(0.8 * sharp / sharp.sum() + 0.2 * tail / tail.sum())
