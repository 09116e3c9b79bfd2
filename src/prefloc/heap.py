"""A binary heap of nodes by time, in arrays that the caller owns. A node stands in it once."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from prefloc.arrays import Ints
from prefloc.compiling import step_kernel


class Heap(NamedTuple):
    nodes: Ints
    """From position 1. Position 0 holds their number."""
    times: NDArray[Any]
    """Floats, or integers where no rounding may be."""
    places: Ints
    """Each node's position, or 0."""


def new_heap(n_nodes: int, kind: DTypeLike = np.float64) -> Heap:
    nodes, times = np.zeros(n_nodes + 1, np.int32), np.zeros(n_nodes + 1, kind)
    return Heap(nodes, times, np.zeros(n_nodes, np.int32))


@step_kernel
def _put(heap: Heap, place: int, node: int, time: float) -> None:
    heap.nodes[place], heap.times[place], heap.places[node] = node, time, place


@step_kernel
def push(heap: Heap, node: int, time: float) -> None:
    """Add `node`, or move it to an earlier time."""
    place = heap.places[node] + 0
    if place == 0:
        heap.nodes[0] += 1
        place = heap.nodes[0] + 0
    while place > 1 and heap.times[place >> 1] > time:
        _put(heap, place, heap.nodes[place >> 1], heap.times[place >> 1])
        place >>= 1
    _put(heap, place, node, time)


@step_kernel
def pop(heap: Heap) -> int:
    """Take out the earliest node."""
    first, size = heap.nodes[1], heap.nodes[0] - 1
    last, time = heap.nodes[size + 1], heap.times[size + 1]
    heap.nodes[0] = size
    place = 1
    while 2 * place <= size:
        # The entry past the end is `last` itself, so it may safely be compared.
        child = 2 * place + int(heap.times[2 * place + 1] < heap.times[2 * place])
        if heap.times[child] >= time:
            break
        _put(heap, place, heap.nodes[child], heap.times[child])
        place = child
    _put(heap, place, last, time)
    heap.places[first] = 0
    return int(first)


@step_kernel
def clear(heap: Heap) -> None:
    for place in range(1, heap.nodes[0] + 1):
        heap.places[heap.nodes[place]] = 0
    heap.nodes[0] = 0
