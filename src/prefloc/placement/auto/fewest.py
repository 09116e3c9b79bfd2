"""The fewest or cheapest observers for a cap: race strategies, run the winner on, and retry."""

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import count, cycle, islice
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Flags, Words
from prefloc.network.graph import Adjacency
from prefloc.placement.auto.beliefs import belief_plan
from prefloc.placement.auto.labels import Limits, anneal_labels, heating_for, relabel
from prefloc.placement.auto.rim import leaves_a_giant, rim_plan
from prefloc.placement.auto.separators import separator_plan, worth_partitioning
from prefloc.placement.problem import Problem
from prefloc.placement.published.corehd import corehd_plan
from prefloc.placement.published.decycling import working_cap
from prefloc.placement.search import Search, last
from prefloc.streams import new_stream

COLD = 0.1
PASSES_PER_START = 50
"""About what a start costs at the least. A budget without room for that goes to annealing."""
LONGEST_RUN, NODES_PER_PASS = 10_000, 3
"""In passes, and more on a large network. Beyond that, many short runs gain more than one does."""
FIRST_PASSES, MORE_PASSES = 2_000, 150


class Strategy(NamedTuple):
    start: Callable[[Problem, Search], Flags]
    heat: float
    """The temperature that annealing begins at, in observers."""
    preparation: float
    """The share of a run that goes to the start."""


CLUSTERED = Strategy(corehd_plan, heat=0.6, preparation=0.0)
DENSE = Strategy(corehd_plan, heat=2.5, preparation=0.0)
TREE_LIKE = Strategy(belief_plan, heat=0.2, preparation=0.5)
SPATIAL = Strategy(separator_plan, heat=0.6, preparation=0.1)
GIANT = Strategy(rim_plan, heat=0.25, preparation=0.7)
WARMED = CLUSTERED._replace(heat=0.3)


@dataclass(frozen=True)
class Chain:
    """One annealing run between two slices. It travels to a worker and back."""

    observers: Flags
    best: Flags
    heat: float
    unit: float
    """The price in which temperatures are counted."""
    stream: Words


class Leg(NamedTuple):
    """One slice of one chain."""

    chain: Chain
    limits: Limits
    done: float
    work: int


def fewest_observers(problem: Problem, search: Search) -> Iterator[Flags]:
    """Yield valid plans, each no dearer than the one before."""
    best = corehd_plan(problem, search)
    yield best
    if not (best & problem.free).any():
        return
    giant = leaves_a_giant(problem)
    believing, partitioning, peeling, racing, final = search.split(6, 1, 12 * giant, 18, 75)
    starts = dict.fromkeys((CLUSTERED, DENSE, TREE_LIKE), best)
    if racing.affords(PASSES_PER_START):
        starts[TREE_LIKE] = belief_plan(problem, believing)
    if racing.affords(PASSES_PER_START) and worth_partitioning(problem):
        starts[SPATIAL] = separator_plan(problem, partitioning)
    if racing.affords(PASSES_PER_START) and giant:
        starts[GIANT] = rim_plan(problem, peeling)
    chains = [_chain(problem, start, strategy.heat, search) for strategy, start in starts.items()]
    for state in _anneal(problem, racing, chains):
        chains = state
        yield (best := _cheapest(problem, best, *(chain.best for chain in chains)))

    winner, lead = min(
        zip(starts, chains, strict=True), key=lambda pair: problem.spent(pair[1].best)
    )
    longest = max(LONGEST_RUN, problem.n_nodes / NODES_PER_PASS)
    spare = max(final.passes_per_chain - longest, 0)
    final, retrying = final.split(longest, spare)
    for plan in _attempt(problem, winner, [lead.best], best, final):
        yield (best := plan)
    if not spare:
        return
    strategies = cycle([winner, None, CLUSTERED, None])
    for stage in retrying.runs(count(FIRST_PASSES, MORE_PASSES)):
        strategy = next(strategies)
        plans = [] if strategy else [best]
        for plan in _attempt(problem, strategy or WARMED, plans, best, stage):
            yield (best := plan)


def _attempt(
    problem: Problem, strategy: Strategy, plans: list[Flags], best: Flags, search: Search
) -> Iterator[Flags]:
    """Anneal `plans` and the strategy's own start, and cross the results with `best`."""
    preparing, annealing = search.split(strategy.preparation, 1 - strategy.preparation)
    if not plans or (strategy.preparation and search.affords(2 * PASSES_PER_START)):
        plans = [strategy.start(problem, preparing), *plans]
    starts = islice(cycle(plans), search.chains)
    chains = [_chain(problem, start, strategy.heat, search) for start in starts]
    for state in _anneal(problem, annealing, chains):
        chains = state
        yield (best := _cheapest(problem, best, *(chain.best for chain in chains)))
    if not search.halted:
        for chain in chains:
            # A tie goes to the new plan, so that the best one keeps moving.
            best = crossover(problem, chain.best, best)
        yield best


def quick_plan(problem: Problem, search: Search) -> Flags:
    """One strategy without a race, for when many plans are wanted."""
    start = corehd_plan(problem, search)
    chains = [_chain(problem, start, CLUSTERED.heat, search) for _ in range(search.chains)]
    chains = last(_anneal(problem, search, chains), chains)
    return _cheapest(problem, *(chain.best for chain in chains))


def crossover(problem: Problem, first: Flags, second: Flags) -> Flags:
    """The better of two plans within each region that their common observers enclose."""
    if not (differ := first != second).any():
        return first
    region, sizes = np.empty((2, len(first)), np.int32)
    relabel(*problem.links, first & second, region, sizes)
    surplus = np.bincount(
        region[differ], np.where(first, problem.prices, -problem.prices)[differ], len(first)
    )
    return np.where(differ & (surplus[region] > 0), second, first)


def _chain(problem: Problem, start: Flags, heat: float, search: Search) -> Chain:
    return Chain(
        start, start.copy(), heat, problem.usual_price(start), new_stream(search.generator)
    )


def _cheapest(problem: Problem, *plans: Flags) -> Flags:
    return min(plans, key=problem.spent)


def _anneal(problem: Problem, search: Search, chains: Sequence[Chain]) -> Iterator[list[Chain]]:
    """Cool the chains side by side, and yield them after each slice."""
    limits = Limits(problem.kept, problem.excluded, working_cap(problem), problem.prices)
    for done, work in search.slices(least_passes=2):
        legs = [Leg(chain, limits, done, work) for chain in chains]
        chains = list(search.workers.map(_advance, problem.links, legs))
        search.report(done, f"annealing, {min(chain.best.sum() for chain in chains):,} observers")
        yield chains


def _advance(links: Adjacency, leg: Leg) -> Chain:
    # Copies, since an executor may run a task again.
    chain = deepcopy(leg.chain)
    temperature = chain.unit * chain.heat * (COLD / chain.heat) ** leg.done
    heating = heating_for(links, temperature, leg.work)
    anneal_labels(*links, leg.limits, heating, chain.observers, chain.best, chain.stream)
    return chain
