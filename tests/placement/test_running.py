"""Seeds, executors, progress, time limits and Ctrl-C."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import count, islice
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from placement import twins

from prefloc import dismantle, place, read_network, tradeoff
from prefloc.placement import running, search
from prefloc.placement.auto import population
from prefloc.placement.auto.rating import fitted
from prefloc.placement.methods import METHODS
from prefloc.placement.problem import Problem

GRAPH = nx.connected_watts_strogatz_graph(300, 4, 0.2, seed=1)
BUDGETS = [{"max_cell": 30}, {"observers": 40}]
OBJECTIVES = [{"observers": 20, "objective": name} for name in ("detection", "ranking")]
QUICK = {"effort": 0.01, "rng": 1}


def interrupt_after(calls):
    counter = count()

    def progress(done, status):
        if next(counter) == calls:
            raise KeyboardInterrupt

    return progress


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("budget", BUDGETS)
def test_threads_do_not_change_a_plan(method, budget):
    one, three = (place(GRAPH, method=method, threads=n, **budget, **QUICK) for n in (1, 3))
    assert one == three


@pytest.mark.parametrize("options", [*OBJECTIVES, {"costs": "degree", "budget": 100}])
def test_threads_do_not_change_a_plan_for_other_aims(options):
    one, three = (place(GRAPH, threads=n, effort=0.1, rng=1, **options) for n in (1, 3))
    assert one == three


@pytest.mark.parametrize("options", OBJECTIVES)
@pytest.mark.parametrize("calls", [1, 5])
def test_ctrl_c_under_the_other_objectives(options, calls):
    plan = place(GRAPH, progress=interrupt_after(calls), keep=[7], rng=1, **options)
    assert plan.interrupted
    assert (len(set(plan.observers)), plan.observers[0]) == (20, 7)


def test_threads_do_not_change_an_order_or_a_table():
    assert dismantle(GRAPH, threads=1, **QUICK).order == dismantle(GRAPH, threads=3, **QUICK).order
    assert tradeoff(GRAPH, threads=1, **QUICK) == tradeoff(GRAPH, threads=3, **QUICK)


def assert_same_as_on_threads(executor):
    for options in [*BUDGETS, *OBJECTIVES, {"method": "aef", "effort": 0.001}, {"method": "ci"}]:
        local = place(GRAPH, **QUICK | options)
        assert place(GRAPH, executor=executor, **QUICK | options) == local


def test_processes_give_the_same_plan():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert_same_as_on_threads(executor)


def test_dask_gives_the_same_plan():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with (
        distributed.LocalCluster(processes=False, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert_same_as_on_threads(client.get_executor())


def test_an_unseeded_plan_records_a_seed_that_makes_it_again():
    plan = place(GRAPH, method="random")
    assert place(GRAPH, method="random", rng=plan.provenance["seed"]) == plan
    assert place(GRAPH, method="random", rng=np.random.default_rng(1)).provenance["seed"] is None


@pytest.mark.parametrize("budget", BUDGETS + OBJECTIVES)
def test_progress_rises_to_one(budget, capfd):
    seen = []
    place(GRAPH, progress=lambda done, _: seen.append(round(done, 9)), **budget, **QUICK)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("method", ["auto", "aef", "rr", "ci", "msrg"])
@pytest.mark.parametrize("calls", [1, 2])
def test_ctrl_c_leaves_a_valid_plan(method, calls):
    plan = place(GRAPH, max_cell=30, method=method, progress=interrupt_after(calls), rng=1)
    assert plan.interrupted
    assert twins.largest_cell(GRAPH, plan.observers) <= 30


def test_ctrl_c_keeps_the_best_so_far():
    def interrupt_halfway(done, status):
        if done > 0.5:
            raise KeyboardInterrupt

    early = place(GRAPH, max_cell=30, progress=interrupt_after(1), rng=1)
    late = place(GRAPH, max_cell=30, progress=interrupt_halfway, rng=1)
    assert late.interrupted
    assert len(late.observers) < len(early.observers)


def test_ctrl_c_in_the_other_searches():
    assert len(place(GRAPH, observers=40, progress=interrupt_after(5)).observers) == 40
    order = dismantle(GRAPH, progress=interrupt_after(5))
    assert order.interrupted
    assert sorted(order.order) == sorted(GRAPH)
    assert tradeoff(GRAPH, progress=interrupt_after(5)).interrupted


@pytest.mark.parametrize("method", ["auto", "aef", "rr"])
@pytest.mark.parametrize("budget", BUDGETS)
def test_a_time_limit_replaces_the_effort(method, budget, monkeypatch):
    place(GRAPH, method=method, effort=0, **budget)
    # A clock that moves a second each time it is read.
    seconds = count()
    for module in (running, search):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: next(seconds)))
    place(GRAPH, method=method, effort=0, time_limit=500, threads=1, **budget)
    assert 400 < next(seconds) <= 500


@pytest.mark.parametrize("seconds", [None, 600])
def test_a_larger_budget_takes_the_same_steps_first(seconds, monkeypatch):
    problem = replace(Problem.on(read_network(GRAPH)), observers=40)
    start = fitted(problem, problem.kept, np.zeros(1, np.bool_))
    monkeypatch.setattr(population, "FIRST_PASSES", 70)
    monkeypatch.setattr(population, "MORE_PASSES", 25)

    def generations(scale):
        limit, generator = seconds and seconds * scale, np.random.default_rng(1)
        settings = running.Settings(0.1 * scale, limit, 2, None, generator, None, None)
        with running.searching(problem, settings) as stage:
            plans = islice(population.evolve(problem, start, stage), 5)
            return [plan.observers.tolist() for plan in plans]

    once = generations(1)
    assert once == generations(2)
    assert once[0] != once[4]


@pytest.mark.parametrize("method", METHODS)
def test_a_tiny_time_limit_still_gives_a_plan(method):
    plan = place(GRAPH, max_cell=30, method=method, time_limit=1e-9)
    assert twins.largest_cell(GRAPH, plan.observers) <= 30
    assert not plan.interrupted


REHEARSAL_CHECK = """
import gc, networkx, numba, prefloc
from prefloc.placement.methods import METHODS

graph = networkx.grid_2d_graph(20, 20)
kernels = list(filter(numba.extending.is_jitted, gc.get_objects()))
runs = [(prefloc.place, {"max_cell": 40, "keep": [(0, 0)]}), (prefloc.place, {"observers": 20})]
more = [(prefloc.place, {"observers": 20, "objective": name}) for name in ("detection", "ranking")]
more += [(prefloc.place, {"costs": "degree", "budget": 60})]
more += [(prefloc.dismantle, {"costs": "degree"})]
for method in METHODS:
    for search, budget in [*runs, (prefloc.dismantle, {}), *more * (method == "auto")]:
        search(graph, method=method, effort=0, **budget)
        before = [len(kernel.signatures) for kernel in kernels]
        search(graph, method=method, time_limit=0.1, **budget)
        assert before == [len(kernel.signatures) for kernel in kernels], (method, budget)
assert any(before)
"""


def test_nothing_compiles_inside_a_time_limit():
    # In a new process, since this one has loaded every kernel already.
    result = subprocess.run([sys.executable, "-c", REHEARSAL_CHECK], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
