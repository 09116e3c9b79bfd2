"""The model's posterior on a tiny network, by summing over every node's time on a fine grid."""

import numpy as np

from prefloc.spreading.law import EDGES, HAZARD, SO_FAR
from prefloc.spreading.parameters import MISSING, OUTSIDE, REPORTING, WRONG
from prefloc.spreading.reporting import LISTED, WATCHED


def enumerate_posterior(scene, chain, step):
    """Each node's chance of being the first case and of being infected, and the likelihood."""
    grid = np.r_[np.arange(scene.beginning + step / 2, scene.end, step), np.inf]
    n_nodes, reported = len(scene.sites), []
    for node in range(n_nodes):
        chances = report_chances(scene, chain, scene.reports[node], grid)
        shape = [-1 if axis == node else 1 for axis in range(n_nodes)]
        reported.append((grid[chances > 0].reshape(shape), chances[chances > 0].reshape(shape)))
    times, weight = [time for time, _ in reported], 1.0
    first = np.minimum.reduce(np.broadcast_arrays(*times))
    outside = 0 if scene.one_source else chain.values[OUTSIDE] / scene.span
    with np.errstate(invalid="ignore"):
        for node, (time, chance) in enumerate(reported):
            prior = scene.sites["prior"][node]
            force, exposed = pressure(scene, chain, node, times)
            exposed = exposed + outside * prior * np.maximum(np.minimum(time, scene.end) - first, 0)
            # Of those in the first step of the grid, each is as likely to be the first.
            sharing = sum(other == first for other in times)
            rate = np.where(time == first, prior * tie(outside, sharing), force + outside * prior)
            weight = weight * chance * np.exp(-exposed) * np.where(time < np.inf, rate * step, 1)
    weight = np.where(sum(times[hit] < np.inf for hit in scene.hits), weight, 0)
    likelihood = weight.sum()
    weight /= likelihood
    sources = [np.sum(weight * (time == first) / sharing) for time in times]
    infected = [np.sum(weight * (time < np.inf)) for time in times]
    return np.array(sources), np.array(infected), likelihood


def tie(outside, sharing):
    return outside ** ((sharing - 1) / sharing)


def pressure(scene, chain, node, times):
    """The neighbours' hazard on `node` at its time, and their hazard summed until then."""
    channels, force, exposed = chain.channels, 0.0, 0.0
    for arc in np.flatnonzero(channels.heads == node):
        tail = times[np.searchsorted(channels.indptr, arc, side="right") - 1]
        if channels.stepwise:
            tail = np.floor(tail) + 1
        weight = channels.weights[arc] if len(channels.weights) else 1
        pace = channels.paces[arc] if len(channels.paces) else channels.pace
        opens, closes = -np.inf, np.inf
        if len(channels.opens):
            opens, closes = channels.opens[arc], channels.closes[arc]

        def summed(until, tail=tail, pace=pace):
            return np.interp((until - tail) * pace, EDGES, chain.law[:, SO_FAR])

        until = np.minimum(times[node], min(closes, scene.end))
        exposed = exposed + weight * np.maximum(summed(until) - summed(opens), 0)
        ages = np.nan_to_num((times[node] - tail) * pace)
        hazard = np.interp(ages, (EDGES[:-1] + EDGES[1:]) / 2, chain.law[:-1, HAZARD]) * (ages > 0)
        force = force + weight * pace * hazard * ((opens <= times[node]) & (times[node] < closes))
    return force, exposed


def report_chances(scene, chain, report, times):
    def come_by(moment):
        if moment == -np.inf:
            return np.zeros(len(times))
        if not scene.delay:
            return 1.0 * (times < moment)
        return np.interp(moment - times, np.linspace(0, scene.delay, len(chain.lags)), chain.lags)

    values = chain.values
    sent = {WATCHED: 1 - values[MISSING], LISTED: values[REPORTING]}.get(report["role"], 0)
    if report["by"] == np.inf:
        return 1 - sent * come_by(report["since"])
    timely = come_by(report["by"]) - come_by(report["since"])
    if_infected = (1 - values[WRONG]) * timely + values[WRONG] * report["slip"]
    return np.where(times < np.inf, (sent or 1) * if_infected, values[WRONG] * report["phantom"])
