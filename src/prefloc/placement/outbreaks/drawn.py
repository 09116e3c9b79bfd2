"""Tables of arrivals from the model of spread, as large as memory and the effort allow."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Floats, Ints, Words
from prefloc.heap import new_heap
from prefloc.network.graph import Network
from prefloc.placement.outbreaks.distances import Surveyor
from prefloc.placement.outbreaks.threat import Arrivals, Threat
from prefloc.placement.outbreaks.typical import typical_rows
from prefloc.placement.problem import Problem
from prefloc.placement.search import Search
from prefloc.spreading.channels import Clock, channels_of, travel_times
from prefloc.spreading.delays import Spreader, has_dates, law_table

LAW, BETA = "growth", 1.0
"""The law of middling spread in its delays, and outbreaks that go wherever they can."""
GAPS, SHORTEST_ROW = 8, 50
"""A row is long enough to hold this many observers on average."""
ROWS_PER_OBSERVER, FEWEST_ROWS, MOST_ROWS = 200, 10_000, 200_000
ENTRIES_PER_NODE, FEWEST_ENTRIES, MOST_ENTRIES = 2_000, 2e6, 2.5e7
ENTRIES_PER_DRAWN, FEWEST_DRAWS, MOST_DRAWS = 3, 3, 31
"""Averaging takes no memory, so it may infect this many nodes for each entry of a full table."""
TRIALS, FEWEST_PER_SOURCE, MOST_PER_SOURCE = 32_000, 4, 100
LEAST_EFFORT = 0.02
BATCH_ENTRIES, BATCH_ROWS = 500_000, 1_000


class Batch(NamedTuple):
    sources: Ints
    most: int
    seed: int


class Recipe(NamedTuple):
    rows: Callable[[Network, Batch], Arrivals]
    most: int
    """The nodes after which a row is cut off."""
    room: float
    """The entries at which the table is full."""
    draws: int = 1


def outbreaks(problem: Problem, search: Search) -> Arrivals:
    """Single outbreaks, from sources in proportion to their chances."""
    threat = _threat(problem)
    if threat.scenarios is not None:
        return threat.scenarios
    count = np.clip(ROWS_PER_OBSERVER * _observers(problem), FEWEST_ROWS, MOST_ROWS)
    sources = spaced_sources(threat.chances, math.ceil(count * _scale(search)), search.generator)
    recipe = Recipe(_spread_rows, _row_length(problem), _entries(problem, search))
    table = _table(threat, search, sources, recipe)
    sources = sources[: len(table.weights)]
    turns = np.bincount(sources, minlength=problem.n_nodes)
    if not turns[threat.chances > 0].all():
        return table
    # Exact weights keep the luck of the draw from breaking a tie in the outbreaks seen.
    return table._replace(weights=threat.chances[sources] / turns[sources])


def typical_outbreaks(problem: Problem, search: Search) -> Arrivals:
    """A row for each source, with the mean times of several outbreaks."""
    threat = _threat(problem)
    if not threat.has_typical_outbreaks:
        return outbreaks(problem, search)
    most, room = _row_length(problem), _entries(problem, search)
    draws = np.clip(ENTRIES_PER_DRAWN * room // (problem.n_nodes * most), FEWEST_DRAWS, MOST_DRAWS)
    lucks = search.generator.integers(2**64, size=int(draws), dtype=np.uint64)
    return _by_source(threat, search, Recipe(partial(_typical_rows, lucks), most, room, len(lucks)))


def trial_outbreaks(problem: Problem, search: Search, typical: Arrivals) -> tuple[Arrivals, Ints]:
    """Fresh outbreaks from the sources of `typical`, and the row there of each one's source."""
    threat = _threat(problem)
    if not threat.has_typical_outbreaks:
        return typical, np.arange(len(typical.weights), dtype=np.int32)
    n_sources = len(typical.weights)
    count = min(
        np.clip(TRIALS, FEWEST_PER_SOURCE * n_sources, MOST_PER_SOURCE * n_sources), MOST_ROWS
    )
    rows = spaced_sources(typical.weights, math.ceil(count * _scale(search)), search.generator)
    room = min(2 * _entries(problem, search), MOST_ENTRIES / 2)
    recipe = Recipe(_spread_rows, _row_length(problem), room)
    trials = _table(threat, search, typical.nodes[typical.starts[rows]], recipe)
    return trials, rows[: len(trials.weights)]


def shortest_ways(problem: Problem, search: Search) -> Arrivals:
    """A row for each source, with its distances. On a small network it holds all of them."""
    room = min(_scale(search), 1) * MOST_ENTRIES
    most = max(min(int(room / problem.n_nodes), problem.n_nodes), _row_length(problem))
    return _by_source(_threat(problem), search, Recipe(_surveyed_rows, most, room))


def spaced_sources(chances: Floats, count: int, generator: np.random.Generator) -> Ints:
    """Each node as nearly as often as its chance asks, in random order."""
    marks, steps = (np.arange(count) + generator.random()) / count, np.cumsum(chances)
    sources = np.searchsorted(steps[:-1], marks * steps[-1], "right")
    return generator.permutation(sources).astype(np.int32)


def _by_source(threat: Threat, search: Search, recipe: Recipe) -> Arrivals:
    """If not all sources fit, a priority sample of them, weighted so as to be unbiased."""
    chances = threat.chances
    priorities = chances / (1 - search.generator.random(len(chances)))
    sources = np.argsort(-priorities)[: np.count_nonzero(chances)].astype(np.int32)
    table = _table(threat, search, sources, recipe)
    taken = len(table.weights)
    threshold = priorities[sources[taken]] if taken < len(sources) else 0
    return table._replace(weights=np.maximum(chances[sources[:taken]], threshold))


def _table(threat: Threat, search: Search, sources: Ints, recipe: Recipe) -> Arrivals:
    """Rows for `sources` in turn, until the table is full or the time is up."""
    step = int(
        np.clip(min(BATCH_ENTRIES / recipe.draws, recipe.room / 8) // recipe.most, 1, BATCH_ROWS)
    )
    parts: list[Arrivals] = []
    entries, wave = 0, step * search.chains
    for first in range(0, len(sources), wave):
        search.report(max(first / len(sources), entries / recipe.room), "drawing outbreaks")
        batches = [
            Batch(sources[start : start + step], recipe.most, int(search.generator.integers(2**63)))
            for start in range(first, min(first + wave, len(sources)), step)
        ]
        parts += search.workers.map(recipe.rows, threat.network, batches)
        entries = sum(len(part.nodes) for part in parts)
        if entries >= recipe.room or not search.affords(0):
            break
    return Arrivals.joined(parts)


def _spread_rows(network: Network, batch: Batch) -> Arrivals:
    spreader, generator = Spreader(network, LAW, BETA), np.random.default_rng(batch.seed)
    drawn = (spreader.draw(source, batch.most, generator) for source in batch.sources[:, None])
    return _as_table(network, batch, [(one.nodes, one.times - one.times[0]) for one in drawn])


def _surveyed_rows(network: Network, batch: Batch) -> Arrivals:
    surveyor = Surveyor(network)
    rows = [surveyor.nearest(source, batch.most) for source in batch.sources.tolist()]
    return _as_table(network, batch, rows)


def _typical_rows(lucks: Words, network: Network, batch: Batch) -> Arrivals:
    delays = travel_times(network, has_dates(network), None)
    channels = channels_of(network, Clock(0.0, 1.0, 1.0), delays)
    heap = new_heap(network.n_nodes)
    return typical_rows(channels, law_table(LAW, BETA), batch.sources, batch.most, lucks, heap)


def _as_table(network: Network, batch: Batch, rows: list[tuple[Ints, Floats]]) -> Arrivals:
    nodes, times = zip(*rows, strict=True)
    lengths = np.array(list(map(len, nodes)))
    return Arrivals(
        starts=np.r_[0, np.cumsum(lengths)],
        nodes=np.concatenate(nodes),
        times=np.concatenate(times, dtype=np.float32),
        weights=np.ones(len(rows)),
        unfinished=(lengths == batch.most) & (lengths < network.n_nodes),
    )


def _threat(problem: Problem) -> Threat:
    if problem.threat is None:
        raise AssertionError("this method needs the network itself, not just its links")
    return problem.threat


def _observers(problem: Problem) -> float:
    """About how many observers there will be."""
    if problem.allowance is None:
        return max(problem.n_nodes / 20, 1)
    return float(np.clip(problem.allowance / problem.usual_price(problem.free), 1, problem.n_nodes))


def _row_length(problem: Problem) -> int:
    length = max(GAPS * problem.n_nodes / _observers(problem), SHORTEST_ROW)
    return min(int(length), problem.n_nodes)


def _entries(problem: Problem, search: Search) -> float:
    usual = np.clip(ENTRIES_PER_NODE * problem.n_nodes, FEWEST_ENTRIES, MOST_ENTRIES)
    return float(min(usual * _scale(search), MOST_ENTRIES))


def _scale(search: Search) -> float:
    if search.rehearsal:
        return LEAST_EFFORT
    return 1.0 if search.clock else float(np.clip(search.effort, LEAST_EFFORT, 10))
