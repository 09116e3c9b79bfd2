"""The placement tables of docs/placement-benchmarks.md, printed as Markdown.

    python benchmarks/placement.py DATA [--tables cap aef ...] [--networks power-grid ER ...]

DATA holds networks/, records/ and field/. ER and SF are generated.
All tables take about an hour and a half.
The exit status is 1 if a target is missed.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from placement_objectives import objectives_scale_table, water_table
from placement_ranks import ranking_table
from placement_records import costs_table, patience_table, record_caps_table, record_pairs_table
from placement_runs import SEED, Data, Row, in_own_process, load, place_generated, timed_place

import prefloc
from prefloc.placement.auto import separators


class Cap(NamedTuple):
    network: str
    cap: int
    corehd: int | None
    best_peer: str
    target: int
    seconds: int


CAPS = [
    Cap("road-eu", 10, 152, "145 Min-Sum", 135, 5),
    Cap("protein", 22, 360, "353 EI", 342, 5),
    Cap("power-grid", 49, 327, "288 EI", 250, 10),
    Cap("power-grid", 24, None, "400 AEF", 375, 10),
    Cap("ER", 50, None, "2,100 AEF", 1_935, 10),
    Cap("SF", 50, None, "1,150 AEF", 1_080, 10),
    Cap("internet", 64, 156, "152 EI", 152, 10),
    Cap("authors", 213, 2_613, "2,583 BPD", 2_405, 30),
    Cap("gnutella", 625, 9_561, "9,292 BPD", 9_292, 60),
    Cap("email-eu", 2_248, 1_070, "1,064 BPD", 1_064, 60),
    Cap("gowalla", 1_965, 27_239, "26,696 BPD", 22_500, 60),
    Cap("road-ny", 2_643, None, "", 1_680, 60),
    Cap("web-stanford", 2_819, None, "", 4_400, 60),
]
AEF_PAPER_AND_TARGET = {"power-grid": (400, 408), "ER": (2_100, 2_100), "SF": (1_150, 1_150)}
FINDER_AREAS = {"power-grid": 5.00, "digg": 8.66, "gnutella": 11.10, "epinions": 4.99}
MIN_SUM_EDGES = 200_000
OUTBREAKS = 2_000


def cap_table(data: Data) -> Iterator[Row]:
    """Fewest observers for a largest cell."""
    for case in (case for case in CAPS if data.wants(case.network)):
        network = load(data, case.network)
        plan, seconds = timed_place(data, network, max_cell=case.cap, time_limit=case.seconds)
        cells = {"network": case.network, "cap": case.cap, "best peer": case.best_peer}
        cells |= {"auto": len(plan.observers), "seconds": f"{seconds:.1f}"}
        yield cells, len(plan.observers) <= case.target


def aef_table(data: Data) -> Iterator[Row]:
    """AEF at cells of 0.5%, in 60 s."""
    for name in filter(data.wants, AEF_PAPER_AND_TARGET):
        paper, target = AEF_PAPER_AND_TARGET[name]
        plan, _ = timed_place(data, load(data, name), max_cell=0.005, method="aef", time_limit=60)
        count = len(plan.observers)
        yield {"network": name, "paper": paper, "aef": count}, count <= target


def published_table(data: Data) -> Iterator[Row]:
    """The other published methods."""
    for case in (case for case in CAPS if case.corehd and data.wants(case.network)):
        network = load(data, case.network)
        cells = {"network": case.network, "cap": case.cap, "CoreHD's authors": case.corehd}
        for method in ("corehd", "ci", "msrg"):
            cells[method] = "not run"
            if method != "msrg" or network.n_edges <= MIN_SUM_EDGES:
                plan, seconds = timed_place(data, network, max_cell=case.cap, method=method)
                cells[method] = f"{len(plan.observers):,} ({seconds:.1f} s)"
        yield cells, None


def pairs_table(data: Data) -> Iterator[Row]:
    """Connected pairs left by 400 directional observers, in 30 s."""
    if data.wants("power-grid"):
        network, target = load(data, "power-grid"), 25_369
        plan, _ = timed_place(data, network, observers=400, directional=1, time_limit=30)
        pairs = round(network.n_nodes * (plan.expected_set - 1) / 2)
        yield {"network": "power-grid", "auto": pairs}, pairs <= target


def sets_table(data: Data) -> Iterator[Row]:
    """The mean certain set with times only, against AEF's at the same budget, in 30 s each."""
    for name in filter(data.wants, ("power-grid", "SF")):
        network = load(data, name)
        aef, _ = timed_place(data, network, max_cell=0.005, method="aef", time_limit=30)
        auto, _ = timed_place(data, network, observers=len(aef.observers), time_limit=30)
        for beta in (0.1, 0.5):
            options = {"beta": beta, "runs": OUTBREAKS, "bound": "paper", "ranker": "none"}
            theirs, ours = (
                prefloc.evaluate(network, plan, rng=SEED, **options).mean_candidates
                for plan in (aef, auto)
            )
            cells = {"network": name, "observers": len(aef.observers), "β": beta}
            cells["aef: simulated (expected)"] = f"{theirs:.1f} ({aef.expected_set:.1f})"
            cells["auto: simulated (expected)"] = f"{ours:.1f} ({auto.expected_set:.1f})"
            yield cells | {"ratio": f"{ours / theirs:.3f}"}, ours <= 0.87 * theirs


def orders_table(data: Data) -> Iterator[Row]:
    """Whole orders: 100 times the area, in 20 s."""
    for name in filter(data.wants, FINDER_AREAS):
        options = {"time_limit": 20, "threads": data.threads, "rng": SEED}
        aef, auto = (
            100 * prefloc.dismantle(load(data, name), method=method, **options).area
            for method in ("aef", "auto")
        )
        cells = {"network": name, "FINDER": f"{FINDER_AREAS[name]:.2f}"}
        cells |= {"aef": f"{aef:.2f}", "auto": f"{auto:.2f}"}
        yield cells, auto <= aef and auto < FINDER_AREAS[name]


def effort_table(data: Data) -> Iterator[Row]:
    """Without a time limit. At effort 0 the target is CoreHD's 27,239 in 2 s."""
    for name, cap, effort in [("power-grid", 49, 1), *(("gowalla", 1_965, x) for x in (0, 0.1, 1))]:
        if data.wants(name):
            plan, seconds = timed_place(data, load(data, name), max_cell=cap, effort=effort)
            count = len(plan.observers)
            cells = {"network": name, "cap": cap, "effort": effort, "auto": count}
            met = None if effort else count <= 27_239 and seconds <= 2
            yield cells | {"seconds": f"{seconds:.1f}"}, met


def metis_table(data: Data) -> Iterator[Row]:
    """Fewest observers without pymetis, as on Windows."""
    installed, separators.pymetis = separators.pymetis, None
    for case in (case for case in CAPS if case.network == "road-ny" and data.wants(case.network)):
        network = load(data, case.network)
        plan, _ = timed_place(data, network, max_cell=case.cap, time_limit=case.seconds)
        yield {"network": case.network, "cap": case.cap, "auto": len(plan.observers)}, None
    separators.pymetis = installed


def scale_table(data: Data) -> Iterator[Row]:
    """A random network of a million nodes and five million edges, at the default effort."""
    for budget, share in (("max_cell", 0.005), ("observers", 0.05)) if data.wants("ER") else ():
        count, seconds, gibibytes = in_own_process(place_generated, data, 10**6, {budget: share})
        cells = {"budget": f"{budget}={share}", "observers": count}
        cells |= {"seconds": round(seconds), "peak GiB": f"{gibibytes:.2f}"}
        yield cells, seconds <= 600 and gibibytes <= 2


TABLES: dict[str, Callable[[Data], Iterator[Row]]] = {
    "record-pairs": record_pairs_table,
    "record-caps": record_caps_table,
    "patience": patience_table,
    "costs": costs_table,
    "water": water_table,
    "ranking": ranking_table,
    "objectives-scale": objectives_scale_table,
    "cap": cap_table,
    "metis": metis_table,
    "aef": aef_table,
    "published": published_table,
    "pairs": pairs_table,
    "sets": sets_table,
    "orders": orders_table,
    "effort": effort_table,
    "scale": scale_table,
}


def show(table: Callable[[Data], Iterator[Row]], data: Data) -> bool:
    """Print a table row by row, and return whether its targets are met."""
    all_met = True
    for number, (cells, met) in enumerate(table(data)):
        if number == 0:
            print(f"\n{table.__doc__}\n\n| {' | '.join(cells)} |\n|{' --- |' * len(cells)}")
        texts = (f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells.values())
        print(f"| {' | '.join(texts)} |" + " MISSED" * (met is False), flush=True)
        all_met &= met is not False
    return all_met


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--networks", nargs="+", default=(), metavar="NAME")
    parser.add_argument("--threads", type=int)
    arguments = parser.parse_args()
    data = Data(arguments.data, tuple(arguments.networks), arguments.threads)
    met = [show(TABLES[name], data) for name in arguments.tables]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
