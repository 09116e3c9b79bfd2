"""Checks of numeric arguments, each naming the argument and what it takes."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import TypeVar

from prefloc.errors import InputError

Choice = TypeVar("Choice")


def whole_number(value: object, name: str, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}. Give a whole number from {least}.")
    return int(value)


def probability(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, float | Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{name} is {value!r}. Give a number from 0 to 1.")
    return float(value)


def count_or_share(value: object, total: int, name: str) -> int:
    """An int is a count, and a float is a share of `total`, rounded down."""
    if isinstance(value, Real) and not isinstance(value, bool):
        if isinstance(value, Integral) and 0 <= int(value) <= total:
            return int(value)
        if not isinstance(value, Integral) and 0 <= float(value) <= 1:
            # 0.29 * 100 falls just short of 29.
            return math.floor(round(float(value) * total, 6))
    raise InputError(
        f"{name} is {value!r}. Give a count up to the network's {total:,} nodes, "
        "or a share such as 0.1 or 10%."
    )


def chosen(value: object, choices: Mapping[str, Choice], name: str) -> Choice:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} {value!r} is unknown. Choose one of {', '.join(choices)}.")
    return choices[value]
