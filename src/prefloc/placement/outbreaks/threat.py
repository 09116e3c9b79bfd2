"""The outbreaks that a plan is made for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from prefloc.arrays import Flags, Floats, Ints, Longs
from prefloc.network.graph import Network, adjacency

STAGNANT_MEDIANS, STAGNANT_DECILES = 100, 10


class Arrivals(NamedTuple):
    """A row for each outbreak: the nodes that it reaches, earliest first, and when."""

    starts: Longs
    """Where each row begins, and where the last ends. A row may be empty."""
    nodes: Ints
    times: NDArray[np.float32]
    """Since the outbreak began."""
    weights: Floats
    unfinished: Flags
    """Whether the outbreak went on after its row's end."""

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        lengths = np.concatenate([[0], *(np.diff(part.starts) for part in parts)])
        _, *columns = zip(*parts, strict=True)
        return cls(np.cumsum(lengths), *map(np.concatenate, columns))

    def row(self, index: int) -> tuple[Ints, Floats]:
        span = slice(*self.starts[index : index + 2])
        return self.nodes[span], self.times[span].astype(np.float64)


@dataclass(frozen=True)
class Threat:
    network: Network
    prior: Floats | None = None
    """How likely each node is to be the source, where that differs."""
    scenarios: Arrivals | None = None
    """The user's outbreaks, in place of those from the model of spread."""
    dated_scenarios: bool = False

    @property
    def is_static(self) -> bool:
        """Whether an outbreak is sure to reach every node that it has a way to."""
        network = self.network
        return self.scenarios is None and not network.arc_times and network.arc_weights is None

    @property
    def has_typical_outbreaks(self) -> bool:
        """Not with dates, where what an outbreak reaches depends on when it begins."""
        return self.scenarios is None and not self.network.arc_times

    @property
    def chances(self) -> Floats:
        prior = np.ones(self.network.n_nodes) if self.prior is None else self.prior
        return np.asarray(prior / prior.sum())


def flowing(network: Network) -> Network:
    """A network of flows without its stagnant arcs, which are far slower than nearly all others.

    Some pipes take years to cross. A plan that counted on those would miss what it seems to see.
    """
    times = network.arc_travel_times
    if times is None or not network.directed or network.arc_times or not times.any():
        return network
    median, decile = np.quantile(times[times > 0], [0.5, 0.9], method="higher")
    if (kept := times <= max(STAGNANT_MEDIANS * median, STAGNANT_DECILES * decile)).all():
        return network
    return replace(
        network,
        arcs=adjacency(network.n_nodes, network.arcs.tails[kept], network.arcs.indices[kept]),
        n_edges=int(kept.sum()),
        arc_travel_times=times[kept],
        arc_weights=None if network.arc_weights is None else network.arc_weights[kept],
    )
