"""Drawing an outbreak."""

from collections.abc import Hashable

import numpy as np

from prefloc.errors import InputError
from prefloc.network.convert import NetworkLike, as_network
from prefloc.network.graph import Network
from prefloc.network.ids import find_nodes
from prefloc.spreading._cascade import spread
from prefloc.spreading.model import Beta, Model, checked_model
from prefloc.spreading.outbreak import Outbreak, step_length
from prefloc.streams import Seed, as_generator

_ATTEMPTS = 10_000
_ATTEMPTS_PER_SLICE = 50
_NO_DATES = np.empty(0)


def simulate(
    network: NetworkLike,
    *,
    model: str = "sir",
    beta: Beta = 0.5,
    gamma: float = 0.1,
    stop_at: float | None = 0.1,
    source: Hashable | None = None,
    rng: Seed | None = None,
) -> Outbreak:
    """Simulate one outbreak in whole steps.

    In each step an infectious node infects each neighbour with chance `beta`, and then recovers
    with chance `gamma`. A dated contact is tried once, on its date, if that is after the infection.

    Parameters
    ----------
    network
        A `Network`, or anything that `read_network` takes.
    model : {"sir", "si", "ic"}
        Under "si" nobody recovers. Under independent cascade, "ic", each edge is tried once.
    beta
        One chance, or `(low, high)` to draw one for each edge.
    gamma
        The chance of recovery under "sir".
    stop_at
        Stop after the step in which this count or share of the nodes is infected. An outbreak that
        dies out sooner is drawn again. With None, the first one drawn runs to its end.
    source
        Where it begins; by default, a random node.
    rng
        A seed or a NumPy generator.

    Examples
    --------
    >>> simulate([("a", "b"), ("b", "c")], beta=1, source="a", stop_at=3).times
    {'a': 0, 'b': 1, 'c': 2}
    """
    network = as_network(network)
    spreading = checked_model(network.n_nodes, model, beta, gamma, stop_at)
    return draw_outbreak(network, spreading, as_generator(rng), source_number(network, source))


def source_number(network: Network, source: Hashable | None) -> int:
    """The source's number, or -1 for a random one."""
    return -1 if source is None else int(find_nodes(network, [source], what="source")[0])


def draw_outbreak(
    network: Network, model: Model, generator: np.random.Generator, source: int = -1
) -> Outbreak:
    # `new_stream` would take a large part of a short cascade's time.
    stream = np.asarray(generator.bit_generator.random_raw(1), np.uint64)
    dates = network.arc_times.values if network.arc_times else _NO_DATES
    if len(dates) and np.isnan(dates).all():
        dates = _NO_DATES
    for drawn in range(0, _ATTEMPTS, _ATTEMPTS_PER_SLICE):
        nodes, times, infectors, redraws = spread(
            *network.arcs,
            dates,
            step_length(network),
            model.beta_low,
            model.beta_high,
            model.gamma,
            model.name == "ic",
            source,
            model.target,
            _ATTEMPTS_PER_SLICE,
            stream,
        )
        if len(nodes) >= model.target:
            return Outbreak(network, nodes, times, infectors, drawn + redraws)
    raise InputError(
        f"none of {_ATTEMPTS:,} outbreaks reached {model.target:,} nodes ({model}). "
        "Lower --stop-at or --gamma, or raise --beta."
    )
