import json
import random
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import networkx as nx
import pytest
from builders import network_of, random_edges
from localization.definition import Definition

import prefloc
from prefloc.reports.read import read_reports

CASES = json.loads((Path(__file__).parents[1] / "cases" / "evidence.json").read_text())


def located(network, rows, **options):
    return prefloc.locate(network, rows, ranker="none", **options)


@pytest.mark.parametrize("ranker", ["auto", "ris", "none"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_worked_case(case, ranker):
    network = network_of(case["edges"], directed=case["directed"])
    result = prefloc.locate(
        network, case["reports"], observers=case["observers"], ranker=ranker, **case["options"]
    )
    assert sorted(result.candidates) == case["candidates"]
    assert [sorted(region) for region in result.regions] == case.get("regions", [])
    assert result.consistent == bool(case["candidates"])


def random_query(rng):
    nodes = list(range(rng.randint(2, 8)))
    directed, dated = rng.random() < 0.4, rng.random() < 0.4
    edges = random_edges(rng, len(nodes), rng.randint(1, 12), dated)
    rows = []
    for node in rng.sample(nodes, rng.randint(0, min(len(nodes), 5))):
        others = [other for other in nodes if other != node] + ["external"]
        time, infector = rng.randint(0, 9), rng.sample(others, rng.choice([1, 1, 2]))
        rows += [
            {"node": node, **row}
            for row in rng.choice(
                [
                    *[[{"time": time}]] * 4,
                    [{"time": time, "infector": infector}],
                    [{"time": time}, {"time": time + 2}],
                    [{"infector": infector}],
                    [{"status": "infected"}],
                    [{"status": "clear"}],
                    [{"status": "clear", "time": time}],
                    [{"status": "clear", "time": time}, {"time": time + 1}],
                    [{"status": "clear", "time": -1}, {"status": "infected"}],
                    [{}],
                ]
            )
        ]
    options = {
        "delay": rng.choice([0, 0, 1, 3]),
        "min_step": rng.choice([0, 1, 2]),
        "missed": rng.choice([0, 0, 1, 2, 5]),
        "as_of": rng.choice([None, rng.randint(0, 12)]),
    }
    return nodes, edges, directed, rng.sample(nodes, rng.randint(0, len(nodes))), rows, options


@pytest.mark.parametrize("seed", range(8))
def test_set_and_regions_equal_the_definition(seed):
    rng = random.Random(seed)
    for _ in range(150):
        *query, options = nodes, edges, directed, observers, rows, _ = random_query(rng)
        certain, regions = Definition(*query, **options).solve()
        result = located(network_of(edges, nodes, directed), rows, observers=observers, **options)
        assert set(result.candidates) == certain, (query, options)
        assert list(map(set, result.regions)) == regions, (query, options)


@pytest.mark.parametrize("seed", range(4))
def test_periods_of_reports_and_contacts_equal_the_definition(seed):
    rng = random.Random(seed)
    for _ in range(150):
        nodes, edges, directed, observers, rows, options = random_query(rng)
        edges = [(*edge, *(start + rng.randint(0, 4) for start in edge[2:])) for edge in edges]
        network = network_of(edges, nodes, directed)
        reports = read_reports(network, rows, strict=True)
        # A check within the period of the node's own hit is ignored, which the definition omits.
        spans = [rng.choice([0, 1, 3]) * (row["node"] not in repeated(rows)) for row in rows]
        since = reports.times.values - spans
        rows = [
            row | {"since": int(start)} if "time" in row else row
            for row, start in zip(rows, since, strict=True)
        ]
        certain, regions = Definition(nodes, edges, directed, observers, rows, **options).solve()
        result = located(network, replace(reports, since=since), observers=observers, **options)
        assert set(result.candidates) == certain, (edges, directed, observers, rows, options)
        assert list(map(set, result.regions)) == regions


@pytest.mark.parametrize("seed", range(2))
def test_the_set_despite_wrong_reports_equals_the_definition(seed):
    rng, widened = random.Random(seed), 0
    for _ in range(150):
        *query, options = nodes, edges, directed, observers, rows, _ = random_query(rng)
        trusting = Definition(*query, **options).solve()[0]
        options["wrong"] = rng.choice([1, 1, 2, 3])
        certain, _ = Definition(*query, **options).solve()
        result = located(network_of(edges, nodes, directed), rows, observers=observers, **options)
        assert set(result.candidates) == certain, (query, options)
        widened += trusting < certain < set(nodes)
    assert widened > 10


def test_hits_that_name_silent_infectors_leave_the_set_of_the_definition():
    rng, between = random.Random(0), 0
    for _ in range(300):
        nodes, directed = list(range(9)), rng.random() < 0.3
        edges = random_edges(rng, len(nodes), 13, rng.random() < 0.3)
        observers = rng.sample(nodes, 7)
        rows = [
            {"node": node, "time": rng.randint(3, 9), "infector": [rng.choice(observers[4:6])]}
            for node in observers[:4]
        ]
        options = {"missed": rng.choice([1, 2, 3]), "min_step": rng.choice([0, 1, 2])}
        query = nodes, edges, directed, observers, rows
        certain, regions = Definition(*query, **options).solve()
        result = located(network_of(edges, nodes, directed), rows, observers=observers, **options)
        assert set(result.candidates) == certain, (query, options)
        assert list(map(set, result.regions)) == regions, (query, options)
        between += 0 < len(certain) < 5
    assert between > 50


def repeated(rows):
    return Counter(row["node"] for row in rows) - Counter({row["node"] for row in rows})


def test_the_remedy_offered_is_the_smallest():
    rng, remedies = random.Random(1), set()
    for _ in range(250):
        *query, options = nodes, edges, directed, observers, rows, _ = random_query(rng)
        result = located(network_of(edges, nodes, directed), rows, observers=observers, **options)
        if result.consistent or not Definition(*query, **options).hits:
            continue
        for name, most in (("delay", 40), ("missed", 9), ("wrong", 9)):
            fits = (n for n in range(most) if Definition(*query, **options | {name: n}).solve()[0])
            offered = re.search(rf"--{name} (\d+)", " ".join(result.warnings[-2:]))
            assert (offered and int(offered[1])) == next(fits, None), (query, options)
            remedies.add((name, bool(offered)))
    assert len(remedies) == 5


def test_more_hits_than_one_batch_holds():
    rng = random.Random(2)
    nodes = list(range(260))
    edges = [(node, node + 1) for node in nodes[:-1] if rng.random() < 0.7]
    rows = [{"node": node, "time": rng.randint(0, 5)} for node in rng.sample(nodes, 170)]
    _, regions = Definition(nodes, edges, False, [], rows, min_step=1).solve()
    assert len(regions) > 64
    assert list(map(set, located(network_of(edges, nodes), rows, min_step=1).regions)) == regions


@pytest.mark.parametrize("longer", [3, 70, 149])
def test_a_hit_of_any_batch_narrows_the_set(longer):
    """Each hit names a silent infector, so that none accounts for another."""
    rng, edges, rows = random.Random(1), [(0, 1), (1, 2), (2, 3)], []
    for branch in range(150):
        way = [3, *(f"{branch}-{step}" for step in range(2 + (branch == longer)))]
        edges += list(pairwise(way))
        rows.append({"node": way[-1], "time": branch + rng.randint(0, 3), "infector": way[-2]})
    nodes = list(dict.fromkeys(node for edge in edges for node in edge))
    observers = [node for node in nodes if node not in (0, 3)]
    result = located(network_of(edges, nodes), rows, observers=observers, missed=3)
    # Only the one longer branch is too far from 0 and 1.
    assert set(result.candidates) == set(nodes) - {0, 1} - {row["node"] for row in rows}


def test_a_long_chain_behind_an_impossible_infector_hides_no_region():
    rows = [{"node": node, "time": node, "infector": node - 1} for node in range(1, 15)]
    rows += [{"node": 0, "status": "clear", "time": 99}, {"node": 16, "time": 50}]
    result = located(nx.path_graph(18), rows)
    assert [sorted(region) for region in result.regions] == [[15, 16, 17]]
    assert "No possible source can reach '1'" in result.warnings[0]


@pytest.mark.parametrize("missed", [4, 5, 7, 9, 10**9])
def test_many_missed_reports(missed):
    result = located(nx.path_graph(12), {0: 1}, observers=range(12), missed=missed)
    assert sorted(result.candidates) == list(range(min(missed + 1, 12)))


@pytest.mark.parametrize("unit", [0.1, 1 / 3, 1 / 24, 1e-7, 86_400, 3.3e9])
@pytest.mark.parametrize("start", [0, 1234])
def test_the_unit_of_time_changes_nothing(unit, start):
    rng = random.Random(3)
    for _ in range(25):
        nodes, edges, directed, observers, rows, options = random_query(rng)
        whole = located(network_of(edges, nodes, directed), rows, observers=observers, **options)
        edges = [(*edge[:2], *((start + date) * unit for date in edge[2:])) for edge in edges]
        rows = [
            row | {"time": (start + row["time"]) * unit} if "time" in row else row for row in rows
        ]
        options |= {name: options[name] * unit for name in ("delay", "min_step")}
        if options["as_of"] is not None:
            options["as_of"] = (start + options["as_of"]) * unit
        scaled = located(network_of(edges, nodes, directed), rows, observers=observers, **options)
        assert scaled.candidates == whole.candidates
