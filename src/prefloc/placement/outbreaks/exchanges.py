"""Exchange observers to lower the search cost: try a move on a few trials, and prove it on all."""

import math

import numpy as np

from prefloc.arrays import Flags, Floats, Ints, Words
from prefloc.compiling import kernel, step_kernel
from prefloc.network.graph import Adjacency
from prefloc.placement.outbreaks.contrasts import Contrasts, new_contrasts, rise_by_flip
from prefloc.placement.outbreaks.rivals import Model
from prefloc.placement.outbreaks.table import Offer
from prefloc.streams import below

SCREENED_SHARE, FEWEST_SCREENED = 0.1, 1_000
TRIES = 8
MOST_CHANGES = 32
MOVE_WORK = 50
EARLY = 4
"""A trial's first nodes, where an observer would tell most about it."""


def screen_of(model: Model, state: Contrasts, generator: np.random.Generator) -> Contrasts:
    """The same on an unbiased sample of the trials, in which the costly ones are likelier."""
    claims = np.maximum(state.costs, 0) + (state.costs.mean() or 1)
    size = max(SCREENED_SHARE * len(claims), FEWEST_SCREENED)
    chances = np.minimum(size * claims / claims.sum(), 1)
    counts = (generator.random(len(claims)) < chances) / chances
    return new_contrasts(model, state.rivals, state.observers, counts)._replace(work=state.work)


@step_kernel
def _standard_error(before: Floats, after: Floats) -> float:
    """Of the sum of the trials' changes, if those were chance."""
    squares = 0.0
    for trial in range(len(before)):
        squares += (after[trial] - before[trial]) ** 2
    return math.sqrt(squares)


@step_kernel
def _nearby(links: Adjacency, node: int, stream: Words) -> int:
    indptr, indices = links
    for _ in range(1 + below(stream, 4)):
        if indptr[node + 1] > indptr[node]:
            node = indices[indptr[node] + below(stream, indptr[node + 1] - indptr[node])]
    return node


@step_kernel
def _in_need(model: Model, costs: Floats, stream: Words) -> int:
    """An early node of the costliest of a few trials."""
    drawn, trial = model.trials.arrivals, below(stream, len(costs))
    for _ in range(below(stream, 4 * TRIES)):
        other = below(stream, len(costs))
        trial = other if costs[other] > costs[trial] else trial
    length = drawn.starts[trial + 1] - drawn.starts[trial]
    if not length:
        return below(stream, len(model.clarity))
    return int(drawn.nodes[drawn.starts[trial] + below(stream, min(length, EARLY))])


@step_kernel
def _flip_all(model: Model, state: Contrasts, nodes: Ints, count: int) -> float:
    rise = 0.0
    for turn in range(count):
        rise += rise_by_flip(model, state, int(nodes[turn]), True)
    return rise


@kernel
def exchange_observers(
    model: Model,
    links: Adjacency,
    state: Contrasts,
    screen: Contrasts,
    offer: Offer,
    caution: float,
    work: int,
    stream: Words,
    halt: Flags,
) -> None:
    """A move sells an observer, at times several, and buys the best of a few nodes in its place.

    It stands only if it gains on `screen`, and by `caution` standard errors on `state`.
    """
    before, losses = state.costs.copy(), np.zeros(len(offer.prices))
    prices, changed = offer.prices, np.zeros(MOST_CHANGES, np.int32)
    movable, n_movable, left = np.zeros(len(prices), np.int32), 0, offer.allowance
    for node in range(len(prices)):
        left -= state.observers[node] * prices[node]
        movable[n_movable] = node
        n_movable += state.observers[node] and offer.free[node]
    while state.work[0] < work and n_movable and not halt[0]:
        state.work[0] += MOVE_WORK
        rise, purse, sold = 0.0, left, 0
        # Those sold move to the end of `movable`, where those bought will replace them.
        while sold < min(n_movable, MOST_CHANGES // 4) and (sold == 0 or below(stream, 6) == 0):
            slot, other = below(stream, n_movable - sold), below(stream, n_movable - sold)
            slot = other if losses[movable[other]] < losses[movable[slot]] else slot
            node, end = movable[slot], n_movable - sold - 1
            movable[slot], movable[end], changed[sold] = movable[end], node, node
            loss = rise_by_flip(model, screen, node, True)
            rise, losses[node] = rise + loss, loss / max(prices[node], 1e-100)
            purse, sold = purse + prices[node], sold + 1
        count = sold
        while count < MOST_CHANGES and purse > 0:
            best, most = -1, -np.inf
            for _ in range(TRIES):
                if below(stream, 2):
                    node = _nearby(links, int(changed[count % sold]), stream)
                else:
                    node = _in_need(model, state.costs, stream)
                # One that was just sold is still an observer of `state`.
                held = state.observers[node] or screen.observers[node]
                if offer.free[node] and not held and prices[node] <= purse:
                    worth = -rise_by_flip(model, screen, node, False) / max(prices[node], 1e-100)
                    if worth > most:
                        best, most = node, worth
            if best < 0:
                break
            rise += rise_by_flip(model, screen, best, True)
            purse, changed[count] = purse - prices[best], best
            count += 1
        if count > sold and rise < 0:
            rise = _flip_all(model, state, changed, count)
            if rise < 0 and rise < -caution * _standard_error(before, state.costs):
                left, n_movable, before = purse, n_movable - sold, state.costs.copy()
                for turn in range(sold, count):
                    movable[n_movable], n_movable = changed[turn], n_movable + 1
                continue
            _flip_all(model, state, changed, count)
        _flip_all(model, screen, changed, count)
