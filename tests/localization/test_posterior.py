"""The sampler against sums over every outbreak, and against outbreaks drawn from its model."""

import random
from dataclasses import replace
from itertools import pairwise, product

import networkx as nx
import numpy as np
import polars as pl
import pytest
from localization.enumeration import enumerate_posterior

import prefloc
from prefloc.localization.ranking.posterior.chains import Runner
from prefloc.localization.ranking.posterior.counts import node_sums
from prefloc.localization.ranking.posterior.guess import first_guess
from prefloc.localization.ranking.posterior.scene import pose
from prefloc.localization.ranking.posterior.start import at_pace
from prefloc.localization.ranking.settings import Settings
from prefloc.spreading import parameters

KITE = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (1, 3)]
SQUARE = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)]


def tiny_network(edges, kind, rng):
    rows = [{"from": a, "to": b} for a, b in edges]
    options = {}
    if "weights" in kind:
        rows = [row | {"amount": rng.choice([1, 2, 8])} for row in rows]
        options["weight_column"] = "amount"
    if "travel" in kind:
        rows = [row | {"hours": rng.choice([1, 1.5, 2])} for row in rows]
        options["travel_time_column"] = "hours"
    if "dates" in kind:
        rows = [row | {"day": day} for row in rows for day in rng.sample(range(1, 8), 4)]
        options["contact_time_column"] = "day"
    return prefloc.read_network(pl.DataFrame(rows), **options)


def fixed_problem(network, reports, faulty, stepwise=False, **options):
    """With every parameter known, and nothing infected before a time that a grid can reach."""
    result = prefloc.locate(network, reports, ranker="none", **options)
    settings = Settings(np.arange(3.0, network.n_nodes + 3) / 25, generation_time=1.5)
    if stepwise or network.arc_travel_times is not None:
        settings = replace(settings, generation_time=None)
    candidates = None if faulty else result._all_nodes()
    problem = pose(result._evidence, settings, candidates, 100, stepwise)
    guess = first_guess(problem)
    problem = at_pace(problem, guess)
    problem.prior.widths[:] = 0
    if faulty:
        problem.prior.centres[[parameters.OUTSIDE, parameters.MISSING, parameters.WRONG]] = 0
    return replace(problem, scene=problem.scene._replace(beginning=-5.0)), guess


def sampled(problem, guess):
    runner = Runner(problem, guess, 1, problem)
    for _ in range(6):
        runner.run(50, 10**10)
    runner.take_counts()
    runner.run(40_000, 10**10)
    counts, n_nodes = runner.take_counts(), len(problem.beforehand)
    first, infected = (node_sums([counts], name, n_nodes) for name in ("first", "infected"))
    return runner._chain, first / first.sum(), infected / counts.states


@pytest.mark.parametrize("kind", ["plain", "weights", "travel", "dates", "weights dates"])
@pytest.mark.parametrize("seen", ["observers", "cases", "snapshot"])
def test_sources_and_risks_equal_the_sum_over_every_outbreak(kind, seen):
    rng = random.Random(kind + seen)
    reports, options = {
        "observers": ({0: 5, 3: 6}, {"observers": [0, 3, 4], "delay": 1, "as_of": 6}),
        "cases": ({1: 5, 3: 5}, {"delay": 2, "as_of": 6}),
        "snapshot": (
            [{"node": 0, "time": 5}, {"node": 3, "status": "infected"}],
            {"observers": [0, 3], "delay": 1, "as_of": 6},
        ),
    }[seen]
    network = tiny_network(KITE if seen == "observers" else SQUARE, kind, rng)
    problem, guess = fixed_problem(network, reports, False, **options)
    chain, sources, infected = sampled(problem, guess)
    exact_sources, exact_infected, _ = enumerate_posterior(problem.scene, chain, step=1 / 8)
    assert sources == pytest.approx(exact_sources, abs=0.02)
    assert infected == pytest.approx(exact_infected, abs=0.02)


@pytest.mark.parametrize("kind", ["plain", "weights"])
@pytest.mark.parametrize(
    "third",
    [
        {"node": 4, "status": "clear", "time": 6},
        {"node": 1, "status": "clear", "time": 2},
        {"node": 2, "status": "infected"},
        {"node": 4, "time": 6},
    ],
)
def test_spread_in_whole_steps_equals_the_sum_over_every_outbreak(kind, third):
    network = tiny_network(KITE, kind, random.Random(kind))
    reports = [{"node": 0, "time": 5}, {"node": 3, "time": 5}, third]
    problem, guess = fixed_problem(network, reports, False, True, observers=[0, 3], as_of=6)
    assert problem.timeline.step == 1
    chain, sources, infected = sampled(problem, guess)
    exact_sources, exact_infected, _ = enumerate_posterior(problem.scene, chain, step=1 / 8)
    assert sources == pytest.approx(exact_sources, abs=0.02)
    assert infected == pytest.approx(exact_infected, abs=0.02)


@pytest.mark.parametrize("kind", ["plain", "weights", "dates"])
def test_risks_under_faulty_records_equal_the_sum_over_every_outbreak(kind):
    network = tiny_network([(0, 1), (1, 2), (2, 3), (3, 1)], kind, random.Random(kind))
    options = {"observers": [0, 1, 3], "delay": 1, "as_of": 6}
    problem, guess = fixed_problem(network, {0: 3, 3: 5}, True, **options)
    chain, _, infected = sampled(problem, guess)
    _, exact, _ = enumerate_posterior(problem.scene, chain, step=1 / 4)
    assert 0.03 < exact[1] < 0.97
    assert infected[1:3] == pytest.approx(exact[1:3], abs=0.025)


def test_the_pace_and_strength_equal_the_sum_over_every_outbreak_and_law():
    network = tiny_network([(0, 1), (1, 2), (2, 3)], "plain", None)
    options = {"observers": [0, 3], "delay": 1, "as_of": 8}
    problem, guess = fixed_problem(network, {0: 0, 3: 8}, False, **options)
    free = [parameters.GENERATION, parameters.STRENGTH]
    problem.prior.centres[free], problem.prior.widths[free] = 0, 0.6
    runner, draws = Runner(problem, guess, 1, problem), []
    for _ in range(4000):
        runner.run(10, 10**10)
        if runner._status["n_roots"] == 1:
            draws.append(runner._fitting.held[free])

    chain, laws, odds = runner._chain, list(product(np.linspace(-2, 2, 11), repeat=2)), []
    for law in laws:
        chain.values[free] = np.exp(law)
        parameters.set_law(chain.law, chain.values)
        likelihood = enumerate_posterior(problem.scene, chain, step=1 / 6)[2]
        odds.append(likelihood * np.exp(-np.sum(np.square(law)) / (2 * 0.6**2)))
    exact = np.average(laws, axis=0, weights=odds)
    assert min(abs(exact)) > 0.2
    assert np.mean(draws, axis=0) == pytest.approx(exact, abs=0.04)
    assert np.cov(np.transpose(draws)) == pytest.approx(
        np.cov(np.transpose(laws), aweights=odds, ddof=0), abs=0.03
    )


def test_stated_chances_match_how_often_they_come_true():
    rng, graph = random.Random(1), nx.connected_watts_strogatz_graph(30, 4, 0.2, seed=1)
    nx.set_edge_attributes(graph, {edge: rng.choice([1, 2, 6]) for edge in graph.edges}, "w")
    network = prefloc.read_network(graph, weight_column="w")
    stated = {"sources": [], "risks": []}
    for seed in range(120):
        law = rng.choice(["constant", "incubation", "growth"])
        outbreak = prefloc.simulate(
            network, law=law, beta=rng.uniform(0.6, 0.95), stop_at=15, rng=seed
        )
        observers = rng.sample(range(30), 12)
        if rows := outbreak.reports(observers):
            rows = [row | {"infector": None} for row in rows]
            now = max(outbreak.times.values())
            result = prefloc.locate(network, rows, observers=observers, as_of=now, effort=0.05)
            pairs = zip(result.candidates, result.probabilities, strict=True)
            stated["sources"] += [(chance, node == outbreak.source) for node, chance in pairs]
            stated["risks"] += [(p, node in outbreak.times) for node, p in result.at_risk.items()]
    for name, edges in ("sources", [0, 0.03, 0.1, 0.3, 1]), ("risks", [0, 0.25, 0.5, 0.75, 1]):
        chances, true = np.array(stated[name]).T
        for low, high in pairwise(edges):
            part = (low < chances) & (chances <= high)
            noise = np.sqrt(np.sum(chances[part] * (1 - chances[part]))) / part.sum()
            assert part.sum() > 40
            assert abs(true[part].mean() - chances[part].mean()) < max(
                3 * noise, 0.08 * (name == "risks")
            )
