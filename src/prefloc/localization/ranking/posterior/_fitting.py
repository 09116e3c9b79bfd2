"""Drawing the parameters, given every infection's time and infector."""

import math

from prefloc.arrays import Floats
from prefloc.compiling import lean_kernel
from prefloc.localization.ranking.posterior._terms import accepts, report_chance
from prefloc.localization.ranking.posterior.state import Chain, Fitting, Scene
from prefloc.spreading.law import (
    BINS,
    EDGES,
    HAZARD,
    bin_of,
    exposure,
    open_ages,
    weight_of,
)
from prefloc.spreading.parameters import (
    COUNT,
    GENERATION,
    LAG_MEAN,
    LAG_PEAK,
    OUTSIDE,
    SHARPNESS,
    STRENGTH,
    WEIGHT_POWER,
    WRONG,
    natural,
    set_law,
    set_weights,
)
from prefloc.spreading.reporting import set_lags
from prefloc.streams import exponential, normal, uniform

_INFECTIONS, _PART, _WHOLE = range(3)
"""The columns of `counts`: infections in a bin, exposure in it, and the weight that outlasts it."""
LAW_WORK = 700
"""About what it takes to tabulate a law."""


@lean_kernel
def adopt(scene: Scene, chain: Chain, fitting: Fitting) -> None:
    """Bring everything that follows from the parameters up to date."""
    for which in range(COUNT):
        chain.values[which] = natural(which, fitting.held[which])
    set_law(chain.law, chain.values)
    set_lags(chain.lags, chain.values)
    set_weights(chain.channels.weights, chain.channels.indptr, fitting.amounts, chain.values)
    _set_rates(scene, chain)


@lean_kernel
def _set_rates(scene: Scene, chain: Chain) -> None:
    status, wrong = chain.status[0], chain.values[WRONG]
    status.misnaming = wrong / (1 - wrong) / scene.rivals
    status.outside = chain.values[OUTSIDE] / scene.span


@lean_kernel
def shift(chain: Chain, fitting: Fitting, which: int, step: float) -> float:
    """Move one parameter, and return the change in the log of its prior."""
    centre, width = fitting.prior.centres[which], fitting.prior.widths[which]
    old = fitting.held[which]
    fitting.held[which] = old + step
    chain.values[which] = natural(which, old + step)
    return (
        float(((old - centre) ** 2 - (old + step - centre) ** 2) / (2 * width**2)) if step else 0.0
    )


@lean_kernel
def _step(chain: Chain, fitting: Fitting, which: int, cases: float) -> float:
    """A random step, of a size between what `cases` leave open and what the prior does."""
    size = 2 * fitting.prior.widths[which] * (1 + cases) ** (-0.6 * uniform(chain.stream))
    return float(size * normal(chain.stream))


@lean_kernel
def _count_by_age(scene: Scene, chain: Chain, counts: Floats) -> None:
    channels = chain.channels
    for at in range(BINS):
        counts[at, _INFECTIONS] = counts[at, _PART] = counts[at, _WHOLE] = 0.0
    for node in chain.cases[: chain.status[0].n_cases]:
        infected = chain.nodes[node].time
        for arc in range(channels.indptr[node], channels.indptr[node + 1]):
            other = chain.nodes[channels.heads[arc]]
            youngest, oldest = open_ages(channels, arc, infected, min(other.time, scene.end))
            if oldest > youngest:
                weight = weight_of(channels, arc)
                for age, sign in ((oldest, weight), (youngest, -weight)):
                    at = bin_of(age)
                    counts[at, _PART] += sign * (min(age, EDGES[BINS - 1]) - EDGES[at])
                    counts[at, _WHOLE] += sign
                if other.time < math.inf and other.parent == arc:
                    counts[bin_of(oldest), _INFECTIONS] += 1
        chain.status[0].work += 2 + channels.indptr[node + 1] - channels.indptr[node]
    outlasting = 0.0
    for at in range(BINS - 2, -1, -1):
        outlasting += counts[at + 1, _WHOLE]
        counts[at, _PART] += outlasting * (EDGES[at + 1] - EDGES[at])


@lean_kernel
def _law_fit(law: Floats, counts: Floats) -> tuple[float, float, float]:
    """The infections, the sum of the logs of their hazards, and the exposure."""
    infections = logs = exposed = 0.0
    for at in range(BINS - 1):
        exposed += counts[at, _PART] * law[at, HAZARD]
        if counts[at, _INFECTIONS]:
            infections += counts[at, _INFECTIONS]
            logs += counts[at, _INFECTIONS] * math.log(law[at, HAZARD])
    return infections, logs, exposed


@lean_kernel
def draw_law(scene: Scene, chain: Chain, fitting: Fitting) -> None:
    work = chain.status[0].work
    _count_by_age(scene, chain, fitting.counts)
    infections, logs, exposed = _law_fit(chain.law, fitting.counts)
    fit = logs - exposed
    # Once the ages are counted, a step is cheap beside that.
    for turn in range((STRENGTH + 1) * min(1 + (chain.status[0].work - work) // LAW_WORK, 12)):
        which = turn % (STRENGTH + 1)
        step = _step(chain, fitting, which, infections)
        if step:
            # A slower and stronger spread looks the same at the young ages that most edges reach.
            along = max(2 * uniform(chain.stream) - 1, 0.0) * (fitting.prior.widths[STRENGTH] > 0)
            along *= step * chain.values[SHARPNESS] * (which == GENERATION)
            change = shift(chain, fitting, which, step) + shift(chain, fitting, STRENGTH, along)
            set_law(fitting.spare_law, chain.values)
            _, logs, exposed = _law_fit(fitting.spare_law, fitting.counts)
            if accepts(chain, change + logs - exposed - fit):
                fit = logs - exposed
            else:
                shift(chain, fitting, which, -step)
                shift(chain, fitting, STRENGTH, -along)
            chain.status[0].work += LAW_WORK
    set_law(chain.law, chain.values)


@lean_kernel
def draw_weights(scene: Scene, chain: Chain, fitting: Fitting, which: int) -> None:
    channels, spare = chain.channels, fitting.spare_weights
    step = _step(chain, fitting, which, float(chain.status[0].n_cases))
    if not step:
        return
    change = shift(chain, fitting, which, step)
    set_weights(spare, channels.indptr, fitting.amounts, chain.values)
    exposed = proposed = 0.0
    for node in chain.cases[: chain.status[0].n_cases]:
        own = chain.nodes[node]
        for arc in range(channels.indptr[node], channels.indptr[node + 1]):
            until = min(chain.nodes[channels.heads[arc]].time, scene.end)
            amount = exposure(channels, chain.law, arc, own.time, until)
            exposed += amount
            proposed += amount * spare[arc] / channels.weights[arc]
        if own.parent >= 0:
            change += math.log(spare[own.parent] / channels.weights[own.parent])
        chain.status[0].work += 2 + channels.indptr[node + 1] - channels.indptr[node]
    chain.status[0].work += len(spare)
    if accepts(chain, change + exposed - proposed):
        for arc in range(len(spare)):
            channels.weights[arc] = spare[arc]
    else:
        shift(chain, fitting, which, -step)


@lean_kernel
def _reports_fit(scene: Scene, chain: Chain) -> float:
    wrong = chain.values[WRONG]
    fit, product = -wrong * scene.phantoms, 1.0
    for node in chain.cases[: chain.status[0].n_cases]:
        own = chain.nodes[node]
        product *= report_chance(scene, chain, node, own.time)
        if (
            scene.sites[node].blames_node
            if own.parent < 0
            else (len(scene.denied) and scene.denied[own.parent])
        ):
            product *= wrong / (1 - wrong) if wrong else 1.0
        if product < 1e-200:
            fit, product = fit + math.log(product), 1.0
    for hit in scene.hits:
        if chain.nodes[hit].time == math.inf:
            fit += math.log(report_chance(scene, chain, hit, math.inf))
    chain.status[0].work += 20 + chain.status[0].n_cases
    return float(fit + math.log(product))


@lean_kernel
def draw_reporting(scene: Scene, chain: Chain, fitting: Fitting) -> None:
    fit = _reports_fit(scene, chain)
    for which in range(LAG_PEAK, WEIGHT_POWER):
        step = _step(chain, fitting, which, float(len(scene.hits)))
        if step:
            change = shift(chain, fitting, which, step)
            if which <= LAG_MEAN:
                set_lags(chain.lags, chain.values)
            new_fit = _reports_fit(scene, chain)
            if accepts(chain, change + new_fit - fit):
                fit = new_fit
            else:
                shift(chain, fitting, which, -step)
                if which <= LAG_MEAN:
                    set_lags(chain.lags, chain.values)
            chain.status[0].work += 50
    _set_rates(scene, chain)


@lean_kernel
def draw_outside(scene: Scene, chain: Chain, fitting: Fitting) -> None:
    """Its rate, and then the `start` from which it presses, which keeps the other moves local."""
    status = chain.status[0]
    first, infected = math.inf, 0.0
    for node in chain.cases[: status.n_cases]:
        first = min(first, chain.nodes[node].time)
        infected += scene.sites[node].prior * (scene.end - chain.nodes[node].time)
    exposed = (scene.end - first - infected) / scene.span
    for which in range(OUTSIDE, OUTSIDE + 1):
        old, step = chain.values[which], _step(chain, fitting, which, float(status.n_roots))
        change = shift(chain, fitting, which, step) + (status.n_roots - 1) * step
        if not accepts(chain, change - (chain.values[which] - old) * exposed):
            shift(chain, fitting, which, -step)
    _set_rates(scene, chain)
    status.start = max(first - exponential(chain.stream) / status.outside, scene.beginning)
