"""Moves of one node's time. Who infected it is summed out."""

import math

from prefloc.compiling import lean_kernel, step_kernel
from prefloc.localization.ranking.posterior._terms import (
    accepts,
    exposure_of,
    first_arrival,
    force_on,
    from_outside,
    is_last_hit,
    onward_change,
    report_chance,
    set_time,
    spared_from_outside,
)
from prefloc.localization.ranking.posterior.state import BLOCK_BITS, Chain, Scene
from prefloc.spreading.parameters import GENERATION, WRONG
from prefloc.streams import uniform

_REDRAW, _NUDGE, _DOUBT = range(3)


@lean_kernel
def sweep(scene: Scene, chain: Chain, turn: int, limit: float) -> None:
    """Try one move on each node that is infected or next to one, unless it stays past `limit`."""
    for block in range(len(chain.busy)):
        if chain.busy[block]:
            last = min((block + 1) << BLOCK_BITS, len(chain.nodes))
            for node in range(block << BLOCK_BITS, last):
                if chain.nodes[node].pressed:
                    _move(scene, chain, node, turn % 2, limit)
            chain.status[0].work += 4
    chain.status[0].work += len(chain.busy) // 8


@lean_kernel
def doubt_hits(scene: Scene, chain: Chain) -> None:
    """Try to move each hit out of its window, or back into it."""
    if chain.values[WRONG] > 0:
        for hit in scene.hits:
            _move(scene, chain, hit, _DOUBT, math.inf)


@lean_kernel
def _move(scene: Scene, chain: Chain, node: int, kind: int, limit: float) -> None:
    site, own = scene.sites[node], chain.nodes[node]
    old, is_hit = own.time, scene.reports[node].by < math.inf
    late = old >= limit and limit < math.inf
    if late and (is_hit or kind != _REDRAW):
        return
    in_window = is_hit and site.earliest <= old < site.latest
    reach = site.stride * chain.values[GENERATION]
    width = site.latest - site.earliest

    # A drawn time is proposed with the neighbours' hazard. Any other has `density`.
    density, drawn_old, drawn_new = 1.0, False, False
    if kind == _REDRAW:
        if in_window and width < 0.05 * reach:
            return
        since, until = (site.earliest, site.latest) if in_window else (-math.inf, scene.end)
        new = first_arrival(
            scene, chain, node, since, min(until, limit) if late else until, in_window
        )
        drawn_old = drawn_new = True
    elif kind == _NUDGE:
        if old == math.inf:
            return
        scale = uniform(chain.stream)
        reach = min(reach, width) if in_window else reach
        new = old + 2 * reach * (0.1 + scale * scale) * (uniform(chain.stream) - 0.5)
    elif in_window:
        new = first_arrival(scene, chain, node, -math.inf, scene.end, not in_window)
        density, drawn_new = 1 / width, True
    else:
        new = site.earliest + width * uniform(chain.stream)
        density, drawn_old = 1 / width, True

    if new == old or new < chain.status[0].start or scene.end <= new < math.inf:
        return
    if new >= limit and limit < math.inf and (late or is_hit or kind != _REDRAW):
        return
    if new == math.inf and is_last_hit(scene, chain, node):
        return
    if is_hit and (site.earliest <= new < site.latest) != (in_window != (kind == _DOUBT)):
        return
    ratio = report_chance(scene, chain, node, new) / report_chance(scene, chain, node, old)
    if not ratio > 0:
        return
    outside = from_outside(scene, chain, node)
    plain = credited = 0.0
    if new < math.inf:
        plain, credited = force_on(scene, chain, node, new)
        ratio *= (credited + outside) / (plain if drawn_new else density)
    if old < math.inf:
        ratio *= (_plain_force(scene, chain, node) if drawn_old else density) / (
            own.force + outside
        )
    if not 0 < ratio < math.inf:
        return
    change = math.log(ratio) - spared_from_outside(scene, chain, node, old, new)
    if not (drawn_old and drawn_new):
        since, until = -math.inf if drawn_old else old, -math.inf if drawn_new else new
        change -= exposure_of(scene, chain, node, since, until)
    if accepts(chain, change + onward_change(scene, chain, node, new)):
        set_time(scene, chain, node, new, credited)


@step_kernel
def _plain_force(scene: Scene, chain: Chain, node: int) -> float:
    own = chain.nodes[node]
    return force_on(scene, chain, node, own.time)[0] if len(scene.denied) else float(own.force)
