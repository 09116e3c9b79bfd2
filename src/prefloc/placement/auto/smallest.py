"""The smallest expected certain set for a budget."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from prefloc.arrays import Flags, Words
from prefloc.placement.auto.population import evolve, scout
from prefloc.placement.auto.rating import Rated, best_of, fitted, rate
from prefloc.placement.auto.sets import Terms, anneal_sets, new_ledger
from prefloc.placement.problem import Problem, numbers
from prefloc.placement.published.corehd import corehd_plan
from prefloc.placement.search import Search
from prefloc.streams import new_stream

HOT, COLD = 0.4, 0.01
"""Temperatures, as shares of the cost that falls to each observer."""
LARGE_CELL = 200
REFINING_TIMES, REFINING_NAMED, REFINING_LARGE = 0.5, 0.2, 0.05
"""The share of the work that goes to exact moves. If all are directional, the pairs are exact."""
PASSES_PER_SLICE = 12
MOST_WORK = 5e9
"""At effort 1. A pass over a giant cell that outgrows the processor's cache is slow."""


class Leg(NamedTuple):
    """One slice of one chain."""

    observers: Flags
    terms: Terms
    work: int
    stream: Words


def smallest_sets(problem: Problem, search: Search) -> Iterator[Flags]:
    """Yield plans within the allowance, each no worse than the one before."""
    search = search.resized(problem.size, min(search.usual_passes, MOST_WORK / problem.size))
    scouting, rest = search.split(4, 96)
    rough = fitted(problem, corehd_plan(problem, search), search.halt)
    hubs = rate(problem, problem.flags(problem.affordable(problem.complete(numbers(problem.kept)))))
    yield (best := best_of(rough, hubs)).observers
    for plan in scout(problem, best, scouting):
        yield (best := plan).observers
    # Exact moves walk their cells, so they pay only where those are small.
    share = REFINING_NAMED if problem.directional == 1 else REFINING_TIMES
    share = REFINING_LARGE if best.largest_cell > LARGE_CELL else share
    evolving, refining = rest.split(1 - share, share)
    for plan in evolve(problem, best, evolving):
        yield (best := plan).observers
    yield from refine(problem, best.observers, refining)


def refine(problem: Problem, start: Flags, search: Search) -> Iterator[Flags]:
    """Yield plans with ever smaller sets. Under a cap, an observer that can be spared is."""
    movable = (start & problem.free).any() and len(problem.links.indices)
    if not (movable and search.affords(2 * PASSES_PER_SLICE)):
        return
    best = rate(problem, start)
    aim = problem.spent(start) if problem.allowance is None else problem.allowance
    unit, cap = problem.usual_price(start), problem.max_cell or problem.n_nodes
    rent = math.inf if problem.max_cell else best.cost_per_observer
    chains = [(best, rent)] * search.chains
    for done, work in search.slices(PASSES_PER_SLICE):
        temperature = HOT * (COLD / HOT) ** done * best.cost_per_observer
        legs = []
        for state, rent in chains:
            terms = Terms(aim, unit, cap, state.price, rent, temperature)
            stream = new_stream(search.generator)
            legs.append(Leg(state.observers, terms, work, stream))
        chains = list(search.workers.map(_advance, problem, legs))
        states = [state for state, _ in chains]
        if problem.max_cell:
            best = min(
                best, *states, key=lambda plan: (problem.spent(plan.observers), plan.expected_set)
            )
        else:
            best = best_of(
                best, *(state for state in states if problem.spent(state.observers) <= aim)
            )
        search.report(done, f"refining, expected set {best.expected_set:,.1f}")
        yield best.observers


def _advance(problem: Problem, leg: Leg) -> tuple[Rated, float]:
    links, observers = problem.links, leg.observers.copy()
    ledger, stream = new_ledger(problem.n_nodes, len(links.indices)), leg.stream.copy()
    rent = anneal_sets(
        *links, problem.free, problem.prices, observers, leg.terms, leg.work, ledger, stream
    )
    return rate(problem, observers), rent
