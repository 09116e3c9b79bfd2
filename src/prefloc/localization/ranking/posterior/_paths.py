"""Shortest paths, from which a chain gets a state to begin with."""

import math

from prefloc.arrays import Flags, Floats, Ints, Records
from prefloc.compiling import lean_kernel
from prefloc.heap import Heap, clear, pop, push
from prefloc.localization.ranking.posterior._terms import set_time
from prefloc.localization.ranking.posterior.state import Chain, Scene
from prefloc.references import by_reference
from prefloc.spreading.law import Channels, age_zero, arrival, footing
from prefloc.streams import exponential


@lean_kernel
def ways_to(
    scene: Scene,
    lengths: Floats,
    tolls: Floats,
    hit: int,
    heap: Heap,
    distances: Floats,
    onward: Ints,
) -> int:
    """Fill in `distances`, which come infinite, and each node's next step. Returns the work.

    Passing a node costs its toll. Of equal steps, all hits take the same.
    """
    distances[hit], work = 0.0, 0
    push(heap, hit, 0.0)
    while heap.nodes[0]:
        node = pop(heap)
        for back in scene.back_arcs[scene.back_indptr[node] : scene.back_indptr[node + 1]]:
            distance = distances[node] + lengths[back.arc] + tolls[back.tail]
            if distance < distances[back.tail]:
                distances[back.tail], onward[back.tail] = distance, node
                push(heap, back.tail + 0, distance)
            elif distance == distances[back.tail]:
                onward[back.tail] = min(node, onward[back.tail])
        work += 8 + scene.back_indptr[node + 1] - scene.back_indptr[node]
    return work


@lean_kernel
def earliest_tree(
    scene: Scene,
    channels: Channels,
    lengths: Floats,
    hop: float,
    floors: Floats,
    doubted: Flags,
    source: int,
    heap: Heap,
    times: Floats,
    parents: Ints,
) -> None:
    """Spread at `hop` for each unit of length from `times[source]`, keeping to the windows.

    A hop that would come too late is cut short. The other `times` come infinite.
    """
    push(heap, source, times[source])
    while heap.nodes[0]:
        node = pop(heap)
        ready = age_zero(channels, times[node])
        for arc in range(channels.indptr[node], channels.indptr[node + 1]):
            head = channels.heads[arc] + 0
            opens, closes = ready, scene.end
            if not doubted[head]:
                site = scene.sites[head]
                opens, closes = max(opens, site.earliest), min(closes, site.latest)
                if len(scene.denied) and scene.denied[arc]:
                    continue
            if len(channels.opens):
                opens, closes = max(opens, channels.opens[arc]), min(closes, channels.closes[arc])
            if opens < closes:
                room = closes - opens
                when = max(times[node] + channels.least_age + hop * lengths[arc], floors[head])
                when = min(max(when, opens + 1e-3 * room), closes - room / 2)
                # Mid-step times stay in different steps when their path is stretched.
                when = footing(channels, when) + channels.stepwise / 2
                if when < times[head] and head != source:
                    times[head], parents[head] = when, node
                    push(heap, head, when)


@lean_kernel
def keep_paths_to_hits(
    whole_scene: Scene, whole_chain: Chain, targets: Floats, times: Floats, parents: Ints
) -> None:
    """Infect the hits and the nodes on the way to them. `targets` has a time for each hit.

    Where contacts have no dates, each path is stretched evenly to end at its hit's time.
    """
    scene, chain = by_reference(whole_scene), by_reference(whole_chain)
    nodes, stretching = chain.nodes, len(chain.channels.opens) == 0
    for place, hit in enumerate(scene.hits):
        if nodes[hit].time < math.inf or targets[place] == math.inf:
            continue
        if times[hit] == math.inf or parents[hit] < 0:
            set_time(scene, chain, hit + 0, min(times[hit], targets[place]), 0.0)
            continue
        top = parents[hit]
        while nodes[top].time == math.inf and parents[top] >= 0:
            top = parents[top]
        if nodes[top].time == math.inf:
            set_time(scene, chain, top + 0, times[top], 0.0)
        since, until = nodes[top].time, max(targets[place], times[hit])
        scale = (until - since) / (times[hit] - times[top])
        node = hit
        while node != top:
            site, time = scene.sites[node], times[node]
            if stretching and scale > 0:
                stretched = footing(chain.channels, since + scale * (time - times[top]))
                stretched += chain.channels.stepwise / 2
                time = stretched if site.earliest <= stretched < site.latest else time
            set_time(scene, chain, node + 0, time, 0.0)
            node = parents[node]


@lean_kernel
def fill_in(
    whole_scene: Scene, whole_chain: Chain, heap: Heap, times: Floats, floors: Floats, most: int
) -> None:
    """Let the cases, whose `times` these are, infect up to `most` nodes that do not report."""
    scene, chain = by_reference(whole_scene), by_reference(whole_chain)
    channels = chain.channels
    for node in range(len(times)):
        if times[node] < math.inf:
            push(heap, node, times[node])
    while heap.nodes[0]:
        node = pop(heap)
        most -= chain.nodes[node].time == math.inf
        if most < 0:
            clear(heap)
            break
        set_time(scene, chain, node + 0, times[node], 0.0)
        for arc in range(channels.indptr[node], channels.indptr[node + 1]):
            head = channels.heads[arc] + 0
            if chain.nodes[head].time == math.inf and not scene.sites[head].reporter:
                when = arrival(channels, chain.law, arc, times[node], exponential(chain.stream))
                when = max(when, floors[head])
                if when < min(times[head], scene.end):
                    times[head] = when
                    push(heap, head, when)


@lean_kernel
def reverse_arcs(indptr: Ints, heads: Ints, back_indptr: Ints, back_arcs: Records) -> None:
    """List the arcs by their heads. `back_indptr` comes as zeros."""
    for head in heads:
        back_indptr[head] += 1
    for node in range(1, len(back_indptr)):
        back_indptr[node] += back_indptr[node - 1]
    for tail in range(len(indptr) - 2, -1, -1):
        for arc in range(indptr[tail + 1] - 1, indptr[tail] - 1, -1):
            back_indptr[heads[arc]] -= 1
            back = back_arcs[back_indptr[heads[arc]]]
            back.tail, back.arc = tail, arc
