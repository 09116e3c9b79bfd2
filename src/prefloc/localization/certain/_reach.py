"""The search along time-respecting paths forwards, from hits to those that they account for."""

import numpy as np

from prefloc.arrays import Flags, Ints, Longs
from prefloc.compiling import lean_kernel, step_kernel
from prefloc.heap import Heap, new_heap, pop, push
from prefloc.localization.ticks import ALWAYS, NEVER
from prefloc.localization.windows import Contacts, Windows


@step_kernel
def is_among(values: Ints, first: int, last: int, wanted: int) -> bool:
    """Whether `values[first:last]`, which is sorted, holds `wanted`."""
    while first < last:
        middle = first + (last - first) // 2
        if values[middle] == wanted:
            return True
        first, last = (middle + 1, last) if values[middle] < wanted else (first, middle)
    return False


def leading_hits(outgoing: Contacts, windows: Windows, min_step: int, hits: Ints) -> Flags:
    """Which of `hits`, sorted by the close of their windows, no earlier one can account for."""
    n_nodes, leading = len(windows.opens), np.zeros(len(hits), np.bool_)
    if len(hits):
        # A node that opens too late to matter counts as reached, so that one look passes it over.
        arrival = np.where(windows.opens > windows.closes[hits[-1]], ALWAYS, NEVER + 1)
        events, at_once = new_heap(n_nodes, np.int64), np.empty(n_nodes, np.int32)
        _mark_leading(outgoing, windows, min_step, hits, arrival, events, at_once, leading)
    return leading


@lean_kernel
def _mark_leading(
    outgoing: Contacts,
    windows: Windows,
    min_step: int,
    hits: Ints,
    arrival: Longs,
    events: Heap,
    at_once: Ints,
    leading: Flags,
) -> None:
    """Most hops take no time, and these queue in `at_once`, which is quicker than the heap."""
    indptr, indices, arc_opens, arc_closes = outgoing
    opens, closes, _, external, named_from, infectors = windows
    last_close, taken, queued = closes[hits[-1]], 0, 0
    for position in range(len(hits)):
        hit = hits[position]
        while arrival[hit] > NEVER:
            if taken == queued:
                now = events.times[1]
                if not events.nodes[0] or now > closes[hit]:
                    break
                at_once[0] = pop(events)
                taken, queued = 0, 1 if now == arrival[at_once[0]] else 0
                continue
            node = at_once[taken]
            taken += 1
            ready = min(arrival[node] + min_step, NEVER)
            for arc in range(indptr[node], indptr[node + 1]):
                other = indices[arc]
                if arrival[other] <= ready:
                    continue
                when, latest = max(ready, opens[other]), min(closes[other], arrival[other] - 1)
                if len(arc_opens):
                    when, latest = max(when, arc_opens[arc]), min(latest, arc_closes[arc])
                if when > min(latest, last_close):
                    continue
                first, last = named_from[other], named_from[other + 1]
                allowed = first == last and not external[other]
                for named in range(first, last):
                    allowed |= infectors[named] == node
                if not allowed:
                    continue
                arrival[other] = when
                if when == arrival[node]:
                    at_once[queued] = other
                    queued += 1
                else:
                    push(events, other, when)
        if arrival[hit] > NEVER:
            leading[position], arrival[hit] = True, closes[hit]
            push(events, hit, closes[hit])
            if named_from[hit + 1] == named_from[hit] + 1 and not external[hit]:
                # Every way to it passes its infector, even one that stayed silent.
                node = infectors[named_from[hit]]
                when = NEVER if closes[hit] == NEVER else max(closes[hit] - min_step, ALWAYS)
                if when < arrival[node] or opens[node] > last_close:
                    arrival[node] = when
                    push(events, node, when)


def have_arcs(indptr: Ints, indices: Ints, tails: Ints, heads: Ints) -> Flags:
    found = np.zeros(len(tails), np.bool_)
    if len(tails):
        _find_arcs(indptr, indices, tails, heads, found)
    return found


@lean_kernel
def _find_arcs(indptr: Ints, indices: Ints, tails: Ints, heads: Ints, found: Flags) -> None:
    for pair in range(len(tails)):
        found[pair] = is_among(indices, indptr[tails[pair]], indptr[tails[pair] + 1], heads[pair])
