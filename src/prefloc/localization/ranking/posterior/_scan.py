"""Trying every source at once, on a network without dates.

Each arc is given the delay that it would take, in agreement with the chain's state. Reporters and
other introductions keep their times, and all other times follow from the delays. One reporter, the
pivot, then says when each possible source must have begun. So a new source comes with a whole new
outbreak, which moves of one node would take very long to build.
"""

import math

from prefloc.arrays import Records
from prefloc.compiling import lean_kernel, step_kernel
from prefloc.heap import clear, pop, push
from prefloc.localization.ranking.posterior._terms import (
    TRACE,
    credit,
    force_on,
    from_outside,
    report_chance,
    set_time,
    spared_from_outside,
)
from prefloc.localization.ranking.posterior.state import Chain, Scanning, Scene
from prefloc.spreading.law import arrival, exposure, footing, force
from prefloc.streams import exponential, uniform

_MOST_SOURCES = 2000
_SURE_TRIES = 24.0
"""So many of the nearest sources are always tried. The rest are sampled, ever more thinly."""
_HOPELESS = 15.0
"""A source is given up once it exposes the reporters to this much more than the present one."""


@lean_kernel
def scan_sources(
    scene: Scene, chain: Chain, scanning: Scanning, pivot: int, tally: Records, worth: float
) -> bool:
    """Redraw the introduction behind `pivot`, and share `worth` out among the possible ones.

    False if there is none to redraw, since another reporter stands between them.
    """
    nodes, trials, status = chain.nodes, scanning.trials, chain.status[0]
    root = pivot
    while not nodes[root].introduced:
        root = nodes[root].infector + 0
        if scene.sites[root].reporter:
            return False
    if chain.channels.stepwise and _has_rival(scene, chain, pivot, root):
        return False
    for node in chain.cases[: status.n_cases]:
        trials[node].before = nodes[node].time - scene.end
    nodes[root].introduced = False
    count = _trace_back(scene, chain, scanning, pivot)
    present = -1
    for rank in range(count):
        if scanning.ancestors[rank] == root:
            present = rank
    if present >= 0:
        _take_away(scene, chain, scanning, root)
        root = _choose(scene, chain, scanning, pivot, count, present, tally, worth)
        if chain.channels.stepwise:
            _place_within_steps(scene, chain, scanning, pivot, root)
    nodes[root].introduced = True
    for node in chain.cases[: status.n_cases]:
        trials[node].before = 0.0
    return present >= 0


@lean_kernel
def _has_rival(scene: Scene, chain: Chain, pivot: int, root: int) -> bool:
    """The pivot keeps only its step, within which an earlier fixed node might reach it first."""
    step = footing(chain.channels, chain.nodes[pivot].time)
    for node in chain.cases[: chain.status[0].n_cases]:
        if node != root and chain.nodes[node].time < step and _is_fixed(scene, chain, node):
            return True
    return False


@lean_kernel
def _place_within_steps(
    scene: Scene, chain: Chain, scanning: Scanning, pivot: int, root: int
) -> None:
    """The pivot is infected when its new way arrives, and the source at any moment of its step."""
    for node in (pivot, root):
        part = uniform(chain.stream)
        if node != root:
            part = scanning.delays[scanning.trials[root].way].length % 1
        set_time(scene, chain, node, footing(chain.channels, chain.nodes[node].time) + part, 0.0)


@step_kernel
def _is_fixed(scene: Scene, chain: Chain, node: int) -> bool:
    own = chain.nodes[node]
    return bool(scene.sites[node].reporter or (own.introduced and own.time < math.inf))


@step_kernel
def _delay(scene: Scene, chain: Chain, scanning: Scanning, tail: int, arc: int) -> float:
    if scanning.delays[arc].round != chain.status[0].round:
        _draw_delay(scene, chain, scanning, tail, arc)
    return float(scanning.delays[arc].length)


@lean_kernel
def _draw_delay(scene: Scene, chain: Chain, scanning: Scanning, tail: int, arc: int) -> None:
    """Times are held as differences from the end, so that 0 stands for no infection."""
    head, delay = chain.channels.heads[arc], scanning.delays[arc]
    lead = scanning.trials[head].before - footing(chain.channels, scanning.trials[tail].before)
    delay.round, delay.length = chain.status[0].round, lead
    if not (scanning.trials[head].before < 0 and chain.nodes[head].parent == arc):
        amount = exposure(chain.channels, chain.law, arc, 0.0, lead) + exponential(chain.stream)
        delay.length = max(arrival(chain.channels, chain.law, arc, 0.0, amount), lead)
    chain.status[0].work += 6


@lean_kernel
def _trace_back(scene: Scene, chain: Chain, scanning: Scanning, pivot: int) -> int:
    """List the possible sources, nearest to the pivot first, each with its `start`."""
    trials, heap, count = scanning.trials, scanning.heap, 0
    trials[pivot].start, trials[pivot].way, trials[pivot].touched = (
        chain.nodes[pivot].time,
        -1,
        True,
    )
    push(heap, pivot, -trials[pivot].start)
    while heap.nodes[0] and count < _MOST_SOURCES:
        node = scanning.ancestors[count] = pop(heap)
        count += 1
        for entry in range(scene.back_indptr[node], scene.back_indptr[node + 1]):
            tail, arc = scene.back_arcs[entry].tail + 0, scene.back_arcs[entry].arc + 0
            if _is_fixed(scene, chain, tail):
                continue
            delay, other = _delay(scene, chain, scanning, tail, arc), trials[tail]
            start = trials[node].start - footing(chain.channels, delay)
            if chain.channels.stepwise and node == pivot:
                # Within one step, the later start stands for the earlier arrival.
                start = footing(chain.channels, trials[node].start) + 1 - delay
            if start > (other.start if other.touched else chain.status[0].start):
                other.start, other.touched = start, True
                other.way = arc if node == pivot else trials[node].way
                push(heap, tail, -start)
        chain.status[0].work += 6 + scene.back_indptr[node + 1] - scene.back_indptr[node]
    for node in scanning.ancestors[:count]:
        trials[node].touched = False
    for node in heap.nodes[1 : heap.nodes[0] + 1]:
        trials[node].touched = False
    clear(heap)
    return count


@lean_kernel
def _take_away(scene: Scene, chain: Chain, scanning: Scanning, root: int) -> None:
    """Leave the outbreak that the fixed nodes would make without `root`."""
    nodes, channels, lost = chain.nodes, chain.channels, scanning.touched
    lost[0], done, count = root, 0, int(not scene.sites[root].reporter)
    while done < count:
        node = lost[done] + 0
        done += 1
        set_time(scene, chain, node, math.inf, 0.0)
        for arc in range(channels.indptr[node], channels.indptr[node + 1]):
            head = channels.heads[arc] + 0
            follows = nodes[head].time < math.inf and nodes[head].parent == arc
            if follows and not _is_fixed(scene, chain, head):
                lost[count] = head
                count += 1
    seeds = 0
    for node in lost[:count]:
        first = scene.end
        for entry in range(scene.back_indptr[node], scene.back_indptr[node + 1]):
            tail, arc = scene.back_arcs[entry].tail + 0, scene.back_arcs[entry].arc + 0
            if nodes[tail].time < first:
                delay = _delay(scene, chain, scanning, tail, arc)
                first = min(first, footing(channels, nodes[tail].time) + delay)
        if first < scene.end:
            lost[seeds], scanning.trials[node].time = node, first
            seeds += 1
    _grow(scene, chain, scanning, seeds, root, math.inf, True)
    for hit in chain.cases[: chain.status[0].n_cases]:
        if scene.sites[hit].reporter:
            nodes[hit].force = force_on(scene, chain, hit + 0, nodes[hit].time)[1]


@lean_kernel
def _grow(
    scene: Scene,
    chain: Chain,
    scanning: Scanning,
    count: int,
    pivot: int,
    limit: float,
    keep: bool,
) -> tuple[float, float]:
    """Spread from the first `count` of `touched`, at their trial times, wherever that is sooner.

    Returns the gain in log-probability, and the exposure that it adds. Past `limit`, it gives up.
    """
    nodes, channels, law = chain.nodes, chain.channels, chain.law
    trials, heap, touched = scanning.trials, scanning.heap, scanning.touched
    for node in touched[:count]:
        trials[node].touched, nodes[node].introduced = True, False
        push(heap, node + 0, trials[node].time)
    exposed, gain, ratio = 0.0, 0.0, 1.0
    while heap.nodes[0] and exposed < limit:
        node = pop(heap)
        old, new = nodes[node].time, trials[node].time
        ratio *= report_chance(scene, chain, node, new) / report_chance(scene, chain, node, old)
        gain -= spared_from_outside(scene, chain, node, old, new)
        for arc in range(channels.indptr[node], channels.indptr[node + 1]):
            head = channels.heads[arc] + 0
            other, trial = nodes[head], trials[head]
            if not other.time > new:
                continue
            if not _is_fixed(scene, chain, head):
                when = footing(channels, new) + _delay(scene, chain, scanning, node, arc)
                if when < (trial.time if trial.touched else min(other.time, scene.end)):
                    if not trial.touched:
                        touched[count], trial.touched = head, True
                        count += 1
                    trial.time = when
                    push(heap, head, when)
            elif head != pivot and not keep:
                until = min(other.time, scene.end)
                exposed += exposure(channels, law, arc, new, until)
                exposed -= exposure(channels, law, arc, old, until)
                if other.time < math.inf and not other.introduced:
                    if not trial.touched:
                        touched[count], trial.touched, trial.force = head, True, other.force
                        count += 1
                    added = force(channels, law, arc, new, until)
                    added -= force(channels, law, arc, old, until)
                    trial.force += added * credit(scene, chain, arc)
        chain.status[0].work += 8 + channels.indptr[node + 1] - channels.indptr[node]
        if ratio < 1e-200:
            gain, ratio = gain + math.log(ratio), 1.0
    clear(heap)
    for node in touched[:count]:
        trial, own = trials[node], nodes[node]
        trial.touched = False
        if keep:
            own.introduced = False
            set_time(scene, chain, node + 0, trial.time, 0.0)
        elif scene.sites[node].reporter:
            gain += math.log((max(trial.force, 0.0) + TRACE) / (own.force + TRACE))
    return gain + math.log(ratio) - exposed if exposed < limit else -math.inf, exposed


@lean_kernel
def _choose(
    scene: Scene,
    chain: Chain,
    scanning: Scanning,
    pivot: int,
    count: int,
    present: int,
    tally: Records,
    worth: float,
) -> int:
    trials, ancestors = scanning.trials, scanning.ancestors
    limit, best = math.inf, -math.inf
    for turn in range(count):
        # The present source goes first, since it sets the limit.
        rank = present if turn == 0 else turn - (turn <= present)
        node, tried = ancestors[rank] + 0, min(1.0, _SURE_TRIES / (rank + 1))
        trial = trials[node]
        trial.weight = -math.inf
        if turn and uniform(chain.stream) >= tried:
            continue
        chance = from_outside(scene, chain, node) / tried
        chance *= credit(scene, chain, trial.way + 0) if rank else 1.0
        if chance > 0:
            scanning.touched[0], trial.time = node, trial.start
            gain, exposed = _grow(scene, chain, scanning, int(rank > 0), pivot, limit, turn < 0)
            trial.weight = math.log(chance) + gain
            best = max(best, trial.weight)
            if turn == 0:
                limit = exposed + _HOPELESS
    total, chosen = 0.0, ancestors[present] + 0
    for node in ancestors[:count]:
        trials[node].weight = math.exp(trials[node].weight - best)
        total += trials[node].weight
        if uniform(chain.stream) * total < trials[node].weight:
            chosen = node + 0
    for node in ancestors[:count]:
        tally[node].first += worth * trials[node].weight / total
    chain.status[0].scan_gain += 1 - trials[ancestors[present]].weight / total
    scanning.touched[0], trials[chosen].time = chosen, trials[chosen].start
    _grow(scene, chain, scanning, int(chosen != pivot), pivot, math.inf, count > 0)
    return int(chosen)
