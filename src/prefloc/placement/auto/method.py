"""The default method."""

from collections.abc import Iterator

from prefloc.arrays import Ints
from prefloc.placement.auto.labels import anneal_labels
from prefloc.placement.problem import Problem, numbers
from prefloc.placement.published.corehd import decycle
from prefloc.placement.published.decycling import as_order, plan_from_forest, working_cap
from prefloc.placement.search import Search
from prefloc.streams import new_stream


def auto(problem: Problem, search: Search) -> Iterator[Ints]:
    cap = working_cap(problem)
    best = plan_from_forest(problem, decycle(problem, problem.kept, search.generator), cap)
    observers, stream = best.copy(), new_stream(search.generator)
    epoch = 2 * problem.size
    for done, work in search.slices(2000 * problem.size, epoch):
        search.report(done, f"{best.sum():,} observers")
        constraints = problem.kept, problem.excluded
        heat = 0.5 - 0.4 * done
        anneal_labels(
            *problem.links, *constraints, observers, best, cap, heat, work // epoch, epoch, stream
        )
        if problem.max_cell:
            yield numbers(best)
    yield as_order(problem, best)
