"""The rankers on stored outbreaks under field conditions.

python benchmarks/field.py FIELD [--tables ranks faults answers] [--settings NAME...] [--count N]

Each folder of FIELD has `network.csv.gz`, `options.json` with the keywords for `read_network` and
`locate`, `outbreaks.jsonl.gz`, and perhaps `prior.csv`. `other_field.py` writes more such folders.
"""

import argparse
import gzip
import json
import time
from itertools import islice
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path
from scipy.stats import rankdata

import prefloc

CLASSIC = ("pinto", "pearson", "jordan", "rumour")
FAULTY = ("wrong-dates", "missing-links", "three-sources", "measles", "covid")


class Setting:
    def __init__(self, folder, count, **more):
        options = json.loads((folder / "options.json").read_text())
        self.name, self.options = folder.name, options["locate"] | more
        self.network = prefloc.read_network(folder / "network.csv.gz", **options["read_network"])
        if (folder / "prior.csv").exists():
            self.options["prior"] = folder / "prior.csv"
        with gzip.open(folder / "outbreaks.jsonl.gz", "rt") as lines:
            self.outbreaks = [json.loads(line) for line in islice(lines, count)]
        self.nodes = self.network.labels.to_list()
        self.places = {node: place for place, node in enumerate(self.nodes)}

    def locate(self, outbreak, **more):
        known = {"observers": outbreak["observers"], "as_of": outbreak["as_of"]}
        rows = [
            {"node": node, "time": time, "status": "infected"}
            for node, time in outbreak["reports"].items()
        ]
        return prefloc.locate(self.network, rows, **known, **self.options | more)

    def nearness(self, outbreak):
        """The baseline: minus the mean hops to the first five reports, or to all in a snapshot."""
        reports = {node: at for node, at in outbreak["reports"].items() if node in self.places}
        first = list(reports) if None in reports.values() else sorted(reports, key=reports.get)[:5]
        indptr, heads = self.network.links
        links = csr_array((np.ones(len(heads)), heads, indptr), shape=(len(self.nodes),) * 2)
        hops = shortest_path(links, unweighted=True, indices=[self.places[hit] for hit in first])
        return dict(zip(self.nodes, -np.minimum(hops, len(self.nodes)).mean(axis=0), strict=True))

    def rank(self, scores, outbreak):
        """Level nodes share their mean rank, and so do all those without a score."""
        ranks = dict(zip(scores, rankdata(np.negative(list(scores.values()))), strict=True))
        unscored = (len(scores) + 1 + len(self.nodes)) / 2
        return geometric_mean([ranks.get(source, unscored) for source in outbreak["sources"]])


def ranks(settings):
    print("| setting | auto | likely set held | CPU, s | nearest |", " | ".join(CLASSIC), "|")
    means, held = [], []
    for setting in settings:
        if any(fault in setting.name for fault in FAULTY):
            continue
        rows = np.array([_ranked(setting, outbreak) for outbreak in setting.outbreaks])
        means.append(geometric_mean(rows[:, 0]))
        held.append(rows[:, 1].mean())
        others = " | ".join(f"{geometric_mean(column):.3g}" for column in rows[:, 3:].T)
        own = f"{means[-1]:.3g} | {held[-1]:.0%} | {np.median(rows[:, 2]):.1f}"
        print(f"| {setting.name} | {own} | {others.replace('nan', '')} |", flush=True)
    print(f"Geometric mean {geometric_mean(means):.3f}; the likely set held {np.mean(held):.1%}.\n")


def _ranked(setting, outbreak):
    began = time.process_time()
    found = setting.locate(outbreak)
    took, near = time.process_time() - began, setting.nearness(outbreak)
    row = [setting.rank(_chances(found), outbreak), outbreak["sources"][0] in found.likely, took]
    row.append(setting.rank({node: near[node] for node in found.candidates}, outbreak))
    for ranker in CLASSIC:
        try:
            row.append(setting.rank(_chances(setting.locate(outbreak, ranker=ranker)), outbreak))
        except prefloc.InputError:
            row.append(np.nan)
    return row


def faults(settings):
    print("| setting | rank among suspects | nearest | CPU, s | source lost | lost, no doubt |")
    for setting in settings:
        if any(fault in setting.name for fault in FAULTY):
            rows = np.array([_suspected(setting, outbreak) for outbreak in setting.outbreaks])
            print(
                f"| {setting.name} | {geometric_mean(rows[:, 0]):.3g} | "
                f"{geometric_mean(rows[:, 1]):.3g} | {np.median(rows[:, 2]):.1f} | "
                f"{rows[:, 3].sum():.0f} | {rows[:, 4].sum():.0f} of {len(rows)} |",
                flush=True,
            )
    print()


def _suspected(setting, outbreak):
    began = time.process_time()
    found = setting.locate(outbreak)
    scores = found.introductions if len(outbreak["sources"]) > 1 else found.suspects
    took = time.process_time() - began
    lost = found.consistent and not set(outbreak["sources"]) & set(found.candidates)
    near = setting.rank(setting.nearness(outbreak), outbreak)
    return setting.rank(scores, outbreak), near, took, lost, lost and not found.doubts


def answers(settings):
    print("| setting | rank among suspects | with a doubt | `began` held | `at_risk` off by |")
    for setting in settings:
        if any(fault in setting.name for fault in FAULTY):
            continue
        rows, risks = [], []
        for outbreak in setting.outbreaks:
            found, truth = setting.locate(outbreak), set(outbreak["infected"])
            held = found.began[0] <= outbreak["start"] <= found.began[1] if found.began else np.nan
            rows.append((setting.rank(found.suspects, outbreak), bool(found.doubts), held))
            risks += [(chance, node in truth) for node, chance in found.at_risk.items()]
        suspects, doubts, began = np.array(rows).T
        print(
            f"| {setting.name} | {geometric_mean(suspects):.3g} | {doubts.mean():.0%} | "
            f"{began.mean():.0%} | {miscalibration(*np.array(risks).T):.3f} |".replace("nan%", ""),
            flush=True,
        )
    print()


def miscalibration(chances, outcomes):
    """The mean gap between chance and frequency, in ten bins weighed by their sizes."""
    bins = np.minimum(chances * 10, 9).astype(int)
    return np.abs(np.bincount(bins, chances - outcomes)).sum() / len(chances)


def _chances(found):
    return dict(zip(found.candidates, found.probabilities, strict=True))


def geometric_mean(values):
    return np.exp(np.mean(np.log(values)))


if __name__ == "__main__":
    tables = {table.__name__: table for table in (ranks, faults, answers)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("field", type=Path)
    parser.add_argument("--tables", nargs="+", choices=tables, default=list(tables))
    parser.add_argument("--settings", nargs="+")
    parser.add_argument("--count", type=int, help="outbreaks for each setting; by default, all")
    parser.add_argument("--effort", type=float, default=1)
    given = parser.parse_args()
    folders = [path.parent for path in sorted(given.field.glob("*/options.json"))]
    chosen = [
        Setting(folder, given.count, effort=given.effort, threads=1)
        for folder in folders
        if not given.settings or folder.name in given.settings
    ]
    # Compiling is kept out of the times.
    chosen[0].locate(chosen[0].outbreaks[0]).summary()
    for name in given.tables:
        tables[name](chosen)
