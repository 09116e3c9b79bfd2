"""Drawing one of the five figures from its table."""

from typing import Any

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from prefloc.drawing import BLUE, GREEN, INK, ORANGE, PURPLE, SKY, VERMILION, ready
from prefloc.experiments.paper.figures import PaperFigure

_STYLES = {
    "prefloc": (BLUE, "o"),
    "PrEF": (VERMILION, "s"),
    "Hubs": (GREEN, "^"),
    "Jordan centre": (INK, "x"),
    "CI": (PURPLE, "D"),
    "MSRG": (ORANGE, "v"),
    "FINDER": (SKY, "P"),
}
_DASHED = ("R_d = 1", "at random")


def draw_figure(figure: PaperFigure, table: pl.DataFrame) -> Axes:
    """A column for each network and a row for each panel. Bars are 95% intervals."""
    networks, panels = (list(dict.fromkeys(table[key])) for key in ("network", "panel"))
    size = max(3.2 * len(networks), 7.5), 2.6 * len(panels) + 1
    sheet = Figure(size, layout="constrained")
    grid = sheet.subplots(len(panels), len(networks), squeeze=False, sharex=True)
    handles: dict[str, Any] = {}
    keys = "network", "panel", "method", "variant"
    for (network, panel, method, variant), rows in table.group_by(keys, maintain_order=True):
        ax = ready(grid[panels.index(panel), networks.index(network)])
        (colour, marker), dashed = _STYLES[method], variant in _DASHED
        handles[", ".join(filter(None, [method, variant]))] = ax.errorbar(
            rows[figure.x],
            rows["phi"],
            [rows["phi"] - rows["phi_low"], rows["phi_high"] - rows["phi"]],
            fmt=marker + ("--" if dashed else "-"),
            color=colour,
            mfc="white" if dashed else colour,
            ms=4,
            lw=1.1,
            elinewidth=0.6,
        )
        title = ", ".join(filter(None, [network, panel, f"{rows['runs'][0]:,} runs"]))
        ax.set_title(title, fontsize=10)
        ax.set(xlabel=figure.x_label, ylabel="φ", yscale="log")
    sheet.legend(
        handles.values(), list(handles), loc="outside lower center", ncols=4, frameon=False
    )
    return ready(grid[0, 0])
