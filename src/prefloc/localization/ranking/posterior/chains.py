"""Running one chain, and sharing its work out among the kinds of move."""

import math

import numpy as np

from prefloc.localization.ranking.posterior._rounds import run_rounds
from prefloc.localization.ranking.posterior.counts import Counts, emptied
from prefloc.localization.ranking.posterior.guess import Guess
from prefloc.localization.ranking.posterior.scene import Problem
from prefloc.localization.ranking.posterior.start import first_parameters, plant
from prefloc.localization.ranking.posterior.state import (
    Routine,
    new_chain,
    new_fitting,
    new_scanning,
    new_tallies,
)
from prefloc.spreading.parameters import GENERATION, MISSING, OUTSIDE
from prefloc.streams import new_stream

_SWEEPS, _EARLY_SWEEPS, _EARLY_SHARE = 2, 4, 0.2
_SLOWNESS = 0.0, 1.0, 2 / 3, 1 / 3
_FINE_HOP = 4
"""In whole steps. Shorter hops cannot be scaled by a little."""
SETTLING_ROUNDS = 18
"""For so long, a rough first state may change neither a regular law nor which reports are false."""
_WARM_ROUNDS = 4
"""The first state settles for so long before its source and its parameters may move."""


class Runner:
    """Work is counted in arcs looked at, never in seconds, so that every run is the same."""

    def __init__(self, problem: Problem, guess: Guess, seed: int, opening: Problem) -> None:
        """The chain begins as if the problem were `opening`, for which `guess` was made."""
        generator = np.random.default_rng(seed)
        slowness = 0.0 if problem.known_pace else _SLOWNESS[seed % len(_SLOWNESS)]
        self._scene = problem.scene
        self._chain = new_chain(problem.channels, new_stream(generator))
        self._later_prior = None if problem.scene.one_source else problem.prior
        first = opening.prior.without(MISSING) if self._later_prior else opening.prior
        held = first_parameters(opening, first, guess, slowness)
        self._fitting = new_fitting(first, held, problem.amounts)
        self._scanning = new_scanning(problem.channels)
        self._tallies = new_tallies(problem.channels)
        self._status = self._chain.status[0]
        self._status["start"] = problem.scene.beginning
        coarse = problem.channels.stepwise and guess.hop < _FINE_HOP
        scalable = not (len(problem.channels.opens) or coarse)
        pace = int(scalable and problem.prior.widths[GENERATION] > 0)
        self._passes, self._every = 8, {"law": 1, "weight": 1, "pace": pace, "scan": 1}
        self._early, self._dated = math.inf, len(guess.landmarks) > 0
        self._regular = guess.regular
        self._stretches = 4 * scalable
        self.run(0, 0)  # It tabulates the law.
        plant(opening, guess, slowness, self._chain, self._scanning.heap, generator)

    @property
    def rounds(self) -> int:
        return int(self._status["round"])

    @property
    def work(self) -> int:
        return int(self._status["work"])

    def take_counts(self) -> Counts:
        """Hand over what has been counted so far, and begin anew."""
        return emptied(self._tallies)

    def run(self, rounds: int, work: int) -> None:
        """Go on for so many rounds, or until so much work is done."""
        before = self._status.copy()
        if self._later_prior and self.rounds >= SETTLING_ROUNDS:
            held, prior, self._later_prior = self._fitting.held, self._later_prior, None
            freed = prior.centres != self._fitting.prior.centres
            held[freed], self._fitting = prior.centres[freed], self._fitting._replace(prior=prior)
        routine = Routine(
            _SWEEPS,
            _EARLY_SWEEPS * self._dated,
            self._early,
            not self._later_prior,
            self._stretches,
            self._passes,
            **self._every,
        )
        if self.rounds < _WARM_ROUNDS:
            rounds = min(rounds, _WARM_ROUNDS - self.rounds)
            routine = Routine(4, doubting=routine.doubting)
        if self._regular and self.rounds < SETTLING_ROUNDS:
            routine = routine._replace(law=0)
        state = self._scene, self._chain, self._fitting, self._scanning, self._tallies
        run_rounds(*state, routine, rounds, work)
        if routine.passes:
            self._share_out(
                {key: float(self._status[key] - before[key]) for key in before.dtype.names}
            )

    def _share_out(self, spent: dict[str, float]) -> None:
        rounds = spent["round"]
        times = np.sort(self._chain.nodes["time"][self._chain.cases[: self._status["n_cases"]]])
        early = max(int(_EARLY_SHARE * len(times)), 8)
        self._early = float(times[early]) if early < len(times) else math.inf
        basic = spent["work"] - sum(spent[f"{kind}_work"] for kind in [*self._every, "stretch"])
        if self._stretches:
            tries = rounds * self._stretches
            share = min(0.02 + 10 * spent["stretch_gain"] / tries, 1)
            self._stretches = math.ceil(share * basic / rounds / (spent["stretch_work"] / tries))
        scans = max(rounds / self._every["scan"], 1)
        shares = {"law": 0.5, "weight": 0.25, "pace": 0.4}
        shares["scan"] = min(0.2 + 6 * spent["scan_gain"] / scans, 2)
        for kind, share in shares.items():
            if own := spent[f"{kind}_work"]:
                each = own / max(rounds // self._every[kind], 1)
                self._every[kind] = math.ceil(each / (share * basic / rounds))
        self._passes = int(min(8 + basic / rounds / 400, 200))
        if self._scene.one_source:
            # Second introductions help the chain along, as long as it is mostly without them.
            alone, held = spent["counted"] / rounds, self._fitting.held
            step = 0.5 if alone > 0.9 else -1.5 * (alone < 0.7)
            held[OUTSIDE] = np.clip(held[OUTSIDE] + step, -25, 0)
