"""What a placement method is asked for, in node numbers."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from prefloc.arrays import Flags, Ints
from prefloc.network.graph import Adjacency


@dataclass(frozen=True)
class Problem:
    """A network and at most one budget. With neither budget, the whole order matters."""

    links: Adjacency
    kept: Flags
    """Nodes that must be observers."""
    excluded: Flags
    """Nodes that must not."""
    max_cell: int | None = None
    observers: int | None = None
    directional: float = 0.0
    """The share of the observers that will name their infector."""

    @classmethod
    def unconstrained(cls, links: Adjacency) -> Self:
        nobody = np.zeros(len(links.indptr) - 1, np.bool_)
        return cls(links, nobody, nobody)

    @property
    def n_nodes(self) -> int:
        return len(self.kept)

    @property
    def size(self) -> int:
        """The work of one pass over the network, which is the nodes and neighbours visited."""
        return self.n_nodes + len(self.links.indices)

    @property
    def free(self) -> Flags:
        return ~(self.kept | self.excluded)

    @property
    def free_span(self) -> tuple[int, int]:
        """Where the free nodes lie in a whole order: between the kept and the excluded."""
        return int(self.kept.sum()), self.n_nodes - int(self.excluded.sum())

    def flags(self, nodes: Ints) -> Flags:
        chosen = np.zeros(self.n_nodes, np.bool_)
        chosen[nodes] = True
        return chosen

    def by_degree(self, chosen: Flags) -> Ints:
        """The chosen nodes, highest degree first."""
        nodes = numbers(chosen)
        return nodes[np.argsort(-self.links.degrees[nodes], kind="stable")]

    def complete(self, start: Ints) -> Ints:
        """A whole order: kept nodes, then `start`, then the others by degree, then the excluded."""
        free = self.free
        others = self.by_degree(free & ~self.flags(start))
        parts = numbers(self.kept), start[free[start]], others, numbers(self.excluded)
        return np.concatenate(parts)


def numbers(flags: Flags) -> Ints:
    return np.flatnonzero(flags).astype(np.int32)
