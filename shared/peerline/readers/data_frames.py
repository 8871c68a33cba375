"""A pandas or Polars frame, as a sheet whose first rows are its column names."""

from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

import narwhals as nw
import numpy as np

from peerline.filings.drafts import Draft
from peerline.readers.base import Cell, Sheet, UnreadableError
from peerline.readers.json_records import check_row_count
from peerline.readers.tables.rows import read_sheets

FRAME = "frame"


def as_frame(given: Any) -> nw.DataFrame[Any]:
    """An index becomes the first columns, unless it only numbers the rows."""
    try:
        frame: nw.DataFrame[Any] | nw.LazyFrame[Any] = nw.from_native(given)
        if isinstance(frame, nw.LazyFrame):
            return frame.collect()
        index = nw.maybe_get_index(frame)
        if index is None or (not any(index.names) and index.dtype.kind in "iu"):
            return frame
        # An index that was kept as a column too would say everything twice.
        levels = [at for at, name in enumerate(index.names) if name not in frame.columns]
        names = [name or " " * (at + 1) for at, name in enumerate(index.names)]
        flat: nw.DataFrame[Any] = nw.from_native(frame.to_native().rename_axis(names).reset_index(levels))
        return flat
    except nw.exceptions.DuplicateError:
        raise UnreadableError("two of its columns have one name; remove or rename one") from None


def header_rows(frame: nw.DataFrame[Any]) -> int:
    names: list[object] = [*frame.columns]
    return max((len(name) for name in names if isinstance(name, tuple)), default=1)


def read_frame(frame: nw.DataFrame[Any]) -> list[Draft]:
    check_row_count(len(frame))
    names = [name if isinstance(name, tuple) else (name,) for name in frame.columns]
    headers = [[_cell(level) for level in levels] for levels in zip(*names, strict=True)]
    return without_cells(read_sheets([Sheet(FRAME, [*headers, *rows_of(frame)])]))


def without_cells(drafts: list[Draft]) -> list[Draft]:
    """A frame has no cell B2 to trace a figure to, only its row or column."""
    for draft in drafts:
        draft.fields.pop("sources", None)
        if str(draft.fields.get("origin")).startswith(f"sheet {FRAME!r}"):
            draft.fields["origin"] = draft.place
    return drafts


def rows_of(frame: nw.DataFrame[Any]) -> list[list[Cell]]:
    return list(map(list, zip(*map(cells_of, frame.iter_columns()), strict=True)))


def cells_of(column: nw.Series[Any]) -> list[Cell]:
    gaps = column.is_null().to_list()
    values = column.to_list()
    if column.dtype == nw.Float64:
        return ["" if gap or value != value else value for value, gap in zip(values, gaps, strict=True)]
    if column.dtype == nw.Float32:
        values = [value if gap else np.float32(value) for value, gap in zip(values, gaps, strict=True)]
    return ["" if gap else _cell(value) for value, gap in zip(values, gaps, strict=True)]


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return str(value) if value.strip() else ""
    if isinstance(value, np.float32 | Decimal):
        value = float(str(value))  # by way of text, 0.1 stays 0.1
    elif isinstance(value, np.number | np.bool_):
        value = value.item()
    # NaN, which stands for a gap, is the one value that differs from itself.
    if value is None or (isinstance(value, float | datetime) and value != value):
        return ""
    if isinstance(value, datetime):
        return datetime.combine(value.date(), value.timetz())
    return value if isinstance(value, int | float | date | time) else str(value)
