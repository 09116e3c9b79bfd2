"""Whether the spread goes in whole steps, as it does in daily or simulated rounds."""

from dataclasses import replace

import numpy as np

from prefloc.arrays import Ints
from prefloc.localization.certain.search import certain_set
from prefloc.localization.evidence import Evidence
from prefloc.localization.ranking.posterior.timeline import timeline_of

_FEWEST_HITS = 30


def stepwise_sources(evidence: Evidence, candidates: Ints, scale: float | None) -> Ints:
    """The candidates that need no hop within one step. Empty unless the records show such a rule.

    They show it if the user says so, or if many hits without a lag all keep to it. `scale` is
    the generation time, if it is known.
    """
    network, stated = evidence.facts.network, evidence.assumptions
    timed_arcs = network.arc_times is not None or network.arc_travel_times is not None
    if timed_arcs or stated.delay or stated.missed or stated.wrong:
        return candidates[:0]
    timeline = timeline_of(evidence, scale, doubting=False)
    if timeline.step != 1 or not timeline.timed or not timeline.end.is_integer():
        return candidates[:0]
    if scale is not None and scale < timeline.clock.unit:
        return candidates[:0]
    if stated.min_step:
        return candidates
    times = timeline.by[timeline.by - timeline.since == 1]
    # Where few hits share a step, the steps are too fine to matter.
    if len(times) < max(_FEWEST_HITS, 2 * len(np.unique(times))):
        return candidates[:0]
    step = evidence.grid.at_most(timeline.clock.unit)
    return np.intersect1d(candidates, certain_set(replace(evidence, min_step=step)))
