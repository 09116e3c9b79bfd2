"""Reports, from a file or from Python, matched against the network."""

import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from prefloc.arrays import Flags, Ints
from prefloc.errors import InputError
from prefloc.files.columns import INFECTOR, NODE, STATUS, TIME, key, named_column
from prefloc.files.frames import frame_columns, is_frame, made_by, table_of
from prefloc.files.headers import data_columns
from prefloc.files.numbering import MISSING
from prefloc.files.records import Times
from prefloc.files.table import BLANK_WORDS, Table, first, is_blank
from prefloc.files.time_columns import column_times
from prefloc.files.wording import counted, listed, quoted
from prefloc.files.writing import PathLike
from prefloc.network.graph import Network
from prefloc.network.ids import IdIndex, node_column_of, read_node_table
from prefloc.network.infectors import Infectors, read_infectors

UNKNOWN, INFECTED, CLEAR = 0, 1, 2
_UNSTATED = -1
_STATUS_WORDS = {
    INFECTED: "infected infectious positive pos confirmed confirmedcase labconfirmed case hit sick "
    "ill symptomatic detected contaminated recovered dead died yes y true t 1 positiv positif",
    CLEAR: "clear cleared negative neg healthy uninfected notinfected noninfected notdetected "
    "undetected susceptible noncase notacase no n false f 0 negativ negatif",
    UNKNOWN: "suspected suspect probable possible pending unknown inconclusive indeterminate "
    "untested nottested unconfirmed underinvestigation",
}
_STATUS_OF = {word: code for code, text in _STATUS_WORDS.items() for word in text.split()}
_STATUS_SIGNS = {"+": INFECTED, "1.0": INFECTED, "0.0": CLEAR, "?": UNKNOWN, "-": None, "-1": None}


@dataclass(frozen=True)
class Reports:
    """One entry for each row about a node of the network. Rows are not merged."""

    nodes: Ints
    times: Times
    status: NDArray[np.int8]
    external: Flags
    infector_rows: Ints
    """With `infector_nodes`: each infector that a row names."""
    infector_nodes: Ints
    notes: list[str]
    warnings: list[str]


ReportsLike = Reports | PathLike | Mapping[Hashable, Any] | Iterable[Mapping[str, Any]] | Any


class _Columns(NamedTuple):
    node: int
    time: int | None
    infector: int | None
    status: int | None


def read_reports(
    network: Network,
    reports: ReportsLike,
    *,
    strict: bool,
    node_column: str | None = None,
    time_column: str | None = None,
    infector_column: str | None = None,
    status_column: str | None = None,
    date_order: str | None = None,
) -> Reports:
    """Read `reports`. An id that the network lacks is an error if `strict`, else a warning."""
    if isinstance(reports, Reports):
        return reports
    index = IdIndex(network)
    names = (node_column, time_column, infector_column, status_column)
    table = _as_table(reports, index, names)
    if not table.height:
        table, names = table_of(table.name, [("node", [])]), (None, None, None, None)
    columns = _choose_columns(table, index, *names)
    notes = [_columns_note(table, columns), *(n for n in table.notes if n.startswith("Read"))]
    warnings = [note for note in table.notes if note not in notes]

    used = [column for column in columns if column is not None]
    table = table.keep(table.cells.select(pl.any_horizontal(pl.nth(used).is_not_null()))[:, 0])
    nodes = _nodes(table, table.column(columns.node), index, strict, warnings)
    known = nodes != MISSING
    times = _times(table, columns.time, known, date_order)
    table, nodes = table.keep(known), nodes[known]
    infectors = read_infectors(table, columns.infector, nodes, index, strict, warnings)
    stated = _stated_status(table, columns.status)
    _check_clear_rows(table, stated, infectors)

    evidence = ~np.isnan(times.values) | infectors.given
    status = np.where(stated == _UNSTATED, np.where(evidence, INFECTED, UNKNOWN), stated)
    doubtful = stated == UNKNOWN
    if doubtful.any():
        who = listed(table.column(columns.node).filter(doubtful).to_list())
        warnings.append(
            f"Took no evidence from {counted(doubtful.sum(), 'row')} whose status is neither "
            f"infected nor clear: {who}."
        )
        times = Times(
            np.where(doubtful, np.nan, times.values), times.dated, times.whole_day & ~doubtful
        )
    pairs = ~doubtful[infectors.rows]
    return Reports(
        nodes=nodes,
        times=times,
        status=status.astype(np.int8),
        external=infectors.external & ~doubtful,
        infector_rows=infectors.rows[pairs],
        infector_nodes=infectors.nodes[pairs],
        notes=notes,
        warnings=warnings,
    )


def _as_table(reports: ReportsLike, index: IdIndex, names: tuple[str | None, ...]) -> Table:
    name = "The reports"
    if isinstance(reports, str | os.PathLike):
        return read_node_table(reports, index, names)
    if is_frame(reports):
        return table_of(name, frame_columns(reports))
    if isinstance(reports, Mapping):
        return table_of(name, [("node", reports.keys()), ("time", reports.values())])
    if made_by(reports, "pandas") and hasattr(reports, "index"):
        return table_of(name, [("node", reports.index), ("time", reports)])
    rows: list[Any] = list(reports) if isinstance(reports, Iterable) else [reports]
    if not all(issubclass(kind, Mapping) for kind in set(map(type, rows))):
        odd = next(row for row in rows if not isinstance(row, Mapping))
        raise InputError(
            f"{quoted(odd)} is not a report. Give a file, a data frame, a {{node: time}} mapping, "
            "or a list of dicts with 'node' and any of 'time', 'infector' and 'status'."
        )
    fields = sorted(set().union(*rows), key=str)
    return table_of(name, [(str(field), [row.get(field) for row in rows]) for field in fields])


def _choose_columns(
    table: Table,
    index: IdIndex,
    node_name: str | None,
    time_name: str | None,
    infector_name: str | None,
    status_name: str | None,
) -> _Columns:
    names = {NODE: node_name, INFECTOR: infector_name, STATUS: status_name, TIME: time_name}
    found: dict[Any, int | None] = {
        role: named_column(table, name, role.option)
        for role, name in names.items()
        if name is not None
    }
    for role in (INFECTOR, STATUS, TIME):
        if role not in found:
            found[role] = role.choose(table, None, list(found.values()))
    node = found.get(NODE)
    if node is None:
        node = node_column_of(table, index, list(found.values()), "Choose with --node-column.")
    if found[TIME] is None:
        found[TIME] = _unnamed_time(table, [node, *found.values()])
    return _Columns(node, found[TIME], found[INFECTOR], found[STATUS])


def _unnamed_time(table: Table, taken: list[int | None]) -> int | None:
    """Without a usual name, the time is the only other column, or the only one of dates."""
    rest = [column for column in data_columns(table) if column not in taken]
    if table.header is None:
        if len(rest) > 1:
            raise InputError(
                f"{table.name}: there is no header to say what the {table.width} columns hold. "
                "Add one, like 'node,time,infector', or give positions with --time-column."
            )
        return rest[0] if rest else None
    dates = [column for column in rest if _all_match(table.column(column), _DATE_LIKE)]
    figures = [column for column in rest if _all_match(table.column(column), "^-?[0-9.,]+$")]
    if not dates and figures:
        titles = " or ".join(table.title(column) for column in figures[:8])
        raise InputError(
            f"{table.name}: no column is named like a time, though {titles} could be it. "
            "Choose with --time-column, or remove the column if it is none."
        )
    return TIME.only(table, dates)


_DATE_LIKE = r"[0-9]+[-/.][0-9]+[-/.][0-9]+|[0-9].*\pL{3}.*[0-9]{2}|\pL{3}.* [0-9]{4}"


def _all_match(texts: pl.Series, pattern: str) -> bool:
    filled = texts.filter(~is_blank(texts))
    return len(filled) > 0 and bool(filled.str.contains(pattern).all())


def _columns_note(table: Table, columns: _Columns) -> str:
    used = ", ".join(
        f"the {role} from {table.title(column)}"
        for role, column in columns._asdict().items()
        if column is not None
    )
    return f"Read {counted(table.height, 'report')}: {used}."


def _nodes(table: Table, ids: pl.Series, index: IdIndex, strict: bool, warnings: list[str]) -> Ints:
    nodes = index.find(ids)
    unknown = nodes == MISSING
    if not unknown.any():
        return nodes
    row = first(unknown)
    if ids[row] is None:
        problem = "the node is blank."
    else:
        problem = f"node {quoted(ids[row])} is not in the network. {index.hint(ids[row])}"
    if unknown.all():
        raise table.error(
            row,
            f"{problem} No id in the reports matches: check that the files belong together, "
            "or choose another column with --node-column.",
        )
    if strict:
        raise table.error(row, f"{problem} Correct it, or add --ignore-unknown to leave it out.")
    names = ids.filter(unknown).fill_null("").unique(maintain_order=True).to_list()
    warnings.append(
        f"Left out {counted(unknown.sum(), 'report')} about "
        f"{counted(len(names), 'id')} that the network does not have: {listed(names)}."
    )
    return nodes


def _times(table: Table, column: int | None, known: Flags, date_order: str | None) -> Times:
    if column is None:
        return Times(np.full(known.sum(), np.nan), False, np.zeros(known.sum(), np.bool_))
    # Rows that are left out may still show the order of day and month, but may not stop the run.
    try:
        return column_times(table.keep(known), column, date_order)
    except InputError as error:
        try:
            times = column_times(table, column, date_order)
        except InputError:
            raise error from None
    return Times(times.values[known], times.dated, times.whole_day[known])


def _stated_status(table: Table, column: int | None) -> NDArray[np.int8]:
    if column is None:
        return np.full(table.height, _UNSTATED, np.int8)
    cells = table.column(column).fill_null("")
    codes = {}
    for row in cells.arg_unique().sort():
        word = cells[row].strip().lower().removeprefix("'")
        code = _STATUS_SIGNS.get(word, _STATUS_OF.get(key(word)))
        if word not in _STATUS_SIGNS and code is None and (not word or word in BLANK_WORDS):
            code = _UNSTATED
        if code is None:
            raise table.error(
                row,
                f"{quoted(cells[row])} is not a status. Write infected, clear or unknown, "
                "or choose another column with --status-column.",
            )
        codes[cells[row]] = code
    return cells.replace_strict(codes, return_dtype=pl.Int8).to_numpy()


def _check_clear_rows(table: Table, stated: NDArray[np.int8], infectors: Infectors) -> None:
    if (both := (stated == CLEAR) & infectors.given).any():
        raise table.error(
            first(both), "the node is clear, yet has an infector. Remove one of the two."
        )
