"""The likelihood of a source, summed over all infection times on its tree of shortest paths.

Each node holds two vectors over the steps, and one more place for "not by the end". Both give the
chance of the evidence in its subtree, were the node infected in that step: `waits` when nothing in
the subtree infected it sooner, and `caught` when, moreover, the subtree infects it just then.
Delays along edges are memoryless, so a message to the parent costs one pass each way.
"""

import math
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Flags, Floats, Ints
from prefloc.compiling import kernel
from prefloc.localization.ranking._onward import Onward
from prefloc.localization.ranking._scene import HIT, WALL, Pace, Scene

_TINY = 1e-300
_LEVEL_ROUTE = 0.4
"""What a neighbour just as far from the source counts for, beside one that is nearer."""
_OFF_TREE = 0.5
"""With cycles, the part of a hit's other hazards that is taken to bypass the tree."""
_MUTUAL = 0.8
"""The same for hits that may each be the first. Trees that hold only one of them see it explained
by the others, so a tree that holds them all must too, or it would be favoured."""


class Tree(NamedTuple):
    """Room for one tree, used again for each source."""

    nodes: Ints
    parents: Ints
    entry: Ints
    """By node: the arc over which the tree enters it."""
    owner: Ints
    """By node: the source whose tree last held it."""
    depth: Ints
    routes: Floats
    """By node: how many ways there are into it, the tree's own included."""


@kernel
def _grow(scene: Scene, source: int, most_arcs: int, tree: Tree) -> tuple[int, bool]:
    """Returns the number of nodes, and whether any arc closes a cycle. Hits are leaves."""
    tree.nodes[0], tree.owner[source], tree.depth[source], tree.entry[source] = (
        source,
        source,
        0,
        -1,
    )
    size, position, cyclic = 1, 0, False
    arcs = scene.indptr[source + 1] - scene.indptr[source]
    while position < size:
        node = tree.nodes[position]
        for arc in range(scene.indptr[node], scene.indptr[node + 1]):
            head = scene.heads[arc]
            if scene.role[head] == WALL or not scene.allowed[arc]:
                continue
            if tree.owner[head] == source:
                if tree.depth[head] >= tree.depth[node]:
                    tree.routes[head] += 1 if tree.depth[head] > tree.depth[node] else _LEVEL_ROUTE
                    cyclic = True
                continue
            if scene.role[head] != HIT:
                if arcs >= most_arcs or size == len(tree.nodes):
                    cyclic = True
                    continue
                arcs += scene.indptr[head + 1] - scene.indptr[head]
                tree.nodes[size], tree.parents[size] = head, position
                size += 1
            tree.owner[head], tree.entry[head] = source, arc
            tree.depth[head], tree.routes[head] = tree.depth[node] + 1, 1.0
        position += 1
    return size, cyclic


@kernel
def _send(
    table: Floats, child: int, parent: int, pace: Pace, routes: float, upward: bool, ahead: Floats
) -> float:
    """Fold a child into its parent, and return the log of the factor taken out."""
    last = table.shape[2] - 1
    # Several routes make one edge that is surer and faster.
    reach, rate = pace.reach, pace.rate
    if routes > 1:
        reach = 1 - (1 - pace.reach) ** routes
        rate = min((1 - (1 - pace.reach * pace.rate) ** routes) / reach, 1.0)
    never = soon = 0.0
    for step in range(last, -1, -1):
        ahead[step] = (1 - reach) * never + reach * soon
        never += table[child, 1, step]
        soon = (1 - rate) * (soon + table[child, 1, step]) + rate * table[child, 0, step]

    reach, rate = pace.reach * upward, pace.rate
    never = soon = largest = 0.0
    for step in range(last + 1):
        waits = (1 - reach) * never + reach * soon + table[child, 1, step] + ahead[step]
        caught = reach * rate * soon if step < last else waits
        never += table[child, 1, step]
        soon = (1 - rate) * soon + table[child, 1, step]
        table[parent, 1, step] *= waits - caught
        table[parent, 1, step] += table[parent, 0, step] * caught
        table[parent, 0, step] *= waits
        largest = max(largest, table[parent, 0, step])
    if largest > 1e-30:
        return 0.0
    for step in range(last + 1):
        table[parent, 0, step] /= largest + _TINY
        table[parent, 1, step] /= largest + _TINY
    return math.log(largest + _TINY)


@kernel
def _fill_free(scene: Scene, pace: Pace, node: int, table: Floats, row: int) -> None:
    """A node that is no hit, before any child is folded in."""
    last = table.shape[2] - 1
    opens = min(scene.opens[node] + last - scene.end, last) if scene.opens[node] > 0 else 0
    for step in range(last + 1):
        table[row, 0, step] = 1.0 if step >= opens else pace.miss * scene.missable[node]
        table[row, 1, step] = step == last


@kernel
def _fill_hit(
    scene: Scene, onward: Onward, pace: Pace, hit: int, outside: float, table: Floats, row: int
) -> float:
    """A hit that the spread from elsewhere may infect. Returns the chance that it does."""
    last = table.shape[2] - 1
    lead = last - scene.end
    for step in range(last + 1):
        table[row, 0, step] = table[row, 1, step] = 0.0
    healthy, total = 1.0, 0.0
    for step in range(scene.opens[hit], min(scene.closes[hit], scene.end) + 1):
        hazard = 1.0
        if step < scene.end:
            hazard = outside * onward.hazards[hit, step] * (1 - pace.leak) + pace.leak
        table[row, 0, step + lead], table[row, 1, step + lead] = healthy, healthy * hazard
        total += healthy * hazard
        healthy *= 1 - hazard
    return total


@kernel
def _fold(
    scene: Scene,
    onward: Onward,
    pace: Pace,
    tree: Tree,
    size: int,
    cyclic: bool,
    harmless: np.bool_,
    table: Floats,
    unspent: Floats,
) -> tuple[float, float]:
    """The log-chance of the evidence with the root as the source, and with no source.

    If `harmless`, only outbreaks count in which the tree infects no hit by the first close.
    """
    last, leaf, source = table.shape[2] - 1, len(table) - 1, tree.nodes[0]
    lead, ahead, scale = last - scene.end, np.empty(last + 1), 0.0
    for row in range(size):
        if scene.role[tree.nodes[row]] == HIT:
            _fill_hit(scene, onward, pace, tree.nodes[row], _MUTUAL, table, row)
        else:
            _fill_free(scene, pace, tree.nodes[row], table, row)
    for row in range(size - 1, -1, -1):
        node = tree.nodes[row]
        for arc in range(scene.indptr[node], scene.indptr[node + 1]):
            head = scene.heads[arc]
            if scene.role[head] == WALL:
                until = min(scene.opens[head], scene.end) + lead
                missed = pace.miss * scene.missable[head]
                for step in range(until):
                    spared = missed + (1 - missed) * unspent[until - 1 - step]
                    table[row, 0, step] *= spared
                    table[row, 1, step] *= spared
            elif scene.role[head] == HIT and head != source:
                entry = tree.owner[head] == source and tree.entry[head] == arc
                outside = max(1 - onward.shares[arc], _OFF_TREE * cyclic) if entry else 1.0
                if scene.opens[head] <= scene.first_close:
                    outside = max(outside, _MUTUAL)
                total = _fill_hit(scene, onward, pace, head, outside, table, leaf)
                for step in range(last + 1):
                    if not entry:
                        # This arc had only to stay unused until the hit's time.
                        table[leaf, 1, step] /= total
                        table[leaf, 0, step] = table[leaf, 1, step]
                    elif harmless and step <= scene.first_close + lead:
                        table[leaf, 0, step] = table[leaf, 1, step]
                    elif step < last:
                        table[leaf, 0, step] *= tree.routes[head]
                scale += _send(table, leaf, row, pace, 1.0, scene.reverse[arc] >= 0, ahead)
        if row:
            upward = scene.reverse[tree.entry[node]] >= 0
            scale += _send(table, row, tree.parents[row], pace, tree.routes[node], upward, ahead)
    as_source = without = _TINY
    for step in range(last + 1):
        as_source += table[0, 0, step] * (step <= scene.first_close + lead)
        without += table[0, 1, step]
    return scale + math.log(as_source), scale + math.log(without)


@kernel
def source_odds(
    scene: Scene, onward: Onward, pace: Pace, sources: Ints, lead: int, most_arcs: int
) -> tuple[Floats, Flags]:
    """For each source, the log of how much likelier it makes the evidence, summed over starts
    from `lead` steps before the scene; and whether its tree reaches a hit that can be the first.
    """
    n_nodes, n_hits = len(scene.role), len(onward.hazards)
    room = min(n_nodes, most_arcs + 1)
    tree = Tree(
        np.empty(room, np.int32),
        np.empty(room, np.int32),
        np.empty(n_nodes, np.int32),
        np.full(n_nodes, -1, np.int32),
        np.empty(n_nodes, np.int32),
        np.empty(n_nodes),
    )
    table = np.empty((room + 1, 2, lead + scene.end + 1))
    unspent = np.empty(lead + scene.end + 1)
    for steps in range(len(unspent)):
        unspent[steps] = 1 - pace.reach + pace.reach * (1 - pace.rate) ** float(steps)
    odds, reaches = np.full(len(sources), -np.inf), np.zeros(len(sources), np.bool_)

    for position, source in enumerate(sources):
        size, cyclic = _grow(scene, source, most_arcs, tree)
        for hit in range(n_hits):
            if scene.opens[hit] > scene.first_close:
                break
            reaches[position] |= tree.owner[hit] == source
        if not reaches[position]:
            continue
        arguments = scene, onward, pace, tree, size, cyclic
        as_source, without = _fold(*arguments, np.bool_(False), table, unspent)
        # Hits with wide windows can seem to explain one another. The source must infect one.
        if scene.first_close > 0 and scene.role[source] != HIT:
            idle = _fold(*arguments, np.bool_(True), table, unspent)[0]
            as_source += math.log(max(1 - math.exp(idle - as_source), 1e-12))
        odds[position] = as_source - without
    return odds, reaches
