"""The kernels for detection and ranking against plain versions."""

import networkx as nx
import numpy as np
import pytest
from placement import twins

from prefloc import read_network
from prefloc.heap import new_heap
from prefloc.placement.outbreaks import contrasts, drawn, exchanges, rivals, waits
from prefloc.placement.outbreaks.distances import Surveyor
from prefloc.placement.outbreaks.table import Offer, table_of
from prefloc.placement.outbreaks.threat import Arrivals
from prefloc.spreading.delays import Spreader
from prefloc.streams import new_stream

pytestmark = pytest.mark.parametrize("seed", range(8))

N_NODES = 10
GO_ON = np.zeros(1, np.bool_)
RING = read_network(nx.cycle_graph(N_NODES))


def random_table(seed):
    """A row from each node, and their times as a matrix."""
    random = np.random.default_rng(seed)
    dense = np.where(
        random.random((N_NODES,) * 2) < 0.6, random.integers(1, 9, (N_NODES,) * 2), np.inf
    )
    np.fill_diagonal(dense, 0)
    rows = [np.argsort(row)[: np.isfinite(row).sum()] for row in dense]
    arrivals = Arrivals(
        starts=np.cumsum([0, *map(len, rows)]),
        nodes=np.concatenate(rows).astype(np.int32),
        times=np.concatenate([dense[at, row] for at, row in enumerate(rows)], dtype=np.float32),
        weights=random.uniform(1, 2, N_NODES),
        unfinished=random.random(N_NODES) < 0.5,
    )
    return table_of(arrivals, N_NODES), dense


def test_the_nearest_nodes(seed):
    graph, random = nx.gnm_random_graph(20, 50, seed, directed=True), np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {edge: random.uniform(1, 5) for edge in graph.edges}, "hours")
    surveyor = Surveyor(read_network(graph, travel_time_column="hours"), backwards=True)
    for start in range(5):
        plain = nx.shortest_path_length(graph, target=start, weight="hours")
        nodes, distances = surveyor.nearest(start, 8)
        assert dict(zip(nodes, distances, strict=True)) == pytest.approx(
            dict(list(plain.items())[:8])
        )


def test_typical_rows_are_the_means_of_the_model(seed):
    graph, random = (
        nx.connected_watts_strogatz_graph(12, 4, 0.3, seed=seed),
        np.random.default_rng(seed),
    )
    nx.set_edge_attributes(graph, {edge: random.uniform(1, 5) for edge in graph.edges}, "amount")
    network = read_network(graph, weight_column="amount")
    spreader, source, means = (
        Spreader(network, drawn.LAW, drawn.BETA),
        np.int32([seed]),
        np.zeros(12),
    )
    for _ in range(400):
        nodes, times, _ = spreader.draw(source, 12, random)
        means[nodes] += times / 400
    lucks = random.integers(2**64, size=400, dtype=np.uint64)
    nodes, times = drawn._typical_rows(lucks, network, drawn.Batch(source, 12, 0)).row(0)
    assert times == pytest.approx(means[nodes], rel=0.1)
    assert (len(nodes), list(times)) == (12, sorted(times))


def test_waits_and_gains_stay_true(seed):
    table, dense = random_table(seed)
    costs, stream = twins.random_costs(RING.nodes, seed), new_stream(np.random.default_rng(seed))
    offer = Offer(np.arange(N_NODES) > 1, costs, costs[0] + 5)
    state = waits.new_waits(table, np.arange(N_NODES) == 0)

    def total(observers):
        soonest = dense[:, observers].min(axis=1)
        return table.arrivals.weights @ np.where(np.isinf(soonest), state.longest, soonest)

    waits.add_greedily(table, state, offer, new_heap(N_NODES))
    greedy = total(state.observers)
    waits.exchange(table, state, offer, 5_000, stream)
    assert state.observers[:2].tolist() == [True, False]
    assert costs[state.observers].sum() <= offer.allowance
    assert state.sums[waits.TOTAL] == pytest.approx(total(state.observers))
    assert total(state.observers) <= greedy + 1e-9
    after = [total(state.observers | (np.arange(N_NODES) == node)) for node in range(N_NODES)]
    assert state.gains == pytest.approx(total(state.observers) - np.array(after), abs=1e-9)


def plain_misfit(model, seen, usual, observers, trial, row):
    precisions, lags, decisive = [1e-9], [0], 0
    ends = model.trials.ends[trial], model.typical.ends[row]
    cut = model.trials.arrivals.unfinished[trial], model.typical.arrivals.unfinished[row]
    for node in np.flatnonzero(observers):
        times = np.array([seen[trial, node], usual[row, node]])
        if np.isinf(times).all():
            continue
        if (np.isinf(times) & ~np.array(cut)).any():
            decisive += rivals.DECISIVE
            continue
        hops = np.where(np.isinf(times), ends, times) * model.pace
        precisions.append(model.clarity[node] / (rivals.NEAREST + hops[0]))
        lags.append(hops[0] - hops[1])
    return decisive + np.dot(precisions, (lags - np.average(lags, weights=precisions)) ** 2)


def test_the_cost_of_rivals(seed):
    (trials, seen), (typical, usual) = random_table(seed), random_table(seed + 100)
    own, observers = (
        np.arange(N_NODES, dtype=np.int32)[::-1].copy(),
        np.arange(N_NODES) % 5 == seed % 5,
    )
    model = rivals.model_of(trials, typical, own, RING.links)
    stream, weights = new_stream(np.random.default_rng(seed)), typical.arrivals.weights
    shared = np.isfinite(seen[:, None, observers] + usual[:, observers]).any(axis=2)
    pairs = [(trial, row) for trial, row in np.argwhere(shared) if row != own[trial]]

    def total(observers):
        cost = 0
        for trial, weight in enumerate(trials.arrivals.weights):
            hits = np.flatnonzero(observers[trials.arrivals.row(trial)[0]])
            cost += rivals.HEAD_START * weight * hits[0] if len(hits) else model.unseen[trial]
        for trial, row in pairs:
            rival, true = (
                plain_misfit(model, seen, usual, observers, trial, x) for x in (row, own[trial])
            )
            tail = 2 / (2 + abs(rival - true)) ** 2
            share = trials.arrivals.weights[trial] * np.sqrt(weights[row] / weights[own[trial]])
            cost += share * (tail if rival > true else 1 - tail)
        return cost

    cost, kept = rivals.find_rivals(model, observers, stream, GO_ON)
    assert cost == pytest.approx(total(observers))

    def exchanged(caution):
        state = contrasts.new_contrasts(model, kept, observers, np.ones(N_NODES))
        screen = exchanges.screen_of(model, state, np.random.default_rng(seed))
        offer = Offer(np.ones(N_NODES, np.bool_), np.ones(N_NODES), 2.0)
        exchanges.exchange_observers(
            model, RING.links, state, screen, offer, caution, 20_000, stream, GO_ON
        )
        assert (screen.observers == state.observers).all()
        return state

    counts = np.arange(N_NODES) % 3 * 1.5
    whole, part = (
        contrasts.new_contrasts(model, kept, observers, each) for each in (np.ones(N_NODES), counts)
    )
    assert part.costs == pytest.approx(counts * whole.costs)

    # No gain on 10 trials can be more than √10 standard errors.
    assert (exchanged(4.0).observers == observers).all()
    state = exchanged(0.0)
    assert state.observers.sum() <= 2
    assert total(state.observers) <= cost + 1e-9
    for node in range(N_NODES):
        before, foreseen = total(state.observers), contrasts.rise_by_flip(model, state, node, False)
        assert contrasts.rise_by_flip(model, state, node, True) == foreseen
        assert total(state.observers) - before == pytest.approx(foreseen, abs=1e-6)
