"""The one way in for tables: networks, reports and id lists alike."""

from prefloc.files.delimited import read_delimited
from prefloc.files.frames import read_parquet
from prefloc.files.source import Source
from prefloc.files.table import IdTest, Table


def read_table(source: Source, *, is_id: IdTest | None = None) -> Table:
    """The cells of a text, spreadsheet or Parquet file. Only Parquet comes with its header set."""
    if source.is_parquet:
        return read_parquet(source)
    return read_delimited(source, is_id)
