"""Inferring how fast the outbreak spreads, from how the later hits follow the earlier ones."""

import math
from dataclasses import dataclass

from prefloc.localization.ranking._onward import Onward, spread_onward
from prefloc.localization.ranking._scene import Pace, Scene
from prefloc.localization.ranking.staging import Stage

_REACHES = (0.98, 0.88, 0.72, 0.53, 0.33, 0.15)
_RATES = (0.97, 0.78, 0.55, 0.35, 0.2, 0.11, 0.06, 0.03)
_USUAL = (2, 3)
_LEAK = 3e-5
_MISS = 0.1
_MOST_STEPS = 200
_MOST_ARC_STEPS = 25_000_000
_TRUST = 0.5
"""Neighbouring observers' reports are not independent, so their product says too much."""


@dataclass(frozen=True)
class Fit:
    scene: Scene
    pace: Pace
    onward: Onward
    parts: int
    log_weight: float


def plausible_paces(stage: Stage, missed: bool) -> list[Fit]:
    """The paces tried on the way to the likeliest, best first.

    Climbs a grid of reach and rate, then halves the step and climbs again while that helps.
    """
    fits: dict[tuple[int, int, int], Fit] = {}
    work = 0

    def weight(parts: int, reach: int, rate: int) -> float:
        nonlocal work
        if (parts, reach, rate) not in fits:
            on_grid = 0 <= reach < len(_REACHES) and 0 <= rate < len(_RATES)
            if not on_grid or work > _MOST_ARC_STEPS:
                return -math.inf
            scene = stage.subdivided(parts)
            work += len(scene.heads) * scene.end
            pace = Pace(_REACHES[reach], _RATES[rate], _LEAK / parts, _MISS * missed)
            onward = spread_onward(scene, pace, stage.n_hits)
            prior = -math.log(parts) - ((reach - _USUAL[0]) ** 2 + (rate - _USUAL[1]) ** 2) / 10
            log_weight = _TRUST * onward.log_likelihood + prior
            fits[parts, reach, rate] = Fit(scene, pace, onward, parts, log_weight)
        return fits[parts, reach, rate].log_weight

    def climb(parts: int, at: tuple[int, int]) -> tuple[int, int]:
        # Reach and rate trade off along a ridge, hence the two diagonal moves.
        for up, along in ((0, -1), (0, 1), (-1, 0), (1, 0), (-1, 1), (1, -1)):
            if weight(parts, *at) < weight(parts, at[0] + up, at[1] + along):
                return climb(parts, (at[0] + up, at[1] + along))
        return at

    parts, best = 1, climb(1, _USUAL)
    while 2 * parts * stage.scene.end <= _MOST_STEPS:
        finer = climb(2 * parts, (best[0], min(best[1] + 1, len(_RATES) - 1)))
        if weight(2 * parts, *finer) <= weight(parts, *best):
            break
        parts, best = 2 * parts, finer
    return sorted(fits.values(), key=lambda fit: -fit.log_weight)
