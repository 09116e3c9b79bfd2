"""Each kernel of the rankers against a plain version."""

import random
from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy.special import stdtrit

import prefloc
from prefloc.heap import new_heap
from prefloc.localization.ranking import _walks, ris
from prefloc.localization.ranking.posterior._paths import ways_to
from prefloc.localization.ranking.posterior.lines import shared_lengths
from prefloc.localization.ranking.posterior.pooling import (
    _student_quantile,
    draws_worth,
    interval,
    stacked,
)
from prefloc.localization.ranking.posterior.scene import pose
from prefloc.localization.ranking.search import Search
from prefloc.localization.ranking.settings import Settings


def search_of(graph, reports, observers=(), **options):
    result = prefloc.locate(graph, reports, observers=observers, ranker="none", **options)
    return Search.of_whole(result._evidence, np.array(result.candidates, np.int32))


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

    tree, values = nx.DiGraph((walk.parents[node], node) for node in hops), rng.random(20)
    sums = [values[[node, *nx.descendants(tree, node)]].sum() for node in hops]
    assert _walks.subtree_sums(walk, values)[list(hops)] == pytest.approx(sums)


@pytest.mark.parametrize("seed", range(15))
def test_colour_refinement(seed):
    graph = nx.random_labeled_tree(16, seed=seed)
    links = prefloc.read_network(graph).links
    marks, blank = np.ones(len(links.indices), np.uint64), np.zeros(16, np.uint64)
    found = _walks.refine_colours(links.tails, links.indices, marks, blank, 2)
    plain = dict.fromkeys(graph, ())
    for _ in range(2):
        plain = {n: (plain[n], *sorted(plain[other] for other in graph[n])) for n in graph}
    for a, b in product(graph, graph):
        assert (found[a] == found[b]) == (plain[a] == plain[b])


@pytest.mark.parametrize("seed", range(8))
def test_the_ways_to_a_hit_and_what_two_of_them_share(seed):
    graph, rng = nx.gnm_random_graph(15, 25, seed=seed, directed=True), np.random.default_rng(seed)
    search, hits, free = search_of(graph, {0: 1}), [0, 1, 2], np.zeros(15)
    problem = pose(search.evidence, Settings(), None, 100)
    lengths = rng.uniform(1, 2, len(problem.channels.heads))
    for tail, head, length in zip(
        search.evidence.facts.network.arcs.tails, problem.channels.heads, lengths, strict=True
    ):
        graph[tail][head]["weight"] = length
    distances, onward = np.full((3, 15), np.inf), np.full((3, 15), -1, np.int32)
    for hit in hits:
        ways_to(problem.scene, lengths, free, hit, new_heap(15), distances[hit], onward[hit])
        plain = nx.shortest_path_length(graph, target=hit, weight="weight")
        assert distances[hit] == pytest.approx([plain.get(node, np.inf) for node in graph])

    shared = shared_lengths(np.arange(15), onward, distances)
    for source, (a, b) in product(graph, [(0, 1), (0, 2), (1, 2)]):
        paths = nx.single_source_dijkstra_path(graph, source)
        together = [node for node in paths.get(a, [source]) if node in paths.get(b, [source])]
        length = nx.path_weight(graph, together, "weight")
        assert shared[source, a, b] == pytest.approx(length, abs=1e-4)


def test_chains_that_agree_give_their_own_answer_and_others_a_wider_one():
    guess, own = np.full(6, 1 / 6), np.array([0.5, 0.3, 0.2, 0, 0, 0])
    agreeing, stuck = np.tile(own, (4, 1)), np.eye(6)[:4]
    assert stacked(agreeing, agreeing, guess, draws_worth(agreeing)) == pytest.approx(own, abs=0.01)
    assert draws_worth(stuck) == 0
    assert stacked(stuck, stuck, guess, 0) == pytest.approx(guess)


@pytest.mark.parametrize("apart", [0, 1])
def test_an_interval_holds_a_new_draw_as_often_as_it_says_also_if_the_chains_differ(apart):
    generator, held = np.random.default_rng(1), []
    for _ in range(1000):
        *chains, other = generator.normal(size=(5, 200)) + apart * generator.normal(size=(5, 1))
        first, last = interval(chains, 0.9)
        held.append(np.mean((first <= other) & (other <= last)))
    assert np.mean(held) == pytest.approx(0.9, abs=0.02)


@pytest.mark.parametrize("freedom", [2, 3.5, 10, 200])
def test_students_quantile_is_scipys(freedom):
    assert _student_quantile(0.05, freedom) == pytest.approx(stdtrit(freedom, 0.05), rel=0.015)
