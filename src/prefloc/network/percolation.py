"""How many observers break up a random network with the same degrees."""

from typing import NamedTuple

import numpy as np

from prefloc.arrays import Ints
from prefloc.network.convert import NetworkLike, as_network


class Percolation(NamedTuple):
    """Thresholds are shares of the nodes, and 0 where there is no giant component to break."""

    molloy_reed: float
    """<k^2> / <k>. Above 2, a random network has a giant component."""
    random_threshold: float
    """Eq. 8 of the PrEF paper: the share of random observers that breaks it."""
    hub_threshold: float
    """The share of hubs that breaks it: the argument behind Eq. 9, on the actual degrees."""
    power_law_exponent: float | None
    """Fitted to all degrees above 0, whether or not they follow a power law."""
    power_law_hub_threshold: float | None
    """Eq. 9 itself, for that exponent and the smallest degree. None unless it is above 2."""


def percolation(network: NetworkLike) -> Percolation:
    """The percolation thresholds of the configuration model with this network's degrees.

    They ignore clustering and geometry, so a real network often breaks up sooner.

    References
    ----------
    Cohen, Erez, ben-Avraham and Havlin, Physical Review Letters 85, 4626 and 86, 3682.

    Examples
    --------
    >>> complete = [(a, b) for a in range(4) for b in range(a)]
    >>> percolation(complete)[:2]
    (3.0, 0.5)
    """
    degrees = as_network(network).links.degrees
    if not degrees.any():
        return Percolation(0.0, 0.0, 0.0, None, None)
    ratio = float((degrees.astype(np.float64) ** 2).sum() / degrees.sum())
    linked, least = degrees[degrees > 0], int(degrees[degrees > 0].min())
    # The estimate of Clauset, Shalizi and Newman (2009) for whole numbers.
    exponent = float(1 + len(linked) / np.log(linked / (least - 0.5)).sum())
    return Percolation(
        molloy_reed=ratio,
        random_threshold=1 - 1 / (ratio - 1) if ratio > 2 else 0.0,
        hub_threshold=_hub_threshold(degrees),
        power_law_exponent=exponent,
        power_law_hub_threshold=power_law_hub_threshold(exponent, least),
    )


def _hub_threshold(degrees: Ints) -> float:
    """The giant component lasts while an edge leads on to more than one other, on average."""
    ascending = np.sort(degrees).astype(np.float64)
    onward = np.cumsum(ascending * (ascending - 1)) / ascending.sum()
    return float(np.mean(onward > 1))


def power_law_hub_threshold(exponent: float, least_degree: float) -> float | None:
    """Solve Eq. 9 for degrees that follow k^-exponent from `least_degree` up."""
    from scipy.optimize import brentq
    from scipy.special import exprel

    if exponent <= 2:
        return None

    def excess(log_cutoff: float) -> float:
        # In terms of the largest degree left, which also covers the limit at an exponent of 3.
        second_moment = (exponent - 2) * log_cutoff * exprel((3 - exponent) * log_cutoff)
        return float(least_degree * second_moment + np.exp((2 - exponent) * log_cutoff) - 2)

    if excess(100) <= 0:
        return 0.0
    return float(np.exp((1 - exponent) * brentq(excess, 0, 100)))
