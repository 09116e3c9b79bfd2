"""The arrays on which the likelihood's kernels work."""

from typing import NamedTuple

from prefloc.arrays import Flags, Ints

FREE, HIT, WALL = 0, 1, 2
"""The spread passes a free node unseen. A hit has a window. A wall was not reached in time."""


class Scene(NamedTuple):
    """The network around the early hits, renumbered, with time in steps from 0 to `end` - 1."""

    indptr: Ints
    heads: Ints
    reverse: Ints
    """Each arc's opposite, or -1."""
    allowed: Flags
    """Whether the arc can be the one that infected its head."""
    role: Ints
    opens: Ints
    """The first step in which the node can have been infected."""
    closes: Ints
    """For a hit, the last such step. It may lie past the end."""
    missable: Flags
    first_close: int
    end: int


class Pace(NamedTuple):
    """An edge ever carries with chance `reach`, and if so, in each step with chance `rate`."""

    reach: float
    rate: float
    leak: float
    """The chance that a step infects a hit in some way that the model lacks."""
    miss: float
    """The chance that an infected node fails to show it."""
