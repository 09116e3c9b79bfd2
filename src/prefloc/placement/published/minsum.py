"""Min-Sum decycling, tree breaking and reverse greedy (Braunstein et al. 2016).

Each node gets a time: 0 if it is removed, or else the step at which it falls away as a leaf. Times
describe a forest if no node that stays has two neighbours at its own time or later. Min-Sum message
passing looks for the fewest zeros, and reinforcement drives it to one answer.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from prefloc.arrays import Flags, Ints
from prefloc.compiling import kernel
from prefloc.network.graph import Adjacency
from prefloc.placement.problem import Problem
from prefloc.placement.published.corehd import decycle
from prefloc.placement.published.decycling import (
    as_order,
    induced,
    opposite_edges,
    plan_from_forest,
    two_core,
)
from prefloc.placement.search import Search

Costs = NDArray[np.float32]

HORIZON, LEAST_HORIZON = 20, 4
MESSAGE_BYTES = 2**30
"""The horizon shrinks on a large network, so that the messages fit in this."""
SWEEPS = 500
SETTLED_SWEEPS = 30
NOISE = 1e-3
FORBIDDEN = 1e4
NODES_PER_CALL = 20_000


def min_sum(problem: Problem, search: Search) -> Iterator[Ints]:
    core = ~two_core(*problem.links, problem.kept)[0]
    removed = problem.kept.copy()
    removed[core] = _choose_removals(induced(problem.links, core), problem.excluded[core], search)
    # Messages that have not settled can leave a few cycles.
    removed = decycle(problem, removed & ~problem.excluded, search.generator)
    yield as_order(problem, plan_from_forest(problem, removed, search.halt), search.halt)


def _choose_removals(links: Adjacency, excluded: Flags, search: Search) -> Flags:
    n_nodes, n_entries = len(excluded), len(links.indices)
    n_times = 1 + min(max(MESSAGE_BYTES // (8 * n_entries + 1), LEAST_HORIZON), HORIZON)
    costs = NOISE * search.generator.random((n_nodes, n_times), np.float32)
    costs[:, 0] += np.where(excluded, FORBIDDEN, 1)
    beliefs, messages = costs.copy(), np.zeros((n_entries, 2, n_times), np.float32)
    opposite = opposite_edges(*links)

    removed, unchanged = np.zeros(n_nodes, np.bool_), 0
    for done in search.repeats(SWEEPS):
        search.report(done, "Min-Sum")
        nodes = search.generator.permutation(n_nodes).astype(np.int32)
        for first in range(0, n_nodes, NODES_PER_CALL):
            if not search.halted:
                batch = nodes[first : first + NODES_PER_CALL]
                update(*links, opposite, batch, costs, done, messages, beliefs)
        before, removed = removed, beliefs.argmin(axis=1) == 0
        unchanged = unchanged + 1 if np.array_equal(before, removed) else 0
        if unchanged >= SETTLED_SWEEPS and (removed.any() or not n_nodes):
            break
    return removed


@kernel
def update(
    indptr: Ints,
    indices: Ints,
    opposite: Ints,
    nodes: Ints,
    costs: Costs,
    reinforcement: float,
    messages: Costs,
    beliefs: Costs,
) -> None:
    """Send the messages of `nodes`, and renew their beliefs: the least cost of each time.

    For each time of its receiver, a message holds the least cost of the sender's side if the
    sender goes earlier (row 0) and if it goes no earlier (row 1). For time 0 both are the least
    cost of all. Messages lie in the receiver's row.
    """
    n_times = costs.shape[1]
    total, extra, next_extra = np.zeros(n_times), np.zeros(n_times), np.zeros(n_times)
    all_earlier, one_later = np.zeros(n_times), np.zeros(n_times)
    for node in nodes:
        for time in range(n_times):
            total[time] = costs[node, time] + reinforcement * beliefs[node, time]
            extra[time] = next_extra[time] = 0.0
        for edge in range(indptr[node], indptr[node + 1]):
            for time in range(n_times):
                total[time] += messages[edge, 0, time]
                change = messages[edge, 1, time] - messages[edge, 0, time]
                next_extra[time] = min(next_extra[time], max(extra[time], change))
                extra[time] = min(extra[time], change)
        least = np.inf
        for time in range(n_times):
            least = min(least, total[time] + extra[time])
        for time in range(n_times):
            beliefs[node, time] = min(total[time] + extra[time] - least, FORBIDDEN)

        for edge in range(indptr[node], indptr[node + 1]):
            least = np.inf
            for time in range(n_times):
                change = messages[edge, 1, time] - messages[edge, 0, time]
                others = next_extra[time] if change == extra[time] else extra[time]
                all_earlier[time] = total[time] - messages[edge, 0, time]
                one_later[time] = all_earlier[time] + others
                least = min(least, one_later[time])
            reply, earlier, later = opposite[edge], np.inf, np.inf
            messages[reply, 0, 0] = messages[reply, 1, 0] = 0.0
            for time in range(1, n_times):
                earlier = min(earlier, all_earlier[time - 1])
                messages[reply, 0, time] = min(earlier - least, FORBIDDEN)
            for time in range(n_times - 1, 0, -1):
                messages[reply, 1, time] = min(min(later, all_earlier[time]) - least, FORBIDDEN)
                later = min(later, one_later[time])
