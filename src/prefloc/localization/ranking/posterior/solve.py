"""Running chains side by side, for twice as long each time, until they agree."""

import math
from dataclasses import dataclass, replace

import numpy as np

from prefloc.arrays import Floats, Ints, Longs, Records
from prefloc.localization.ranking.posterior.chains import SETTLING_ROUNDS, Runner
from prefloc.localization.ranking.posterior.counts import Counts, node_sums
from prefloc.localization.ranking.posterior.guess import Guess, first_guess
from prefloc.localization.ranking.posterior.pooling import draws_worth, stacked
from prefloc.localization.ranking.posterior.scene import Problem
from prefloc.localization.ranking.posterior.start import at_pace
from prefloc.localization.ranking.posterior.state import TALLY
from prefloc.localization.ranking.posterior.symmetry import kinds_of, levelled
from prefloc.localization.ranking.settings import Settings
from prefloc.workers import Workers

_CHAINS = 4
_WORK = 100_000_000
"""For all chains together, at an effort of 1. It takes about a second of one core."""
_SLICE = 20_000_000
"""The most work between two looks at Ctrl-C."""
_FIRST_ROUNDS = 6
_LEAST_ROUNDS = 24
_ENOUGH_DRAWS = 10
"""For one clear source. It grows as the root of the number of plausible ones."""
_SETTLED_DRAWS = 4

Stage = list[Counts]
"""What each chain counted between two stops."""


@dataclass(frozen=True, eq=False)
class Solution:
    problem: Problem
    guess: Guess
    sources: Floats
    """Each node's chance of being the source."""
    draws: float
    """How many independent draws the chains are worth. The first guess counts as one more."""
    nodes: Records
    """The means of `TALLY`."""
    arcs: Floats
    """Each arc's chance of being the one that infected its head."""
    starts: list[Floats]
    """Each chain's draws of the source's time, if it has any."""

    @property
    def settled(self) -> bool:
        return self.draws >= _SETTLED_DRAWS


def solve(problem: Problem, settings: Settings, fitting: Ints | None = None) -> Solution:
    """`fitting` are the sources that fit every record, for a problem that may doubt some."""
    guess = first_guess(problem)
    problem = at_pace(problem, guess)
    openings = [(problem, guess)]
    if fitting is not None and len(fitting):
        # A chain drops a false record far more readily than it takes up a true one, so one in four
        # begins by trusting them all.
        trusting = problem.trusting(fitting)
        openings = [*openings * 3, (trusting, first_guess(trusting))]
        guess = replace(guess, chances=np.mean([each.chances for _, each in openings], axis=0))
    kinds, care = kinds_of(problem, guess.nearness), math.sqrt(settings.effort)
    n_chains = _CHAINS * max(round(math.sqrt(care)), 1)
    budget = _WORK * settings.effort / n_chains
    with Workers(threads=settings.threads) as workers:
        runners = list(workers.map(_new_runner, (problem, openings), range(n_chains)))
        stages: list[Stage] = []
        rounds, allowed = _FIRST_ROUNDS, budget / 8
        while True:
            while busy := [one for one in runners if one.rounds < rounds and one.work < allowed]:
                list(workers.map(_advance, (rounds, allowed), busy))
                if settings.progress:
                    settings.progress(
                        min(min(one.work for one in runners) / budget, 1.0), "sampling"
                    )
            # The last two stages hold three quarters of the run. The rest is its burn-in.
            stages = [*stages[-1:], [runner.take_counts() for runner in runners]]
            firsts = _shares(problem, stages, "first", kinds)
            if allowed >= budget or _enough(problem, guess, firsts, rounds, care):
                return _pooled(problem, guess, stages, firsts, kinds)
            spent = max(runner.work for runner in runners)
            rounds, allowed = 2 * max(runner.rounds for runner in runners), 3 * spent
            if allowed >= budget:
                rounds, allowed = 10**9, budget


def _enough(problem: Problem, guess: Guess, firsts: Floats, rounds: int, care: float) -> bool:
    # A low effort shortens the budget. It makes no run that is too short count as settled.
    care = max(care, 1)
    if problem.candidates is None:
        # Faults come and go slowly, and the cases' chances are wanted as well as the source's.
        care *= 4
    # What is counted must come after the rounds in which a regular law is held fixed.
    if rounds < max(_LEAST_ROUNDS * care, 4 * SETTLING_ROUNDS * guess.regular) or not len(firsts):
        return False
    plausible = 1 / np.sum(firsts.mean(axis=0) ** 2)
    return bool(draws_worth(firsts) > _ENOUGH_DRAWS * care * math.sqrt(plausible))


def _new_runner(given: tuple[Problem, list[tuple[Problem, Guess]]], seed: int) -> Runner:
    problem, openings = given
    opening, guess = openings[seed % len(openings)]
    return Runner(problem, guess, seed, opening)


def _advance(limits: tuple[int, float], runner: Runner) -> None:
    rounds, work = limits[0], min(limits[1], runner.work + _SLICE)
    while runner.rounds < rounds and runner.work < work:
        runner.run(
            min(rounds - runner.rounds, max(runner.rounds // 4, 8)), int(work - runner.work) + 1
        )


def _shares(
    problem: Problem, stages: list[Stage], name: str, kinds: Longs, weights: Floats | float = 1.0
) -> Floats:
    """One tally as shares among the possible sources, with a row for each chain that has any."""
    counts = np.array([node_sums(own, name, len(kinds)) for own in zip(*stages, strict=True)])
    if problem.candidates is not None:
        counts *= np.bincount(problem.candidates, minlength=len(kinds))
    rows = [levelled(row / row.sum(), kinds) for row in counts * weights if row.any()]
    return np.reshape(rows, (len(rows), len(kinds)))


def _pooled(
    problem: Problem, guess: Guess, stages: list[Stage], firsts: Floats, kinds: Longs
) -> Solution:
    parts = [counts for stage in stages for counts in stage]
    total, nodes = max(sum(part.states for part in parts), 1), np.zeros(len(kinds), TALLY)
    for name in TALLY.names or ():
        nodes[name] = levelled(node_sums(parts, name, len(kinds)), kinds) / total
    rough, draws = levelled(guess.chances, kinds), draws_worth(firsts)
    earlies = _shares(problem, stages, "early", kinds, problem.beforehand)
    if len(problem.channels.opens):
        # The guess knows nothing of the contacts' dates, so it counts only as one chain more.
        rough = (earlies.sum(axis=0) + rough) / (len(earlies) + 1)
    sources = stacked(firsts, earlies, rough, draws)
    arcs = np.zeros(len(problem.channels.heads))
    for part in parts:
        arcs[part.arcs] += part.uses
    starts = [np.concatenate([part.starts for part in own]) for own in zip(*stages, strict=True)]
    starts = [own for own in starts if len(own)]
    return Solution(problem, guess, sources, draws, nodes, arcs / total, starts)
