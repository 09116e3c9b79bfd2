"""The smallest expected set for a budget, by a population of annealed plans.

No one way to anneal suits every network, so each plan keeps the recipe that made it, and hands it
on with changes. Runs grow longer by a fixed rule, so more time only adds generations.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Flags, Floats
from prefloc.placement.auto.labels import relabel
from prefloc.placement.auto.rating import Rated, fitted
from prefloc.placement.auto.runs import HIGHEST, LOWEST, USUAL, Recipe, Run, cool, new_run
from prefloc.placement.auto.separators import partition_borders, worth_partitioning
from prefloc.placement.problem import Problem
from prefloc.placement.published.corehd import corehd_plan
from prefloc.placement.search import Search, last

SIZE = 6
ALIKE = 0.8
"""Of two plans that share this much of their observers, only the better stays."""
FIRST_PASSES, MORE_PASSES = 700, 250
GROWN = 20
"""The generation from which the population favours its best plans and recipes most."""
FRESH, MUTATION = 0.3, 0.3
"""The chances of a fresh start, and of a change to each setting. They are higher at first."""
PARTITIONED = 0.25
SCOUTS, PASSES_PER_SCOUT, FEWEST_PASSES = 4, 80, 15


class Member(NamedTuple):
    plan: Rated
    recipe: Recipe


def scout(problem: Problem, best: Rated, search: Search) -> Iterator[Rated]:
    """Find roughly how many pairs the budget leaves, by short runs that each aim far lower."""
    stages: Iterable[Search] = search.runs([PASSES_PER_SCOUT] * SCOUTS)
    if SCOUTS * FEWEST_PASSES <= search.passes_per_chain < SCOUTS * PASSES_PER_SCOUT:
        stages = search.split_evenly(SCOUTS)
    for stage in stages:
        if not stage.affords(FEWEST_PASSES):
            continue
        ceilings = np.geomspace(0.7, 0.4, search.chains) * best.pairs
        runs = [new_run(problem, best.observers, USUAL, aim, stage) for aim in ceilings]
        plans = _annealed(problem, runs, best, stage)
        yield (best := min(best, *plans, key=lambda plan: plan.expected_set))


def evolve(problem: Problem, start: Rated, search: Search) -> Iterator[Rated]:
    """Yield the best plan after each generation."""
    members = [Member(start, USUAL)]
    for generation, stage in enumerate(search.runs(count(FIRST_PASSES, MORE_PASSES))):
        if not stage.affords(FEWEST_PASSES):
            return
        runs = [_offspring(problem, members, generation, stage) for _ in range(stage.chains)]
        for run, plan in zip(runs, _annealed(problem, runs, members[0].plan, stage), strict=True):
            best = members[0]
            members = _admit(members, Member(plan, run.recipe))
            child = crossover(problem, best.plan.observers, plan.observers)
            crossed = fitted(problem, child, search.halt)
            if crossed.expected_set < members[0].plan.expected_set:
                members = _admit(members, Member(crossed, members[0].recipe))
        yield members[0].plan


def _annealed(problem: Problem, runs: list[Run], best: Rated, search: Search) -> list[Rated]:
    status = f"annealing, expected set {best.expected_set:,.1f}"
    runs = last(cool(problem, runs, search, status), runs)
    return [fitted(problem, run.result, search.halt) for run in runs]


def _admit(members: list[Member], new: Member) -> list[Member]:
    def alike(member: Member) -> bool:
        return bool((member.plan.observers & new.plan.observers).sum() >= ALIKE * new.plan.count)

    if any(alike(old) and old.plan.expected_set < new.plan.expected_set for old in members):
        return members
    others = [member for member in members if not alike(member)]
    return sorted([new, *others], key=lambda member: member.plan.expected_set)[:SIZE]


def _offspring(problem: Problem, members: list[Member], generation: int, search: Search) -> Run:
    """A member to anneal again, or a fresh start. The first generation may be the only one."""
    random, age = search.generator, min(generation / GROWN, 1)
    parent = members[int(len(members) * random.random() ** (1 + 4 * age))]
    drawn = np.exp(random.uniform(np.log(LOWEST), np.log(HIGHEST)))
    changed = random.random(len(drawn)) < max(MUTATION, 1 - 2 * age) * (age > 0)
    recipe = Recipe(*np.where(changed, drawn, parent.recipe).tolist())
    start = parent.plan.observers
    if age and random.random() < max(FRESH, 1 - 1.5 * age):
        cap = max(round(parent.plan.largest_cell * math.exp(random.uniform(-1, 0.2))), 1)
        capped = replace(problem, max_cell=cap)
        spatial = random.random() < PARTITIONED and worth_partitioning(capped)
        start = (partition_borders if spatial else corehd_plan)(capped, search)
    return new_run(problem, start, recipe, recipe.ceiling * members[0].plan.pairs, search)


def crossover(problem: Problem, first: Flags, second: Flags) -> Flags:
    """One of two plans within each region that their common observers enclose.

    Each region starts with the cheaper. The rest of the allowance goes where it saves most pairs.
    """
    region, label, sizes = np.zeros((3, len(first)), np.int32)
    count = relabel(*problem.links, first & second, region, sizes)
    inside = region >= 0

    def by_region(plan: Flags) -> Floats:
        relabel(*problem.links, plan, label, sizes)
        tallies = problem.prices * plan, np.where(plan, 0, sizes[label])
        return np.array([np.bincount(region[inside], each[inside], count) for each in tallies])

    dearer, worse = by_region(second) - by_region(first)
    takes_second = (dearer < 0) | ((dearer == 0) & (worse < 0))
    left = (problem.allowance or 0) - problem.spent(first) - dearer[takes_second].sum()
    trades = np.flatnonzero(dearer * worse < 0)
    trades = trades[np.argsort(worse[trades] / dearer[trades], kind="stable")]
    takes_second[trades[np.cumsum(np.abs(dearer[trades])) <= left]] ^= True
    return np.where(np.append(takes_second, False)[region], second, first)
