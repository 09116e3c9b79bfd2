"""Plans for ranking against k-median, on outbreaks that prefloc did not simulate."""

from collections.abc import Callable, Iterator
from functools import partial

import datafolder
import networkx as nx
import numpy as np
from placement_runs import SEED, Data, Row, geometric_mean, timed_place
from scipy.sparse import csr_array, triu
from scipy.sparse.csgraph import dijkstra
from scipy.special import log_ndtr

import prefloc

GENERATED = {
    "BA": lambda: nx.barabasi_albert_graph(1_000, 2, seed=SEED),
    "random": lambda: nx.gnm_random_graph(1_000, 3_000, seed=SEED),
    "small-world": lambda: nx.connected_watts_strogatz_graph(1_000, 6, 0.05, seed=SEED),
}
RANKED = ("road-eu", "protein", "power-grid", *GENERATED)
REPORTS, SIGMA = 10, 0.5
DRAWS, NEAREST, SHORT_LIST = 100, 8, 60
EFFORT = 0.1

Ranker = Callable[[np.ndarray], np.ndarray]
"""Every node's score, from the times at which the observers are reached."""


def arrivals(edges: csr_array, starts: object, random: np.random.Generator) -> np.ndarray:
    """When each node is reached from each start, with a fresh delay on every edge."""
    edges.data = random.lognormal(0, SIGMA, edges.nnz)
    return dijkstra(edges + edges.T, indices=starts).astype(np.float32)


def informed(edges: csr_array, observers: list[int]) -> Ranker:
    """A Gaussian likelihood, with means and covariances from the true law of the delays.

    A node's `NEAREST` observers count against it if they are silent. Only the nodes on a short
    list, which is made without covariances, get the whole likelihood.
    """
    random = np.random.default_rng(SEED + 1)
    noise = np.stack([arrivals(edges, observers, random) for _ in range(DRAWS)], axis=2)
    means, variances = noise.mean(axis=2), noise.var(axis=2) + 0.01
    noise -= means[..., None]
    nearest = np.argsort(means, axis=0)[:NEAREST]
    soonest, sureness = (np.take_along_axis(x, nearest, axis=0) for x in (means, 1 / variances))

    def scores(times: np.ndarray) -> np.ndarray:
        first = np.argsort(times)[:REPORTS]
        now = times[first[-1]]
        lags, weights = times[first, None] - means[first], 1 / variances[first]
        start, silent = np.average(lags, axis=0, weights=weights), (times > now)[nearest]
        rough = (np.log(weights) - weights * (lags - start) ** 2).sum(axis=0)
        rough -= (silent * sureness * np.maximum(now - start - soonest, 0) ** 2).sum(axis=0) / 2
        best = np.argpartition(-rough, SHORT_LIST)[:SHORT_LIST]

        near = np.c_[np.tile(first, (SHORT_LIST, 1)), nearest[:, best].T]
        drawn = noise[near, best[:, None]]
        lags = (np.minimum(times, now)[near] - means[near, best[:, None]])[..., None]
        # The start is unknown, which adds a large variance that all observers share.
        joint = drawn @ drawn.transpose(0, 2, 1) / DRAWS + 0.02 * np.eye(near.shape[1]) + 100
        hits, across = joint[:, :REPORTS, :REPORTS], joint[:, REPORTS:, :REPORTS]
        inverse = np.linalg.inv(hits)
        misfit = (lags[:, :REPORTS] * (inverse @ lags[:, :REPORTS])).sum(axis=(1, 2))
        fine = -(np.linalg.slogdet(hits)[1] + (20 + REPORTS) * np.log1p(misfit / 20)) / 2
        margin = (across @ inverse @ lags[:, :REPORTS] - lags[:, REPORTS:])[..., 0]
        left = np.einsum("nii->ni", joint)[:, REPORTS:] - (across @ inverse * across).sum(axis=2)
        fine += 0.7 * (silent[:, best].T * np.maximum(log_ndtr(margin / np.sqrt(left)), -12)).sum(
            axis=1
        )
        rough[best] = rough.max() + 1 + fine - fine.min()
        return rough

    return scores


def located(network: prefloc.Network, observers: list[int], times: np.ndarray) -> np.ndarray:
    reports = {observers[hit]: float(times[hit]) for hit in np.argsort(times)[:REPORTS]}
    found = prefloc.locate(network, reports, observers=observers, effort=EFFORT, rng=SEED)
    scores = np.full(network.n_nodes, -1.0)
    scores[list(found.candidates)] = found.probabilities
    return scores


def ranks(edges: csr_array, observers: list[int], ranker: Ranker, count: int) -> np.ndarray:
    """The source's rank in outbreaks that are the same for every plan. Ties count at their mean."""
    random, found = np.random.default_rng(SEED), []
    for source in np.resize(random.permutation(edges.shape[0]), count):
        scores = ranker(arrivals(edges, source, random)[observers])
        found.append((scores > scores[source]).sum() + ((scores == scores[source]).sum() + 1) / 2)
    return np.array(found)


def compared(data: Data, by_locate: bool, count: int) -> Iterator[Row]:
    ratios = []
    for name in filter(data.wants, RANKED):
        path = datafolder.path_of(data.folder, name)
        graph = GENERATED[name]() if name in GENERATED else nx.read_edgelist(path)
        graph = nx.convert_node_labels_to_integers(
            graph.subgraph(max(nx.connected_components(graph), key=len)), ordering="sorted"
        )
        graph = nx.compose(nx.empty_graph(len(graph)), graph)
        network, edges = prefloc.read_network(graph), triu(nx.to_scipy_sparse_array(graph)).tocsr()
        both = []
        for options in ({"method": "kmedian"}, {"objective": "ranking"}):
            observers = list(timed_place(data, network, observers=0.05, **options)[0].observers)
            ranker = (
                partial(located, network, observers) if by_locate else informed(edges, observers)
            )
            both.append(ranks(edges, observers, ranker, count))
        kmedian, ranking = both
        ratios.append(ranking.mean() / kmedian.mean())
        error = np.std(ranking - ratios[-1] * kmedian) / kmedian.mean() / np.sqrt(count)
        logs = np.log(ranking / kmedian)
        typical = np.exp(logs.mean())
        cells = {"network": name, "kmedian": f"{kmedian.mean():.2f}"}
        cells |= {"ranking": f"{ranking.mean():.2f}", "ratio": f"{ratios[-1]:.2f} ± {error:.2f}"}
        cells["of geometric means"] = f"{typical:.2f} ± {typical * logs.std() / np.sqrt(count):.2f}"
        yield cells, bool(ratios[-1] <= 1)
    if ratios:
        ratio = geometric_mean(ratios)
        summary = {"network": "geometric mean", "ratio": f"{ratio:.2f}"}
        yield dict.fromkeys(cells, "") | summary, ratio <= 0.9


def ranking_table(data: Data) -> Iterator[Row]:
    """The source's mean rank with 5% observers, by a ranker that knows the log-normal delays."""
    return compared(data, by_locate=False, count=3_000)


def locating_table(data: Data) -> Iterator[Row]:
    """The source's mean rank with 5% observers and log-normal delays, by `locate`."""
    return compared(data, by_locate=True, count=300)
