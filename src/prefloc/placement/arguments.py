"""Check the arguments of `place`, `dismantle` and `tradeoff`."""

import math
import secrets
from collections.abc import Collection
from concurrent.futures import Executor
from numbers import Integral, Real

from prefloc.errors import InputError
from prefloc.placement.problem import share_of
from prefloc.placement.running import Settings
from prefloc.placement.search import Progress
from prefloc.streams import Seed, as_generator
from prefloc.workers import thread_count


def as_count(name: str, value: object, n_nodes: int) -> int:
    """A budget as a number of nodes. An int is a count, and a float is a share of `n_nodes`."""
    fix = "Give a whole number from 1, or a share above 0 and up to 1 (100%)."
    number = _as_number(name, value, fix)
    if isinstance(value, Integral) and number >= 1:
        return int(value)
    if not 0 < number <= 1:
        raise InputError(f"{name} is {value}. {fix}")
    if (count := share_of(number, n_nodes)) == 0:
        raise InputError(
            f"{name} is {100 * number:g}% of {n_nodes:,} nodes, which rounds down to 0. "
            "Give a larger share, or a count."
        )
    return count


def as_share(name: str, value: object) -> float:
    fix = "Give a share from 0 (none) to 1 (all)."
    if not 0 <= (share := _as_number(name, value, fix)) <= 1:
        raise InputError(f"{name} is {value}. {fix}")
    return share


def as_choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {value!r}. Choose one of: {', '.join(choices)}.")
    return value


def as_settings(
    effort: float,
    time_limit: float | None,
    threads: int | None,
    executor: Executor | None,
    rng: Seed | None,
    progress: Progress | None,
) -> Settings:
    fix = "Give a number from 0; 1 is the usual amount of work."
    if (effort := _as_number("effort", effort, fix)) < 0:
        raise InputError(f"effort is {effort:g}. {fix}")
    fix = "Give a number of seconds above 0."
    if time_limit is not None and (time_limit := _as_number("time_limit", time_limit, fix)) <= 0:
        raise InputError(f"time_limit is {time_limit:g}. {fix}")
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(f"executor is {executor!r}. Give a concurrent.futures.Executor.")
    if progress is not None and not callable(progress):
        raise InputError(f"progress is {progress!r}. Give a function of (fraction done, status).")
    if isinstance(rng, bool):
        raise InputError(f"the seed {rng} is not usable. Give a whole number from 0.")
    if rng is None:
        # A seed of our own choosing can be recorded, so that any plan can be made again.
        rng = secrets.randbits(32)
    seed = int(rng) if isinstance(rng, Integral) else None
    return Settings(
        effort, time_limit, thread_count(threads), executor, as_generator(rng), seed, progress
    )


def _as_number(name: str, value: object, fix: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not _is_finite(value):
        raise InputError(f"{name} is {value!r}. {fix}")
    return float(value)


def _is_finite(number: Real) -> bool:
    try:
        return math.isfinite(number)
    except OverflowError:
        return False
