import random

import networkx as nx
import numpy as np
import pytest

import prefloc


def chances(result):
    return dict(zip(result.candidates, result.probabilities, strict=True))


@pytest.fixture(scope="module")
def town():
    network = prefloc.read_network(nx.connected_watts_strogatz_graph(500, 4, 0.08, seed=1))
    return network, prefloc.place(network, max_cell=20, method="corehd", rng=1)


def cases(town, count, **faults):
    network, plan = town
    for seed in range(count):
        outbreak = prefloc.simulate(network, beta=0.3, stop_at=0.3, rng=seed)
        yield outbreak, outbreak.reports(plan, rng=seed, **faults)


@pytest.mark.parametrize("ranker", ["auto", "ris", "none"])
def test_every_ranker_orders_the_whole_certain_set(town, ranker):
    network, plan = town
    for _, rows in cases(town, 6, max_delay=1):
        query = {"observers": plan, "delay": 1, "rng": 1}
        result = prefloc.locate(network, rows, ranker=ranker, **query)
        certain = prefloc.locate(network, rows, ranker="none", **query).candidates
        assert sorted(result.candidates) == sorted(certain)
        assert result.probabilities == sorted(result.probabilities, reverse=True)
        assert sum(result.probabilities) == pytest.approx(1)
        assert min(result.probabilities) > 0
        assert result.likely == result.candidates[: len(result.likely)]
        assert sum(result.probabilities[: len(result.likely)]) > 0.8999
        assert ranker == "none" or sum(result.probabilities[: len(result.likely) - 1]) < 0.9
        assert chances(prefloc.locate(network, rows, ranker=ranker, **query)) == chances(result)


@pytest.mark.parametrize("ranker", ["auto", "ris"])
@pytest.mark.parametrize("unit", [24, 0.1, 1 / 7])
def test_the_unit_of_time_changes_no_probability(town, ranker, unit):
    network, plan = town
    for _, rows in cases(town, 4):
        query = {"observers": plan, "ranker": ranker, "rng": 1}
        scaled = [row | {"time": (row["time"] + 50) * unit} for row in rows]
        assert chances(prefloc.locate(network, scaled, delay=unit, **query)) == pytest.approx(
            chances(prefloc.locate(network, rows, delay=1, **query))
        )


@pytest.mark.parametrize(
    ("graph", "reports", "observers", "alike"),
    [
        (nx.star_graph(5), {0: 3}, [0], [[1, 2, 3, 4, 5]]),
        (nx.cycle_graph(8), {0: 3, 4: 7}, [0, 4], [[1, 7], [2, 6], [3, 5]]),
        (nx.cycle_graph(8), {0: 3, 4: 3}, [0, 4], [[1, 3, 5, 7], [2, 6], [0, 4]]),
        (nx.complete_graph(6), {0: 1, 1: 2}, [0, 1, 2], [[3, 4, 5]]),
        (
            nx.grid_2d_graph(5, 5),
            {(0, 0): 2, (4, 4): 9},
            [(0, 0), (4, 4), (2, 2)],
            [[(a, b), (b, a)] for a in range(5) for b in range(a)],
        ),
    ],
)
def test_symmetric_nodes_come_out_level(graph, reports, observers, alike):
    found = chances(prefloc.locate(graph, reports, observers=observers))
    for nodes in alike:
        assert len({found[node] for node in nodes}) == 1


def test_the_likelihood_beats_the_walks_and_is_calibrated(town):
    options = {"runs": 150, "beta": 0.3, "stop_at": 0.3, "rng": 1}
    auto, ris = (prefloc.evaluate(*town, ranker=ranker, **options) for ranker in ("auto", "ris"))
    assert auto.mean_rank < 0.6 * ris.mean_rank
    assert 0.85 < auto.likely_coverage < 0.98


def test_following_the_advice_finds_the_source(town):
    network, plan = town
    checks, bound = 0, 0
    for outbreak, rows in cases(town, 25):
        result = prefloc.locate(network, rows, observers=plan)
        bound += np.log2(len(result.candidates))
        while len(result.candidates) > 1:
            node, checks = result.next_to_check[0], checks + 1
            infector = "external" if node == outbreak.source else outbreak.infectors.get(node)
            found = (
                {"time": outbreak.times[node]} if node in outbreak.times else {"status": "clear"}
            )
            rows.append({"node": node, "infector": infector, **found})
            result = prefloc.locate(network, rows, observers=plan)
        assert (result.candidates, result.next_to_check) == ([outbreak.source], [])
    assert checks < bound


def test_a_silent_neighbour_makes_a_candidate_less_likely():
    graph = nx.Graph([("a", "hit"), ("b", "hit"), ("b", "silent"), ("hit", "later")])
    found = chances(prefloc.locate(graph, {"hit": 1, "later": 3}, observers=["silent"]))
    assert found["a"] > 2 * found["b"]


def test_each_region_is_ranked():
    result = prefloc.locate(nx.path_graph(15), {3: 1, 11: 5}, observers=[3, 7, 11])
    assert [region.first_hit for region in result.region_rankings] == [3, 11]
    for region, beside_silent in zip(result.region_rankings, [6, 8], strict=True):
        assert sum(region.probabilities) == pytest.approx(1)
        assert region.candidates[-1] == beside_silent
        assert region.next_to_check[0] in region.candidates
        assert 0 < len(region.likely) < len(region.candidates)


def test_layers_around_the_best_estimate():
    result = prefloc.locate(nx.star_graph(3), {0: 1}, ranker="ris", rng=1)
    assert result.layers == [[0], [1, 2, 3], []]


def test_a_large_cell_is_ranked_by_distance():
    grid, source = nx.grid_2d_graph(150, 150), (60, 80)
    rng = random.Random(1)
    hits = rng.sample(sorted(grid), 12)
    times = {hit: abs(hit[0] - 60) + abs(hit[1] - 80) + rng.random() for hit in hits}
    assert prefloc.locate(grid, times).candidates.index(source) < 0.05 * len(grid)
