"""How long a method may run, where its tasks go, and how it is stopped."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, chain, pairwise
from typing import NamedTuple, Self, TypeVar

import numpy as np

from prefloc.arrays import Flags, Ints
from prefloc.placement.problem import Problem
from prefloc.progress import Progress
from prefloc.workers import Workers

Step = TypeVar("Step")

# Slices are short enough for Ctrl-C, and many enough for a smooth cooling schedule.
SLICE_SECONDS = 0.25
SLICE_WORK = 10_000_000
SLICES_PER_STAGE = 40
LEAST_LEFT = 1.5
"""A run of a fixed length begins only with this many times its length to spare."""


class Slice(NamedTuple):
    done: float
    """The part of its stage that is over when this slice ends."""
    work: int


class Clock(NamedTuple):
    started: float
    seconds: float
    seconds_per_pass: float


@dataclass(frozen=True)
class Search:
    """A stage of a search: the part from `begin` to `end` of its work, or of its time.

    Work is counted in nodes and neighbours visited, or in passes over the whole network.
    """

    pass_work: int
    effort: float
    chains: int
    """How many tasks to run side by side. It follows the threads only under a time limit."""
    generator: np.random.Generator
    workers: Workers
    halt: Flags
    """One flag, which long kernels watch. It is raised at the time limit and by Ctrl-C."""
    progress: Progress | None = None
    clock: Clock | None = None
    rehearsal: bool = False
    """Whether to take each step just once, to compile its kernels."""
    begin: float = 0.0
    end: float = 1.0

    @property
    def halted(self) -> bool:
        return bool(self.halt[0])

    @property
    def usual_passes(self) -> float:
        """The passes at effort 1. They are fewer on a large network, which so takes minutes."""
        return float(min(5.5e4, 1e8 / self.pass_work**0.7))

    @property
    def passes_per_chain(self) -> float:
        """About how much of the stage each chain has left."""
        if self.clock is None:
            return self._share(self.usual_passes) / self.chains
        return max(self._seconds_left(self.clock), 0) / max(self.clock.seconds_per_pass, 1e-7)

    def affords(self, passes: float) -> bool:
        if self.clock is None:
            return self.rehearsal or self._share(self.usual_passes) >= passes
        return self._seconds_left(self.clock) >= passes * self.clock.seconds_per_pass

    def split(self, *weights: float) -> list[Self]:
        """Consecutive stages that share this one's budget by weight."""
        scale = (self.end - self.begin) / sum(weights)
        marks = [self.begin + scale * mark for mark in accumulate(weights, initial=0.0)]
        return [replace(self, begin=begin, end=end) for begin, end in pairwise(marks)]

    def resized(self, pass_work: int, passes: float) -> Self:
        """The same stage, on something other than the network. At effort 1 it takes `passes`."""
        clock = self.clock
        if clock is not None:
            seconds = clock.seconds_per_pass * pass_work / self.pass_work
            clock = clock._replace(seconds_per_pass=seconds)
        resized = replace(self, pass_work=pass_work, clock=clock)
        usual = resized.usual_passes * (self.end - self.begin)
        return replace(resized, effort=self.effort * passes / usual)

    def split_evenly(self, count: int) -> list[Self]:
        return self.split(*[1] * count)

    def runs(self, lengths: Iterable[float]) -> Iterator[Self]:
        """Stages of so many passes for each chain, and one that takes what is too little for more.

        But for that last one, a search with a larger budget takes the very same steps first.
        """
        rest = self
        for passes in lengths:
            if self.halted:
                return
            if self.rehearsal or (room := rest.passes_per_chain) < LEAST_LEFT * passes:
                yield rest
                return
            stage, after = rest.split(passes, room - passes)
            started, effort = time.monotonic(), passes * self.chains / self.usual_passes
            yield replace(
                self, effort=effort, clock=None, progress=stage.report, begin=0.0, end=1.0
            )
            if self.clock is None:
                rest = after
            else:
                pace = (time.monotonic() - started) / passes
                rest = replace(self, clock=self.clock._replace(seconds_per_pass=pace))

    def report(self, done: float, status: str) -> None:
        if self.progress is None:
            return
        overall = self.begin + done * (self.end - self.begin)
        if self.clock is not None and overall < 1:
            overall = (time.monotonic() - self.clock.started) / self.clock.seconds
        self.progress(min(overall, 1.0), status)

    def repeats(self, usual: float) -> Iterator[float]:
        """Yield the part done before each step, of `usual` in a whole search at effort 1."""
        if self.clock is None:
            count = 1 if self.rehearsal else math.ceil(self._share(usual))
            yield from (step / count for step in range(count))
            return
        duration = self._seconds_left(self.clock)
        while (left := self._seconds_left(self.clock)) > 0 and not self.halted:
            yield 1 - left / duration

    def slices(self, least_passes: int) -> Iterator[Slice]:
        """Cut the work of each of the `chains` into slices."""
        least = least_passes * self.pass_work
        if self.clock is not None:
            return self._timed_slices(self.clock, least_passes)
        total = self._share(self.usual_passes) * self.pass_work / self.chains
        work = int(max(least, min(total / SLICES_PER_STAGE, SLICE_WORK)))
        count = 1 if self.rehearsal else round(total / work)
        return (Slice((step + 1) / count, work) for step in range(count) if not self.halted)

    def _timed_slices(self, clock: Clock, least_passes: int) -> Iterator[Slice]:
        duration = self._seconds_left(clock)
        aim = min(duration / SLICES_PER_STAGE, SLICE_SECONDS)
        work = least = least_passes * self.pass_work
        took = least_passes * clock.seconds_per_pass
        while (left := self._seconds_left(clock)) > took and not self.halted:
            yield Slice(1 - (left - took) / duration, work)
            took = max(left - self._seconds_left(clock), 1e-6)
            work = max(least, int(work * min(aim / took, 4)))

    def _share(self, usual: float) -> float:
        return usual * self.effort * (self.end - self.begin)

    def _seconds_left(self, clock: Clock) -> float:
        return clock.started + self.end * clock.seconds - time.monotonic()


def last(steps: Iterable[Step], otherwise: Step) -> Step:
    """Run `steps` to their end, keeping none but the last."""
    return deque(chain([otherwise], steps), maxlen=1)[0]


Method = Callable[[Problem, Search], Iterable[Ints]]
"""Yields better and better removal orders, so that a search can be stopped at any moment.

An order may be partial: `Problem.complete` finishes it. The plan is its shortest prefix that meets
`max_cell`, or its first `observers` nodes.
"""
