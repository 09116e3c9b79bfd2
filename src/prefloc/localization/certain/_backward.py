"""The search along time-respecting paths, backwards from hits to their possible sources.

A state is a node, the reports missed after it, and a level: twice the reports set aside after it,
and one more if its own is. States are settled from the latest deadline down, the fewest misses
first, and hits that meet in a state with one deadline travel on together, as the bits of an entry.
"""

from typing import NamedTuple

import numpy as np

from prefloc.arrays import Ints, Records, Words
from prefloc.compiling import lean_kernel, step_kernel
from prefloc.heap import Heap, new_heap, pop, push
from prefloc.localization.certain._reach import is_among
from prefloc.localization.ticks import ALWAYS, NEVER
from prefloc.localization.windows import Contacts, Windows
from prefloc.references import by_reference

_ENTRY = np.dtype(
    [("state", np.int64), ("deadline", np.int64), ("turn", np.int32), ("next", np.int32)]
)
_CURSOR = np.dtype([(name, np.int64) for name in ("now", "used", "spare", "leader")])


class _Agenda(NamedTuple):
    """The entries still to be dealt with. They are numbered from 1, so that 0 stands for none."""

    entries: Records
    bits: Words
    later: Heap
    """By deadline. Each leads a chain of entries with the same one, so that few need the heap."""
    turns: Ints
    """The first and the last entry of each turn, among those whose deadline is `now`."""
    cursor: Records
    waiting: Ints
    """For each state, its newest entry."""


class _Allowed(NamedTuple):
    min_step: int
    missed: int
    wrong: int
    began_by: int


def sources_reaching(
    incoming: Contacts,
    windows: Windows,
    min_step: int,
    missed: int,
    wrong: int,
    began_by: int,
    hits: Ints,
) -> Words:
    """A row of words for each node, whose bit i says whether it can be a source for `hits[i]`."""
    n_nodes, width = len(windows.opens), (len(hits) + 63) // 64
    n_states, room = n_nodes * (2 * wrong + 1) * (missed + 1), 2 * n_nodes + len(hits) + 1
    allowed = _Allowed(int(min_step), int(missed), int(wrong), int(began_by))
    places = np.full(n_nodes, -1, np.int32)
    places[hits] = np.arange(len(hits))
    while True:
        agenda = _Agenda(
            np.empty(room, _ENTRY),
            np.zeros((room, width), np.uint64),
            new_heap(room, np.int64),
            np.zeros((2 * missed + 2, 2), np.int32),
            np.zeros(1, _CURSOR),
            np.zeros(n_states, np.int32),
        )
        settled, sources = (np.zeros((rows, width), np.uint64) for rows in (n_states, n_nodes))
        if _search(incoming, windows, allowed, hits, places, agenda, settled, sources):
            return sources
        room *= 3


@lean_kernel
def _search(
    incoming: Contacts,
    windows: Windows,
    allowed: _Allowed,
    hits: Ints,
    places: Ints,
    whole_agenda: _Agenda,
    settled: Words,
    sources: Words,
) -> bool:
    """False if the agenda has too little room."""
    agenda, (min_step, missed, wrong, began_by) = by_reference(whole_agenda), allowed
    n_nodes, n_levels, bits = len(places), 2 * wrong + 1, agenda.bits
    agenda.cursor[0].now, fresh = NEVER + 1, bits[0]
    for place in range(len(hits)):
        entry = _entry_for(agenda, hits[place], windows.closes[hits[place]], 0)
        bits[entry, place // 64] |= _bit(place)
    while True:
        entry = _take(agenda)
        if not entry:
            return True
        state, deadline = agenda.entries[entry].state, agenda.entries[entry].deadline
        for word in range(len(fresh)):
            fresh[word], bits[entry, word] = bits[entry, word] & ~settled[state, word], 0
        layer, node = state // n_nodes, state % n_nodes
        level, used = layer // (missed + 1), layer % (missed + 1)
        heeded = level % 2 == 0
        if not heeded and places[node] >= 0:
            fresh[places[node] // 64] &= ~_bit(places[node])
        if not _adds(fresh, settled, state):
            continue
        for higher in range(level, n_levels, 2 if heeded else 1):
            for more in range(used, missed + 1):
                _add(fresh, settled, (higher * (missed + 1) + more) * n_nodes + node)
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
        for arc in range(low, high):
            other, arrival = tails[arc], deadline
            if len(incoming.opens):
                arrival = min(arrival, incoming.closes[arc])
                if arrival < incoming.opens[arc]:
                    continue
            if arrival < opening and not excusable:
                continue
            if choosy and not is_among(windows.infectors, first, last, other):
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
                onward = ((level + aside) * (missed + 1) + misses) * n_nodes + other
                if _adds(fresh, settled, onward):
                    # One that will have to be excused waits until all hits have come to it.
                    turn = 2 * misses + (due < windows.opens[other])
                    entry = _entry_for(agenda, onward, due, turn)
                    if not entry:
                        return False
                    _add(fresh, bits, entry)


@lean_kernel
def _entry_for(agenda: _Agenda, state: int, deadline: int, turn: int) -> int:
    """The one that waits, or a new one if there is room."""
    entries, cursor, entry = agenda.entries, agenda.cursor[0], agenda.waiting[state] + 0
    if entry and entries[entry].deadline == deadline:
        return int(entry)
    if cursor.spare:
        entry, cursor.spare = cursor.spare, entries[cursor.spare].next
    elif cursor.used + 1 < len(entries):
        entry = cursor.used = cursor.used + 1
    else:
        return 0
    own, agenda.waiting[state] = entries[entry], entry
    own.state, own.deadline, own.turn, own.next = state, deadline, turn, 0
    if deadline == cursor.now:
        _line_up(agenda, entry)
    elif cursor.leader and entries[cursor.leader].deadline == deadline:
        own.next, entries[cursor.leader].next = entries[cursor.leader].next, entry
    else:
        cursor.leader = entry
        push(agenda.later, entry, -deadline)
    return int(entry)


@step_kernel
def _line_up(agenda: _Agenda, entry: int) -> None:
    turns, own = agenda.turns, agenda.entries[entry]
    if turns[own.turn, 0]:
        agenda.entries[turns[own.turn, 1]].next = entry
    else:
        turns[own.turn, 0] = entry
    turns[own.turn, 1], own.next = entry, 0


@lean_kernel
def _take(agenda: _Agenda) -> int:
    """The next entry, or 0. It must be read at once, since it is free to be used again."""
    cursor, turn = agenda.cursor[0], _first_turn(agenda)
    if turn < 0:
        if not agenda.later.nodes[0]:
            return 0
        _go_back_in_time(agenda)
        turn = _first_turn(agenda)
    entry = agenda.turns[turn, 0]
    own = agenda.entries[entry]
    agenda.turns[turn, 0], own.next, cursor.spare = own.next, cursor.spare, entry
    if agenda.waiting[own.state] == entry:
        agenda.waiting[own.state] = 0
    return int(entry)


@step_kernel
def _first_turn(agenda: _Agenda) -> int:
    for turn in range(len(agenda.turns)):
        if agenda.turns[turn, 0]:
            return turn
    return -1


@lean_kernel
def _go_back_in_time(agenda: _Agenda) -> None:
    cursor, later = agenda.cursor[0], agenda.later
    cursor.now, cursor.leader = -later.times[1], 0
    while later.nodes[0] and later.times[1] == -cursor.now:
        entry = pop(later)
        while entry:
            behind = agenda.entries[entry].next
            _line_up(agenda, entry)
            entry = behind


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
