"""The thresholds against simulated removals on configuration-model networks."""

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import prefloc
from prefloc.network.percolation import power_law_hub_threshold

N_NODES = 40_000


def configured(degrees, rng):
    stubs = rng.permutation(np.repeat(np.arange(len(degrees)), degrees))
    return prefloc.read_network(stubs[: len(stubs) // 2 * 2].reshape(-1, 2))


def giant_share(network, order, removed):
    left = order[int(removed * len(order)) :]
    return (
        np.bincount(connected_components(network.links.as_matrix()[left][:, left])[1]).max()
        / N_NODES
    )


def assert_breaks_between(network, order, low, high):
    assert giant_share(network, order, low) > 0.04
    assert giant_share(network, order, high) < 0.01


def power_law(exponent, least, rng):
    return np.rint(least * rng.random(N_NODES) ** (-1 / (exponent - 1))).astype(int)


@pytest.mark.parametrize("mean", [2.5, 3.5, 6])
def test_thresholds_of_poisson_degrees(mean):
    rng = np.random.default_rng(1)
    network = configured(rng.poisson(mean, N_NODES), rng)
    theory, shuffled = prefloc.percolation(network), rng.permutation(network.n_nodes)
    assert theory.molloy_reed == pytest.approx(mean + 1, rel=0.02)
    hubs = shuffled[np.argsort(-network.links.degrees[shuffled], kind="stable")]
    for order, threshold in ((shuffled, theory.random_threshold), (hubs, theory.hub_threshold)):
        assert_breaks_between(network, order, threshold - 0.05, threshold + 0.05)


@pytest.mark.parametrize("exponent", [2.5, 3, 3.5])
def test_equation_9(exponent):
    rng = np.random.default_rng(1)
    network = configured(power_law(exponent, 3.5, rng), rng)
    threshold = power_law_hub_threshold(exponent, 3.5)
    hubs = np.argsort(-network.links.degrees, kind="stable")
    assert_breaks_between(network, hubs, threshold - 0.05, threshold + 0.05)
    if exponent != 3:
        left = threshold ** ((2 - exponent) / (1 - exponent)) - 2
        right = (2 - exponent) / (3 - exponent) * 3.5
        assert left == pytest.approx(right * (threshold ** ((3 - exponent) / (1 - exponent)) - 1))


def test_the_molloy_reed_ratio_tells_whether_there_is_a_giant_component():
    rng = np.random.default_rng(1)
    sparse, dense = (configured(rng.poisson(mean, N_NODES), rng) for mean in (0.8, 1.2))
    assert prefloc.percolation(sparse).molloy_reed < 2 < prefloc.percolation(dense).molloy_reed
    assert prefloc.percolation(sparse)[1:3] == (0, 0)
    assert giant_share(sparse, np.arange(sparse.n_nodes), 0) < 0.01
    assert giant_share(dense, np.arange(dense.n_nodes), 0) > 0.1


def test_a_network_without_edges():
    assert prefloc.percolation(nx.empty_graph(3)) == (0, 0, 0, None, None)
