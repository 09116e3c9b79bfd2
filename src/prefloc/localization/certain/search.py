"""The certain set: every possible source from which every hit can be reached."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Flags, Ints, Longs, Words
from prefloc.localization.certain._backward import sources_reaching
from prefloc.localization.certain._reach import leading_hits
from prefloc.localization.evidence import Evidence
from prefloc.localization.ticks import ALWAYS, NEVER

_BATCH = 64
_WIDEST, _MOST_WORDS = 16, 12_000_000
"""Batches searched together share most of the work, but each takes a word for each state."""
_FEW_MISSES = 4
_MOST_ROUNDS = 8
_BITS_IN_BYTE = np.array([byte.bit_count() for byte in range(256)], np.uint8)


class Region(NamedTuple):
    """The possible sources of one hit."""

    hit: int
    nodes: Ints


@dataclass(frozen=True)
class Conflict:
    """Why no single source fits."""

    regions: list[Region]
    unexplained: Ints
    """Hits that no possible source can reach."""


def certain_set(evidence: Evidence) -> Ints:
    if evidence.missed and evidence.missed >= evidence.windows.missable.sum():
        evidence = _with_any_missed(evidence)
    if evidence.wrong:
        return _despite_wrong_reports(evidence)
    windows = evidence.windows
    excusable = windows.missable & (evidence.missed > 0)
    possible = (windows.opens <= evidence.began_by) | excusable
    layers = evidence.missed + 1
    width = min(max(_MOST_WORDS // (len(possible) * layers), 1), _WIDEST)
    for batch in _batches(_leading(evidence, evidence.hits), _BATCH * width):
        every = np.packbits(
            np.arange(-(-len(batch) // _BATCH) * _BATCH) < len(batch), bitorder="little"
        )
        possible &= np.all(_wide_sources(evidence, batch) == every.view("<u8"), axis=1)
        if not possible.any():
            break
    return np.flatnonzero(possible).astype(np.int32)


def _despite_wrong_reports(evidence: Evidence) -> Ints:
    """No hit accounts for another here, since it may be false. The earliest have to suffice."""
    hits = evidence.hits[: max(_BATCH, 2 * evidence.wrong)]
    unreached = np.zeros(len(evidence.windows.opens), np.int64)
    if len(hits) > evidence.wrong:
        for batch in _batches(hits):
            unreached += len(batch) - _bits_set(_sources(evidence, batch))
    return np.flatnonzero(unreached <= evidence.wrong).astype(np.int32)


def hits_in_question(evidence: Evidence, sources: Ints) -> Ints:
    """The hits that the best of `sources` cannot reach, if every report is true."""
    trusting = replace(evidence, wrong=0)
    hits = _leading(trusting, evidence.hits)[:_BATCH]
    reached = _sources(trusting, hits)[sources]
    counts = _bits_set(reached)
    by_all = np.bitwise_and.reduce(reached[counts == counts.max()])
    lacking: Flags = by_all >> np.arange(len(hits), dtype=np.uint64) & np.uint64(1) == 0
    return hits[lacking]


def find_conflict(evidence: Evidence) -> Conflict:
    """The hits' distinct sets of sources that contain no other, earliest hit first."""
    sizes = np.full(len(evidence.windows.opens), -1)
    hits = evidence.hits
    # A hit that nothing explains accounts for no other, so those behind it are searched too.
    for rounds in range(_MOST_ROUNDS + 1):
        leading = _leading(evidence, hits) if rounds < _MOST_ROUNDS else hits
        for batch in _batches(leading[sizes[leading] < 0]):
            sizes[batch] = _bit_counts(_sources(evidence, batch))[: len(batch)]
        hits = hits[sizes[hits] != 0]
        if sizes[leading].all():
            break
    leading = leading[sizes[leading] > 0]
    smallest = _minimal(evidence, leading[np.argsort(sizes[leading], kind="stable")])
    smallest.sort(key=lambda region: (evidence.windows.closes[region.hit], region.hit))
    return Conflict(smallest, evidence.hits[sizes[evidence.hits] == 0])


def _minimal(evidence: Evidence, smallest_first: Ints) -> list[Region]:
    regions: list[Region] = []
    members, starts = np.empty(0, np.int32), np.empty(0, np.int64)
    for batch in _batches(smallest_first):
        sources = _sources(evidence, batch)
        reached = np.flatnonzero(sources).astype(np.int32)
        supersets = np.bitwise_or.reduce(np.bitwise_and.reduceat(sources[members], starts))
        for position, hit in enumerate(batch):
            bit = np.uint64(1 << position)
            if not supersets & bit:
                nodes = reached[sources[reached] & bit != 0]
                regions.append(Region(int(hit), nodes))
                members, starts = np.r_[members, nodes], np.r_[starts, len(members)]
                supersets |= np.bitwise_and.reduce(sources[nodes])
    return regions


def _leading(evidence: Evidence, hits: Ints) -> Ints:
    return hits[leading_hits(evidence.outgoing, evidence.windows, evidence.min_step, hits)]


def _sources(evidence: Evidence, batch: Ints) -> Words:
    return _wide_sources(evidence, batch)[:, 0]


def _wide_sources(evidence: Evidence, hits: Ints) -> Words:
    def search(missed: int, wrong: int) -> Words:
        return sources_reaching(
            evidence.incoming,
            evidence.windows,
            evidence.min_step,
            missed,
            wrong,
            evidence.began_by,
            hits,
        )

    missed, wrong = evidence.missed, evidence.wrong
    if max(missed, wrong) <= _FEW_MISSES:
        return search(missed, wrong)
    # Memory grows with the faults allowed, and a few of them often reach as far as any number.
    loosest = _with_any_wrong(evidence) if wrong else _with_any_missed(evidence)
    limit, most = _wide_sources(loosest, hits), _FEW_MISSES
    while True:
        found = search(min(missed, most), min(wrong, most))
        if np.array_equal(found, limit) or most >= max(missed, wrong):
            return found
        most *= 2


def _with_any_wrong(evidence: Evidence) -> Evidence:
    windows = evidence.windows
    unbound = windows._replace(
        opens=np.full_like(windows.opens, ALWAYS),
        closes=np.full_like(windows.closes, NEVER),
        external=np.zeros_like(windows.external),
        infector_indptr=np.zeros_like(windows.infector_indptr),
    )
    return replace(evidence, windows=unbound, missed=0, wrong=0)


def _with_any_missed(evidence: Evidence) -> Evidence:
    opens = np.where(evidence.windows.missable, ALWAYS, evidence.windows.opens)
    return replace(evidence, windows=evidence.windows._replace(opens=opens), missed=0)


def _batches(hits: Ints, size: int = _BATCH) -> Iterator[Ints]:
    return (hits[start : start + size] for start in range(0, len(hits), size))


def _bit_counts(words: Words) -> Longs:
    bits = np.unpackbits(words[words != 0].astype("<u8").view(np.uint8), bitorder="little")
    return np.asarray(bits.reshape(-1, _BATCH).sum(axis=0, dtype=np.int64))


def _bits_set(words: Words) -> Longs:
    return np.asarray(
        _BITS_IN_BYTE[words.view(np.uint8)].reshape(-1, 8).sum(axis=1, dtype=np.int64)
    )
