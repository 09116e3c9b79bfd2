"""The search for the least search cost, by the model in `rivals`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Flags, Ints, Words
from prefloc.network.graph import Adjacency
from prefloc.placement.outbreaks.contrasts import new_contrasts
from prefloc.placement.outbreaks.detection import greedy, in_front, kmedian
from prefloc.placement.outbreaks.drawn import trial_outbreaks, typical_outbreaks
from prefloc.placement.outbreaks.exchanges import exchange_observers, screen_of
from prefloc.placement.outbreaks.rivals import Model, find_rivals, model_of
from prefloc.placement.outbreaks.table import Offer, offer_of, table_of
from prefloc.placement.problem import Problem
from prefloc.placement.search import Search
from prefloc.streams import new_stream

WORK_PER_TRIAL = 2_000
"""About what it takes to find a trial's rivals. For all trials, that is one pass."""
PASSES, PASSES_PER_SLICE = 9, 3
"""At effort 1."""
CAUTION = 1.5
"""In standard errors. The user's scenarios are taken as they are, and need none."""
HUB = 4
"""In mean degrees."""


class Ground(NamedTuple):
    """What all tasks of a search share."""

    model: Model
    offer: Offer
    links: Adjacency
    caution: float


class Leg(NamedTuple):
    """One slice of the search."""

    observers: Flags
    work: int
    stream: Words
    halt: Flags


def best_ranked(problem: Problem, search: Search) -> Iterator[Ints]:
    starting, averaging, drawing, exchanging, _ = search.split(2, 4, 2, 11, 1)
    order, threat = None, problem.threat
    if threat and threat.is_static:
        (order,) = kmedian(problem, starting)
        yield order
    typical = table_of(typical_outbreaks(problem, averaging), problem.n_nodes)
    if order is None:
        yield (order := greedy(problem, typical, problem.free))
    drawn, own = trial_outbreaks(problem, drawing, typical.arrivals)
    trials = typical if drawn is typical.arrivals else table_of(drawn, problem.n_nodes)
    caution = CAUTION if threat and threat.scenarios is None else 0.0
    model = model_of(trials, typical, own, problem.links)
    observers = best = problem.kept | problem.flags(order)
    offer, degrees = offer_of(problem), problem.links.degrees
    if threat and threat.is_static:
        # A hub's report explains the lags of all behind it. The model misses that, and would sell.
        offer = offer._replace(free=offer.free & ~(best & (degrees >= HUB * degrees.mean())))
    ground = Ground(model, offer, problem.links, caution)

    size = len(own) * WORK_PER_TRIAL + len(drawn.nodes)
    exchanging = replace(exchanging.resized(size, PASSES), chains=1)
    least = np.inf

    def advance(work: int) -> None:
        nonlocal least, best, observers
        leg = Leg(observers, work, new_stream(search.generator), search.halt)
        ((cost, observers),) = search.workers.map(_exchanged, ground, [leg])
        if cost < least:
            least, best = cost, leg.observers

    for done, work in exchanging.slices(PASSES_PER_SLICE):
        advance(work)
        yield problem.by_degree(best)
        exchanging.report(done, "exchanging observers")
    if least < np.inf:
        advance(0)
    yield in_front(problem, typical, best, order)


def _exchanged(ground: Ground, leg: Leg) -> tuple[float, Flags]:
    """The observers' cost, and where they are after exchanges against a fresh sample of rivals."""
    model, offer, links, caution = ground
    stream = leg.stream.copy()
    cost, rivals = find_rivals(model, leg.observers, stream, leg.halt)
    if not leg.work or cost == np.inf:
        return cost, leg.observers
    state = new_contrasts(model, rivals, leg.observers, np.ones(len(model.own)))
    screen = screen_of(model, state, np.random.default_rng(stream))
    exchange_observers(model, links, state, screen, offer, caution, leg.work, stream, leg.halt)
    return cost, state.observers
