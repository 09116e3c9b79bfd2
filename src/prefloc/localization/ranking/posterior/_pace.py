"""Changing the generation time and the unseen cases' times together.

Where most cases are unseen, each holds the other in place, and apart they would only creep.
"""

import math

from prefloc.compiling import lean_kernel, step_kernel
from prefloc.localization.ranking.posterior._census import list_cases
from prefloc.localization.ranking.posterior._fitting import LAW_WORK, shift
from prefloc.localization.ranking.posterior._terms import (
    accepts,
    from_outside,
    report_chance,
    spared_from_outside,
)
from prefloc.localization.ranking.posterior.state import Chain, Fitting, Scanning, Scene
from prefloc.spreading.law import exposure
from prefloc.spreading.parameters import GENERATION, set_law
from prefloc.streams import below, normal, uniform

_TRIES = 3


@lean_kernel
def change_pace(scene: Scene, chain: Chain, fitting: Fitting, scanning: Scanning) -> None:
    """Scale time about the end, or about a hit. The cases must be listed, and stay so."""
    nodes, cases = chain.nodes, chain.cases[: chain.status[0].n_cases]
    fit, stale = _fit(scene, chain), False
    for _ in range(_TRIES):
        anchor = min(
            scene.sites[scene.hits[below(chain.stream, len(scene.hits))]].latest, scene.end
        )
        anchor = anchor if uniform(chain.stream) < 0.5 else scene.end
        step = normal(chain.stream) * uniform(chain.stream) / math.sqrt(len(scene.hits) + 1)
        scale, moved, inside = math.exp(step), 0, True
        for node in cases:
            time = scanning.trials[node].time = nodes[node].time
            if _is_loose(scene, node):
                time = nodes[node].time = anchor + (time - anchor) * scale
                moved, inside = moved + 1, inside and chain.status[0].start <= time < scene.end
        change, new_fit = shift(chain, fitting, GENERATION, step) + moved * step, -math.inf
        if inside:
            set_law(chain.law, chain.values)
            list_cases(scene, chain)
            new_fit, stale = _fit(scene, chain), True
        if accepts(chain, change + new_fit - fit):
            fit, stale = new_fit, False
        else:
            shift(chain, fitting, GENERATION, -step)
            for node in cases:
                nodes[node].time = scanning.trials[node].time
    if stale:
        set_law(chain.law, chain.values)
        list_cases(scene, chain)


@step_kernel
def _is_loose(scene: Scene, node: int) -> bool:
    site = scene.sites[node]
    return bool(site.latest - site.earliest > 2 * site.stride)


@lean_kernel
def _fit(scene: Scene, chain: Chain) -> float:
    """The log of every factor that holds a time."""
    nodes, channels, fit, product = chain.nodes, chain.channels, 0.0, 1.0
    for node in chain.cases[: chain.status[0].n_cases]:
        own = nodes[node]
        product *= report_chance(scene, chain, node, own.time)
        product *= own.force + from_outside(scene, chain, node)
        if not 1e-100 < product < 1e100:
            fit, product = fit + math.log(product), 1.0
        fit += spared_from_outside(scene, chain, node, own.time, math.inf)
        for arc in range(channels.indptr[node], channels.indptr[node + 1]):
            until = min(nodes[channels.heads[arc]].time, scene.end)
            fit -= exposure(channels, chain.law, arc, own.time, until)
        chain.status[0].work += 3 + (channels.indptr[node + 1] - channels.indptr[node]) // 2
    chain.status[0].work += LAW_WORK
    return fit + math.log(product)
