import json
import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor

import networkx as nx
import numpy as np
import pytest
from distributed import Client, LocalCluster

import prefloc
from prefloc.experiments._distances import hops_between
from prefloc.experiments.jordan import jordan_ranking


@pytest.fixture(scope="module")
def network():
    return prefloc.read_network(nx.connected_watts_strogatz_graph(300, 4, 0.1, seed=1))


@pytest.fixture
def dask_client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        yield client


def figures(network, **options):
    return prefloc.evaluate(
        network, [n for n in range(300) if n % 8 < 3], runs=60, rng=1, **options
    ).plans


def test_figures_on_a_star_are_the_exact_ones():
    result = prefloc.evaluate(
        nx.star_graph(9), [0], runs=30, beta=1, stop_at=1.0, source=4, ranker="none"
    )
    assert (result.coverage, result.mean_candidates, result.p95_candidates) == (1, 10, 10)
    assert (result.mean_rank, result.phi, result.mean_rank_interval) == (5.5, 0.55, (5.5, 5.5))
    assert result.top1_rate == pytest.approx(0.1)
    assert (result.mean_error_hops, result.died_out, result.unseen) == (1, 0, 0)


def test_an_outbreak_that_reaches_no_observer_has_every_other_node_as_a_candidate():
    result = prefloc.evaluate(nx.path_graph(20), [19], runs=10, source=0, stop_at=3, rng=1)
    assert (result.unseen, result.mean_candidates, result.mean_rank) == (10, 19, 10)


def test_the_interval_covers_the_true_mean_about_19_times_in_20():
    path, options = prefloc.read_network(nx.path_graph(8)), {"beta": 1, "stop_at": 1.0}
    sizes = [
        prefloc.evaluate(path, [1, 5], runs=1, source=s, ranker="none", **options).mean_candidates
        for s in range(8)
    ]
    intervals = [
        prefloc.evaluate(
            path, [1, 5], runs=25, ranker="none", rng=seed, **options
        ).mean_candidates_interval
        for seed in range(40)
    ]
    assert 34 <= sum(low <= np.mean(sizes) <= high for low, high in intervals) <= 40
    assert max(high - low for low, high in intervals) < 1.2


def test_spoiled_reports_lose_the_papers_set_but_not_the_exact_one(network):
    (paper,) = figures(network, round_to=2, max_delay=2, bound="paper", ranker="none").values()
    (exact,) = figures(network, round_to=2, max_delay=2, delay=3, ranker="none").values()
    assert paper.coverage < 0.9
    assert exact.coverage == 1


def test_plans_meet_the_same_outbreaks(network):
    twice = {"one": range(0, 300, 4), "other": range(0, 300, 4)}
    rows = prefloc.evaluate(network, twice, runs=20, miss_rate=0.2, ranker="ris").to_frame()
    assert rows.drop("plan").n_unique() == 1


def test_threads_and_processes_give_the_same_figures(network):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        expected = figures(network, threads=1, ranker="ris")
        assert figures(network, threads=3, ranker="ris") == expected
        assert figures(network, executor=processes, ranker="ris") == expected


def test_dask_gives_the_same_results_even_if_a_worker_is_lost(network, dask_client, run, tmp_path):
    executor, lost = dask_client.get_executor(), []
    worker = min(dask_client.run(os.getpid).values())

    def lose_a_worker(done, status):
        if not lost:
            os.kill(worker, signal.SIGKILL)
            lost.append(done)

    expected = figures(network)
    assert figures(network, executor=executor, progress=lose_a_worker) == expected
    assert lost[0] < 0.1

    search = {"max_cell": 10, "effort": 0.003, "rng": 1}
    plan = prefloc.place(network, **search)
    assert prefloc.place(network, executor=executor, **search).observers == plan.observers

    nx.write_edgelist(nx.cycle_graph(60), tmp_path / "ring.txt", data=False)
    (tmp_path / "watch.txt").write_text("0\n20\n40\n")
    command = ["evaluate", tmp_path / "ring.txt", "--plan", tmp_path / "watch.txt"]
    command += ["--runs", 20, "--seed", 1, "--json"]
    on_dask = run(*command, "--scheduler", dask_client.scheduler.address).out
    assert json.loads(on_dask) == json.loads(run(*command).out)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_jordan_centre_and_hops_equal_networkx(seed, directed):
    graph = nx.gnm_random_graph(200, 500 * (1 + directed), seed=seed, directed=directed)
    network = prefloc.read_network(graph)
    infected = prefloc.simulate(network, stop_at=80, rng=seed)._nodes
    inside = graph.subgraph(infected.tolist())
    farthest = {
        node: max(hops.values()) if len(hops) == len(inside) else len(inside)
        for node, hops in nx.shortest_path_length(inside)
    }
    nodes, found = jordan_ranking(network, infected)
    assert dict(zip(nodes.tolist(), found.tolist(), strict=True)) == farthest
    assert found.tolist() == sorted(found)

    hops = nx.shortest_path_length(graph.to_undirected(), 0)
    assert [hops_between(*network.links, 0, n) for n in graph] == [hops.get(n, -1) for n in graph]
