"""Placement against published results. NetworkX and plain Python recompute every figure."""

import csv
import statistics
from collections.abc import Iterator
from functools import cache

import datafolder
import networkx as nx
import scipy.io
from placement_runs import SEED, Data, Row, cell_sizes, geometric_mean, timed_place

import prefloc

SECONDS, LARGE_SECONDS, LARGE = 20, 60, 5_000
ERRATIC = ("ER2344", "WS250", "WS1000", "USAir97", "EU_flights", "facebook", "hepph", "condmat")
GND_AND_FINDER = {"digg": (25.02, 19.22), "gnutella": (40.67, 24.43), "epinions": (13.55, 10.11)}


@cache
def instance(data: Data, name: str) -> nx.Graph:
    return nx.from_scipy_sparse_array(scipy.io.mmread(data.folder / "records" / f"{name}.mtx.gz"))


def instances(data: Data) -> Iterator[tuple[dict[str, str], nx.Graph, int]]:
    """Each one's best known values, its graph, and the seconds that it is given."""
    lines = (data.folder / "records" / "best-known.csv").read_text().splitlines()
    for known in csv.DictReader(lines):
        if data.wants(known["name"]):
            graph = instance(data, known["name"])
            yield known, graph, LARGE_SECONDS if len(graph) > LARGE else SECONDS


@cache
def pairs_left(data: Data, graph: nx.Graph, observers: int, seconds: float) -> int:
    network = prefloc.read_network(graph)
    plan, _ = timed_place(data, network, observers=observers, directional=1, time_limit=seconds)
    assert len(set(plan.observers)) == observers
    return sum(size * (size - 1) // 2 for size in cell_sizes(graph, plan.observers))


def record_pairs_table(data: Data) -> Iterator[Row]:
    """Connected pairs left by a number of observers, against the best known."""
    ratios = []
    for known, graph, seconds in instances(data):
        observers, best = int(known["observers"]), int(known["best_pairs"])
        pairs = pairs_left(data, graph, observers, seconds)
        ratios.append(pairs / best)
        cells = {"network": known["name"], "nodes": len(graph), "observers": observers}
        cells |= {"best known": best, "auto": pairs, "ratio": f"{ratios[-1]:.4f}"}
        yield cells, ratios[-1] <= 1.25
    summaries = ("geometric mean", geometric_mean, 1.02), ("median", statistics.median, 1.003)
    for name, summarise, target in summaries if ratios else ():
        ratio = summarise(ratios)
        yield dict.fromkeys(cells, "") | {"network": name, "ratio": f"{ratio:.4f}"}, ratio <= target


def record_caps_table(data: Data) -> Iterator[Row]:
    """Fewest observers for a largest cell, against the best known, in half of that time."""
    for known, graph, seconds in instances(data):
        cap, best = int(known["cap"]), int(known["best_observers"])
        network = prefloc.read_network(graph)
        plan, _ = timed_place(data, network, max_cell=cap, time_limit=seconds / 2)
        assert max(cell_sizes(graph, plan.observers)) <= cap
        count = len(plan.observers)
        cells = {"network": known["name"], "cap": cap, "best known": best, "auto": count}
        yield cells, count <= 1.02 * best


def patience_table(data: Data) -> Iterator[Row]:
    """Connected pairs after half of that time and after all of it, where they vary most."""
    for known, graph, seconds in instances(data):
        if known["name"] in (data.only or ERRATIC):
            observers = int(known["observers"])
            once, twice = (pairs_left(data, graph, observers, x) for x in (seconds / 2, seconds))
            cells = {"network": known["name"], "once": once, "twice": twice}
            yield cells | {"ratio": f"{twice / once:.3f}"}, twice <= 1.05 * once


def degree_area(graph: nx.Graph, order: list[str]) -> float:
    """The largest component's percentage after each removal, averaged with degrees as weights."""
    cells, sizes, largest, area = nx.utils.UnionFind(), {}, 0, 0
    assert sorted(order) == sorted(graph)
    for node in reversed(order):
        area += graph.degree[node] * largest
        around = {cells[other] for other in graph[node] if other in sizes}
        size = 1 + sum(sizes[cell] for cell in around)
        cells.union(node, *around)
        sizes[node] = sizes[cells[node]] = size
        largest = max(largest, size)
    return 100 * area / (2 * graph.number_of_edges() * len(graph))


def costs_table(data: Data) -> Iterator[Row]:
    """Whole orders with each node's degree as its cost: 100 times the area, in 30 s."""
    for name in filter(data.wants, GND_AND_FINDER):
        graph = nx.read_edgelist(datafolder.path_of(data.folder, name))
        options = {"costs": "degree", "threads": data.threads, "rng": SEED}
        hubs, auto = (
            degree_area(graph, prefloc.dismantle(graph, **options, **search).order)
            for search in ({"method": "hubs"}, {"time_limit": 30})
        )
        areas = zip(
            ("hubs", "GND", "FINDER", "auto"), (hubs, *GND_AND_FINDER[name], auto), strict=True
        )
        cells = {method: f"{area:.2f}" for method, area in areas}
        yield {"network": name} | cells, auto < GND_AND_FINDER[name][1]
