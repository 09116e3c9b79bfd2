"""Moves of the introductions: along one arc, into being and out of it. They need `labelled`."""

import math

from prefloc.compiling import lean_kernel
from prefloc.localization.ranking.posterior._terms import (
    accepts,
    credit,
    entering,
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
from prefloc.localization.ranking.posterior.state import Chain, Scene
from prefloc.spreading.law import (
    BINS,
    HAZARD,
    SO_FAR,
    age_at,
    age_zero,
    bin_of,
    footing,
    force,
    integral,
    pace_of,
    weight_of,
)
from prefloc.streams import below, uniform


@lean_kernel
def pass_root(scene: Scene, chain: Chain) -> None:
    """Let a neighbour come before an introduction, or let its first case take its place."""
    roots, slot = chain.roots, below(chain.stream, chain.status[0].n_roots)
    roots[0], roots[slot] = roots[slot], roots[0]
    root, nodes, channels = roots[0] + 0, chain.nodes, chain.channels
    backwards = uniform(chain.stream) < 0.5
    chain.status[0].work += 6
    if backwards:
        first, last = entering(scene, root, nodes[root].time, nodes[root].time)
        if first == last:
            return
        back = scene.back_arcs[first + below(chain.stream, last - first)]
        mover, child, arc = back.tail + 0, root, back.arc + 0
        late = nodes[mover].time
        if scene.sites[mover].sealed or late <= nodes[child].time:
            return
        if late < math.inf and nodes[mover].introduced:
            return
        weight = _age_weight(chain, arc)
        amount = -math.log1p(uniform(chain.stream) * math.expm1(-weight * chain.law[-1, SO_FAR]))
        age = age_at(chain.law, amount / weight)
        early = footing(channels, nodes[child].time) - channels.least_age
        early -= footing(channels, age / pace_of(channels, arc))
        if channels.stepwise:
            early -= 1 - uniform(chain.stream)
        if not early > chain.status[0].start or not report_chance(scene, chain, mover, early):
            return
        if not force(channels, chain.law, arc, early, nodes[child].time) * credit(
            scene, chain, arc
        ):
            return
        if _first_arc(scene, chain, mover, early) != arc:
            return
    else:
        mover, early = root, nodes[root].time
        arc = _first_arc(scene, chain, mover, early)
        if arc < 0:
            return
        child = channels.heads[arc] + 0

    site, is_hit = scene.sites[mover], scene.reports[mover].by < math.inf
    since, until = (site.earliest, site.latest) if is_hit else (-math.inf, scene.end)
    if not backwards:
        late = first_arrival(scene, chain, mover, since, until, is_hit)
    if late <= nodes[child].time or (is_hit and not since <= late < until):
        return

    # The odds of the state in which `mover` is early, each state over its chance of being proposed.
    odds = report_chance(scene, chain, mover, early) / report_chance(scene, chain, mover, late)
    odds *= from_outside(scene, chain, mover) / from_outside(scene, chain, child)
    first, last = entering(scene, child, nodes[child].time, nodes[child].time)
    odds *= last - first
    odds /= _age_density(chain, arc, early, nodes[child].time)
    old, nodes[mover].time = nodes[mover].time, early
    odds *= force_on(scene, chain, child, nodes[child].time)[1]
    nodes[mover].time = old
    late_force = 0.0
    if late < math.inf:
        plain, late_force = force_on(scene, chain, mover, late)
        odds *= plain / late_force
    if is_hit:
        odds /= -math.expm1(-exposure_of(scene, chain, mover, since, until))
    log_odds = math.log(odds) - exposure_of(scene, chain, mover, since, early)
    log_odds -= spared_from_outside(scene, chain, mover, late, early)

    new, nodes[child].introduced = early if backwards else late, True
    change = (log_odds if backwards else -log_odds) + onward_change(scene, chain, mover, new)
    if accepts(chain, change):
        own_force = force_on(scene, chain, mover, early)[1] if backwards else late_force
        set_time(scene, chain, mover, new, own_force)
        root = roots[0] = mover if backwards else child
    nodes[mover].introduced, nodes[child].introduced = root == mover, root == child


@lean_kernel
def _first_arc(scene: Scene, chain: Chain, node: int, time: float) -> int:
    """The arc to the earliest case that `node` can have infected, if infected at `time`; or -1."""
    channels, first, when = chain.channels, -1, math.inf
    for arc in range(channels.indptr[node], channels.indptr[node + 1]):
        other = chain.nodes[channels.heads[arc]]
        if len(channels.opens) and channels.opens[arc] > when:
            break
        if time < other.time < when and force(channels, chain.law, arc, time, other.time) > 0:
            # The introduction that is to be passed back still bears its label.
            passing = channels.heads[arc] == chain.roots[0]
            if credit(scene, chain, arc) > 0 and (passing or not other.introduced):
                first, when = arc, other.time
    chain.status[0].work += 4 + (channels.indptr[node + 1] - channels.indptr[node]) // 6
    return first


@lean_kernel
def _age_weight(chain: Chain, arc: int) -> float:
    """The infector must not have reached its other neighbours either, so ages are drawn short."""
    return 1.0 if len(chain.channels.opens) else max(weight_of(chain.channels, arc), 1.0)


@lean_kernel
def _age_density(chain: Chain, arc: int, early: float, time: float) -> float:
    """Of proposing `early` for the infector of a case at `time`."""
    pace, weight = pace_of(chain.channels, arc), _age_weight(chain, arc)
    age = (footing(chain.channels, time) - age_zero(chain.channels, early)) * pace
    so_far, rate = integral(chain.law, age), pace * weight * chain.law[bin_of(age), HAZARD]
    if chain.channels.stepwise:
        rate = -math.expm1(weight * (so_far - integral(chain.law, age + pace)))
    total = -math.expm1(-weight * chain.law[BINS - 1, SO_FAR])
    return float(rate * math.exp(-weight * so_far) / total)


@lean_kernel
def add_or_drop_root(scene: Scene, chain: Chain) -> None:
    """Introduce the outbreak at an uninfected node, or take one introduction away."""
    status = chain.status[0]
    adding, stretch = uniform(chain.stream) < 0.5, scene.end - status.start
    if adding:
        slot, node = status.n_roots, below(chain.stream, len(chain.nodes))
        time = status.start + stretch * uniform(chain.stream)
        if chain.nodes[node].time < math.inf or scene.sites[node].sealed:
            return
    else:
        slot = below(chain.stream, status.n_roots)
        node = chain.roots[slot] + 0
        time = chain.nodes[node].time
        if status.n_roots == 1 or is_last_hit(scene, chain, node):
            return
    odds = report_chance(scene, chain, node, time) / report_chance(scene, chain, node, math.inf)
    odds *= (
        from_outside(scene, chain, node) * len(chain.nodes) * stretch / (status.n_roots + adding)
    )
    log_odds = math.log(odds) + exposure_of(scene, chain, node, time, math.inf)
    log_odds += spared_from_outside(scene, chain, node, time, math.inf)
    new = time if adding else math.inf
    change = (log_odds if adding else -log_odds) + onward_change(scene, chain, node, new)
    if accepts(chain, change):
        set_time(scene, chain, node, new, force_on(scene, chain, node, time)[1])
        chain.nodes[node].introduced = adding
        status.n_roots += 1 if adding else -1
        chain.roots[slot] = node if adding else chain.roots[status.n_roots]
