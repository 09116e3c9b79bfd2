"""The search cost of `rivals` on one sample of them, kept up to date as observers come and go."""

from typing import NamedTuple

import numpy as np

from prefloc.arrays import Flags, Floats, Ints, Longs
from prefloc.compiling import lean_kernel, step_kernel
from prefloc.placement.outbreaks.rivals import (
    REACHED,
    SLOTS,
    Model,
    Rivals,
    confusion,
    evidence,
    first_report,
    misfit,
    precision_at,
    waiting_cost,
)
from prefloc.placement.outbreaks.table import Table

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
    waits: Floats
    """The time of each trial's first report."""
    waiting: Floats
    """Its `waiting_cost`."""
    costs: Floats
    """Of each trial."""
    counts: Floats
    seen: Sight
    usual: Sight
    touched: Flags
    """Scratch for each trial. One that is left out stays touched, and so is never queued."""
    queue: Ints
    work: Longs


def new_contrasts(model: Model, rivals: Rivals, observers: Flags, counts: Floats) -> Contrasts:
    """Each trial counts so many times."""
    n_trials, n_rows = len(model.own), len(model.typical.ends)
    rivals = Rivals(rivals.rows, rivals.weights * counts[:, None])
    trials, slots = np.nonzero((rivals.weights > 0) | np.outer(counts > 0, np.arange(SLOTS) == 0))
    rows = rivals.rows[trials, slots]
    state = Contrasts(
        rivals,
        starts=np.r_[0, np.cumsum(np.bincount(rows, minlength=n_rows))],
        trials=trials[np.argsort(rows, kind="stable")].astype(np.int32),
        observers=np.zeros_like(observers),
        sums=np.zeros((n_trials, SLOTS, 3)),
        waits=np.full(n_trials, np.inf),
        waiting=model.unseen.copy(),
        costs=model.unseen * counts + rivals.weights.sum(axis=1) / 2,
        counts=counts,
        seen=Sight(model.trials.arrivals.unfinished.astype(np.int32), model.trials.ends.copy()),
        usual=Sight(model.typical.arrivals.unfinished.astype(np.int32), model.typical.ends.copy()),
        touched=counts == 0,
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
    arrivals, drawn, typical = model.trials.arrivals, model.trials.columns, model.typical.columns
    count = _enqueue(state, drawn.rows, drawn.starts[node], drawn.starts[node + 1], 0)
    for place in range(typical.starts[node], typical.starts[node + 1]):
        row = typical.rows[place]
        count = _enqueue(state, state.trials, state.starts[row], state.starts[row + 1], count)
    _look(model.trials, seen, node, False)
    _look(model.typical, usual, node, False)
    sign, rise = -1 if state.observers[node] else 1, 0.0
    state.observers[node] ^= True
    for turn in range(count):
        trial = np.uint32(state.queue[turn])
        time, stand, state.touched[trial] = seen.times[trial], seen.stands[trial], False
        wait, waiting = state.waits[trial], state.waiting[trial]
        if stand == REACHED and time <= wait:
            entry = first_report(arrivals, int(trial), state.observers)
            wait = arrivals.times[entry] if entry < arrivals.starts[trial + 1] else np.inf
            waiting = waiting_cost(model, int(trial), entry)
        sure, cost, own_misfit = precision_at(model, node, time), state.counts[trial] * waiting, 0.0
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
            state.costs[trial], state.waits[trial], state.waiting[trial] = cost, wait, waiting
    _look(model.trials, seen, node, True)
    _look(model.typical, usual, node, True)
    state.work[0] += TRIAL_WORK * count
    state.observers[node] ^= not for_real
    return rise
