"""A chain's tallies between two stops, without the zeros that fill most of a large network's."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Floats, Ints, Longs, Records
from prefloc.localization.ranking.posterior.state import Tallies


class Counts(NamedTuple):
    nodes: Longs
    rows: Records
    arcs: Longs
    uses: Ints
    starts: Floats
    states: int


def emptied(tallies: Tallies) -> Counts:
    """What `tallies` hold. They are left at zero."""
    # NumPy finds true flags many times faster than it finds floats that are not zero.
    nodes = np.flatnonzero(tallies.nodes.view(np.float64) != 0) // (tallies.nodes.itemsize // 8)
    nodes, arcs = np.unique(nodes), np.flatnonzero(tallies.arcs != 0)
    states = int(tallies.states[0])
    starts = tallies.starts[:states].copy()
    counts = Counts(nodes, tallies.nodes[nodes], arcs, tallies.arcs[arcs], starts, states)
    tallies.nodes[nodes] = tallies.arcs[arcs] = tallies.states[0] = 0
    return counts


def node_sums(parts: Iterable[Counts], name: str, n_nodes: int) -> Floats:
    sums = np.zeros(n_nodes)
    for part in parts:
        sums[part.nodes] += part.rows[name]
    return sums
