import networkx as nx
import numpy as np
import pytest

import prefloc
from prefloc.network.generate import barabasi_albert, countryside, erdos_renyi
from prefloc.network.overview import overview


def degree_shares(network):
    return np.bincount(network.links.degrees, minlength=9)[:9] / network.n_nodes


@pytest.mark.parametrize(
    ("generate", "size", "reference"),
    [(erdos_renyi, 17_500, nx.gnm_random_graph), (barabasi_albert, 2, nx.barabasi_albert_graph)],
)
def test_degrees_match_networkx(generate, size, reference):
    network = generate(10_000, size, np.random.default_rng(1))
    plain = prefloc.read_network(reference(10_000, size, seed=1))
    assert (network.n_nodes, network.n_edges) == (plain.n_nodes, plain.n_edges)
    assert degree_shares(network) == pytest.approx(degree_shares(plain), abs=0.015)


def test_the_countryside_is_connected():
    assert overview(countryside(400, np.random.default_rng(1)))["components"] == 1
