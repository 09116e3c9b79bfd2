"""The one model of spread: how an infected node presses on its neighbours. See docs/model.md.

At `age` after its own infection, a node infects along an edge with the hazard

    weight * rate * rise(age) * fade(age)
    rise(age) = age^sharpness / (age^sharpness + onset^sharpness)
    fade(age) = (1 + tail * past)^(-1 / tail), where past = max(age - onset, 0) / duration

With no tail, the fade is exp(-past). An edge with a travel time counts the age in travel times, and
a dated one carries only while it is open. A node is infected by the first edge that carries.

The hazard is held constant within bins, eight to each doubling of the age. A float's leading bits
then name its bin, so that no inner loop needs a logarithm.
"""

import math
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Floats, Ints
from prefloc.compiling import lean_kernel, step_kernel

_DOUBLINGS = np.exp2(np.arange(-8.0, 8.0))
EDGES = np.r_[0.0, np.outer(_DOUBLINGS, 1 + np.arange(8) / 8).ravel(), 256.0]
"""Where each bin begins. Nothing spreads in the last."""
BINS = len(EDGES)
_MIDDLES = (EDGES[:-1] + EDGES[1:]) / 2
_LOG_MIDDLES = np.log(_MIDDLES)
_FIRST_BIN = int(EDGES[1].view(np.int64) >> 49) - 1
HAZARD, SO_FAR = 0, 1
"""The columns of a law's table: the hazard in a bin, and its integral up to the bin."""


class Channels(NamedTuple):
    """The arcs along which the model spreads, as CSR rows by tail. What is not known is empty."""

    indptr: Ints
    heads: Ints
    weights: Floats
    paces: Floats
    """One over the travel time."""
    pace: float
    """What stands in for `paces` where there are none."""
    opens: Floats
    closes: Floats
    least_age: float
    """The age is counted from this long after the infection."""
    stepwise: bool = False
    """A case counts as infected at the end of its whole step, so no hop is made within one."""


def new_table() -> Floats:
    return np.zeros((BINS, 2))


@lean_kernel
def tabulate(
    table: Floats, rate: float, onset: float, sharpness: float, duration: float, tail: float
) -> None:
    log_onset, so_far = math.log(onset), 0.0
    for at in range(BINS - 1):
        past = max(_MIDDLES[at] - onset, 0.0) / duration
        fade = math.exp(-math.log1p(tail * past) / tail if tail else -past)
        hazard = rate * fade / (1 + math.exp(sharpness * (log_onset - _LOG_MIDDLES[at])))
        table[at, HAZARD], table[at, SO_FAR] = hazard, so_far
        so_far += hazard * (EDGES[at + 1] - EDGES[at])
    table[BINS - 1, HAZARD], table[BINS - 1, SO_FAR] = 0.0, so_far


@step_kernel
def bin_of(age: float) -> int:
    bits: int = np.float64(age).view(np.int64) >> 49  # type: ignore[assignment]
    return min(max(bits - _FIRST_BIN, 0), BINS - 1)


@step_kernel
def integral(table: Floats, age: float) -> float:
    """The hazard of an edge of weight 1, summed up to `age`."""
    age = min(max(age, 0.0), EDGES[BINS - 1])
    at = bin_of(age)
    return float(table[at, SO_FAR] + table[at, HAZARD] * (age - EDGES[at]))


@step_kernel
def age_at(table: Floats, amount: float) -> float:
    """The age at which `integral` reaches `amount`; infinite if it never does."""
    if not amount < table[BINS - 1, SO_FAR]:
        return math.inf
    at = 0
    for stride in (128, 64, 32, 16, 8, 4, 2, 1):
        at += stride * (table[min(at + stride, BINS - 1), SO_FAR] <= amount)
    return float(EDGES[at] + (amount - table[at, SO_FAR]) / table[at, HAZARD])


@step_kernel
def median_age(table: Floats) -> float:
    """The generation time: the median delay along an edge of weight 1, given that it carries."""
    return age_at(table, -math.log1p(math.expm1(-table[BINS - 1, SO_FAR]) / 2))


@step_kernel
def weight_of(channels: Channels, arc: int) -> float:
    return float(channels.weights[arc]) if len(channels.weights) else 1.0


@step_kernel
def pace_of(channels: Channels, arc: int) -> float:
    return float(channels.paces[arc]) if len(channels.paces) else channels.pace


@step_kernel
def footing(channels: Channels, time: float) -> float:
    """All that a case's time says of when it infects others."""
    return float(np.floor(time)) if channels.stepwise else time


@step_kernel
def age_zero(channels: Channels, infected: float) -> float:
    return footing(channels, infected) + channels.stepwise + channels.least_age


@step_kernel
def open_ages(channels: Channels, arc: int, infected: float, until: float) -> tuple[float, float]:
    """The ages between which `arc` can carry before `until`. They may be in the wrong order."""
    born, pace = age_zero(channels, infected), pace_of(channels, arc)
    if len(channels.opens):
        youngest = max(channels.opens[arc] - born, 0.0)
        return youngest * pace, (min(until, channels.closes[arc]) - born) * pace
    return 0.0, (until - born) * pace


@step_kernel
def unit_exposure(
    channels: Channels, table: Floats, arc: int, infected: float, until: float
) -> float:
    """The `exposure` along `arc`, had it a weight of 1."""
    youngest, oldest = open_ages(channels, arc, infected, until)
    if not oldest > youngest:
        return 0.0
    return integral(table, oldest) - (integral(table, youngest) if youngest > 0 else 0.0)


@step_kernel
def exposure(channels: Channels, table: Floats, arc: int, infected: float, until: float) -> float:
    """The hazard along `arc` from a tail `infected` then, summed up to `until`."""
    return weight_of(channels, arc) * unit_exposure(channels, table, arc, infected, until)


@step_kernel
def is_open(channels: Channels, arc: int, now: float) -> bool:
    return not len(channels.opens) or bool(channels.opens[arc] <= now < channels.closes[arc])


@step_kernel
def force(channels: Channels, table: Floats, arc: int, infected: float, now: float) -> float:
    """The hazard along `arc` at one moment."""
    if not is_open(channels, arc, now):
        return 0.0
    pace = pace_of(channels, arc)
    age = (now - age_zero(channels, infected)) * pace
    return weight_of(channels, arc) * pace * table[bin_of(age), HAZARD] if age > 0 else 0.0


@step_kernel
def arrival(channels: Channels, table: Floats, arc: int, infected: float, amount: float) -> float:
    """When the `exposure` along `arc` reaches `amount`; infinite if it never does."""
    youngest, oldest = open_ages(channels, arc, infected, math.inf)
    before = integral(table, youngest) if youngest > 0 else 0.0
    age = max(age_at(table, before + amount / weight_of(channels, arc)), youngest)
    if not age < oldest:
        return math.inf
    return age_zero(channels, infected) + age / pace_of(channels, arc)
