"""Plans for ranking against k-median, on outbreaks that prefloc did not simulate."""

from collections.abc import Iterator

import datafolder
import networkx as nx
import numpy as np
from placement_runs import SEED, Data, Row, geometric_mean, timed_place
from scipy.sparse import triu
from scipy.sparse.csgraph import dijkstra
from scipy.stats import rankdata

import prefloc

GENERATED = {
    "BA": lambda: nx.barabasi_albert_graph(1_000, 2, seed=SEED),
    "random": lambda: nx.gnm_random_graph(1_000, 3_000, seed=SEED),
    "small-world": lambda: nx.connected_watts_strogatz_graph(1_000, 6, 0.05, seed=SEED),
}
OUTBREAKS = {"road-eu": 700, "power-grid": 600, "small-world": 300}
OUTBREAKS |= dict.fromkeys(("protein", "BA", "random"), 700)
"""More where the ranks have a long tail."""
REPORTS, SIGMA, EFFORT = 10, 0.5, 0.1


def largest_component(data: Data, name: str) -> nx.Graph:
    """With its nodes numbered from 0, and in that order."""
    path = datafolder.path_of(data.folder, name)
    graph = GENERATED[name]() if name in GENERATED else nx.read_edgelist(path)
    graph = nx.convert_node_labels_to_integers(
        graph.subgraph(max(nx.connected_components(graph), key=len)), ordering="sorted"
    )
    return nx.compose(nx.empty_graph(len(graph)), graph)


def ranks(data: Data, graph: nx.Graph, observers: list[int], count: int) -> np.ndarray:
    """The source's rank in outbreaks that are the same for every plan. Ties count at their mean."""
    network, edges = prefloc.read_network(graph), triu(nx.to_scipy_sparse_array(graph)).tocsr()
    options = {"observers": observers, "effort": EFFORT, "rng": SEED, "threads": data.threads}
    random, found = np.random.default_rng(SEED), []
    for source in np.resize(random.permutation(len(graph)), count):
        edges.data = random.lognormal(0, SIGMA, edges.nnz)
        times = dijkstra(edges, directed=False, indices=source)[observers]
        reports = {observers[hit]: float(times[hit]) for hit in np.argsort(times)[:REPORTS]}
        location, scores = prefloc.locate(network, reports, **options), np.full(len(graph), -1.0)
        scores[list(location.candidates)] = location.probabilities
        found.append(rankdata(-scores)[source])
    return np.array(found)


def ranking_table(data: Data) -> Iterator[Row]:
    """The source's mean rank with 5% observers and log-normal delays, by `locate`."""
    ratios = []
    for name in filter(data.wants, OUTBREAKS):
        graph, count = largest_component(data, name), OUTBREAKS[name]
        plans = (
            timed_place(data, prefloc.read_network(graph), observers=0.05, **options)[0]
            for options in ({"method": "kmedian"}, {"objective": "ranking"})
        )
        kmedian, ranking = (ranks(data, graph, list(plan.observers), count) for plan in plans)
        ratios.append(ranking.mean() / kmedian.mean())
        error = np.std(ranking - ratios[-1] * kmedian) / kmedian.mean() / np.sqrt(count)
        logs = np.log(ranking / kmedian)
        typical = np.exp(logs.mean())
        cells = {"network": name, "outbreaks": count, "kmedian": f"{kmedian.mean():.2f}"}
        cells |= {"ranking": f"{ranking.mean():.2f}", "ratio": f"{ratios[-1]:.2f} ± {error:.2f}"}
        cells["of geometric means"] = f"{typical:.2f} ± {typical * logs.std() / np.sqrt(count):.2f}"
        yield cells, bool(ratios[-1] <= 1)
    if ratios:
        ratio = geometric_mean(ratios)
        summary = {"network": "geometric mean", "ratio": f"{ratio:.2f}"}
        yield dict.fromkeys(cells, "") | summary, ratio <= 0.9
