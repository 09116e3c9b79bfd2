"""Run a method to its end, its time limit or Ctrl-C, and keep the last order it gave."""

import threading
import time
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from prefloc.arrays import Ints
from prefloc.network.graph import simple_adjacency
from prefloc.placement.cells import largest_cells
from prefloc.placement.problem import Problem
from prefloc.placement.search import Method, Progress, Search
from prefloc.workers import Workers

# Ranking, verifying and naming a result takes about as long as this many union-find passes.
PASSES_TO_FINISH = 15


@dataclass(frozen=True)
class Settings:
    """The checked arguments that every search takes."""

    effort: float
    time_limit: float | None
    threads: int
    executor: Executor | None
    generator: np.random.Generator
    seed: int | None
    """The number that gives `generator`, where there is one."""
    progress: Progress | None


@dataclass(frozen=True)
class Outcome:
    order: Ints
    interrupted: bool


def run(method: Method, problem: Problem, settings: Settings) -> Outcome:
    """The whole order that `method` finds. Stopped before its first, it gives the hubs."""
    if settings.progress:
        settings.progress(0.0, "preparing kernels")
    _compile(method, problem.max_cell is not None, problem.observers is not None)

    started, halt = time.monotonic(), np.zeros(1, np.bool_)
    order, interrupted = np.empty(0, np.int32), False
    seconds = _seconds_to_search(problem, settings.time_limit)
    alarm = threading.Timer(min(seconds or 0, threading.TIMEOUT_MAX), halt.fill, [True])
    with Workers(settings.executor, settings.threads) as workers:
        search = Search(
            settings.effort, settings.generator, workers, settings.threads, halt, settings.progress
        )
        try:
            if seconds is not None:
                alarm.start()
            for better in method(problem, replace(search, time_limit=seconds, started=started)):
                order = better
        except KeyboardInterrupt:
            interrupted = True
        finally:
            alarm.cancel()
            halt.fill(True)
    return Outcome(problem.complete(order), interrupted)


def _seconds_to_search(problem: Problem, time_limit: float | None) -> float | None:
    """The time limit, less what finishing will take on this network and machine."""
    if time_limit is None:
        return None
    started = time.monotonic()
    largest_cells(problem.links, np.arange(problem.n_nodes, dtype=np.int32))
    return max(time_limit - PASSES_TO_FINISH * (time.monotonic() - started), time_limit / 2)


@cache
def _compile(method: Method, by_max_cell: bool, by_observers: bool) -> None:
    """Rehearse on a small ring lattice, so that the real search never waits for the compiler."""
    tails = np.arange(100).repeat(2)
    heads = (tails + np.tile([1, 2], 100)) % 100
    problem = replace(
        Problem.unconstrained(simple_adjacency(100, np.r_[tails, heads], np.r_[heads, tails])),
        max_cell=40 if by_max_cell else None,
        observers=6 if by_observers else None,
    )
    with Workers(threads=1) as workers:
        search = Search(1e-9, np.random.default_rng(0), workers, 1, np.zeros(1, np.bool_))
        for order in method(problem, search):
            largest_cells(problem.links, problem.complete(order))
