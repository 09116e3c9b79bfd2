"""Drawing a small part of a network."""

import numpy as np
from matplotlib.axes import Axes
from scipy.sparse import csr_array, triu
from scipy.sparse.csgraph import shortest_path

from prefloc.arrays import Flags, Floats, Ints
from prefloc.drawing import GREY
from prefloc.network.graph import Network

_ROUNDS = 120
_MOST_EDGES = 6_000


def neighbours(matrix: csr_array, nodes: Ints, among: Flags | None = None) -> Ints:
    """The other nodes next to `nodes`, those next to the first of them first."""
    around = matrix[nodes].indices
    around = around[np.sort(np.unique(around, return_index=True)[1])]
    around = around[~np.isin(around, nodes)]
    return np.asarray(around if among is None else around[among[around]], np.int32)


def draw_links(ax: Axes, network: Network, nodes: Ints) -> Floats:
    """Draw the links among `nodes`, and return where the nodes are."""
    part = network.links.as_matrix()[nodes][:, nodes]
    known = network.coordinates is not None and np.isfinite(network.coordinates[nodes]).all()
    places = network.coordinates[nodes] if network.coordinates is not None and known else None
    if places is None or not np.ptp(places, axis=0).any():
        places = _layout(part)
    links = triu(part).tocoo()
    ends = np.stack([places[links.row], places[links.col]], axis=1)[:_MOST_EDGES]
    # One broken line is far smaller in an SVG than a line for each link.
    gaps = np.full((len(ends), 1, 2), np.nan)
    ax.plot(*np.concatenate([ends, gaps], axis=1).reshape(-1, 2).T, color=GREY, lw=0.6, zorder=0)
    ax.set_axis_off()
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.06)
    return places


def _layout(part: csr_array) -> Floats:
    """Stress majorization: distances on the page follow hops, near ones most closely."""
    hops = shortest_path(part, directed=False, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 2
    # Classical scaling gives the start, and a little noise parts nodes that it puts on one spot.
    centred = hops**2 - (hops**2).mean(axis=0)
    values, vectors = np.linalg.eigh(-(centred - centred.mean(axis=1, keepdims=True)) / 2)
    places = np.random.default_rng(0).normal(0, 0.2, (len(hops), 2))
    places += (vectors[:, :-3:-1] * np.sqrt(np.maximum(values[:-3:-1], 0)))[:, :2]

    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(_ROUNDS):
        across, up = (axis[:, None] - axis for axis in places.T)
        pulls = weights * hops / np.maximum(np.hypot(across, up), 1e-9)
        places = inverse @ (pulls.sum(axis=1)[:, None] * places - pulls @ places)
    return places
