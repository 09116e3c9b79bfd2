"""The default ranker: each candidate's chance under the model of spread."""

import numpy as np

from prefloc.arrays import Floats, Ints
from prefloc.localization.ranking.posterior.scene import Problem, pose
from prefloc.localization.ranking.posterior.solve import Solution, solve
from prefloc.localization.ranking.posterior.steps import stepwise_sources
from prefloc.localization.ranking.search import Ranker, Search

UNSETTLED = (
    "The ranking has not settled, so the likely set is wider and leans on a rougher estimate. "
    "A higher --effort may narrow it."
)
_FEWEST_HITS = 10
_MOST_HITS = 100
_BY_NEARNESS = 0.02
"""Orders the nodes of a region that no chain has seen as an introduction."""


def posterior_chances(search: Search, generator: np.random.Generator) -> Floats:
    settings, candidates = search.settings, search.candidates
    if search.first_hit is None:
        return np.ones(len(candidates)) if settings.prior is None else settings.prior[candidates]
    stepping = stepwise_sources(search.evidence, candidates, settings.generation_time)
    sources = stepping if len(stepping) else candidates
    # Among few candidates, the first few hits say nearly all that there is to say.
    most_hits = min(_FEWEST_HITS + len(sources) / 4, _MOST_HITS) * settings.effort**0.5
    problem = pose(search.evidence, settings, sources, most_hits, stepwise=len(stepping) > 0)
    solution = solve(problem, settings)
    search.caveats.extend([UNSETTLED] * (not solution.settled))
    chances, others = solution.sources[candidates], ~np.isin(candidates, sources)
    if others.any():
        # They need the exception to a rule that every hit has kept: Laplace's rule of succession.
        odds = 1 / (len(search.dated_hits) + 1)
        odds *= problem.beforehand[candidates[others]].mean() / problem.beforehand[sources].mean()
        chances[others] = odds * _nearness(search, problem, candidates[others])
    return chances


def among_introductions(solution: Solution) -> Ranker:
    """Ranks a region by a solution that allows for several sources."""

    def chances(search: Search, generator: np.random.Generator) -> Floats:
        nodes = search.candidates
        near = _nearness(search, solution.problem, nodes)
        return np.asarray(solution.nodes["introduced"][nodes] + _BY_NEARNESS * near)

    return chances


def _nearness(search: Search, problem: Problem, nodes: Ints) -> Floats:
    near = problem.beforehand[nodes] / (2.0 + search.approach.hops[nodes]) ** 3
    return np.asarray(near / near.sum())
