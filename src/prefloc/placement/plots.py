"""Pictures of a plan, a removal order and a tradeoff."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from prefloc.arrays import Flags, Ints, Longs
from prefloc.drawing import BLUE, GREY, VERMILION, ready
from prefloc.errors import InputError
from prefloc.network.drawing import draw_links, neighbours
from prefloc.network.graph import Network
from prefloc.placement.measures import find_cells
from prefloc.placement.plan import Plan, watched

_MOST_LAID_OUT = 300
_MOST_MAPPED = 3_000


def draw_plan(plan: Plan, ax: Axes | None) -> Axes:
    """The whole network if it is small, else the part around its least connected observer."""
    network, observer, directional = _on_network(plan)
    ax = ready(ax, 5.0)
    mapped = network.coordinates is not None and np.isfinite(network.coordinates).all()
    nodes = np.arange(network.n_nodes, dtype=np.int32)
    if network.n_nodes > (most := _MOST_MAPPED if mapped else _MOST_LAID_OUT):
        degrees = network.links.degrees
        nodes = _around(network, int(np.lexsort((degrees, ~observer))[0]), most)
        ax.set_title(f"{len(nodes):,} of the {network.n_nodes:,} nodes", fontsize=10)
    places = draw_links(ax, network, nodes)
    size = float(np.clip(8_000 / len(nodes), 12, 50))
    for name, which, colour, marker in [
        ("Other node", ~observer, GREY, "."),
        ("Observer", observer & ~directional, BLUE, "s"),
        ("Directional observer", directional, VERMILION, "^"),
    ]:
        if which[nodes].any():
            x, y = places[which[nodes]].T
            ax.scatter(x, y, size, colour, marker=marker, label=name, linewidths=0)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
    return ax


def draw_cell_sizes(plan: Plan, ax: Axes | None) -> Axes:
    network, observer, _ = _on_network(plan)
    ax, cells = ready(ax, 2.4), find_cells(network.links, observer)[~observer]
    largest = max(plan.largest_cell, 1)
    edges = np.arange(0, largest + (width := -(-largest // 30)), width) + 0.5
    ax.hist(np.bincount(cells)[cells], edges.tolist(), color=BLUE, rwidth=0.85)
    ax.set(xlabel="Size of a node's cell", ylabel="Nodes")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    return ax


def draw_curve(curve: Longs, ax: Axes | None) -> Axes:
    ax, n_nodes = ready(ax), len(curve) - 1
    ax.plot(np.arange(len(curve)) / n_nodes, curve / n_nodes, color=BLUE)
    ax.set(xlabel="Nodes removed", ylabel="Largest component", ylim=(0, 1.02))
    ax.set_xlim(0, max(int(np.sum(curve > 1)), 1) / n_nodes)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(PercentFormatter(1))
    return ax


def draw_tradeoff(table: pl.DataFrame, ax: Axes | None) -> Axes:
    ax = ready(ax)
    ax.plot(table["observers"], table["worst_set"], "^--", color=VERMILION, label="Worst")
    ax.plot(table["observers"], table["expected_set"], "o-", color=BLUE, label="Expected")
    ax.set(xlabel="Observers", ylabel="Nodes in the certain set", yscale="log")
    ax.grid(alpha=0.3)
    ax.legend(frameon=False)
    return ax


def _on_network(plan: Plan) -> tuple[Network, Flags, Flags]:
    if plan._network is None:
        raise InputError(
            "a plan read from a file has no network to draw. Plot the plan that `place` returns."
        )
    chosen, nodes = watched(plan._network, plan), np.arange(plan._network.n_nodes)
    return plan._network, np.isin(nodes, chosen.observers), np.isin(nodes, chosen.directional)


def _around(network: Network, centre: int, most: int) -> Ints:
    matrix, nodes = network.links.as_matrix(), np.array([centre], np.int32)
    while len(nodes) < most and len(further := neighbours(matrix, nodes)):
        nodes = np.r_[nodes, further]
    return nodes[:most]
