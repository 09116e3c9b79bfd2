"""Searches along time-respecting paths, forwards from hits and backwards to sources."""

import heapq
from typing import Any

import numpy as np

from prefloc.arrays import Flags, Ints, Words
from prefloc.compiling import kernel, step_kernel
from prefloc.localization.ticks import ALWAYS, NEVER
from prefloc.localization.windows import Contacts, Windows


@step_kernel
def _is_among(values: Ints, first: int, last: int, wanted: int) -> bool:
    """Whether `values[first:last]`, which is sorted, holds `wanted`."""
    while first < last:
        middle = first + (last - first) // 2
        if values[middle] == wanted:
            return True
        first, last = (middle + 1, last) if values[middle] < wanted else (first, middle)
    return False


@kernel
def leading_hits(outgoing: Contacts, windows: Windows, min_step: int, hits: Ints) -> Flags:
    """Which of `hits`, sorted by the close of their windows, no earlier one can account for."""
    indptr, indices, arc_opens, arc_closes = outgoing
    opens, closes, _, external, named_from, infectors = windows
    last_close = closes[hits[-1]] if len(hits) else ALWAYS
    arrival = np.empty(len(opens), np.int64)
    for node in range(len(opens)):
        # A node that opens too late to matter counts as reached, so that one look passes it over.
        arrival[node] = ALWAYS if opens[node] > last_close else NEVER + 1
    leading = np.zeros(len(hits), np.bool_)
    events: list[tuple[Any, Any]] = [(NEVER + 1, 0)]
    # Most hops take no time, and these need no heap.
    at_once, taken, queued = np.empty(len(opens), np.int32), 0, 0
    for position, hit in enumerate(hits):
        while arrival[hit] > NEVER and (taken < queued or events[0][0] <= closes[hit]):
            if taken == queued:
                now, node = heapq.heappop(events)
                at_once[0], taken, queued = node, 0, int(now == arrival[node])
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
                    heapq.heappush(events, (when, np.int64(other)))
        if arrival[hit] > NEVER:
            leading[position], arrival[hit] = True, closes[hit]
            heapq.heappush(events, (closes[hit], np.int64(hit)))
            if named_from[hit + 1] == named_from[hit] + 1 and not external[hit]:
                # Every way to it passes its infector, even one that stayed silent.
                node = infectors[named_from[hit]]
                when = NEVER if closes[hit] == NEVER else max(closes[hit] - min_step, ALWAYS)
                if when < arrival[node] or opens[node] > last_close:
                    arrival[node] = when
                    heapq.heappush(events, (when, np.int64(node)))
    return leading


@kernel
def sources_reaching(
    incoming: Contacts,
    windows: Windows,
    min_step: int,
    missed: int,
    wrong: int,
    began_by: int,
    hits: Ints,
) -> Words:
    """A row of words for each node, whose bit i says whether it can be a source for `hits[i]`.

    A state is a node, the reports missed after it, and a level: twice the reports set aside after
    it, and one more if its own is. States are settled from the latest deadline down, the fewest
    misses first, and hits that meet in a state with one deadline travel on together.
    """
    n_nodes, n_levels = len(windows.opens), 2 * wrong + 1
    n_layers = n_levels * (missed + 1)
    width = (len(hits) + 63) // 64
    sources, fresh = np.zeros((n_nodes, width), np.uint64), np.zeros(width, np.uint64)
    settled = np.zeros((n_nodes * n_layers, width), np.uint64)
    waiting = np.full(len(settled), -1, np.int32)
    states = [np.int64(hit) * n_layers for hit in hits]
    deadlines = [windows.closes[hit] for hit in hits]
    # The hits that travel in each entry. Entries that have been dealt with are used again.
    bits, spare = np.zeros((len(hits) + n_nodes, width), np.uint64), [0][:0]
    events = [(-deadlines[entry], 0, entry) for entry in range(len(hits))]
    heapq.heapify(events)
    # Entries of one deadline and turn queue behind each other, so that few need the heap.
    behind, last_pushed = [-1] * len(hits), [(NEVER + 1, 0)] * (2 * missed + 2)
    place = np.full(n_nodes, -1, np.int32)
    for entry, hit in enumerate(hits):
        place[hit], bits[entry, entry // 64] = entry, _bit(entry)
    at_once, taken, now = [0][:0], 0, (0, 0)
    while events or taken < len(at_once):
        if taken == len(at_once):
            now, taken = events[0][:2], 0
            at_once.clear()
            while events and events[0][:2] == now:
                entry = heapq.heappop(events)[2]
                while entry >= 0:
                    at_once.append(entry)
                    entry = behind[entry]
        entry = at_once[taken]
        taken += 1
        state, deadline = states[entry], deadlines[entry]
        if waiting[state] == entry:
            waiting[state] = -1
        for word in range(width):
            fresh[word], bits[entry, word] = bits[entry, word] & ~settled[state, word], 0
        spare.append(entry)
        node, layer = divmod(int(state), n_layers)
        level, used = divmod(layer, missed + 1)
        heeded = level % 2 == 0
        if not heeded and place[node] >= 0:
            fresh[place[node] // 64] &= ~_bit(place[node])
        if not _adds(fresh, settled, int(state)):
            continue
        for higher in range(level, n_levels, 2 if heeded else 1):
            for more in range(used, missed + 1):
                _add(fresh, settled, node * n_layers + higher * (missed + 1) + more)
        level += not heeded

        opening = windows.opens[node] if heeded else ALWAYS
        excusable = windows.missable[node] and used < missed
        first, last = windows.infector_indptr[node], windows.infector_indptr[node + 1]
        may_start = windows.external[node] or first == last or not heeded
        if may_start and (excusable or opening <= min(deadline, began_by)):
            _add(fresh, sources, node)
        choosy = heeded and (windows.external[node] or not may_start)

        # A hub that names its infector is spared a look at all its other neighbours.
        direct = choosy and not len(incoming.opens)
        tails = windows.infectors if direct else incoming.indices
        low, high = (first, last) if direct else (incoming.indptr[node], incoming.indptr[node + 1])
        if len(states) + 2 * (high - low) > len(bits):
            fewer, bits = bits, np.zeros((2 * (len(bits) + high - low), width), np.uint64)
            for row in range(len(states)):
                _add(fewer[row], bits, row)
        for arc in range(low, high):
            other, arrival = tails[arc], deadline
            if len(incoming.opens):
                arrival = min(arrival, incoming.closes[arc])
                if arrival < incoming.opens[arc]:
                    continue
            if arrival < opening and not excusable:
                continue
            if choosy and not _is_among(windows.infectors, first, last, other):
                continue
            misses = used + (arrival < opening)
            for aside in range(min(2, n_levels - level)):
                due = NEVER if arrival == NEVER else max(arrival - min_step, ALWAYS)
                if aside and not _binds(windows, other, due):
                    continue
                if not aside:
                    due = min(due, windows.closes[other])
                    spared = windows.missable[other] and misses < missed
                    if due < windows.opens[other] and not spared:
                        continue
                onward = other * n_layers + (level + aside) * (missed + 1) + misses
                if not _adds(fresh, settled, onward):
                    continue
                if waiting[onward] < 0 or deadlines[waiting[onward]] != due:
                    if not spare:
                        spare.append(len(states))
                        states.append(np.int64(0))
                        deadlines.append(due)
                        behind.append(-1)
                    waiting[onward] = entry = spare.pop()
                    states[entry], deadlines[entry] = onward, due
                    # One that will have to be excused waits until all hits have come to it.
                    turn = 2 * misses + (due < windows.opens[other])
                    leader = last_pushed[turn]
                    if (-due, turn) <= now:
                        at_once.append(entry)
                    elif leader[0] == due:
                        behind[entry], behind[leader[1]] = behind[leader[1]], entry
                    else:
                        behind[entry], last_pushed[turn] = -1, (due, entry)
                        heapq.heappush(events, (-due, turn, entry))
                _add(fresh, bits, waiting[onward])
    return sources


@step_kernel
def _bit(position: int) -> np.uint64:
    return np.uint64(1) << np.uint64(position % 64)


@step_kernel
def _adds(words: Words, rows: Words, row: int) -> bool:
    new = np.uint64(0)
    for word in range(len(words)):
        new |= words[word] & ~rows[row, word]
    return bool(new)


@step_kernel
def _add(words: Words, rows: Words, row: int) -> None:
    for word in range(len(words)):
        rows[row, word] |= words[word]


@step_kernel
def _binds(windows: Windows, node: int, deadline: int) -> bool:
    """Whether a node's report can stand in the way of a path that leaves it by `deadline`."""
    named = windows.infector_indptr[node + 1] > windows.infector_indptr[node]
    timed = windows.opens[node] > ALWAYS or windows.closes[node] < deadline
    return bool(timed or named or windows.external[node])


@kernel
def have_arcs(indptr: Ints, indices: Ints, tails: Ints, heads: Ints) -> Flags:
    found = np.zeros(len(tails), np.bool_)
    for pair in range(len(tails)):
        found[pair] = _is_among(indices, indptr[tails[pair]], indptr[tails[pair] + 1], heads[pair])
    return found
