"""Searches along time-respecting paths, forwards from hits and backwards to sources."""

import heapq
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Flags, Ints, Longs, Words
from prefloc.compiling import kernel
from prefloc.localization.ticks import ALWAYS, NEVER


class Contacts(NamedTuple):
    """CSR arcs, each open from one tick to another. Without dates, the last two are empty."""

    indptr: Ints
    indices: Ints
    opens: Longs
    closes: Longs


class Windows(NamedTuple):
    """When, and by whom, each node can have been infected."""

    opens: Longs
    closes: Longs
    missable: Flags
    """Whether a missed report lifts the opening."""
    external: Flags
    infector_indptr: Ints
    infectors: Ints


@kernel
def names_infectors(windows: Windows, node: int) -> bool:
    return bool(windows.infector_indptr[node] < windows.infector_indptr[node + 1])


@kernel
def may_infect(windows: Windows, infector: int, node: int) -> bool:
    first, last = windows.infector_indptr[node], windows.infector_indptr[node + 1]
    for position in range(first, last):  # noqa: SIM110
        if windows.infectors[position] == infector:
            return True
    return first == last and not windows.external[node]


@kernel
def leading_hits(outgoing: Contacts, windows: Windows, min_step: int, hits: Ints) -> Flags:
    """Which of `hits`, sorted by the close of their windows, no earlier one can account for."""
    arrival = np.full(len(windows.opens), NEVER + 1, np.int64)
    leading = np.zeros(len(hits), np.bool_)
    for position, hit in enumerate(hits):
        if arrival[hit] <= NEVER:
            continue
        leading[position] = True
        last_close = windows.closes[hits[-1]]
        arrival[hit] = windows.closes[hit]
        events = [(arrival[hit], np.int64(hit))]
        while events:
            now, node = heapq.heappop(events)
            if now > arrival[node]:
                continue
            ready = min(now + min_step, NEVER)
            for arc in range(outgoing.indptr[node], outgoing.indptr[node + 1]):
                other = outgoing.indices[arc]
                if arrival[other] <= ready:
                    continue
                when = max(ready, windows.opens[other])
                latest = min(windows.closes[other], last_close, arrival[other] - 1)
                if len(outgoing.opens):
                    when, latest = max(when, outgoing.opens[arc]), min(latest, outgoing.closes[arc])
                if when <= latest and may_infect(windows, int(node), other):
                    arrival[other] = when
                    heapq.heappush(events, (when, np.int64(other)))
    return leading


@kernel
def sources_reaching(
    incoming: Contacts, windows: Windows, min_step: int, missed: int, began_by: int, hits: Ints
) -> Words:
    """For each node, bit i says whether it can be a source that reaches `hits[i]`; 64 at most.

    A state is a node and the number of reports missed after it. States are settled from the latest
    deadline down, and hits that meet in a state with one deadline travel on together.
    """
    n_nodes = len(windows.opens)
    sources = np.zeros(n_nodes, np.uint64)
    settled = np.zeros((missed + 1) * n_nodes, np.uint64)
    waiting = np.full((missed + 1) * n_nodes, -1, np.int32)
    states = [np.int64(hit) for hit in hits]
    deadlines = [windows.closes[hit] for hit in hits]
    bits = [np.uint64(1) << np.uint64(bit) for bit in range(len(hits))]
    events = [(-deadlines[entry], entry) for entry in range(len(hits))]
    heapq.heapify(events)
    while events:
        entry = heapq.heappop(events)[1]
        state, deadline = states[entry], deadlines[entry]
        if waiting[state] == entry:
            waiting[state] = -1
        fresh = bits[entry] & ~settled[state]
        if not fresh:
            continue
        used, node = divmod(int(state), n_nodes)
        for more in range(used, missed + 1):
            settled[more * n_nodes + node] |= fresh

        opening, excusable = windows.opens[node], windows.missable[node] and used < missed
        may_start = windows.external[node] or not names_infectors(windows, node)
        if may_start and (excusable or opening <= min(deadline, began_by)):
            sources[node] |= fresh
        choosy = windows.external[node] or not may_start

        for arc in range(incoming.indptr[node], incoming.indptr[node + 1]):
            other, arrival = incoming.indices[arc], deadline
            if len(incoming.opens):
                arrival = min(arrival, incoming.closes[arc])
                if arrival < incoming.opens[arc]:
                    continue
            if arrival < opening and not excusable:
                continue
            misses = used + (arrival < opening)
            onward = misses * n_nodes + other
            if not fresh & ~settled[onward] or (choosy and not may_infect(windows, other, node)):
                continue
            due = NEVER if arrival == NEVER else max(arrival - min_step, ALWAYS)
            due = min(due, windows.closes[other])
            if due < windows.opens[other] and not (windows.missable[other] and misses < missed):
                continue
            if waiting[onward] >= 0 and deadlines[waiting[onward]] == due:
                bits[waiting[onward]] |= fresh
            else:
                waiting[onward] = len(states)
                heapq.heappush(events, (-due, len(states)))
                states.append(np.int64(onward))
                deadlines.append(due)
                bits.append(fresh)
    return sources


@kernel
def have_arcs(indptr: Ints, indices: Ints, tails: Ints, heads: Ints) -> Flags:
    found = np.zeros(len(tails), np.bool_)
    for pair in range(len(tails)):
        low, high = indptr[tails[pair]], indptr[tails[pair] + 1]
        while low < high and not found[pair]:
            middle = low + (high - low) // 2
            found[pair] = indices[middle] == heads[pair]
            low, high = (middle + 1, high) if indices[middle] < heads[pair] else (low, middle)
    return found
