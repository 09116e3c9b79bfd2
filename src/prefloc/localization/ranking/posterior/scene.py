"""From the evidence to what the sampler works on."""

import math
from dataclasses import dataclass, replace

import numpy as np

from prefloc.arrays import Flags, Floats, Ints, Records
from prefloc.localization.evidence import Evidence
from prefloc.localization.facts import Facts
from prefloc.localization.ranking.posterior._paths import reverse_arcs
from prefloc.localization.ranking.posterior.state import BACK_ARC, SITE, Scene
from prefloc.localization.ranking.posterior.timeline import Timeline, timeline_of
from prefloc.localization.ranking.settings import Settings
from prefloc.network.graph import Adjacency
from prefloc.spreading import parameters
from prefloc.spreading.channels import arc_amounts, channels_of, pair_count, travel_times
from prefloc.spreading.law import Channels
from prefloc.spreading.parameters import Prior, allow_faults, allow_stalls, usual_prior
from prefloc.spreading.reporting import LISTED, REPORT, UNSEEN, WATCHED

_FALSE_RESULTS = 0.3
"""For each false date, so many reports come from nodes that were never infected."""
_SLIP_STRETCHES = 3
"""A false date falls within the stretch of the reports, or one as long on either side."""
_HUB = 100
"""A hit counts as one more for each so many neighbours."""
_ON_THE_WAY = 1e-3
"""A chain may pass through sources that are no candidates, at this share of their prior."""


@dataclass(frozen=True, eq=False)
class Problem:
    scene: Scene
    channels: Channels
    amounts: Floats
    prior: Prior
    timeline: Timeline
    candidates: Ints | None
    """None where the records may be faulty, so that any node may be the source."""
    beforehand: Floats
    """Each node's chance of being a source."""
    known_pace: bool
    whole: bool
    """False if only the outbreak's beginning is followed."""

    def trusting(self, candidates: Ints) -> "Problem":
        """For a first guess and state that take every record as true."""
        prior = self.prior.without(parameters.MISSING, parameters.WRONG)
        return replace(self, prior=prior, candidates=candidates)


def pose(
    evidence: Evidence,
    settings: Settings,
    candidates: Ints | None,
    most_hits: float,
    stepwise: bool = False,
) -> Problem:
    """The problem as of the time when about `most_hits` had come. Its pace is still to be set."""
    facts, network = evidence.facts, evidence.facts.network
    delays = travel_times(network, facts.dated, settings.generation_time, facts.elapsed)
    scale = settings.generation_time if delays is None else float(np.median(delays))
    timeline = timeline_of(evidence, scale, candidates is None or evidence.assumptions.wrong > 0)
    # On average, half a step passes before a stepwise case's age begins to count.
    pace = 1 / (scale / timeline.clock.unit - stepwise / 2) if scale else 1.0
    channels = channels_of(network, timeline.clock, delays)._replace(
        least_age=timeline.least_age, pace=pace, stepwise=stepwise
    )
    amounts = arc_amounts(network, timeline.clock.resolution)
    channels, amounts = _with_named_links(channels, amounts, facts)
    end = _horizon(timeline, network.links.degrees, most_hits)
    channels, amounts = _open_before(channels, amounts, end)
    reports = _reports(facts, timeline, end)
    hits = np.flatnonzero(reports["by"] < np.inf).astype(np.int32)
    prior = _prior(evidence, reports, channels, timeline, scale is not None, candidates is None)

    beforehand = np.full(network.n_nodes, 1 / network.n_nodes)
    if settings.prior is not None:
        beforehand = settings.prior
    sites = _sites(facts, reports, timeline.delay, beforehand, candidates)
    if prior.centres[parameters.MISSING] == parameters.NEVER_HAPPENS[0]:
        sites["sealed"] = ~np.isfinite(reports["by"]) & (sites["earliest"] >= end - 1e-9)
    back_indptr, back_arcs, back_times = _by_heads(channels)
    scene = Scene(
        back_indptr=back_indptr,
        back_arcs=back_arcs,
        back_times=back_times,
        denied=_denied(channels, facts, reports["by"] < np.inf),
        reports=reports,
        sites=sites,
        hits=hits[np.argsort(reports["by"][hits], kind="stable")],
        offers=hits,
        delay=timeline.delay,
        beginning=-math.inf,
        present=min(timeline.present, end),
        end=end,
        span=1.0,
        rivals=max(pair_count(network) / network.n_nodes, 2.0),
        phantoms=_FALSE_RESULTS * len(hits),
        one_source=candidates is not None,
    )
    whole, known_pace = end == timeline.end, scale is not None
    return Problem(
        scene, channels, amounts, prior, timeline, candidates, beforehand, known_pace, whole
    )


def _horizon(timeline: Timeline, degrees: Ints, most_hits: float) -> float:
    """Later hits say little of the source, and following them takes most of the work."""
    hits = np.flatnonzero(timeline.by < np.inf)
    hits = hits[np.argsort(timeline.by[hits], kind="stable")]
    times, load = timeline.by[hits], np.cumsum(np.maximum(degrees[hits] / _HUB, 1))
    if load[-1] <= most_hits:
        return timeline.end
    # Hits of one time stay together, so the limit is met as nearly as whole times allow.
    lasts = np.flatnonzero(np.diff(times, append=np.inf))
    end = float(times[lasts[np.argmin(np.abs(np.log(load[lasts] / most_hits)))]])
    return timeline.end if end == times[-1] else end


def _reports(facts: Facts, timeline: Timeline, end: float) -> Records:
    reports = np.zeros(facts.network.n_nodes, REPORT)
    checked = ~facts.hit & (facts.silent | ~np.isnan(facts.clear_at))
    hit = timeline.by <= end
    later = facts.hit & ~hit
    roles = np.full(len(reports), UNSEEN if facts.watched.any() else LISTED)
    roles[facts.blank] = UNSEEN
    roles[checked | later | (facts.watched & ~facts.blank)] = WATCHED
    reports["role"], reports["by"] = roles, np.where(hit, timeline.by, np.inf)
    reports["since"] = np.minimum(timeline.since, end)
    reports["tested"] = checked.sum() / max(np.sum(~facts.hit), 1)

    dated = hit & ~np.isnan(facts.hit_by) & np.isfinite(timeline.since)
    widths = timeline.by[dated] - timeline.since[dated]
    if dated.any():
        stretch = end - timeline.since[dated].min() + timeline.delay
        reports["slip"][dated] = widths / (_SLIP_STRETCHES * max(stretch, 4 * widths.max()))
    share = _FALSE_RESULTS * hit.sum() / max(np.sum(hit | (roles != UNSEEN)), 1)
    reports["phantom"][hit] = share * np.where(dated, reports["slip"], 1)[hit]
    return reports


def _sites(
    facts: Facts, reports: Records, delay: float, beforehand: Floats, candidates: Ints | None
) -> Records:
    sites, hit = np.zeros(len(reports), SITE), reports["by"] < np.inf
    sites["reporter"] = hit | (reports["role"] == WATCHED)
    sites["earliest"] = np.where(sites["reporter"], reports["since"] - delay, -np.inf)
    sites["latest"] = reports["by"]
    sites["blames_node"] = hit & (facts.infectors.degrees > 0) & ~facts.external
    sites["prior"] = beforehand
    if candidates is not None:
        sites["prior"] *= _ON_THE_WAY
        sites["prior"][candidates] = beforehand[candidates]
        sites["prior"] /= sites["prior"].sum()
    return sites


def _prior(
    evidence: Evidence,
    reports: Records,
    channels: Channels,
    timeline: Timeline,
    known_pace: bool,
    doubting: bool,
) -> Prior:
    """Parameters that cannot matter are fixed, which saves drawing them."""
    network, stated = evidence.facts.network, evidence.assumptions
    flows = network.directed and not len(channels.opens)
    prior = usual_prior(pair_count(network) / network.n_nodes, flows)
    if known_pace:
        prior.widths[parameters.GENERATION] = parameters.WIDTH_IF_KNOWN
    if len(channels.paces):
        allow_stalls(prior)
    if channels.stepwise:
        parameters.expect_steps(prior)
    if doubting:
        allow_faults(prior)
    hits = max(len(evidence.hits), 1)
    for fault, allowed in ((parameters.MISSING, stated.missed), (parameters.WRONG, stated.wrong)):
        if allowed:
            prior.put(fault, math.log(min(allowed / hits / parameters.MOST_FAULTY, 2) / 2), 1.5)
    if stated.wrong and not stated.missed:
        prior.put(parameters.MISSING, prior.centres[parameters.WRONG], 1.5)
    idle = [parameters.GENERATION] * (not timeline.timed)
    idle += [parameters.LAG_MEAN, parameters.LAG_PEAK] * (timeline.delay == 0)
    idle += [parameters.REPORTING] * (LISTED not in reports["role"])
    if network.arc_weights is None:
        idle += [parameters.WEIGHT_POWER, parameters.WEIGHT_SHARING]
        prior.centres[[parameters.WEIGHT_POWER, parameters.WEIGHT_SHARING]] = 40, -40
    prior.widths[idle] = 0
    return prior


def _with_named_links(channels: Channels, amounts: Floats, facts: Facts) -> tuple[Channels, Floats]:
    """A named infector that is no neighbour shows an arc, which is taken to be a typical one."""
    tails, heads = facts.lacking_links
    if not len(tails):
        return channels, amounts
    if not facts.network.directed:
        tails, heads = np.unique([np.r_[tails, heads], np.r_[heads, tails]], axis=1)
    order = np.argsort(tails, kind="stable")
    places = channels.indptr[tails[order] + 1]

    def extended(values: Floats, typical: float | None = None) -> Floats:
        if not len(values):
            return values
        return np.insert(values, places, np.median(values) if typical is None else typical)

    if len(amounts):
        amount = np.log(np.exp(amounts[:, 0]).sum() / amounts[:, 2].sum())
        amounts = np.insert(amounts, places, [amount, 1, 1], axis=0)
    added = np.cumsum(np.bincount(tails + 1, minlength=len(channels.indptr)), dtype=np.int32)
    return channels._replace(
        indptr=channels.indptr + added,
        heads=np.insert(channels.heads, places, heads[order]),
        weights=extended(channels.weights, 1.0),
        paces=extended(channels.paces),
        opens=extended(channels.opens, -np.inf),
        closes=extended(channels.closes, np.inf),
    ), amounts


def _open_before(channels: Channels, amounts: Floats, end: float) -> tuple[Channels, Floats]:
    """The arcs that open before `end`, each node's in that order."""
    if not len(channels.opens):
        return channels, amounts
    early = channels.opens < end
    early |= not early.any()
    kept, tails = np.flatnonzero(early), Adjacency(channels.indptr, channels.heads).tails
    kept = kept[np.lexsort((channels.closes[kept], channels.opens[kept], tails[kept]))]
    return channels._replace(
        indptr=np.r_[0, np.cumsum(early)][channels.indptr].astype(np.int32),
        heads=channels.heads[kept],
        weights=channels.weights[kept],
        paces=channels.paces[kept] if len(channels.paces) else channels.paces,
        opens=channels.opens[kept],
        closes=channels.closes[kept],
    ), amounts[kept]


def _by_heads(channels: Channels) -> tuple[Ints, Records, Floats]:
    indptr, arcs = np.zeros_like(channels.indptr), np.empty(len(channels.heads), BACK_ARC)
    reverse_arcs(channels.indptr, channels.heads, indptr, arcs)
    if not len(channels.opens):
        return indptr, arcs, np.empty((0, 2))
    heads = channels.heads[arcs["arc"]]
    arcs = arcs[np.lexsort((channels.opens[arcs["arc"]], heads))]
    moments, ranks = np.unique(channels.closes[arcs["arc"]], return_inverse=True)
    latest = np.maximum.accumulate(heads.astype(np.int64) * len(moments) + ranks) % len(moments)
    return indptr, arcs, np.column_stack([channels.opens[arcs["arc"]], moments[latest]])


def _denied(channels: Channels, facts: Facts, hit: Flags) -> Flags:
    naming = facts.names_infector & hit
    if not naming.any():
        return np.empty(0, np.bool_)
    denied = naming[channels.heads]
    arcs = np.flatnonzero(denied)
    tails = Adjacency(channels.indptr, channels.heads).tails[arcs]
    named = facts.infectors.tails.astype(np.int64) << 32 | facts.infectors.indices
    denied[arcs] = ~np.isin(channels.heads[arcs].astype(np.int64) << 32 | tails, named)
    return denied
