"""The state in which a chain begins.

It errs on the side of a strong, regular spread. A chain soon sheds cases that the reports deny,
but it gains them slowly. The chains begin at different paces, so that they agree on none by chance.
"""

import math
from dataclasses import replace

import numpy as np

from prefloc.arrays import Flags, Floats, Ints
from prefloc.heap import Heap
from prefloc.localization.ranking.posterior._paths import earliest_tree, fill_in, keep_paths_to_hits
from prefloc.localization.ranking.posterior.guess import Guess
from prefloc.localization.ranking.posterior.scene import Problem
from prefloc.localization.ranking.posterior.state import Chain
from prefloc.spreading.channels import recorded_stretch
from prefloc.spreading.parameters import (
    GENERATION,
    MISSING,
    OUTSIDE,
    SHARPNESS,
    STRENGTH,
    WRONG,
    Prior,
)

_ATTEMPTS = (
    (1.0, 0.7, 0.0),
    (1.0, 0.3, 1.5),
    (1.5, 0.05, 15.0),
    (4.0, 0.001, math.inf),
    (math.inf, 0.0, math.inf),
)
"""The source's lead and the time of a hop, against the guess's, and the hops below the floors."""
_FAR_TOO_EARLY, _FAR_TOO_LATE = 3.5, 12.0
"""In standard deviations. A late hit may have come by a detour."""


def at_pace(problem: Problem, guess: Guess) -> Problem:
    """Set the scales that follow from the typical time of a hop."""
    scene, channels = problem.scene, problem.channels
    hop = 1 / channels.pace if problem.known_pace else guess.hop
    strides = np.full(len(scene.sites), hop)
    if len(channels.paces):
        logs = np.bincount(channels.heads, np.log(channels.paces), len(strides))
        entering = np.diff(scene.back_indptr)
        strides[entering > 0] = np.exp(-logs / np.maximum(entering, 1))[entering > 0]
    scene.sites["stride"] = strides
    windows = scene.sites[scene.hits]
    first = float(
        np.where(np.isfinite(windows["earliest"]), windows["earliest"], windows["latest"]).min()
    )
    beginning = first - (hop + channels.least_age) * 4 * (guess.farthest + 5)
    if len(channels.opens) and np.isfinite(channels.opens).all():
        opening, _ = recorded_stretch(channels.opens, channels.closes)
        beginning = min(first, opening) - 2 * hop - channels.least_age
    span = float(scene.end - np.quantile(windows["latest"], 0.1) + scene.delay + 4 * hop)
    shares = np.sqrt(guess.chances[guess.fitted])
    scene.sites["offer"][guess.fitted] = counts = np.ceil(2 * shares / shares.mean()).astype(int)
    return replace(
        problem,
        scene=scene._replace(
            beginning=beginning, span=span, offers=np.repeat(guess.fitted, counts)
        ),
        channels=channels._replace(pace=1 / hop),
    )


def first_parameters(problem: Problem, prior: Prior, guess: Guess, slowness: float) -> Floats:
    """With a `slowness` of 1, the spread is as slow, strong and sharp as the guess leaves open."""
    held = prior.centres.copy()
    regular = guess.regular
    held[STRENGTH] += (1.5 if regular else 0.7 * (len(guess.landmarks) > 0)) + 2.5 * slowness
    held[SHARPNESS] = (-math.log(guess.spread) if regular else held[SHARPNESS]) + 0.6 * slowness
    held[[MISSING, WRONG]] = -2.0
    hop = guess.hop * problem.channels.pace * _slower(guess, slowness)
    held[GENERATION] = 0.0 if problem.known_pace else math.log(hop)
    held = np.where(prior.widths > 0, held, prior.centres)
    held[OUTSIDE] = 0.0 if problem.candidates is None else -4.0
    return held


def _slower(guess: Guess, slowness: float) -> float:
    """The guess's hop is too short where ways are short and uneven, as the quickest wins."""
    if not len(guess.landmarks):
        return 1.0
    return math.exp(slowness * min(6 * guess.spread / guess.depth, 1))


def plant(
    problem: Problem,
    guess: Guess,
    slowness: float,
    chain: Chain,
    heap: Heap,
    generator: np.random.Generator,
) -> None:
    """Infect a source drawn from the guess, the ways from it to the hits, and whom those infect."""
    scene = problem.scene
    odds = guess.chances[guess.fitted] ** 2
    column = int(generator.choice(len(odds), p=odds / odds.sum()))
    doubted = np.zeros(len(scene.sites), np.bool_)
    if problem.prior.widths[WRONG]:
        misfits = guess.lines.misfits[:, column]
        doubted[guess.landmarks] = (misfits < -_FAR_TOO_EARLY) | (misfits > _FAR_TOO_LATE)
    floors, slower = _floors(problem, guess, column), _slower(guess, slowness)
    times, parents = _best_tree(problem, guess, column, slower, floors, doubted, heap)

    sites, reached = scene.sites[scene.hits], times[scene.hits]
    shares = 0.5 if problem.channels.stepwise else generator.uniform(0.3, 0.7, len(sites))
    inside = sites["latest"] - (sites["latest"] - sites["earliest"]) * shares
    undated = np.where(reached < np.inf, reached, sites["latest"] - sites["stride"] * shares)
    targets = np.where(doubted[scene.hits], reached, np.where(np.isfinite(inside), inside, undated))
    keep_paths_to_hits(scene, chain, targets, times, parents)
    most = min(len(times), int(3 * len(sites) / guess.seen) + 10, 50 * len(sites))
    fill_in(scene, chain, heap, chain.nodes["time"].copy(), floors, most)


def _floors(problem: Problem, guess: Guess, column: int) -> Floats:
    """Under a regular law, a node is infected no sooner than the hits beyond it allow."""
    usual = np.flatnonzero(
        (np.abs(guess.lines.misfits[:, column]) < _FAR_TOO_EARLY) & guess.regular
    )
    times = problem.scene.sites["earliest"][guess.landmarks[usual], None]
    slow_hop = guess.lines.hops[column] + 0.7 * guess.lines.spreads[column]
    return np.asarray(np.max(times - slow_hop * guess.ways[usual], axis=0, initial=-np.inf))


def _best_tree(
    problem: Problem,
    guess: Guess,
    column: int,
    slower: float,
    floors: Floats,
    doubted: Flags,
    heap: Heap,
) -> tuple[Floats, Ints]:
    """Ever earlier and quicker, until the tree reaches every hit."""
    scene, channels, source = problem.scene, problem.channels, int(guess.fitted[column])
    trusted = scene.hits[~doubted[scene.hits]]
    first = float(scene.sites["latest"][trusted].min(initial=scene.end))
    hop, site = float(guess.lines.hops[column]), scene.sites[source]
    lead = max(first - guess.lines.starts[column], hop / 2 + channels.least_age) * slower
    trees = []
    for lead_share, hop_share, slack in _ATTEMPTS:
        start = max(first - lead * lead_share, scene.beginning + 1e-3 * hop)
        if not doubted[source] and site["earliest"] < first:
            room = min(site["latest"], first) - site["earliest"]
            start = max(start, site["earliest"] + min(room, hop) * max(hop_share / 2, 1e-3))
        if channels.stepwise:
            start = math.floor(start) + 0.5
        times, parents = np.full(len(doubted), np.inf), np.full(len(doubted), -1, np.int32)
        times[source], passed, step = start, doubted, hop * hop_share
        if hop_share < 0.01 and problem.prior.widths[MISSING]:
            passed = doubted | np.isinf(scene.sites["latest"])
        lowest = floors - slack * hop
        earliest_tree(
            scene, channels, guess.lengths, step, lowest, passed, source, heap, times, parents
        )
        trees.append((int(np.isinf(times[trusted]).sum()), times, parents))
        if not trees[-1][0] or problem.candidates is None:
            break
    return min(trees, key=lambda tree: tree[0])[1:]
