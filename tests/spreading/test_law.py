"""The kernels of the model of spread against plain versions."""

import heapq
import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import polars as pl
import pytest
from scipy import integrate, stats

import prefloc
from prefloc import heap
from prefloc.spreading import law, parameters, reporting
from prefloc.spreading.delays import law_table


def hazard(age, rate, onset, sharpness, duration, tail):
    rise = age**sharpness / (age**sharpness + onset**sharpness)
    past = max(age - onset, 0) / duration
    return rate * rise * ((1 + tail * past) ** (-1 / tail) if tail else math.exp(-past))


@pytest.mark.parametrize("seed", range(10))
def test_the_table_follows_the_formula(seed):
    rng, table = random.Random(seed), law.new_table()
    shape = [rng.uniform(0.5, 3) for _ in range(4)] + [seed % 2 * rng.uniform(0.3, 2)]
    law.tabulate(table, *shape)
    for age in (rng.uniform(0.3, 6) for _ in range(10)):
        summed = law.integral(table, age)
        assert summed == pytest.approx(integrate.quad(hazard, 0, age, tuple(shape))[0], rel=0.02)
        assert law.age_at(table, summed) == pytest.approx(age)
        assert law.bin_of(age) == np.searchsorted(law.EDGES, age, side="right") - 1
    assert law.age_at(table, table[-1, law.SO_FAR]) == math.inf


@pytest.mark.parametrize("seed", range(10))
def test_force_exposure_and_arrival_agree_on_a_dated_arc(seed):
    rng, table = random.Random(seed), law_table("growth", 0.9)
    weight, pace, opens, infected = (rng.uniform(0.5, 2) for _ in range(4))
    one, closes = lambda value: np.array([value]), opens + 3
    ends = np.array([0, 1, 1], np.int32), np.ones(1, np.int32)
    arc = law.Channels(*ends, one(weight), one(pace), 1.0, one(opens), one(closes), 0.2), table, 0
    moments = np.linspace(0, 6, 6001)
    summed = np.cumsum([law.force(*arc, infected, now) for now in moments]) / 1000
    for until in (0.4, opens + 2, 6):
        exposed = law.exposure(*arc, infected, until)
        assert exposed == pytest.approx(np.interp(until, moments, summed), abs=0.005)
    amount = law.exposure(*arc, infected, opens + 2)
    assert law.arrival(*arc, infected, amount) == pytest.approx(opens + 2)
    assert law.arrival(*arc, infected, exposed + 0.01) == math.inf


@pytest.mark.parametrize("infected", [-3.0, -2.5, -2.001])
def test_a_stepwise_case_infects_from_the_end_of_its_step(infected):
    none, table = np.empty(0), law_table("constant", 0.9)
    ends = np.array([0, 1, 1], np.int32), np.ones(1, np.int32)
    flowing = law.Channels(*ends, none, none, 0.7, none, none, 1.0)
    stepwise = flowing._replace(stepwise=True)
    for function, argument in (law.force, 0.3), (law.exposure, 0.3), (law.arrival, 0.4):
        expected = function(flowing, table, 0, -2.0, argument)
        assert function(stepwise, table, 0, infected, argument) == expected != 0


@pytest.mark.parametrize("seed", range(10))
def test_the_parameters_mean_what_they_say(seed):
    rng = np.random.default_rng(seed)
    values, table, lags = rng.uniform(0.3, 0.9, parameters.COUNT), law.new_table(), np.zeros(17)
    values[[parameters.SHARPNESS, parameters.LAG_PEAK, parameters.TAIL]] = 3, 8, 0
    parameters.set_law(table, values)
    assert table[-1, law.SO_FAR] == pytest.approx(values[parameters.STRENGTH])
    assert law.median_age(table) == pytest.approx(values[parameters.GENERATION], rel=0.02)

    reporting.set_lags(lags, values)
    late = 8 * values[parameters.LAG_MEAN]
    assert lags == pytest.approx(stats.beta(late, 8 - late).cdf(np.arange(17) / 16), abs=0.06)

    amounts, weights = rng.uniform(0.1, 1, 6), np.empty(6)
    rows = np.column_stack([np.log(amounts), np.ones((6, 2))])
    parameters.set_weights(weights, np.array([0, 2, 2, 6], np.int32), rows, values)
    plain = amounts ** values[parameters.WEIGHT_POWER]
    totals = np.repeat([plain[:2].sum(), plain[2:].sum()], [2, 4])
    plain /= totals ** values[parameters.WEIGHT_SHARING]
    assert weights == pytest.approx(plain / plain.mean())


@pytest.mark.parametrize("seed", range(10))
def test_the_heap_gives_the_earliest_first(seed):
    rng, ours, plain = random.Random(seed), heap.new_heap(30), {}
    for _ in range(300):
        node = rng.randrange(30)
        if plain and rng.random() < 0.4:
            first = min(plain, key=plain.get)
            assert heap.pop(ours) == first
            del plain[first]
        else:
            plain[node] = plain.get(node, 10) - rng.random()
            heap.push(ours, node, plain[node])


def test_outbreaks_under_a_law_equal_those_drawn_edge_by_edge():
    edges = [(0, 1, 1, 2), (0, 2, 4, 1), (1, 2, 2, 1), (1, 3, 1, 3), (2, 3, 2, 2)]
    frame = pl.DataFrame(edges, ["from", "to", "amount", "hours"], orient="row")
    network = prefloc.read_network(
        frame, directed=True, weight_column="amount", travel_time_column="hours"
    )
    table, rng = law_table("incubation", 0.7), random.Random(1)

    def plain():
        times, infectors, due = {}, {}, [(0.0, 0, None)]
        while due:
            now, node, infector = heapq.heappop(due)
            if node not in times and now < math.inf:
                times[node], infectors[node] = now, infector
                for _, head, amount, hours in (edge for edge in edges if edge[0] == node):
                    age = law.age_at(table, rng.expovariate(amount / 2))
                    heapq.heappush(due, (now + hours * age, head, node))
        return times, infectors

    def ours(seed):
        outbreak = prefloc.simulate(network, beta=0.7, source=0, stop_at=None, rng=seed)
        return outbreak.times, outbreak.infectors

    drawn = [plain() for _ in range(1500)], [ours(seed) for seed in range(1500)]
    links = [Counter(link for _, by in runs for link in by.items()) for runs in drawn]
    assert links[1] == pytest.approx(links[0], abs=75)
    last = [[times[3] for times, _ in runs if 3 in times] for runs in drawn]
    assert stats.ks_2samp(*last).pvalue > 0.01


@pytest.mark.parametrize("name", ["constant", "incubation", "growth"])
def test_the_generation_time_is_the_median_delay(name):
    options = {"law": name, "generation_time": 5, "beta": 0.6, "source": 0, "stop_at": None}
    times = list(prefloc.simulate(nx.star_graph(3000), **options, rng=1).times.values())[1:]
    assert len(times) / 3000 == pytest.approx(0.6, abs=0.03)
    assert np.median(times) == pytest.approx(5, rel=0.08)


def test_several_sources_a_share_that_reports_and_wrong_dates():
    outbreak = prefloc.simulate(nx.cycle_graph(900), model="si", sources=3, stop_at=600, rng=1)
    assert [outbreak.times[n] for n, by in outbreak.infectors.items() if by is None] == [0, 0, 0]
    rows = outbreak.reports(reporting=0.5, wrong_dates=0.2, rng=1)
    assert len(rows) / len(outbreak.times) == pytest.approx(0.5, abs=0.07)
    off = [row["time"] != outbreak.times[row["node"]] for row in rows]
    assert np.mean(off) == pytest.approx(0.2, abs=0.07)
