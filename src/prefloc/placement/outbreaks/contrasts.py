"""Exchange observers to lower the search cost of `rivals`, on one sample of them."""

import math
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Flags, Floats, Ints, Longs, Words
from prefloc.compiling import kernel, lean_kernel, step_kernel
from prefloc.network.graph import Adjacency
from prefloc.placement.outbreaks.rivals import (
    REACHED,
    SLOTS,
    Model,
    Rivals,
    confusion,
    evidence,
    misfit,
    precision_at,
)
from prefloc.placement.outbreaks.table import Offer, Table
from prefloc.streams import below

TRIES = 8
MOST_CHANGES = 32
TRIAL_WORK = 2 * SLOTS


class Sight(NamedTuple):
    """How each row of a table stands to one node, and the time. Between flips, to no node."""

    stands: Ints
    times: Floats


class Contrasts(NamedTuple):
    rivals: Rivals
    starts: Longs
    trials: Ints
    """For each typical row from its start, the trials that keep it."""
    observers: Flags
    sums: Floats
    """For each trial and slot, its `evidence` summed over the observers."""
    n_hits: Ints
    costs: Floats
    """Of each trial."""
    seen: Sight
    usual: Sight
    touched: Flags
    """Scratch for each trial, all false."""
    queue: Ints
    work: Longs


def new_contrasts(model: Model, rivals: Rivals, observers: Flags) -> Contrasts:
    n_trials, n_rows = len(model.own), len(model.typical.ends)
    trials, slots = np.nonzero((rivals.weights > 0) | (np.arange(SLOTS) == 0))
    rows = rivals.rows[trials, slots]
    state = Contrasts(
        rivals,
        starts=np.r_[0, np.cumsum(np.bincount(rows, minlength=n_rows))],
        trials=trials[np.argsort(rows, kind="stable")].astype(np.int32),
        observers=np.zeros_like(observers),
        sums=np.zeros((n_trials, SLOTS, 3)),
        n_hits=np.zeros(n_trials, np.int32),
        costs=model.unseen + rivals.weights.sum(axis=1) / 2,
        seen=Sight(model.trials.arrivals.unfinished.astype(np.int32), model.trials.ends.copy()),
        usual=Sight(model.typical.arrivals.unfinished.astype(np.int32), model.typical.ends.copy()),
        touched=np.zeros(n_trials, np.bool_),
        queue=np.zeros(n_trials + 1, np.int32),
        work=np.zeros(1, np.int64),
    )
    _fill(model, state, observers)
    return state


@lean_kernel
def _fill(model: Model, state: Contrasts, observers: Flags) -> None:
    for node in range(len(observers)):
        if observers[node]:
            rise_by_flip(model, state, node, True)
    state.work[0] = 0


@step_kernel
def _look(table: Table, sight: Sight, node: int, away: bool) -> None:
    columns = table.columns
    for place in range(columns.starts[node], columns.starts[node + 1]):
        row = columns.rows[place]
        sight.stands[row] = table.arrivals.unfinished[row] if away else REACHED
        sight.times[row] = table.ends[row] if away else columns.times[place]


@step_kernel
def _enqueue(state: Contrasts, trials: Ints, first: int, last: int, count: int) -> int:
    for place in range(first, last):
        state.queue[count] = trials[place]
        count += not state.touched[trials[place]]
        state.touched[trials[place]] = True
    state.work[0] += last - first
    return count


@lean_kernel
def rise_by_flip(model: Model, state: Contrasts, node: int, for_real: bool) -> float:
    """What making `node` an observer, or unmaking it, adds to the cost."""
    (rows, weights), sums, seen, usual = state.rivals, state.sums, state.seen, state.usual
    drawn, typical = model.trials.columns, model.typical.columns
    count = _enqueue(state, drawn.rows, drawn.starts[node], drawn.starts[node + 1], 0)
    for place in range(typical.starts[node], typical.starts[node + 1]):
        row = typical.rows[place]
        count = _enqueue(state, state.trials, state.starts[row], state.starts[row + 1], count)
    _look(model.trials, seen, node, False)
    _look(model.typical, usual, node, False)
    sign, rise = -1 if state.observers[node] else 1, 0.0
    for turn in range(count):
        trial = np.uint32(state.queue[turn])
        time, stand, state.touched[trial] = seen.times[trial], seen.stands[trial], False
        n_hits, sure = (
            state.n_hits[trial] + sign * (stand == REACHED),
            precision_at(model, node, time),
        )
        cost, own_misfit = model.unseen[trial] * (n_hits == 0), 0.0
        for slot in range(SLOTS):
            row = np.uint32(rows[trial, slot])
            late = (time - usual.times[row]) * model.pace
            more, later, squared = evidence(sure, late, stand, usual.stands[row])
            precision, lag = sums[trial, slot, 0] + sign * more, sums[trial, slot, 1] + sign * later
            square = sums[trial, slot, 2] + sign * squared
            fit = misfit(precision, lag, square)
            own_misfit = own_misfit if slot else fit
            cost += weights[trial, slot] * confusion(fit - own_misfit)
            if for_real:
                sums[trial, slot, 0], sums[trial, slot, 1] = precision, lag
                sums[trial, slot, 2] = square
        rise += cost - state.costs[trial]
        if for_real:
            state.costs[trial], state.n_hits[trial] = cost, n_hits
    _look(model.trials, seen, node, True)
    _look(model.typical, usual, node, True)
    state.work[0] += TRIAL_WORK * count
    state.observers[node] ^= for_real
    return rise


@step_kernel
def _standard_error(before: Floats, after: Floats) -> float:
    """Of the sum of the trials' changes, if those were chance."""
    squares = 0.0
    for trial in range(len(before)):
        squares += (after[trial] - before[trial]) ** 2
    return math.sqrt(squares)


@step_kernel
def _candidate(links: Adjacency, near: int, stream: Words) -> int:
    """Any node, or one a few steps from `near`."""
    indptr, indices = links
    if below(stream, 3) == 0:
        return below(stream, len(indptr) - 1)
    for _ in range(1 + below(stream, 4)):
        if indptr[near + 1] > indptr[near]:
            near = indices[indptr[near] + below(stream, indptr[near + 1] - indptr[near])]
    return near


@kernel
def exchange_contrasts(
    model: Model,
    links: Adjacency,
    state: Contrasts,
    offer: Offer,
    caution: float,
    work: int,
    stream: Words,
    halt: Flags,
) -> None:
    """A move sells an observer, at times several, and buys the best of a few nodes in its place.

    It stands only if it gains more than `caution` standard errors.
    """
    before = state.costs.copy()
    prices, changed = offer.prices, np.zeros(MOST_CHANGES, np.int32)
    movable, n_movable, left = np.zeros(len(prices), np.int32), 0, offer.allowance
    for node in range(len(prices)):
        left -= state.observers[node] * prices[node]
        movable[n_movable] = node
        n_movable += state.observers[node] and offer.free[node]
    while state.work[0] < work and n_movable and not halt[0]:
        state.work[0] += 50
        rise, purse, sold = 0.0, left, 0
        # Those sold move to the end of `movable`, where those bought will replace them.
        while sold < min(n_movable, MOST_CHANGES // 4) and (sold == 0 or below(stream, 6) == 0):
            slot, end = below(stream, n_movable - sold), n_movable - sold - 1
            node = changed[sold] = movable[slot]
            movable[slot], movable[end] = movable[end], node
            rise += rise_by_flip(model, state, node, True)
            purse, sold = purse + prices[node], sold + 1
        count = sold
        while count < MOST_CHANGES and purse > 0:
            best, most = -1, -np.inf
            for _ in range(TRIES):
                node = _candidate(links, int(changed[count % sold]), stream)
                if offer.free[node] and not state.observers[node] and prices[node] <= purse:
                    worth = -rise_by_flip(model, state, node, False) / max(prices[node], 1e-100)
                    if worth > most:
                        best, most = node, worth
            if best < 0:
                break
            rise += rise_by_flip(model, state, best, True)
            purse, changed[count] = purse - prices[best], best
            count += 1
        if count > sold and rise < 0 and rise < -caution * _standard_error(before, state.costs):
            left, n_movable, before = purse, n_movable - sold, state.costs.copy()
            for turn in range(sold, count):
                movable[n_movable], n_movable = changed[turn], n_movable + 1
        else:
            for turn in range(count - 1, -1, -1):
                rise_by_flip(model, state, int(changed[turn]), True)
