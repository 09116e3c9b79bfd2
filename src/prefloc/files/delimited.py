"""Delimited text becomes a table. Polars' own CSV reader would lose the line numbers."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from prefloc.arrays import Flags
from prefloc.files import limits
from prefloc.files.separators import (
    ONE_COLUMN,
    SPACES,
    guess_separator,
    row_pattern,
    split,
    unquote,
)
from prefloc.files.source import Source
from prefloc.files.table import IdTest, Table, first, flags, is_number, tidy
from prefloc.files.wording import counted, quoted

_TEXT = pl.col("text")
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 2_000
_DECLARED_SEPARATOR = re.compile(rb'"?sep=([\t;,|: ])"?[;,\t ]*\n', re.I)
_COMMENT = r"^\s*(#|%|//)"
_SPACED_COMMENT = r"^\s*[#%/]+(\s|$)"


def read_delimited(source: Source, is_id: IdTest | None = None) -> Table:
    """Every row of `source`, the header and any title still among them."""
    utf8 = source.text.utf8
    lines = _filled(source.text.lines(source.name))
    declared = _DECLARED_SEPARATOR.match(utf8)
    separator = declared[1].decode() if declared else _separator(lines, is_id)
    if b'"' in utf8 and separator not in (SPACES, ONE_COLUMN):
        lines = _join_quoted_lines(source, lines, separator)
    if declared:
        lines = lines[1:]

    marked = lines["text"].str.contains(_COMMENT)
    if not marked.any():
        return split_lines(source, lines, separator)
    is_comment = flags(marked)
    is_comment[is_comment] = ~_marked_rows(source, lines, marked, separator, is_id)
    table = split_lines(source, lines.filter(~is_comment), separator)
    above = len(is_comment) if is_comment.all() else first(~is_comment)
    if above:
        last = lines[above - 1].with_columns(_TEXT.str.replace(r"^\s*[#%/]+ *", ""))
        table = replace(table, comment=tuple(_names_in(last, separator)))
    if among := int(is_comment[above:].sum()):
        line = lines["line"][above + first(is_comment[above:])]
        note = (
            f"Skipped {counted(among, 'comment')} among the rows, from {source.name}, line {line}."
        )
        table = table.noting(note)
    return table


def split_lines(source: Source, lines: pl.DataFrame, separator: str) -> Table:
    """The cells of `lines`, which come from `source`."""
    utf8 = source.text.utf8
    quotes = b'"' in utf8
    plain = utf8.isascii() and not any(sign in utf8 for sign in (b'"', b"{"))
    if separator == SPACES:
        lines = lines.with_columns(_single_spaced(lines["text"], utf8) if plain else tidy(_TEXT))
        if lines["text"].str.contains_any([" # ", " % "]).any():
            lines = lines.with_columns(_TEXT.str.replace(r' [#%] [^"]*$', ""))

    if plain and separator != ONE_COLUMN:
        widths = lines["text"].str.count_matches(separator, literal=True) + 1
        width = _checked_width(source, lines, widths)
        cells = lines["text"].str.splitn(separator, width).struct.unnest()
    else:
        lists = lines.select(split(_TEXT, separator, quotes=quotes)).to_series()
        widths = lists.list.len()
        width = _checked_width(source, lines, widths)
        cells = lists.list.to_struct(fields=[str(i) for i in range(width)]).struct.unnest()
    if quotes:
        _check_quotes(source, lines, cells)
        cells = cells.select(unquote(pl.all()).name.keep())
    if plain and separator != SPACES:
        cells = pl.DataFrame([cell.str.strip_chars().replace("", None) for cell in cells])
    elif not plain:
        cells = cells.select(tidy(pl.all()).name.keep())
    table = Table(
        source.name,
        cells,
        lines["line"],
        separator=separator,
        unsplit_lines=tuple(lines["line"].filter(widths == 1)) if width > 1 else (),
        multiline=quotes and lines["text"].str.contains("\n", literal=True).any(),
        notes=source.text.notes,
    )
    return table.without_blank_rows()


def _filled(lines: pl.DataFrame) -> pl.DataFrame:
    filled = lines["text"].str.strip_chars_start() != ""
    return lines if filled.all() else lines.filter(filled)


def _single_spaced(texts: pl.Series, utf8: bytes) -> pl.Series:
    if b"\t" in utf8:
        texts = texts.str.replace_all("\t", " ", literal=True)
    texts = texts.str.strip_chars()
    uneven = texts.str.contains("  ", literal=True).any()
    return texts.str.replace_all(" +", " ") if uneven else texts


def _separator(lines: pl.DataFrame, is_id: IdTest | None) -> str:
    texts = lines["text"].head(50 * _SAMPLE_LINES)
    for comment in (_COMMENT, _SPACED_COMMENT):
        if len(rows := texts.filter(~texts.str.contains(comment))):
            texts = rows
            break
    sample = texts.head(_SAMPLE_LINES).str.head(_SAMPLE_CHARACTERS)
    if is_id is not None:
        # Ids may hold spaces and commas, so a list of them must not be split.
        whole = is_id(sample)
        if whole.any() and 2 * whole.sum() >= len(sample) and not _has_heading_with_marks(sample):
            return ONE_COLUMN
    return guess_separator(sample.to_list())


def _has_heading_with_marks(sample: pl.Series) -> bool:
    """Rows under `node,time` may leave off their empty cells, and still be no plain list."""
    return re.fullmatch(r"[^;,\t]+([;,\t]\w[^;,\t]*)+", sample[0]) is not None


def _join_quoted_lines(source: Source, lines: pl.DataFrame, separator: str) -> pl.DataFrame:
    """Rows again, where a quoted cell runs over several lines."""
    if not (lines["text"].str.count_matches('"', literal=True) % 2 == 1).any():
        return lines
    whole = pl.Series("text", [source.text.utf8.decode() + "\n"])
    rows = whole.str.extract_all(row_pattern(separator)).explode().to_frame()
    heights = _TEXT.str.count_matches("\n", literal=True)
    return _filled(rows.select(line=heights.cum_sum() - heights + 1, text=_TEXT.str.head(-1)))


def _checked_width(source: Source, lines: pl.DataFrame, widths: pl.Series) -> int:
    widest = widths.arg_max()
    if widest is None:
        return 1
    width = max(int(widths[widest]), 1)
    # One wide line pads every other, so the cells are bounded by the file's size as well.
    most_cells = min(limits.MAX_CELLS, 1_000_000 + 4 * len(source.text.utf8))
    if width > limits.MAX_COLUMNS or width * lines.height > most_cells:
        raise source.error(
            lines["line"][widest],
            f"{width:,} columns are beyond the limit for a table of this length. "
            "Put each row on a line of its own, and keep only the columns that are needed.",
        )
    return width


def _check_quotes(source: Source, lines: pl.DataFrame, cells: pl.DataFrame) -> None:
    unclosed = pl.any_horizontal(pl.all().str.contains(r'^\s*"[^"]*$'))
    rows = flags(cells.select(unclosed).to_series()) & ~flags(lines["text"].str.contains(_COMMENT))
    if rows.any():
        line, text = lines.row(first(rows))
        raise source.error(line, f"a quote in {quoted(text)} is never closed. Close or remove it.")


def _names_in(line: pl.DataFrame, separator: str) -> list[str]:
    cells = line.select(split(_TEXT, separator, quotes=True)).item()
    return [cell.strip(' "') for cell in cells]


def _marked_rows(
    source: Source, lines: pl.DataFrame, marked: pl.Series, separator: str, is_id: IdTest | None
) -> Flags:
    """Which of the lines that begin like a comment are rows, their first id being like `#flu`."""
    suspects = lines.filter(marked)
    cells = suspects.select(split(_TEXT, separator, quotes=True)).to_series()
    leading = cells.list.first().str.strip_chars()
    tight = ~flags(suspects["text"].str.contains(_SPACED_COMMENT))
    if is_id is not None and separator == ONE_COLUMN:
        return is_id(leading)

    sample = lines.head(suspects.height + _SAMPLE_LINES).filter(~_TEXT.str.contains(_COMMENT))
    others = sample.select(split(_TEXT, separator, quotes=True)).to_series()
    if others.is_empty():
        return tight
    fits = flags(cells.list.len().is_in(others.list.len().unique().implode()))
    below_a_row = flags(suspects["line"] > sample["line"][0])
    if is_id is not None:
        return is_id(leading) | (fits & tight & below_a_row)
    if not fits.any() or is_number(others.list.first()).all():
        return np.zeros(len(fits), np.bool_)

    every = lines.select(split(_TEXT, separator, quotes=True).explode().str.strip_chars())
    repeated = every.filter(_TEXT.is_duplicated() & (_TEXT != "") & ~_TEXT.str.contains("^[#%/]+$"))
    recurs = pl.element().str.strip_chars().is_in(repeated["text"].unique().implode())
    shares_an_id = flags(cells.list.head(2).list.eval(recurs).list.any())
    if separator == SPACES:
        return fits & tight & (below_a_row | shares_an_id)
    return fits & (shares_an_id | (tight & below_a_row))
