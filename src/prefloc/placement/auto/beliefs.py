"""Decycling by belief propagation and decimation (Zhou 2013; Mugisha and Zhou 2016).

In Zhou's model a node is removed, or is a root, or takes one neighbour as its parent. Such states
are forests, but for at most one cycle in each component.
"""

import math

import numpy as np

from prefloc.arrays import Flags, Floats, Ints
from prefloc.compiling import kernel
from prefloc.placement.problem import Problem, numbers
from prefloc.placement.published.corehd import decycle
from prefloc.placement.published.decycling import opposite_edges, plan_from_forest, two_core
from prefloc.placement.search import Search

REWARD = math.exp(12)
"""The weight of a node that stays, against 1 for one that is removed."""
MOST_STEPS = 500
SWEEPS, FIRST_SWEEPS = 2, 6
PASSES_PER_STEP = 8


def belief_plan(problem: Problem, search: Search) -> Flags:
    """Remove, step by step, the nodes most likely to be removed. More budget makes finer steps."""
    links, removed = problem.links, problem.kept.copy()
    expected = int(decycle(problem, removed, search.generator).sum())
    opposite = opposite_edges(*links)
    messages, belief = np.ones((len(opposite), 2)), np.zeros(problem.n_nodes)
    sweeps = FIRST_SWEEPS
    for done in search.repeats(search.usual_passes / PASSES_PER_STEP):
        search.report(done, "breaking cycles")
        outside, _ = two_core(*links, removed)
        core = numbers(~outside)
        for _ in range(sweeps):
            if not search.halted:
                propagate(*links, opposite, outside, core, messages, belief)
        sweeps = SWEEPS
        core = core[problem.free[core]]
        if not len(core):
            break
        due = max(int(done * expected - removed.sum()), expected // MOST_STEPS, 1)
        # A small core is spent quickly, so it is taken apart in small steps.
        count = min(due, len(core) // 20 + 1)
        removed[core[np.argsort(-belief[core], kind="stable")[:count]]] = True
    return plan_from_forest(problem, decycle(problem, removed, search.generator), search.halt)


@kernel
def propagate(
    indptr: Ints,
    indices: Ints,
    opposite: Ints,
    outside: Flags,
    core: Ints,
    messages: Floats,
    belief: Floats,
) -> None:
    """One sweep over `core`, which leaves each node's chance of being removed in `belief`.

    A message lies in its receiver's row. It holds the chance that the sender needs no parent, and
    the weight of the sender as a parent relative to that chance.
    """
    for node in core:
        as_root, choices = REWARD, 1.0
        for edge in range(indptr[node], indptr[node + 1]):
            if not outside[indices[edge]]:
                as_root *= messages[edge, 0]
                choices += messages[edge, 1]
        belief[node] = 1 / (1 + as_root * choices)
        for edge in range(indptr[node], indptr[node + 1]):
            if not outside[indices[edge]]:
                root = as_root / messages[edge, 0]
                present = root * max(choices - messages[edge, 1], 1.0)
                messages[opposite[edge], 0] = (1 + root) / (1 + present)
                messages[opposite[edge], 1] = present / (1 + root)
