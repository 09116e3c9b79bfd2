"""Independent cascades a second, beside CyNetDiff; and the Jordan centre's cost. One core.

python benchmarks/simulating.py DATA
"""

import argparse
import time
from pathlib import Path

import networkx as nx
import numpy as np
from cynetdiff.utils import networkx_to_ic_model
from datafolder import load

import prefloc
from prefloc.experiments.jordan import jordan_ranking


def rate(cascade):
    """Cascades a second over two seconds, and their mean size."""
    cascade()
    sizes, start = [], time.perf_counter()
    while (elapsed := time.perf_counter() - start) < 2:
        sizes.append(cascade())
    return f"{len(sizes) / elapsed:,.0f} | {np.mean(sizes):,.1f}"


def side_by_side(network, beta):
    """Each draws from a random source to the end, one call from Python for each cascade."""
    generator = np.random.default_rng(1)
    graph = nx.Graph(zip(network.links.tails.tolist(), network.links.indices.tolist(), strict=True))
    model, _ = networkx_to_ic_model(graph, activation_prob=beta, rng=1)
    sources = iter(generator.integers(len(graph), size=5_000_000).tolist())

    def theirs():
        model.set_seeds([next(sources)])
        model.advance_until_completion()
        return model.get_num_activated_nodes()

    def ours():
        options = {"model": "ic", "beta": beta, "stop_at": None, "rng": generator}
        return len(prefloc.simulate(network, **options)._nodes)

    return f"{rate(ours)} | {rate(theirs)}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    print("| network | β | prefloc, a second | mean size | CyNetDiff, a second | mean size |")
    for name, betas in (("power-grid", (0.3, 0.5, 0.7, 0.9)), ("SF", (0.5,)), ("gowalla", (0.1,))):
        network = load(data, name)
        for beta in betas:
            print(f"| {name} | {beta} | {side_by_side(network, beta)} |", flush=True)

    network = load(data, "SF")
    outbreaks = [prefloc.simulate(network, rng=seed)._nodes for seed in range(1000)]
    jordan_ranking(network, outbreaks[0])
    start = time.perf_counter()
    for infected in outbreaks:
        jordan_ranking(network, infected)
    print(f"Jordan centre, 1,000 outbreaks on SF: {time.perf_counter() - start:.1f} s")
