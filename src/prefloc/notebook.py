"""How results show in a notebook."""

from html import escape

import polars as pl

_ROWS = 10


def display_html(summary: str, frame: pl.DataFrame) -> str:
    """The summary over the table's first rows. Every id is escaped."""

    def row(tag: str, cells: tuple[object, ...]) -> str:
        texts = (f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    body = "".join(row("td", cells) for cells in frame.head(_ROWS).iter_rows())
    more = f"<p>{len(frame):,} rows in all: see <code>to_frame()</code>.</p>"
    # The classes keep Jupyter's MathJax from reading an id with dollar signs as mathematics.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f'<pre style="white-space: pre-wrap">{escape(summary)}</pre>'
        f"<table>{row('th', tuple(frame.columns))}{body}</table>"
        f"{more * (len(frame) > _ROWS)}</div>"
    )
