"""How long a method may run, where its tasks go, and how it is stopped."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple, Self

import numpy as np

from prefloc.arrays import Flags, Ints
from prefloc.placement.problem import Problem
from prefloc.workers import Workers

Progress = Callable[[float, str], None]

# Slices are short enough for Ctrl-C and many enough for a smooth cooling schedule.
SLICE_SECONDS = 0.25
SLICE_WORK = 10_000_000
SLICES_PER_STAGE = 40
CHAINS = 4


class Slice(NamedTuple):
    done: float
    """The part of its stage that is over when this slice ends."""
    work: int


@dataclass(frozen=True)
class Search:
    """A stage of a search: the part from `begin` to `end` of its work, or of its time limit."""

    effort: float
    generator: np.random.Generator
    workers: Workers
    threads: int
    halt: Flags
    """One flag, which long kernels watch. It is raised at the time limit and by Ctrl-C."""
    progress: Progress | None = None
    time_limit: float | None = None
    started: float = 0.0
    begin: float = 0.0
    end: float = 1.0

    @property
    def halted(self) -> bool:
        return bool(self.halt[0])

    @property
    def seconds_left(self) -> float:
        if self.time_limit is None:
            return math.inf
        return self.started + self.end * self.time_limit - time.monotonic()

    @property
    def spent(self) -> bool:
        """Whether this stage has nothing to spend."""
        if self.time_limit is None:
            return self.effort == 0
        return self.seconds_left <= 0

    @property
    def chains(self) -> int:
        """How many annealing chains to run. It may follow the threads only under a time limit."""
        return CHAINS if self.time_limit is None else self.threads

    def split(self, *weights: float) -> list[Self]:
        """Consecutive stages that share this one's budget by weight."""
        scale = (self.end - self.begin) / sum(weights)
        marks = [self.begin + scale * mark for mark in accumulate(weights, initial=0.0)]
        return [replace(self, begin=begin, end=end) for begin, end in pairwise(marks)]

    def allowance(self, usual: float) -> float:
        """This stage's part of a whole search that takes `usual` at effort 1."""
        return usual * self.effort * (self.end - self.begin)

    def report(self, done: float, status: str) -> None:
        if self.progress is None:
            return
        overall = self.begin + done * (self.end - self.begin)
        if self.time_limit is not None:
            overall = (time.monotonic() - self.started) / self.time_limit
        self.progress(min(overall, 1.0), status)

    def repeats(self, usual: float) -> Iterator[float]:
        """Yield the part done before each of `usual` steps at effort 1, or until time is up."""
        if self.time_limit is None:
            count = math.ceil(self.allowance(usual))
            yield from (step / count for step in range(count))
            return
        duration = self.seconds_left
        while (left := self.seconds_left) > 0 and not self.halted:
            yield 1 - left / duration

    def slices(self, usual: float, least: int) -> Iterator[Slice]:
        """Cut one chain's work into slices of at least `least`, out of `usual` for all chains."""
        if self.time_limit is not None:
            return self._timed_slices(least)
        total = self.allowance(usual) / self.chains
        work = max(least, min(total / SLICES_PER_STAGE, SLICE_WORK))
        count = math.ceil(total / work)
        return (Slice((step + 1) / count, int(work)) for step in range(count))

    def _timed_slices(self, least: int) -> Iterator[Slice]:
        duration = self.seconds_left
        aim = min(duration / SLICES_PER_STAGE, SLICE_SECONDS)
        work, took = least, 0.0
        while (left := self.seconds_left) > took and not self.halted:
            yield Slice(1 - (left - took) / duration, work)
            took = max(left - self.seconds_left, 1e-6)
            work = max(least, int(work * min(aim / took, 4)))


Method = Callable[[Problem, Search], Iterable[Ints]]
"""Yields better and better removal orders, so that a search can be stopped at any moment.

An order may be partial: `Problem.complete` finishes it. The plan is its shortest prefix that meets
`max_cell`, or its first `observers` nodes.
"""
