"""A table with one edge a row."""

import numpy as np
import polars as pl

from prefloc.arrays import Ints
from prefloc.errors import InputError
from prefloc.files.records import EdgeList
from prefloc.files.table import Table


def number_ends(tails: pl.Series, heads: pl.Series) -> tuple[pl.Series, Ints, Ints]:
    ends = pl.concat([tails.rename("id"), heads.rename("id")])
    labels = ends.unique()
    codes = ends.cast(pl.Enum(labels)).to_physical().to_numpy().astype(np.int32)
    return labels, codes[: len(tails)], codes[len(tails) :]


def table_edges(table: Table) -> EdgeList:
    if table.width < 2 or not table.height:
        raise InputError(f"{table.name}: an edge needs two columns.")
    if table.header is None and table.row(0)[0].lower() in ("from", "source"):
        table = table.rows(1)
    return EdgeList(*number_ends(table.column(0), table.column(1)))
