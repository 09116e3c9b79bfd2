"""A model of the search cost: in trial outbreaks, the rivals that fit better than the source.

A source is fitted by how much later than in its typical outbreak each observer is reached. A lag
that all observers share says nothing, since nobody knows when the outbreak began. So the misfit is
the spread of the lags, each weighted by its precision, which falls as the way gets longer.
"""

import math
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Flags, Floats, Ints, Longs, Words
from prefloc.compiling import kernel, step_kernel
from prefloc.network.graph import Adjacency
from prefloc.placement.outbreaks.table import Table
from prefloc.placement.outbreaks.threat import Arrivals
from prefloc.streams import uniform

NEVER, LATER, REACHED = range(3)
"""How a row stands to a node. If the row was cut off before the node, its end gives the time."""
DECISIVE = 30.0
"""The misfit of an observer that only one of two outbreaks can reach."""
CLARITY = 8.0
"""The precision of a lag after one hop."""
NEAREST = 0.3
"""Even the source's own report is as unsure as this many hops."""
HEAD_START = 0.1
"""A real ranker must guess the law of the delays. So this share of the nodes that are reached
before the first report rank above the source, however they fit."""
SCREENED = (120, 30)
"""A trial is compared with about this many sources at its first hit, and at its second."""
SLOTS = 12
"""It keeps its own source in the first slot, and a sample of the rivals in the others."""

Hits = tuple[Longs, Ints, Floats]


class Model(NamedTuple):
    trials: Table
    typical: Table
    """A row for each source."""
    own: Ints
    """The typical row of each trial's source."""
    pace: float
    """Hops in a unit of time."""
    nodes_per_row: float
    unseen: Floats
    """Each trial's weighted cost if it reaches no observer."""
    clarity: Floats
    """The precision of each node's time, one hop from the source. A hub's time varies less."""


class Rivals(NamedTuple):
    """For each trial and slot. A slot that is left over holds the trial's own row."""

    rows: Ints
    weights: Floats


def model_of(trials: Table, typical: Table, own: Ints, links: Adjacency) -> Model:
    rows, degrees = typical.arrivals, np.maximum(links.degrees, 1)
    hops = rows.times[rows.starts[:-1][np.diff(rows.starts) > 1] + 1]
    step = float(np.median(hops[hops > 0])) if hops.any() else float(typical.ends.max() or 1)
    # An unseen outbreak is searched for at random: in its row if that was cut off, else anywhere.
    drawn = trials.arrivals
    unseen = drawn.weights * np.where(drawn.unfinished, np.diff(drawn.starts), len(degrees)) / 2
    clarity = CLARITY * (degrees / degrees.mean()) ** 0.25
    return Model(trials, typical, own, 1 / step, len(degrees) / len(typical.ends), unseen, clarity)


@step_kernel
def precision_at(model: Model, node: int, time: float) -> float:
    return float(model.clarity[node] / (NEAREST + time * model.pace))


@step_kernel
def evidence(precision: float, lag: float, seen: int, usual: int) -> tuple[float, float, float]:
    """One observer's precision, and that times the lag and times its square. It has no branch."""
    precision *= seen * usual >= REACHED
    decisive = DECISIVE * (abs(seen - usual) == REACHED)
    return precision, precision * lag, precision * lag * lag + decisive


@step_kernel
def misfit(precision: float, lag: float, square: float) -> float:
    return square - lag * lag / (precision + 1e-9)


@step_kernel
def confusion(excess: float) -> float:
    """The chance that a rival is ranked first, by how much worse it fits: a smooth step."""
    return 0.5 - math.copysign(0.5 - 2 / (2 + abs(excess)) ** 2, excess)


@step_kernel
def first_report(drawn: Arrivals, trial: int, observers: Flags) -> int:
    """The entry of the trial's first observer, or the end of its row."""
    entry = int(drawn.starts[trial])
    while entry < drawn.starts[trial + 1] and not observers[drawn.nodes[entry]]:
        entry += 1
    return entry


@step_kernel
def waiting_cost(model: Model, trial: int, entry: int) -> float:
    """What a trial costs besides its rivals, with its first report at `entry`."""
    drawn = model.trials.arrivals
    if entry == drawn.starts[trial + 1]:
        return float(model.unseen[trial])
    return float(HEAD_START * drawn.weights[trial] * (entry - drawn.starts[trial]))


@kernel
def _hits(table: Table, observers: Flags) -> Hits:
    """Each row's observers by node number, and their times."""
    columns, n_rows = table.columns, len(table.ends)
    starts = np.zeros(n_rows + 2, np.int64)
    for node in range(len(observers)):
        for place in range(columns.starts[node], columns.starts[node + observers[node]]):
            starts[columns.rows[place] + 2] += 1
    for row in range(n_rows):
        starts[row + 2] += starts[row + 1]
    nodes, times = np.zeros(starts[-1], np.int32), np.zeros(starts[-1])
    for node in range(len(observers)):
        for place in range(columns.starts[node], columns.starts[node + observers[node]]):
            hit = starts[columns.rows[place] + 1]
            nodes[hit], times[hit] = node, columns.times[place]
            starts[columns.rows[place] + 1] += 1
    return starts, nodes, times


@step_kernel
def _fitted(model: Model, seen: Hits, usual: Hits, trial: int, row: int, barred: int) -> float:
    """The row's misfit to the trial, which is infinite if the row holds the observer `barred`."""
    mine, theirs = seen[0][trial], usual[0][row]
    precision = lag = square = 0.0
    while mine < seen[0][trial + 1] or theirs < usual[0][row + 1]:
        my_node = seen[1][mine] if mine < seen[0][trial + 1] else 2**31
        their_node = usual[1][theirs] if theirs < usual[0][row + 1] else 2**31
        if their_node == barred:
            return math.inf
        time = seen[2][mine] if my_node <= their_node else model.trials.ends[trial]
        their_time = usual[2][theirs] if their_node <= my_node else model.typical.ends[row]
        more, later, squared = evidence(
            precision_at(model, min(my_node, their_node), time),
            (time - their_time) * model.pace,
            REACHED if my_node <= their_node else int(model.trials.arrivals.unfinished[trial]),
            REACHED if their_node <= my_node else int(model.typical.arrivals.unfinished[row]),
        )
        precision, lag, square = precision + more, lag + later, square + squared
        mine, theirs = mine + (my_node <= their_node), theirs + (their_node <= my_node)
    return misfit(precision, lag, square)


@kernel
def find_rivals(model: Model, observers: Flags, stream: Words, halt: Flags) -> tuple[float, Rivals]:
    """The model's search cost less 1, and a weighted sample of the rivals behind it.

    A rival reaches one of the trial's first two hits. The likelier ones are sampled more often.
    """
    drawn, rows, columns = model.trials.arrivals, model.typical.arrivals, model.typical.columns
    seen, usual = _hits(model.trials, observers), _hits(model.typical, observers)
    shape, most = (len(model.own), SLOTS), SCREENED[0] + SCREENED[1] + 2
    kept = Rivals(np.zeros(shape, np.int32), np.zeros(shape))
    rivals, shares, claims = np.zeros(most, np.int32), np.zeros(most), np.zeros(most)
    cost = 0.0
    for trial, own in enumerate(model.own):
        if halt[0]:
            return np.inf, kept
        cost += waiting_cost(model, trial, first_report(drawn, trial, observers))
        own_misfit = _fitted(model, seen, usual, trial, own, -1)
        weight = drawn.weights[trial] * model.nodes_per_row / math.sqrt(rows.weights[own] + 1e-300)
        count, first_hit, claimed = 0, -1, 0.0
        for node in drawn.nodes[drawn.starts[trial] : drawn.starts[trial + 1]]:
            if not observers[node]:
                continue
            length = columns.starts[node + 1] - columns.starts[node]
            stride = max(length / SCREENED[int(first_hit >= 0)], 1.0)
            place = columns.starts[node] + stride * uniform(stream)
            while place < columns.starts[node + 1]:
                row, place = columns.rows[int(place)], place + stride
                excess = _fitted(model, seen, usual, trial, row, first_hit) - own_misfit
                if (
                    excess == math.inf
                    or rows.nodes[rows.starts[row]] == rows.nodes[rows.starts[own]]
                ):
                    continue
                chance = confusion(excess)
                rivals[count], shares[count] = row, stride * weight * math.sqrt(rows.weights[row])
                claims[count] = shares[count] * math.sqrt(max(chance, 1e-9))
                cost, claimed = cost + shares[count] * chance, claimed + claims[count]
                count += 1
            if first_hit >= 0:
                break
            first_hit = node
        due, slot = uniform(stream), 1
        for spare in range(SLOTS):
            kept.rows[trial, spare] = own
        for turn in range(count if claimed else 0):
            chance = 1.0 if count < SLOTS else min((SLOTS - 1) * claims[turn] / claimed, 1.0)
            due -= chance
            if due < 0 and slot < SLOTS:
                kept.rows[trial, slot], kept.weights[trial, slot] = (
                    rivals[turn],
                    shares[turn] / chance,
                )
                due, slot = due + 1, slot + 1
    return cost, kept
