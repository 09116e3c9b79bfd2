"""Checks of arguments. Each message names the argument and what it takes."""

import math
from collections.abc import Collection
from numbers import Integral, Real

from prefloc.errors import InputError


def as_number(name: str, value: object, fix: str) -> float:
    try:
        if isinstance(value, float | Real) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
    except OverflowError:
        pass
    raise InputError(f"{name} is {value!r}. {fix}")


def as_whole(name: str, value: object, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}. Give a whole number from {least}.")
    return int(value)


def as_share(name: str, value: object) -> float:
    fix = "Give a share from 0 (none) to 1 (all)."
    if not 0 <= (share := as_number(name, value, fix)) <= 1:
        raise InputError(f"{name} is {value}. {fix}")
    return share


def as_count(name: str, value: object, n_nodes: int, *, round_up_to_one: bool = False) -> int:
    """A number of nodes. An int is a count, and a float is a share of `n_nodes`."""
    fix = "Give a whole number from 1, or a share above 0 and up to 1 (100%)."
    number = as_number(name, value, fix)
    if isinstance(value, Integral) and number >= 1:
        return int(value)
    if not 0 < number <= 1:
        raise InputError(f"{name} is {value}. {fix}")
    if (count := share_of(number, n_nodes)) == 0 and not round_up_to_one:
        raise InputError(
            f"{name} is {100 * number:g}% of {n_nodes:,} nodes, which rounds down to 0. "
            "Give a larger share, or a count."
        )
    return max(count, 1)


def as_choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {value!r}. Choose one of: {', '.join(choices)}.")
    return value


def share_of(share: float, total: int) -> int:
    """A share as a count, rounded down. In binary, 0.29 * 100 falls just short of 29."""
    return int(share * total * (1 + 1e-12))
