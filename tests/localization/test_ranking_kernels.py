"""Each kernel of the rankers against a plain version."""

import random
from collections import Counter
from itertools import product
from math import inf, log, prod

import networkx as nx
import numpy as np
import pytest

import prefloc
from prefloc.localization.ranking import _walks, ris
from prefloc.localization.ranking._onward import spread_onward
from prefloc.localization.ranking._scene import FREE, HIT, WALL, Pace
from prefloc.localization.ranking._trees import source_odds
from prefloc.localization.ranking.search import Search
from prefloc.localization.ranking.staging import set_stage

PACE = Pace(reach=0.8, rate=0.45, leak=1e-9, miss=0.0)
LEAD = 3


def search_of(graph, reports, observers=(), **options):
    result = prefloc.locate(graph, reports, observers=observers, ranker="none", **options)
    return Search.of_whole(result._evidence, np.array(result.candidates, np.int32))


def unspent(steps):
    return 1.0 if steps <= 0 else 1 - PACE.reach + PACE.reach * (1 - PACE.rate) ** steps


def enumerated(scene, given):
    """The chance of the evidence, summed over every time for every node that is not `given`."""
    nodes = range(len(scene.role))
    into = {node: [] for node in nodes}
    for tail in nodes:
        for arc in range(scene.indptr[tail], scene.indptr[tail + 1]):
            into[scene.heads[arc]].append((tail, scene.allowed[arc]))

    def choices(node):
        if node in given:
            return [given[node]]
        if scene.role[node] == HIT:
            return range(scene.opens[node], scene.closes[node] + 1)
        return [inf] if scene.role[node] == WALL else [*range(-LEAD, scene.end), inf]

    def chance(node, times):
        time = min(times[node], scene.end)
        before = prod(unspent(time - 1 - times[other]) for other, _ in into[node])
        still = prod(
            unspent(time - named_done - times[o]) for o, ok in into[node] for named_done in [not ok]
        )
        return before if node in given or times[node] == inf else before - still

    return sum(
        prod(chance(node, times) for node in nodes) for times in product(*map(choices, nodes))
    )


def posteriors(search):
    stage = set_stage(search)
    scene, sources = stage.scene, stage.number[search.candidates]
    odds, _ = source_odds(scene, spread_onward(scene, PACE, stage.n_hits), PACE, sources, LEAD, 99)
    exact = np.array(
        [
            sum(
                enumerated(scene, {source: start})
                for start in range(0 if scene.role[source] == HIT else -LEAD, scene.first_close + 1)
            )
            for source in sources
        ]
    )
    return np.exp(odds) / np.exp(odds).sum(), exact / exact.sum()


def tiny_outbreak(graph, rng, directional):
    network, observers = prefloc.read_network(graph), rng.sample(sorted(graph), 3)
    while True:
        outbreak = prefloc.simulate(network, beta=0.6, stop_at=5, rng=rng.getrandbits(32))
        rows = outbreak.reports(observers)
        for row in rows[directional:] if directional else []:
            row["infector"] = outbreak.infectors[row["node"]]
        times = sorted(row["time"] for row in rows)
        if len(times) > 1 and np.gcd.reduce(np.diff(times)) == 1 and times[-1] - times[0] <= 3:
            return search_of(network, rows, observers, min_step=1)
        observers = rng.sample(sorted(graph), 3)


@pytest.mark.parametrize("directional", [0, 1])
@pytest.mark.parametrize("seed", range(12))
def test_probabilities_on_a_tree_equal_exact_enumeration(seed, directional):
    search = tiny_outbreak(nx.random_labeled_tree(7, seed=seed), random.Random(seed), directional)
    found, exact = posteriors(search)
    assert found == pytest.approx(exact, abs=1e-6)


def test_probabilities_with_cycles_stay_near_exact_enumeration():
    gaps = []
    for seed in range(12):
        graph = nx.random_labeled_tree(7, seed=seed)
        graph.add_edges_from(random.Random(seed).sample(sorted(nx.non_edges(graph)), 2))
        found, exact = posteriors(tiny_outbreak(graph, random.Random(seed), 0))
        gaps.append(np.abs(found - exact).sum() / 2)
    assert np.mean(gaps) < 0.1


@pytest.mark.parametrize("seed", range(10))
def test_onward_spread_on_a_tree_equals_exact_enumeration(seed):
    tree = nx.random_labeled_tree(5, seed=seed)
    far = max(tree, key=lambda node: nx.shortest_path_length(tree, 0, node))
    hops = nx.shortest_path_length(tree, 0, far)
    stage = set_stage(search_of(tree, {0: 0, far: hops + 1}, min_step=1))
    onward = spread_onward(stage.scene, PACE, stage.n_hits)
    exact = enumerated(stage.scene, {0: 0})
    assert onward.log_likelihood == pytest.approx(log(exact * PACE.leak), abs=1e-3)
    assert set(stage.scene.role) == {HIT, FREE}
    assert onward.shares.sum() == pytest.approx(1)


def test_walk_ends_equal_walks_taken_step_by_step():
    graph, rng = nx.gnm_random_graph(9, 14, seed=2), random.Random(1)
    hits = {0: 4, 1: 5, 2: 7}
    search = search_of(graph, hits)
    ends = Counter()
    for _ in range(40_000):
        node = rng.choice(list(hits))
        for _ in range(hits[node] - 4 + rng.randint(0, ris.LONGEST_HEAD_START)):
            node = rng.choice(list(graph[node]))
        ends[node] += 1 / 40_000
    assert ris.walk_ends(search) == pytest.approx([ends[n] for n in search.candidates], abs=0.007)


@pytest.mark.parametrize("seed", range(15))
def test_walks(seed):
    graph, rng = nx.gnm_random_graph(20, 30, seed=seed), np.random.default_rng(seed)
    links, wall = prefloc.read_network(graph).links, np.r_[False, rng.random(19) < 0.25]
    walk = _walks.breadth_first(*links, ~wall, np.array([0], np.int32))
    open_part = graph.subgraph(np.flatnonzero(~wall).tolist())
    hops = nx.shortest_path_length(open_part, 0)
    assert walk.hops.tolist() == [hops.get(node, -1) for node in graph]

    passed = _walks.walls_passed(*links, walk, wall)
    for node in hops:
        paths = nx.all_shortest_paths(open_part, 0, node)
        assert passed[node] == min(sum(wall[o] for n in p[1:] for o in graph[n]) for p in paths)

    tree, values = nx.DiGraph((walk.parents[node], node) for node in hops), rng.random(20)
    sums = [values[[node, *nx.descendants(tree, node)]].sum() for node in hops]
    assert _walks.subtree_sums(walk, values)[list(hops)] == pytest.approx(sums)


@pytest.mark.parametrize("seed", range(15))
def test_colour_refinement(seed):
    graph = nx.random_labeled_tree(16, seed=seed)
    links = prefloc.read_network(graph).links
    marks, blank = np.ones(len(links.indices), bool), np.zeros(16, np.uint64)
    found = _walks.refine_colours(links.tails, links.indices, marks, blank, 2)
    plain = dict.fromkeys(graph, ())
    for _ in range(2):
        plain = {n: (plain[n], *sorted(plain[other] for other in graph[n])) for n in graph}
    for a, b in product(graph, graph):
        assert (found[a] == found[b]) == (plain[a] == plain[b])
