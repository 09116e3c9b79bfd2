"""The spread onward from the hits, with no source: dynamic message passing.

After Lokhov, Mézard, Ohta and Zdeborová, Physical Review E 90, 012801 (2014).
"""

import math
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Floats
from prefloc.compiling import kernel
from prefloc.localization.ranking._scene import FREE, HIT, WALL, Pace, Scene

_SURPRISE = 1e-4


class Onward(NamedTuple):
    log_likelihood: float
    hazards: Floats
    """For each hit and step, the chance that other hits' spread infects it just then."""
    shares: Floats
    """For each arc into a hit, its part of those hazards."""


@kernel
def spread_onward(scene: Scene, pace: Pace, n_hits: int) -> Onward:
    """Hits are the scene's first `n_hits` nodes. Each sends its spread from within its window."""
    n_nodes, n_arcs = len(scene.role), len(scene.heads)
    unused, pending = np.ones(n_arcs), np.zeros(n_arcs)
    tail_healthy, shares = np.ones(n_arcs), np.zeros(n_arcs)
    healthy, spared = np.ones(n_nodes), np.ones(n_nodes)
    sending = np.zeros(n_nodes, np.bool_)
    chance = np.zeros(n_nodes)
    hazards = np.zeros((n_hits, scene.end))
    pressure, named_pressure = np.zeros(n_hits), np.zeros(n_hits)

    for step in range(scene.end):
        for tail in range(n_nodes):
            if not sending[tail]:
                continue
            for arc in range(scene.indptr[tail], scene.indptr[tail + 1]):
                head, flow = scene.heads[arc], pace.rate * pending[arc]
                hazard = flow / unused[arc]
                pending[arc] -= flow
                unused[arc] -= flow
                spared[head] *= 1 - hazard
                if head < n_hits and scene.opens[head] <= step <= scene.closes[head]:
                    pressure[head] += hazard
                    if scene.allowed[arc]:
                        named_pressure[head] += hazard
                        shares[arc] += hazard
                        hazards[head, step] += hazard * (1 - hazards[head, step])

        for node in range(n_nodes):
            opens, role = scene.opens[node], scene.role[node]
            if role == HIT and opens <= step <= scene.closes[node]:
                named = named_pressure[node] / pressure[node] if pressure[node] else 0.0
                chance[node] += healthy[node] * ((1 - spared[node]) * named + pace.leak)
            healthy[node] *= spared[node]
            spared[node] = 1.0
            if role != HIT and step == min(opens, scene.end) - 1:
                chance[node] = healthy[node]
            if role == WALL or (step < opens if role == HIT else healthy[node] == 1):
                continue
            sending[node] = True
            width = scene.closes[node] - opens + 1
            for arc in range(scene.indptr[node], scene.indptr[node + 1]):
                if role == HIT:
                    now = max(1 - (step - opens + 1) / width, 0.0)
                else:
                    # Leaving out what came from the head stops the spread from echoing.
                    back = scene.reverse[arc]
                    now = healthy[node] / unused[back] if back >= 0 else healthy[node]
                    if step < opens:
                        now = 1 - (1 - now) * pace.miss * scene.missable[node]
                pending[arc] += pace.reach * max(tail_healthy[arc] - now, 0.0)
                tail_healthy[arc] = now

    total = 0.0
    for node in range(n_nodes):
        if scene.role[node] == HIT:
            later = healthy[node] if scene.closes[node] >= scene.end else 0.0
            total += math.log(chance[node] + later + _SURPRISE * pace.leak)
        elif scene.role[node] != FREE or scene.opens[node] > 0:
            missed = pace.miss * scene.missable[node] + _SURPRISE
            total += math.log(chance[node] + (1 - chance[node]) * missed)
    for arc in range(n_arcs):
        if shares[arc] > 0:
            shares[arc] /= named_pressure[scene.heads[arc]]
    return Onward(total, hazards, shares)
