"""What the sampler's kernels are given: the `Scene`, which they share, and each one's `Chain`."""

from typing import NamedTuple

import numpy as np

from prefloc.arrays import Flags, Floats, Ints, Longs, Records, Words
from prefloc.heap import Heap, new_heap
from prefloc.spreading.law import BINS, Channels, new_table
from prefloc.spreading.parameters import COUNT, Prior
from prefloc.spreading.reporting import new_lags

BLOCK_BITS = 5
"""Nodes are passed over in blocks of 32 where nothing is near them."""

SITE = np.dtype(
    [
        ("prior", np.float64),  # Its share of the infections from outside.
        ("earliest", np.float64),  # The window for its infection, if its report is true.
        ("latest", np.float64),
        ("offer", np.float64),  # How often it stands among the scene's `offers`.
        ("stride", np.float64),  # The typical delay of the arcs into it.
        ("sealed", np.bool_),  # It cannot be infected.
        ("reporter", np.bool_),  # A hit or an observer.
        ("blames_node", np.bool_),  # It names an infector, and not the outside.
    ],
    align=True,
)
BACK_ARC = np.dtype([("tail", np.int32), ("arc", np.int32)])


class Scene(NamedTuple):
    """The network and the reports, on the model's clock."""

    back_indptr: Ints
    back_arcs: Records
    """The arcs by their heads. Here and in the channels, a node's are in the order of opening."""
    back_times: Floats
    """With dates, a row for each: when it opens, and when it and the node's earlier ones close."""
    denied: Flags
    """The arcs whose heads name another infector. Empty if there are none."""
    reports: Records
    sites: Records
    hits: Ints
    """By the close of their windows."""
    offers: Ints
    """The sources to be tried, the better ones several times."""
    delay: float
    beginning: float
    """Nothing is infected before it."""
    present: float
    end: float
    """Infections are followed until then. Later ones are held as infinite."""
    span: float
    """The length of time that the reports cover."""
    rivals: float
    """How many nodes a false report could name as its infector."""
    phantoms: float
    """The uninfected nodes that would report, were all reports false."""
    one_source: bool
    """Further introductions are then only a way between states with one, and are not counted."""


NODE = np.dtype(
    [
        ("time", np.float64),
        ("force", np.float64),  # The hazard from its neighbours at that time.
        ("trial_force", np.float64),  # The same, were a neighbour's time changed.
        ("trial", np.int64),  # The chain's `trial` for which that holds.
        ("pressed", np.int32),  # The arcs from infected nodes, and one more if it is infected.
        ("parent", np.int32),  # The arc that infected it, or -1.
        ("infector", np.int32),
        ("introduced", np.bool_),
        ("marked", np.bool_),
    ],
    align=True,
)
TRIAL = np.dtype(
    [
        ("before", np.float64),  # Its time when the scan began.
        ("time", np.float64),  # Its time under the source that is being tried.
        ("force", np.float64),
        ("start", np.float64),  # When it would have begun, as the source.
        ("weight", np.float64),
        ("way", np.int32),  # The last arc from it to the pivot.
        ("touched", np.bool_),
    ],
    align=True,
)
DELAY = np.dtype([("length", np.float64), ("round", np.int64)])
TALLY = np.dtype(
    [(name, np.float64) for name in ("first", "introduced", "infected", "false", "time", "early")]
)
STATUS = np.dtype(
    [
        (name, np.float64)
        for name in (
            "start",
            "outside",
            "misnaming",
            "counted",
            "scan_gain",
            "stretch_gain",
            "first",
        )
    ]
    + [(name, np.int64) for name in ("work", "round", "n_cases", "n_hits", "n_roots")]
    + [(f"{kind}_work", np.int64) for kind in ("scan", "weight", "law", "pace", "stretch")]
    + [("labelled", np.int64), ("trial", np.int64)]
)
MOST_STARTS = 4096


class Chain(NamedTuple):
    """One guess at the outbreak and the parameters."""

    channels: Channels
    nodes: Records
    busy: Ints
    """For each block, the sum of its nodes' `pressed`."""
    cases: Ints
    """The infected nodes, as of the last census."""
    roots: Ints
    values: Floats
    law: Floats
    lags: Floats
    status: Records
    """One row. `start` bounds all times from below, and `outside` is the rate of introductions.
    While `labelled`, each case is infected from outside or by a neighbour, as `introduced` says."""
    stream: Words


class Fitting(NamedTuple):
    """Room for drawing the parameters."""

    prior: Prior
    held: Floats
    spare_law: Floats
    counts: Floats
    """By bin of age: the infections, and the exposure."""
    amounts: Floats
    spare_weights: Floats


class Scanning(NamedTuple):
    """Room for trying other sources."""

    heap: Heap
    trials: Records
    delays: Records
    ancestors: Ints
    touched: Ints


class Routine(NamedTuple):
    """What a round holds. The last four are done in every so many rounds, or at 0 in none."""

    sweeps: int
    early_sweeps: int = 0
    early: float = 0.0
    """Those sweeps leave the outbreak after this time as it is."""
    doubting: bool = False
    stretches: int = 0
    passes: int = 0
    law: int = 0
    weight: int = 0
    pace: int = 0
    scan: int = 0


class Tallies(NamedTuple):
    nodes: Records
    arcs: Ints
    starts: Floats
    states: Longs
    """One number: how many were counted."""


def new_chain(channels: Channels, stream: Words) -> Chain:
    n_nodes = len(channels.indptr) - 1
    nodes = np.zeros(n_nodes, NODE)
    nodes["time"], nodes["trial"] = np.inf, -1
    return Chain(
        channels._replace(weights=channels.weights.copy()),
        nodes,
        np.zeros((n_nodes >> BLOCK_BITS) + 1, np.int32),
        np.empty(n_nodes, np.int32),
        np.empty(n_nodes, np.int32),
        np.zeros(COUNT),
        new_table(),
        new_lags(),
        np.zeros(1, STATUS),
        stream,
    )


def new_fitting(prior: Prior, held: Floats, amounts: Floats) -> Fitting:
    spare = np.empty(len(amounts))
    return Fitting(prior, held, new_table(), np.zeros((BINS, 3)), amounts, spare)


def new_scanning(channels: Channels) -> Scanning:
    n_nodes = len(channels.indptr) - 1
    delays = np.zeros(len(channels.heads), DELAY)
    lists = np.empty(n_nodes, np.int32), np.empty(n_nodes, np.int32)
    return Scanning(new_heap(n_nodes), np.zeros(n_nodes, TRIAL), delays, *lists)


def new_tallies(channels: Channels) -> Tallies:
    nodes = np.zeros(len(channels.indptr) - 1, TALLY)
    arcs = np.zeros(len(channels.heads), np.int32)
    return Tallies(nodes, arcs, np.zeros(MOST_STARTS), np.zeros(1, np.int64))
