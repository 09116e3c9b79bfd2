"""The default ranker against RIS, and the worth of its advice.

python benchmarks/ranking.py DATA [--tables settings times others checks ris]
"""

import argparse
import time
from itertools import product
from pathlib import Path

import numpy as np
from datafolder import load

import prefloc
from prefloc.experiments.trials import Contender, Experiment, Score, run_trials
from prefloc.localization.ranking import ris
from prefloc.plans.plan import watched
from prefloc.spreading.model import checked_model
from prefloc.workers import Workers

SEED = 31_000


def plans(data):
    """AEF's observers for cells of 0.5%, with times only and all directional."""
    for name in ("power-grid", "ER", "SF"):
        network = load(data, name)
        found = prefloc.place(network, max_cell=0.005, method="aef", effort=0.01, rng=SEED)
        same = {"order": found.observers, "observers": len(found.observers)}
        yield name, network, [prefloc.place(network, directional=d, **same) for d in (0, 1)]


def settings(placed, runs):
    print("| network | β | observers | RIS | auto | ratio | likely set held | its size |")
    ratios, held = [], []
    for name, network, both in placed:
        for beta in (0.1, 0.5):
            options = {"runs": runs, "beta": beta, "rng": SEED}
            walks = prefloc.evaluate(network, both, bound="paper", ranker="ris", **options).plans
            auto = prefloc.evaluate(network, both, **options).plans
            for kind, old, new in zip(
                ("times only", "directional"), walks.values(), auto.values(), strict=True
            ):
                ratios.append(new.mean_rank / old.mean_rank)
                held.append(new.likely_coverage)
                print(
                    f"| {name} | {beta} | {kind} | {old.mean_rank:.1f} | {new.mean_rank:.1f} | "
                    f"{ratios[-1]:.2f} | {held[-1]:.0%} | {new.mean_likely:.1f} |",
                    flush=True,
                )
    print(f"Ratio: {geometric_mean(ratios):.3f} as a geometric mean, {max(ratios):.2f} at worst.")
    print(f"Likely set: held {np.mean(held):.1%} overall, {min(held):.1%} at worst.\n")


def times(placed, runs):
    generator, took = np.random.default_rng(SEED), []
    for (_, network, both), beta, _ in product(placed, (0.1, 0.5), range(runs)):
        outbreak = prefloc.simulate(network, beta=beta, rng=generator)
        for plan in both:
            rows, began = outbreak.reports(plan), time.perf_counter()
            prefloc.locate(network, rows, observers=plan)
            took.append(time.perf_counter() - began)
    median, slow = np.quantile(took, [0.5, 0.9])
    print(f"A query takes {median:.3f} s at the median, and 9 in 10 take {slow:.2f} s or less.\n")


def others(placed, runs):
    print("| outbreaks | ratio | worst ratio | likely set held | paper's set held | ours held |")
    for label, options in {
        "SI, β from 0 to 1": {"model": "si", "beta": (0, 1)},
        "Independent cascade, β from 0.5 to 1": {"model": "ic", "beta": (0.5, 1)},
        "SIR, times rounded to 3 steps": {"round_to": 3},
        "SIR, up to 2 steps late, `--delay 2`": {"max_delay": 2, "delay": 2},
    }.items():
        rows = []
        for _, network, both in placed:
            results = (
                prefloc.evaluate(
                    network, both, runs=runs, rng=SEED, **options, **way
                ).plans.values()
                for way in ({}, {"ranker": "ris"}, {"ranker": "ris", "bound": "paper"})
            )
            # RIS gets the better of the two sets, so that lost sources do not count against it.
            rows += [
                (
                    a.mean_rank / min(b.mean_rank, c.mean_rank),
                    a.likely_coverage,
                    c.coverage,
                    a.coverage,
                )
                for a, b, c in zip(*results, strict=True)
            ]
        ratios, likely, paper, exact = np.array(rows).T
        print(
            f"| {label} | {geometric_mean(ratios):.2f} | {ratios.max():.2f} | "
            f"{likely.mean():.0%} | {paper.min():.0%} to {paper.max():.0%} | {exact.min():.0%} |",
            flush=True,
        )
    print()


def checks(placed, runs):
    print("| network | observers | checks | log2 of the certain set |")
    generator = np.random.default_rng(SEED)
    for name, network, both in placed:
        for kind, plan in zip(("times only", "directional"), both, strict=True):
            outbreaks = (
                prefloc.simulate(network, beta=(0.1, 0.5)[run % 2], rng=generator)
                for run in range(runs)
            )
            made, bound = np.mean([trace(network, plan, one) for one in outbreaks], axis=0)
            print(f"| {name} | {kind} | {made:.2f} | {bound:.2f} |", flush=True)


def trace(network, plan, outbreak):
    """Follow `next_to_check` until one candidate is left."""
    rows, made = outbreak.reports(plan), 0
    result = prefloc.locate(network, rows, observers=plan)
    bound = np.log2(len(result.candidates))
    while len(result.candidates) > 1:
        node, made = result.next_to_check[0], made + 1
        if node in outbreak.times:
            infector = "external" if node == outbreak.source else outbreak.infectors[node]
            rows.append({"node": node, "time": outbreak.times[node], "infector": infector})
        else:
            rows.append({"node": node, "status": "clear"})
        result = prefloc.locate(network, rows, observers=plan)
    assert result.candidates == [outbreak.source]
    return made, bound


def ris_choices(placed, runs):
    """The two settings of RIS that the paper leaves open."""
    print("| longest head start | mean rank | source within 1, 2, 3, 4 hops of the estimate |")
    for ris.LONGEST_HEAD_START in (1, 3, 10, 30):
        ranks, hops = [], []
        for (_, network, both), beta in product(placed, (0.1, 0.5)):
            contenders = [Contender(watched(network, plan), "paper", "ris") for plan in both]
            experiment = Experiment(
                checked_model(network.n_nodes, "sir", beta, 0.1, 0.1), contenders, SEED
            )
            with Workers() as workers:
                scores = Score(*run_trials(workers, network, experiment, runs).T)
            ranks += list(scores.rank.mean(axis=0))
            hops.append(scores.hops)
        within = ", ".join(f"{np.mean(np.array(hops) <= most):.0%}" for most in (1, 2, 3, 4))
        print(f"| {ris.LONGEST_HEAD_START} | {geometric_mean(ranks):.1f} | {within} |", flush=True)


def geometric_mean(values):
    return np.exp(np.mean(np.log(values)))


if __name__ == "__main__":
    tables = {
        "settings": (settings, 100),
        "times": (times, 10),
        "others": (others, 100),
        "checks": (checks, 100),
        "ris": (ris_choices, 100),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--tables", nargs="+", choices=tables, default=list(tables))
    parser.add_argument("--runs", type=int)
    arguments = parser.parse_args()
    placed = list(plans(arguments.data))
    for table, runs in map(tables.get, arguments.tables):
        table(placed, arguments.runs or runs)
