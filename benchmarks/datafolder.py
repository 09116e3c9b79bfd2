"""The networks that benchmarks run on."""

from pathlib import Path

import networkx as nx

import prefloc

MODEL_NETWORKS = {
    "ER": lambda: nx.gnm_random_graph(10_000, 17_500, seed=1),
    "SF": lambda: nx.barabasi_albert_graph(10_000, 2, seed=1),
}


def path_of(data: Path, name: str) -> Path:
    """NAME.txt.gz in the data folder, or in its subfolder `networks`."""
    folder = data / "networks" if (data / "networks").is_dir() else data
    return folder / f"{name}.txt.gz"


def load(data: Path, name: str) -> prefloc.Network:
    generate = MODEL_NETWORKS.get(name)
    return prefloc.read_network(generate() if generate else path_of(data, name))
