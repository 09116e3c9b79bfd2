"""The infectors that each report names."""

import re
from collections.abc import Collection, Sequence
from itertools import takewhile
from typing import NamedTuple

import numpy as np
import polars as pl

from prefloc.arrays import Flags, Ints
from prefloc.network.ids import IdIndex
from prefloc.reports.reading import titles
from prefloc.tables.blank_words import EMPTY, LEFT_BLANK, NO_INFECTOR, NOT_KNOWN
from prefloc.tables.frames import LIST_SEPARATOR
from prefloc.tables.numbering import MISSING
from prefloc.tables.table import Table, first, flags
from prefloc.wording import counted, listed, quoted

_OUTSIDE, _BLANK, _ANYONE = -2, -3, -4
_WORDS = {_OUTSIDE: ("external", "outside"), _BLANK: ("", *EMPTY), _ANYONE: NOT_KNOWN + NO_INFECTOR}
_BETWEEN_NAMES = re.compile(r"( ?[,;|&/+\n] ?(?:or |and )?| (?:or|and) | )", re.I)
_MOST_NAMES = 200
_MOST_WORDS_IN_A_NAME = 8


class Infectors(NamedTuple):
    given: Flags
    """Rows that name an infector, be it one that could not be used."""
    external: Flags
    rows: Ints
    nodes: Ints
    binding: Flags
    """For each of `rows` and `nodes`: whether nobody but those named can have been the infector."""
    warnings: list[str]


class Mentions(NamedTuple):
    """Each name in a column: its row, its text, and its node or what else it stands for."""

    rows: Ints
    names: pl.Series
    found: Ints


def read_infectors(
    table: Table,
    columns: tuple[int, ...],
    nodes: Ints,
    index: IdIndex,
    strict: bool,
    unsure: Collection[str] = (),
) -> Infectors:
    """A node that names an unknown id, itself or `unknown` may have been infected by anyone."""
    given, external = np.zeros((2, table.height), np.bool_)
    if not columns:
        none = np.empty(0, np.int32)
        return Infectors(given, external, none, none, np.empty(0, np.bool_), [])
    title, warnings = titles(table, columns), list[str]()
    rows, names, found = mentions(infector_cells(table, columns), index, warnings)
    given[rows[~np.isin(found, (_BLANK, _ANYONE))]] = True
    # Where a node is called `external`, the word may mean either.
    outside = (found == _OUTSIDE) | flags(names == "external")
    external[rows[outside]] = True

    unknown, own = found == MISSING, (found == nodes[rows]) & ~outside
    if unknown.any():
        if strict:
            name = names[first(unknown)]
            raise table.error(
                rows[first(unknown)],
                f"infector {quoted(name)} is not in the network. {index.hint(name)} "
                "Correct it, or add --ignore-unknown to go on without it.",
            )
        strangers = names.filter(unknown).unique(maintain_order=True).to_list()
        warnings.append(
            f"Took the infector as unknown in {counted(len(set(rows[unknown])), 'report')} that "
            f"named {counted(len(strangers), 'id')} the network does not have, in {title}: "
            f"{listed(strangers)}."
        )
    if own.any():
        warnings.append(
            f"Took the infector as unknown where a node named itself: "
            f"{listed(names.filter(own).to_list())}."
        )
    among_names = (found == _BLANK) & given[rows]
    open_ended = unknown | own | among_names | (found == _ANYONE) | flags(names.is_in(list(unsure)))
    void = np.isin(nodes, nodes[rows[open_ended]])
    pairs = (found >= 0) & (found != nodes[rows])
    binding = ~void[rows[pairs]]
    return Infectors(given, external & ~void, rows[pairs], found[pairs], binding, warnings)


def infector_cells(table: Table, columns: Sequence[int]) -> pl.Series:
    """The names in several columns, as one list a row."""
    if len(columns) == 1:
        return table.column(columns[0])
    cells = pl.nth(list(columns))
    filled = pl.when(~cells.str.to_lowercase().is_in([*EMPTY, LEFT_BLANK])).then(cells)
    lists = pl.concat_str(filled, separator=LIST_SEPARATOR, ignore_nulls=True)
    return table.cells.select(lists.replace("", None)).to_series()


def names_nodes(cells: pl.Series, index: IdIndex) -> bool:
    found = mentions(cells, index, []).found
    return bool(((found >= 0) | (found == _OUTSIDE)).any())


def mentions(cells: pl.Series, index: IdIndex, warnings: list[str]) -> Mentions:
    listing = cells.rename("name").to_frame().with_row_index("row").drop_nulls()
    if cells.str.contains(LIST_SEPARATOR, literal=True).any():
        listing = listing.with_columns(pl.col("name").str.split(LIST_SEPARATOR)).explode("name")
    rows, names = listing["row"].cast(pl.Int32).to_numpy(), listing["name"]
    found = _resolve(names, index)
    if (found != MISSING).all():
        return Mentions(rows, names, found)
    several = _split_all(names.filter(found == MISSING).unique().to_list(), index)
    lists = [several.get(name, [name]) for name in names]
    names = pl.Series([name for parts in lists for name in parts], dtype=pl.String)
    found = _resolve(names, index)
    if not (found >= 0).any():
        found = _by_number(names, found, index, warnings)
    return Mentions(np.repeat(rows, [len(parts) for parts in lists]), names, found)


def _by_number(names: pl.Series, found: Ints, index: IdIndex, warnings: list[str]) -> Ints:
    """`P12` is node `12`, if all infectors are written so and most of them then match."""
    strangers = names.filter(found == MISSING)
    prefixes = strangers.str.extract(r"^(\D+)[0-9]+$").drop_nulls().unique()
    if len(prefixes) != 1:
        return found
    bare = index.find(names.str.strip_prefix(prefixes[0]))
    matched = (found == MISSING) & (bare != MISSING)
    if 2 * matched.sum() <= len(strangers):
        return found
    name = names[first(matched)]
    warnings.append(
        f"Took the infectors as the nodes of the same number: {quoted(name)} is "
        f"{quoted(name.removeprefix(prefixes[0]))}."
    )
    return np.where(matched, bare, found)


def _resolve(names: pl.Series, index: IdIndex) -> Ints:
    found = index.exact(names)
    rest = np.flatnonzero(found == MISSING)
    if not len(rest):
        return found
    others = names.gather(rest).str.strip_chars().str.to_lowercase()
    for meaning, words in _WORDS.items():
        found[rest[flags(others.is_in(words))]] = meaning
    rest = np.flatnonzero(found == MISSING)
    if len(rest):
        found[rest] = index.find(names.gather(rest))
    return found


def _split_all(texts: list[str], index: IdIndex) -> dict[str, list[str]]:
    """The names in each text. They may hold separators themselves, so the longest id wins."""
    pieces = {text: _pieces(text) for text in texts}
    runs = [
        run
        for parts in pieces.values()
        for start in range(0, len(parts), 2)
        for run in _runs(parts, start)
    ]
    names = pl.Series(runs, dtype=pl.String)
    known = set(names.filter(_resolve(names, index) != MISSING))
    return {text: _names(parts, known) for text, parts in pieces.items()}


def _pieces(text: str) -> list[str]:
    """Words, with the separator between each two."""
    bare = re.sub(r"[^\S\n]+", " ", text).strip("[](){} ,;")
    return _BETWEEN_NAMES.split(bare, _MOST_NAMES) if bare else [text]


def _runs(parts: list[str], start: int) -> list[str]:
    """The names that could begin at `start`, shortest first."""
    stops = range(start + 1, len(parts) + 1, 2)[:_MOST_WORDS_IN_A_NAME]
    return ["".join(parts[start:stop]).strip("'\"") for stop in stops]


def _names(parts: list[str], known: set[str]) -> list[str]:
    names, start = [], 0
    while start < len(parts):
        runs = _runs(parts, start)
        lengths = [length for length, run in enumerate(runs) if run in known]
        # An unknown name goes on past its spaces, so that a message shows all of it.
        spaces = len(list(takewhile(lambda mark: mark == " ", parts[start + 1 :: 2])))
        length = lengths[-1] if lengths else min(spaces, len(runs) - 1)
        names.append(runs[length])
        start += 2 * length + 2
    return names
