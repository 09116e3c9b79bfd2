"""The model's parameters, and what is believed of them beforehand. See docs/model.md.

Each is held as a logarithm or, from `LAG_MEAN` on, as log-odds. On that scale its prior is normal.
"""

import math
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Floats, Ints
from prefloc.compiling import lean_kernel, step_kernel
from prefloc.spreading.law import BINS, HAZARD, SO_FAR, median_age, tabulate

GENERATION = 0
"""The median delay along a mean edge that carries."""
SHARPNESS = 1
DURATION = 2
"""In onsets."""
TAIL = 3
"""At 0 the hazard fades exponentially. Otherwise it fades as a power, so a few hops stall."""
STRENGTH = 4
"""The hazard along a mean edge, summed over all ages."""
OUTSIDE = 5
"""Infections from outside the known network, for each span of the reports."""
LAG_PEAK = 6
LAG_MEAN = 7
"""A report's lag, as a share of `delay`, has a beta law with this mean and concentration."""
REPORTING = 8
"""The share of cases that report, where no observers are named."""
MISSING = 9
"""The share of infected observers that stay silent."""
WRONG = 10
"""The share of reports that are false."""
WEIGHT_POWER = 11
WEIGHT_SHARING = 12
"""An edge carries as weight^power, over its tail's total of these to the power of sharing."""
COUNT = 13
NEVER_HAPPENS = -700.0, 0.0
MOST_FAULTY = 0.2
"""`MISSING` and `WRONG` are shares of this. Past it, anything could be explained away."""
WIDTH_IF_KNOWN = 0.3
"""Of the generation time, where the user gives it or travel times."""


class Prior(NamedTuple):
    centres: Floats
    widths: Floats
    """Standard deviations. One of 0 fixes the parameter."""

    def put(self, which: int, centre: float, width: float) -> None:
        self.centres[which], self.widths[which] = centre, width

    def without(self, *absent: int) -> "Prior":
        prior = Prior(self.centres.copy(), self.widths.copy())
        for which in absent:
            prior.put(which, *NEVER_HAPPENS)
        return prior


def usual_prior(mean_degree: float, flows: bool) -> Prior:
    """For faultless records, in a unit of time that is near the generation time."""
    prior = Prior(np.zeros(COUNT), np.zeros(COUNT))
    prior.put(GENERATION, 0.0, 1.0)
    prior.put(SHARPNESS, math.log(3), 0.8)
    prior.put(DURATION, math.log(2), 1.2)
    prior.put(STRENGTH, math.log(10 / max(mean_degree, 1)), 1.5)
    prior.put(LAG_PEAK, math.log(5), 0.6)
    prior.put(LAG_MEAN, 0.0, 0.7)
    prior.put(REPORTING, 0.0, 1.2)
    prior.put(WEIGHT_POWER, 1.5, 1.5)
    prior.put(WEIGHT_SHARING, 1.5 if flows else -1.5, 1.5)
    return prior.without(TAIL, OUTSIDE, MISSING, WRONG)


def allow_stalls(prior: Prior) -> None:
    """A travel time is only typical: a flow may stop or turn, and hold an edge up far longer."""
    prior.put(TAIL, math.log(2.5), 0.6)


def expect_steps(prior: Prior) -> None:
    """The wait for the next step is a latent period already, so a level rate is likelier."""
    prior.put(SHARPNESS, math.log(1.5), 1.0)
    prior.put(DURATION, math.log(6), 1.5)


def allow_faults(prior: Prior) -> None:
    """Each kind is more often absent than not, but may be common."""
    prior.put(OUTSIDE, -3.0, 2.0)
    prior.put(MISSING, -5.5, 2.5)
    prior.put(WRONG, -5.5, 2.5)


@step_kernel
def natural(which: int, held: float) -> float:
    """A parameter's value, from its logarithm or log-odds."""
    if held <= NEVER_HAPPENS[0]:
        return 0.0
    if which < LAG_MEAN:
        return math.exp(held)
    return (MOST_FAULTY if MISSING <= which <= WRONG else 1.0) / (1 + math.exp(-held))


@lean_kernel
def set_law(table: Floats, values: Floats) -> None:
    """Tabulate the law of these parameters. The first pass finds where its median lies."""
    onset = 1.0
    for _ in range(2):
        tabulate(table, 1.0, onset, values[SHARPNESS], values[DURATION] * onset, values[TAIL])
        rate = values[STRENGTH] / table[BINS - 1, SO_FAR]
        for at in range(BINS):
            table[at, HAZARD] *= rate
            table[at, SO_FAR] *= rate
        onset *= values[GENERATION] / median_age(table)


@lean_kernel
def set_weights(weights: Floats, indptr: Ints, amounts: Floats, values: Floats) -> None:
    """The arcs' weights under these parameters, with the mean pair of neighbours at 1.

    `amounts` has a row for each arc: the log of its amount, the share of the time for which it
    is open, and its share of its pair's arcs. Without rows, the weights stay as they are.
    """
    if not len(amounts):
        return
    total = pairs = 0.0
    for node in range(len(indptr) - 1):
        own = 0.0
        for arc in range(indptr[node], indptr[node + 1]):
            weights[arc] = math.exp(values[WEIGHT_POWER] * amounts[arc, 0])
            own += weights[arc]
            pairs += amounts[arc, 2]
        if own > 0:
            kept = own ** -values[WEIGHT_SHARING]
            total += own * kept
            for arc in range(indptr[node], indptr[node + 1]):
                weights[arc] *= kept / amounts[arc, 1]
    for arc in range(len(weights)):
        weights[arc] *= pairs / total
