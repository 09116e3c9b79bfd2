"""The order in which a chain makes its moves."""

import math

from prefloc.compiling import lean_kernel
from prefloc.localization.ranking.posterior._census import (
    count_state,
    draw_infectors,
    list_cases,
    list_roots,
)
from prefloc.localization.ranking.posterior._fitting import (
    adopt,
    draw_law,
    draw_outside,
    draw_reporting,
    draw_weights,
)
from prefloc.localization.ranking.posterior._pace import change_pace
from prefloc.localization.ranking.posterior._regrow import regrow
from prefloc.localization.ranking.posterior._roots import add_or_drop_root, pass_root
from prefloc.localization.ranking.posterior._scan import scan_sources
from prefloc.localization.ranking.posterior._stretch import stretch_branch
from prefloc.localization.ranking.posterior._times import doubt_hits, sweep
from prefloc.localization.ranking.posterior.state import (
    Chain,
    Fitting,
    Routine,
    Scanning,
    Scene,
    Tallies,
)
from prefloc.references import by_reference
from prefloc.spreading.law import footing
from prefloc.spreading.parameters import WEIGHT_POWER
from prefloc.streams import below, uniform


@lean_kernel
def run_rounds(
    scene: Scene,
    chain: Chain,
    fitting: Fitting,
    scanning: Scanning,
    tallies: Tallies,
    routine: Routine,
    rounds: int,
    work: int,
) -> None:
    """Go on for so many rounds, or until so much work is done."""
    adopt(by_reference(scene), by_reference(chain), by_reference(fitting))
    most_work = chain.status[0].work + work
    for _ in range(rounds):
        _round(
            by_reference(scene),
            by_reference(chain),
            by_reference(fitting),
            by_reference(scanning),
            by_reference(tallies),
            routine,
        )
        if chain.status[0].work >= most_work:
            break


@lean_kernel
def _round(
    scene: Scene,
    chain: Chain,
    fitting: Fitting,
    scanning: Scanning,
    tallies: Tallies,
    routine: Routine,
) -> None:
    status = chain.status[0]
    status.round += 1
    status.labelled = False
    list_cases(scene, chain)
    for turn in range(routine.sweeps + routine.early_sweeps):
        sweep(scene, chain, turn, math.inf if turn < routine.sweeps else routine.early)
        if routine.doubting and turn < routine.sweeps and turn % 2:
            doubt_hits(scene, chain)
    list_cases(scene, chain)
    work = status.work
    if routine.pace and status.round % routine.pace == 0:
        change_pace(scene, chain, fitting, scanning)
    status.pace_work += status.work - work
    draw_infectors(scene, chain)
    work = status.work
    for _ in range(routine.stretches):
        stretch_branch(scene, chain, scanning)
    status.stretch_work += status.work - work
    _draw_parameters(scene, chain, fitting, routine)

    alone = status.n_roots == 1
    if alone or not scene.one_source:
        source = count_state(scene, chain, tallies)
        status.counted += 1
        tallies.nodes[source].first += not alone
    status.labelled = True
    if routine.passes:
        _move_roots(scene, chain, scanning, tallies, routine)


@lean_kernel
def _draw_parameters(scene: Scene, chain: Chain, fitting: Fitting, routine: Routine) -> None:
    status = chain.status[0]
    work = status.work
    if routine.law and status.round % routine.law == 0:
        draw_law(scene, chain, fitting)
        draw_reporting(scene, chain, fitting)
    status.law_work += status.work - work
    work = status.work
    if routine.weight and status.round % routine.weight == 0:
        draw_weights(scene, chain, fitting, WEIGHT_POWER + status.round // routine.weight % 2)
    status.weight_work += status.work - work
    if not scene.one_source:
        draw_outside(scene, chain, fitting)


@lean_kernel
def _move_roots(
    scene: Scene, chain: Chain, scanning: Scanning, tallies: Tallies, routine: Routine
) -> None:
    """These moves keep the number of introductions, so a lone one is counted all along them."""
    status = chain.status[0]
    work, left = status.work, 1.0 * (status.n_roots == 1)
    list_cases(scene, chain)
    if status.round % routine.scan == 0:
        worth, left = left * 0.8, left * 0.2
        if len(chain.channels.opens):
            regrow(scene, chain, scanning, tallies.nodes, worth)
        else:
            pivot = _pivot(scene, chain)
            if pivot < 0 or not scan_sources(scene, chain, scanning, pivot, tallies.nodes, worth):
                # Left to the moves below, it would weigh them by the state that they start from.
                tallies.nodes[chain.roots[0]].first += worth
        list_cases(scene, chain)
        list_roots(chain)
    status.scan_work += status.work - work
    for _ in range(routine.passes * min(status.n_roots, 4)):
        pass_root(scene, chain)
        tallies.nodes[chain.roots[0]].first += left / routine.passes
    add_or_drop_root(scene, chain)


@lean_kernel
def _pivot(scene: Scene, chain: Chain) -> int:
    """The earliest hit, or where there are several introductions, often any."""
    first, when = -1, math.inf
    for hit in scene.hits:
        time = footing(chain.channels, chain.nodes[hit].time)
        if time < when:
            first, when = hit, time
    if chain.status[0].n_roots > 1 and uniform(chain.stream) < 0.8:
        first = scene.hits[below(chain.stream, len(scene.hits))]
    return first if first >= 0 and chain.nodes[first].time < math.inf else -1
