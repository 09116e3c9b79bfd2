"""Plans for detection and for ranking, in water networks and at scale."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from placement_runs import (
    SEED,
    Data,
    Row,
    in_own_process,
    place_generated,
    timed_place,
)

import prefloc

SENSORS_AND_TARGETS = {"water-net3": {5: 82, 20: 95}, "water-net6": {20: 58, 167: 82}}
RANDOM_PLANS = 20


def water_table(data: Data) -> Iterator[Row]:
    """Of 100 injections simulated by EPANET, those that reach a sensor. No plan saw them."""
    for name in filter(data.wants, SENSORS_AND_TARGETS):
        folder = data.folder / "field" / name
        network = prefloc.read_network(
            folder / "network.csv.gz", directed=True, travel_time_column="minutes"
        )
        arrivals = pl.read_csv(folder / "arrivals.csv.gz", infer_schema=False)

        def seen(plan: prefloc.Plan, arrivals: pl.DataFrame = arrivals) -> int:
            sensors = [str(node) for node in plan.observers]
            return arrivals.filter(pl.col("node").is_in(sensors))["scenario"].n_unique()

        for sensors, target in SENSORS_AND_TARGETS[name].items():
            drawn = (
                prefloc.place(network, observers=sensors, method="random", rng=seed)
                for seed in range(RANDOM_PLANS)
            )
            cells = {"network": name, "sensors": sensors}
            cells["random"] = round(np.mean(list(map(seen, drawn))))
            cells["kmedian"] = seen(
                prefloc.place(network, observers=sensors, method="kmedian", rng=SEED)
            )
            cells["certain"] = seen(timed_place(data, network, observers=sensors, effort=0.2)[0])
            counts, slowest = {}, 0
            for objective in ("ranking", "detection"):
                plan, seconds = timed_place(data, network, observers=sensors, objective=objective)
                counts[objective], slowest = seen(plan), max(slowest, seconds)
                cells[objective] = f"{seen(plan)} ({seconds:.0f} s)"
            yield cells, counts["detection"] >= target and slowest <= 20


def objectives_scale_table(data: Data) -> Iterator[Row]:
    """A random network of 100,000 nodes and 500,000 edges, with 5% observers."""
    for objective in ("detection", "ranking") if data.wants("ER") else ():
        options = {"observers": 0.05, "objective": objective}
        _, seconds, gibibytes = in_own_process(place_generated, data, 100_000, options)
        cells = {"objective": objective, "seconds": round(seconds), "peak GiB": f"{gibibytes:.2f}"}
        yield cells, seconds <= 300 and gibibytes <= 2
