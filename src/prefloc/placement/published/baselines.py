"""The two orders that need no search."""

from collections.abc import Iterator

import numpy as np

from prefloc.arrays import Ints
from prefloc.placement.problem import Problem
from prefloc.placement.search import Search


def hubs(problem: Problem, search: Search) -> Iterator[Ints]:
    """By degree in the whole network, highest first."""
    yield np.argsort(-problem.links.degrees, kind="stable").astype(np.int32)


def at_random(problem: Problem, search: Search) -> Iterator[Ints]:
    yield search.generator.permutation(problem.n_nodes).astype(np.int32)
