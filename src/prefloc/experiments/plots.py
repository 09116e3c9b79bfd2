"""The picture of an evaluation."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter, StrMethodFormatter

from prefloc.drawing import SERIES_COLOURS, label, ready


def draw_search_costs(ranks: Mapping[str, list[float]], ax: Axes | None) -> Axes:
    ax = ready(ax)
    most, lines = max(max(max(costs) for costs in ranks.values()), 10), []
    styles = zip(cycle(SERIES_COLOURS), cycle(["-", "--", "-.", ":"]))
    for costs, (colour, dashes) in zip(ranks.values(), styles, strict=False):
        checks = np.unique(np.ceil(np.r_[1, costs, most]))
        found = np.searchsorted(np.sort(costs), checks, side="right") / len(costs)
        lines += ax.step(checks, found, where="post", color=colour, ls=dashes)
    ax.set(xscale="log", xlabel="Candidates checked", ylabel="Sources found", ylim=(0, 1.03))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.xaxis.set_tick_params(which="minor", labelbottom=False)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.legend(lines, map(label, ranks), frameon=False, loc="lower right")
    return ax
