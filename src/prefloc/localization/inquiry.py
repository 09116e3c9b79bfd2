"""What the model finds when it trusts no assumption: suspects, doubts, the start and the chains."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Floats, Ints
from prefloc.localization.evidence import Evidence
from prefloc.localization.ranking.posterior.pooling import interval
from prefloc.localization.ranking.posterior.scene import pose
from prefloc.localization.ranking.posterior.solve import Solution, solve
from prefloc.localization.ranking.settings import Settings
from prefloc.network.graph import Adjacency
from prefloc.times.moments import SECONDS_PER_DAY

_EARLY_HITS = 120
_MOST_HITS = 1000
"""At an effort of 1, the outbreak is followed until so many hits."""


class Chances(NamedTuple):
    """Best first."""

    nodes: Ints
    chances: Floats


class Links(NamedTuple):
    """By the hits' order, and for each the likeliest infector first."""

    hits: Ints
    infectors: Ints
    chances: Floats


@dataclass(frozen=True, eq=False)
class Inquiry:
    """Nothing is solved until it is asked for. Without `settings`, nothing is found."""

    evidence: Evidence
    settings: Settings | None
    candidates: Ints

    @property
    def held(self) -> bool:
        return self.settings is not None and len(self.evidence.hits) > 0

    @cached_property
    def early(self) -> Solution:
        """For the outbreak's beginning, which a short horizon shows best."""
        assert self.settings
        most = _EARLY_HITS * self.settings.effort**0.5
        return solve(pose(self.evidence, self.settings, None, most), self.settings, self.candidates)

    @cached_property
    def whole(self) -> Solution:
        assert self.settings
        if self.early.problem.whole:
            return self.early
        problem = pose(self.evidence, self.settings, None, _MOST_HITS * self.settings.effort)
        longer = problem.scene.end > self.early.problem.scene.end
        return solve(problem, self.settings, self.candidates) if longer else self.early

    @cached_property
    def suspects(self) -> Chances:
        if self.settings and not self.held:
            free = self.evidence.windows.opens <= self.evidence.began_by
            odds = free * (1.0 if self.settings.prior is None else self.settings.prior)
            return _above(odds / (odds.sum() or 1), 1e-5)
        return _above(self.early.sources if self.held else np.empty(0), 1e-5)

    @cached_property
    def introductions(self) -> Chances:
        if not self.held:
            return self.suspects
        # The source is one of them, and its chance is known more finely than by counting.
        return _above(np.maximum(self.whole.nodes["introduced"], self.early.sources), 1e-4)

    @property
    def further(self) -> float:
        """The expected number of introductions after the source."""
        return float(self.whole.nodes["introduced"].sum()) - 1

    @property
    def entered_again(self) -> bool:
        return self.further >= 0.5

    @cached_property
    def doubts(self) -> Chances:
        return _above(self.whole.nodes["false"] if self.held else np.empty(0), 0.5)

    @cached_property
    def at_risk(self) -> Chances:
        if not self.held:
            return _above(np.empty(0), 0)
        return _above(self.whole.nodes["infected"] * ~self.evidence.facts.hit, 0.005)

    @cached_property
    def began(self) -> tuple[float, float] | None:
        """On the user's scale, widened to the steps in which times are stated."""
        if not (self.held and self.early.problem.timeline.timed and len(self.early.starts)):
            return None
        clock, facts = self.early.problem.timeline.clock, self.evidence.facts
        step = clock.resolution
        if facts.dated:
            step = max(step, 1 if facts.has_times_of_day else SECONDS_PER_DAY)
        ends = interval(self.early.starts, 0.9) * clock.unit
        first, last = clock.origin + np.floor(ends / step) * step
        if facts.dated:
            return float(first), float(last)
        # More digits than these would only be noise.
        digits = 3 - int(np.floor(np.log10(max(last - first, step))))
        return round(float(first), digits), round(float(last), digits)

    @cached_property
    def infected_by(self) -> Links:
        if not self.held:
            return Links(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))
        links = self.links
        order = np.full(self.evidence.facts.network.n_nodes, -1)
        order[self.evidence.hits] = np.arange(len(self.evidence.hits))
        kept = np.flatnonzero((order[links.hits] >= 0) & (links.chances >= 0.01))
        kept = kept[np.lexsort((-links.chances[kept], order[links.hits[kept]]))]
        return Links(links.hits[kept], links.infectors[kept], links.chances[kept])

    @cached_property
    def links(self) -> Links:
        """Into any node, hit or not, and in no order."""
        channels, arcs = self.whole.problem.channels, self.whole.arcs
        used = np.flatnonzero(arcs)
        tails = Adjacency(channels.indptr, channels.heads).tails[used]
        keys = channels.heads[used].astype(np.int64) << 32 | tails
        pairs, pair = np.unique(keys, return_inverse=True)
        chances = np.minimum(np.bincount(pair, arcs[used]), 1)
        return Links((pairs >> 32).astype(np.int32), pairs.astype(np.int32), chances)


def _above(chances: Floats, least: float) -> Chances:
    nodes = np.flatnonzero(chances > least).astype(np.int32)
    # Single precision sheds the last bits, in which level nodes may differ.
    kept = np.minimum(chances[nodes], 1).astype(np.float32).astype(np.float64)
    order = np.argsort(-kept, kind="stable")
    return Chances(nodes[order], kept[order])
