import random
from collections import Counter, defaultdict
from datetime import date
from itertools import product
from math import prod, sqrt

import networkx as nx
import numpy as np
import pytest

import prefloc

KITE = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)])
DRAWS = 6_000


def exact_outcomes(graph, beta, gamma, steps):
    """The chance of each tuple of infection times from node 0, by following every branch."""
    states = {((0, *[None] * (len(graph) - 1)), frozenset([0])): 1.0}
    for step in range(1, steps + 1):
        following = defaultdict(float)
        for (times, infectious), chance in states.items():
            risks = {
                node: 1 - (1 - beta) ** len(infectious & set(graph[node]))
                for node in graph
                if times[node] is None
            }
            odds = risks | dict.fromkeys(infectious, 1 - gamma)
            for draws in product([False, True], repeat=len(odds)):
                drawn = dict(zip(odds, draws, strict=True))
                weight = prod(odds[node] if drawn[node] else 1 - odds[node] for node in odds)
                after = tuple(step if n in risks and drawn[n] else times[n] for n in graph)
                if weight:
                    following[after, frozenset(n for n in drawn if drawn[n])] += chance * weight
        states = following
    outcomes = Counter()
    for (times, _), chance in states.items():
        outcomes[times] += chance
    return outcomes


def assert_frequencies(observed, expected):
    counts = Counter(observed)
    assert set(counts) <= set(expected)
    for outcome, chance in expected.items():
        assert abs(counts[outcome] - DRAWS * chance) <= 4.5 * sqrt(DRAWS * chance) + 1, outcome


def outbreaks(graph, **options):
    network, rng = prefloc.read_network(graph), np.random.default_rng(1)
    return [prefloc.simulate(network, rng=rng, **options) for _ in range(DRAWS)]


@pytest.mark.parametrize(("model", "gamma"), [("sir", 0.4), ("si", 0), ("ic", 1)])
def test_times_and_sizes_follow_the_exact_distribution(model, gamma):
    drawn = outbreaks(KITE, model=model, beta=0.35, gamma=0.4, source=0, stop_at=None)
    early = [tuple(t if (t := o.times.get(n, 9)) <= 4 else None for n in KITE) for o in drawn]
    assert_frequencies(early, exact_outcomes(KITE, 0.35, gamma, steps=4))


def test_final_sizes_on_a_path():
    carries = 0.3 / (1 - 0.7 * 0.8)
    sizes = [
        len(o.times)
        for o in outbreaks(nx.path_graph(3), beta=0.3, gamma=0.2, source=0, stop_at=None)
    ]
    assert_frequencies(sizes, {1: 1 - carries, 2: carries * (1 - carries), 3: carries**2})


def test_an_edge_keeps_its_drawn_beta_for_the_whole_outbreak():
    drawn = outbreaks(nx.path_graph(2), model="si", beta=(0, 1), source=0, stop_at=2)
    delays = [min(outbreak.times[1], 4) for outbreak in drawn]
    assert_frequencies(delays, {1: 1 / 2, 2: 1 / 6, 3: 1 / 12, 4: 1 / 4})


def test_rival_infectors_are_equally_likely():
    drawn = outbreaks(nx.complete_bipartite_graph(2, 3), beta=1, source=0, stop_at=1.0)
    assert_frequencies(
        [outbreak.infectors[1] for outbreak in drawn], dict.fromkeys([2, 3, 4], 1 / 3)
    )


def test_outbreaks_that_die_out_are_drawn_again_and_counted():
    drawn = outbreaks(nx.path_graph(2), model="ic", beta=0.25, stop_at=2)
    assert {len(outbreak.times) for outbreak in drawn} == {2}
    assert np.mean([outbreak.redraws for outbreak in drawn]) == pytest.approx(3, abs=0.2)


def test_it_stops_at_the_end_of_the_step():
    outbreak = prefloc.simulate(nx.balanced_tree(3, 3), beta=1, source=0, stop_at=5)
    assert Counter(outbreak.times.values()) == {0: 1, 1: 3, 2: 9}


def test_direction_and_dates_are_respected(tmp_path):
    rows = [
        "a,b,2024-03-05",
        "b,c,2024-03-04",
        "b,d,2024-03-09",
        "e,b,2024-03-07",
        "b,f,2024-03-05",
    ]
    (tmp_path / "moves.csv").write_text("\n".join(["from,to,date", *rows]))
    moves = prefloc.read_network(tmp_path / "moves.csv", directed=True, contact_time_column="date")
    outbreak = prefloc.simulate(moves, model="si", beta=1, source="a", stop_at=None)
    assert outbreak.times == {"a": date(2024, 3, 4), "b": date(2024, 3, 5), "d": date(2024, 3, 9)}
    assert set(prefloc.simulate(moves, beta=1, gamma=1, source="a", stop_at=None).times) == {
        "a",
        "b",
    }
    assert "a" in prefloc.locate(moves, outbreak.reports(["d"]), delay=0).candidates


def test_only_directional_observers_name_infectors():
    star = nx.star_graph(4)
    plan = prefloc.place(star, observers=1, directional=1, method="hubs")
    from_leaf, from_hub = (prefloc.simulate(star, beta=1, source=s, stop_at=5) for s in (3, 0))
    assert from_leaf.reports(plan) == [{"node": 0, "time": 1, "infector": 3}]
    assert from_hub.reports(plan) == [{"node": 0, "time": 0, "infector": "external"}]
    assert from_leaf.reports([0]) == [{"node": 0, "time": 1, "infector": None}]


def test_spoiled_reports():
    outbreak = prefloc.simulate(nx.path_graph(600), beta=1, source=0, stop_at=1.0)
    assert [row["time"] for row in outbreak.reports(round_to=3)[:5]] == [0, 3, 3, 3, 6]
    late = outbreak.reports(max_delay=2, rng=1)
    assert {row["time"] - row["node"] for row in late} == {0, 1, 2}
    assert max(row["time"] for row in late) <= 599
    assert len(outbreak.reports(miss_rate=0.3, rng=1)) == pytest.approx(420, abs=45)


def test_one_seed_gives_one_outbreak_whatever_the_row_order():
    edges = list(nx.gnm_random_graph(60, 150, seed=1).edges)
    shuffled = random.Random(1).sample(edges, len(edges))
    assert prefloc.simulate(edges, rng=4).infectors == prefloc.simulate(shuffled, rng=4).infectors


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"beta": 1.5}, "beta is 1.5"),
        ({"beta": (0.6, 0.2)}, "lower end first"),
        ({"gamma": float("nan")}, "gamma is nan"),
        ({"model": "seir"}, "sir, si, ic"),
        ({"stop_at": 6}, "5 nodes"),
        ({"stop_at": 0}, "stop_at is 0"),
        ({"source": 9}, "'9'"),
        ({"rng": -1}, "seed"),
        ({"beta": 0, "stop_at": 2}, "Lower --stop-at"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(prefloc.InputError, match=words):
        prefloc.simulate(KITE, **options)
