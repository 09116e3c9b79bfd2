"""Spread in whole steps: when the ranking takes it to be the rule, and what follows."""

import math
import random

import networkx as nx
import pytest

import prefloc
from prefloc.localization.ranking.posterior.steps import stepwise_sources

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(14, 14))
WATCHED = random.Random(1).sample(range(len(GRID)), 110)


def reports_of(outbreak):
    return {node: math.floor(time) for node, time in outbreak.times.items() if node in WATCHED}


def stepping(reports, generation_time=None, **options):
    result = prefloc.locate(GRID, reports, observers=WATCHED, ranker="none", **options)
    assert result.consistent
    return set(stepwise_sources(result._evidence, result._all_nodes(), generation_time).tolist())


@pytest.mark.parametrize("seed", range(5))
def test_steps_are_seen_in_a_stepwise_outbreak_and_not_in_rounded_times(seed):
    outbreak = prefloc.simulate(GRID, stop_at=0.6, rng=seed)
    reports = reports_of(outbreak)
    stated = prefloc.locate(GRID, reports, observers=WATCHED, min_step=1, ranker="none")
    assert outbreak.source in stepping(reports) == set(stated.candidates)
    for loose in ({"delay": 1}, {"missed": 1}, {"wrong": 1}, {"generation_time": 0.5}):
        assert not stepping(reports, **loose)

    flowing = prefloc.simulate(
        GRID, law="constant", beta=0.9, generation_time=2, stop_at=0.6, rng=seed
    )
    assert not stepping(reports_of(flowing))


def test_a_few_hits_show_no_rule_unless_it_is_stated():
    reports = reports_of(prefloc.simulate(GRID, stop_at=0.15, rng=1))
    assert 10 < len(reports) < 30
    assert not stepping(reports)
    assert stepping(reports, min_step=1)


def test_candidates_that_need_a_hop_within_a_step_keep_a_small_chance():
    checked = 0
    for seed in range(12):
        reports = reports_of(prefloc.simulate(GRID, stop_at=0.6, rng=seed))
        result = prefloc.locate(GRID, reports, observers=WATCHED)
        chances = dict(zip(result.candidates, result.probabilities, strict=True))
        kept = stepping(reports)
        if others := [chances[node] for node in chances.keys() - kept]:
            checked += 1
            assert min(others) > 1e-7
            assert sum(others) == pytest.approx(1 / (len(reports) + 2), rel=1e-4)
            favoured = {node: 1 if node in kept else 1e4 for node in chances}
            likely = prefloc.locate(GRID, reports, observers=WATCHED, prior=favoured).candidates
            assert likely[0] not in kept
    assert checked >= 3


@pytest.mark.parametrize("unit", [24, 0.1, 1 / 7])
def test_the_unit_of_a_step_changes_no_probability(unit):
    reports = reports_of(prefloc.simulate(GRID, stop_at=0.6, source=0, rng=2))
    scaled = {node: (time + 50) * unit for node, time in reports.items()}
    whole, other = (prefloc.locate(GRID, each, observers=WATCHED) for each in (reports, scaled))
    assert stepping(scaled)
    assert len(whole.candidates) > 1
    assert other.candidates == whole.candidates
    assert other.probabilities == pytest.approx(whole.probabilities)
