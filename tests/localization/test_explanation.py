import networkx as nx
import pytest

import prefloc

PATH, OBSERVERS = nx.path_graph(30), range(2, 30, 3)


def words(result):
    return " ".join([*result.assumptions, *result.explanation, *result.warnings])


def test_a_clean_query_has_no_warning_and_states_its_assumptions():
    result = prefloc.locate(
        PATH, {14: "2024-03-05"}, observers=OBSERVERS, min_step="6h", delay=1, as_of="2024-03-09"
    )
    assert result.warnings == []
    for phrase in ("at most 1 day", "at least 6h", "No report was missed", "'14' at 2024-03-05"):
        assert phrase in words(result)


def test_a_delay_that_keeps_the_set_wide_is_named_with_its_remedy():
    result = prefloc.locate(PATH, {14: 5}, observers=OBSERVERS, delay=2)
    assert len(result.candidates) == 30
    assert "--delay 2 keeps the set wide. With no delay it would have 5 nodes" in words(result)
    assert "until --as-of 7, it would have 5 nodes" in words(result)


def test_missed_reports_that_keep_the_set_wide_are_named():
    result = prefloc.locate(PATH, {14: 5}, observers=OBSERVERS, missed=3)
    assert "With --missed 1 it would have 11 nodes, not 23" in words(result)


def test_a_conflict_names_the_hits_and_the_remedies():
    result = prefloc.locate(PATH, {2: "2024-03-01", 8: "2024-03-04"}, observers=OBSERVERS)
    assert "'2' at 2024-03-01; '8' at 2024-03-04" in words(result)
    assert "fit with --delay 1d, or with --missed 1" in words(result)


def test_an_infector_that_is_no_neighbour_adds_a_link_for_this_query():
    network = prefloc.read_network(PATH)
    result = prefloc.locate(network, [{"node": 14, "time": 5, "infector": 0}], observers=OBSERVERS)
    assert sorted(result.candidates) == [0, 1]
    assert "0 -> 14" in result.warnings[0]
    assert len(prefloc.locate(network, {14: 5}, observers=OBSERVERS).candidates) == 5


@pytest.mark.parametrize(
    ("reports", "options", "phrase"),
    [
        ({14: 5}, {"as_of": 3}, "Some hits come after --as-of"),
        ({14: "2024-03-05"}, {"min_step": "2h"}, "Add --delay 1"),
        ({14: 5}, {"bound": "paper", "delay": 1}, "ignores --delay"),
    ],
)
def test_cautions(reports, options, phrase):
    assert phrase in prefloc.locate(PATH, reports, observers=OBSERVERS, **options).warnings[0]


@pytest.mark.parametrize(
    "options",
    [
        {"delay": -1},
        {"missed": 0.1},
        {"min_step": "6h"},
        {"bound": "x"},
        {"ranker": "x"},
        {"as_of": "x"},
    ],
)
def test_bad_options(options):
    with pytest.raises(prefloc.InputError, match=next(iter(options)).replace("_", "-")):
        prefloc.locate(PATH, {14: 5}, **options)
