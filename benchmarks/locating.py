"""How long locating takes, in a call and as a whole process.

python benchmarks/locating.py DATA
"""

import argparse
import os
import subprocess
import sys
import tempfile
import timeit
import tracemalloc
from functools import partial
from pathlib import Path
from statistics import median

from datafolder import load, path_of
from scipy.sparse.csgraph import breadth_first_order

import prefloc


def seconds(job, repeat=3):
    job()
    return median(timeit.repeat(job, number=1, repeat=repeat))


def peak_bytes(job):
    tracemalloc.start()
    job()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def calls(network, name, observers):
    search = seconds(partial(breadth_first_order, network.links.as_matrix().astype(float), 0), 21)
    print(f"{name}, {observers:,} observers. SciPy's search takes {1000 * search:.2f} ms.")
    for directional in (0, 1):
        plan = prefloc.place(network, observers=observers, directional=directional, effort=0, rng=1)
        certain, ranking, peaks = [], [], []
        for seed in range(10):
            rows = prefloc.simulate(network, beta=(0.1, 0.5)[seed % 2], rng=seed).reports(plan)
            locate = partial(prefloc.locate, network, rows, observers=plan)
            certain.append(seconds(partial(locate, ranker="none")))
            ranking.append(timeit.timeit(locate, number=1) - certain[-1])
            peaks.append(peak_bytes(locate))
        print(
            f"  directional {directional}: the certain set takes {1000 * median(certain):.0f} ms "
            f"({median(certain) / search:.1f} searches, {max(certain) / search:.1f} at most); "
            f"ranking adds {median(ranking):.3f} s ({max(ranking):.3f} at most); "
            f"a call allocates {max(peaks) / 2**20:.0f} MiB at most"
        )


def faults(network, observers):
    """Every observer names its infector, and one in twelve fails to report."""
    plan = prefloc.place(network, observers=observers, directional=1, effort=0, rng=1)
    outbreak = prefloc.simulate(network, beta=0.1, rng=0)
    rows = outbreak.reports(plan, miss_rate=1 / 12, rng=1)
    silent = set(plan.observers) - {row["node"] for row in rows}
    locate = partial(prefloc.locate, network, observers=plan, ranker="none")
    print(
        f"  wrong=1 takes {seconds(partial(locate, outbreak.reports(plan), wrong=1), 1):.2f} s; "
        f"missed=3 with {sum(row['infector'] in silent for row in rows)} silent infectors "
        f"{seconds(partial(locate, rows, missed=3), 1):.2f} s"
    )


def processes(path, folder):
    def run(*arguments, **variables):
        command = [sys.executable, "-m", "prefloc", *map(str, arguments)]
        env = os.environ | variables
        subprocess.run(command, cwd=folder, env=env, check=True, capture_output=True)

    run("place", path, "--effort", 0, "--seed", 1, "-o", "plan.json")
    run("simulate", path, "--plan", "plan.json", "--seed", 2, "-o", "reports.csv")
    locate = partial(run, "locate", path, "reports.csv", "--plan", "plan.json")
    first = timeit.timeit(partial(locate, NUMBA_CACHE_DIR=str(folder / "empty")), number=1)
    print(
        f"{path.name}, whole process: --help {seconds(partial(run, '--help')):.2f} s, "
        f"the first locate {first:.1f} s, later ones {seconds(locate, 1):.2f} s, "
        f"with --report {seconds(partial(locate, '--report', 'page.html'), 1):.2f} s "
        f"({(folder / 'page.html').stat().st_size / 1000:.0f} kB)"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data.resolve()
    prefloc.locate([(0, 1), (1, 2)], {1: 1})  # Loads the kernels.
    for name, observers in (("power-grid", 400), ("gowalla", 30_000)):
        network = load(data, name)
        calls(network, name, observers)
        faults(network, observers)
        with tempfile.TemporaryDirectory() as folder:
            processes(path_of(data, name), Path(folder))
