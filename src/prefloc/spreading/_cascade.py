"""The event-driven kernel behind every spreading model."""

import heapq
import math

import numpy as np

from prefloc.arrays import Floats, Ints, Words
from prefloc.compiling import kernel
from prefloc.streams import below, mix, random_bits, uniform


@kernel
def _tries_until_success(stream: Words, chance: float, most: float) -> float:
    """A geometric draw, or infinity if it is above `most`."""
    draw = uniform(stream)
    if draw < chance:
        return 1.0
    if most < 2 or chance <= 0:
        return math.inf
    tries = np.floor(math.log1p(-draw) / math.log1p(-chance)) + 1
    return float(tries) if tries <= most else math.inf


@kernel
def _edge_chance(salt: np.uint64, tail: int, head: int, low: float, high: float) -> float:
    """Hashing the edge gives both directions one β without storing any."""
    if low == high:
        return low
    edge = np.uint64(min(tail, head)) << np.uint64(32) | np.uint64(max(tail, head))
    return low + (high - low) * int(mix(mix(edge) ^ salt) >> np.uint64(11)) * 2.0**-53


@kernel
def _start_time(indptr: Ints, dates: Floats, source: int, step: float, stream: Words) -> float:
    """Time 0, or with dated contacts one step before one of the source's own."""
    if len(dates) == 0:
        return 0.0
    first, count = indptr[source], indptr[source + 1] - indptr[source]
    date = dates[first + below(stream, count)] if count else math.nan
    return float(np.nanmin(dates) if math.isnan(date) else date) - step


@kernel
def spread(
    indptr: Ints,
    indices: Ints,
    dates: Floats,
    step: float,
    beta_low: float,
    beta_high: float,
    gamma: float,
    one_try: bool,
    source: int,
    target: int,
    attempts: int,
    stream: Words,
) -> tuple[Ints, Floats, Ints, int]:
    """Draw outbreaks until one infects `target` nodes, and stop it at the end of that step.

    A negative `source` is drawn anew each time, and a `target` of 0 lets the first outbreak run
    out. Returns the last one's nodes in order of infection, their times and their infectors, and
    the number drawn before it.
    """
    n_nodes = len(indptr) - 1
    due = np.full(n_nodes, math.inf)
    infector = np.empty(n_nodes, np.int32)
    rivals = np.empty(n_nodes, np.int32)
    infected = np.empty(n_nodes, np.int32)
    count = redraws = 0
    while True:
        first = source if source >= 0 else below(stream, n_nodes)
        salt = random_bits(stream)
        due[first], infector[first] = _start_time(indptr, dates, first, step, stream), -1
        events = [(due[first], np.int64(first))]
        count, end = 0, math.inf
        while events and events[0][0] <= end:
            now, node = heapq.heappop(events)
            if now > due[node]:
                continue
            infected[count] = node
            count += 1
            if count == target:
                end = now
            period = _tries_until_success(stream, gamma, math.inf)
            tried = -1
            for arc in range(indptr[node], indptr[node + 1]):
                other = indices[arc]
                if due[other] <= now or (one_try and other == tried):
                    continue
                chance = _edge_chance(salt, int(node), other, beta_low, beta_high)
                if len(dates) == 0 or math.isnan(dates[arc]):
                    when = now + step * _tries_until_success(stream, chance, period)
                elif dates[arc] > now and (one_try or dates[arc] <= now + step * period):
                    when = dates[arc] if uniform(stream) < chance else math.inf
                else:
                    continue
                tried = other
                if when < due[other]:
                    due[other], infector[other], rivals[other] = when, node, 1
                    heapq.heappush(events, (when, np.int64(other)))
                elif when == due[other] and when < math.inf:
                    # Of those that succeed at once, each is equally likely to be the infector.
                    rivals[other] += 1
                    if below(stream, rivals[other]) == 0:
                        infector[other] = node
        if count >= target or redraws + 1 == attempts:
            nodes = infected[:count].copy()
            return nodes, due[nodes], infector[nodes], redraws
        redraws += 1
        for position in range(count):
            due[infected[position]] = math.inf
