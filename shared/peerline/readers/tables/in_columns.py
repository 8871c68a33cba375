"""A large table as a program writes it, held in columns: our own headers, plain numbers and ISO dates.

Nothing here gives a cell its meaning. The ordinary reader does that, for whichever rows are asked for.
"""

import csv
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from peerline.catalogue.items import ITEMS
from peerline.catalogue.status import Floats, Indexes
from peerline.filings.drafts import Draft
from peerline.readers.base import MAX_BODY_BYTES, MAX_ROWS, Cell
from peerline.readers.tables.rows import read_rows

if TYPE_CHECKING:
    import narwhals as nw

WHO = ("issuer", "name", "group", "sector")
_REQUIRED = {"issuer", "period_end", "months"}
_FIELDS = {*WHO, *_REQUIRED, "quarter", "basis", "currency", "scale", "foreign", "special_purpose"}
_ISO_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
# Below this, loading pyarrow takes longer than reading row by row.
FEWEST_ROWS = 500


@dataclass(slots=True)
class PlainTable:
    header: list[str]
    codes: dict[str, Indexes]  # for each field, a number for each row's cell; equal cells have equal numbers
    items: dict[str, Floats]  # NaN where empty
    cells: Callable[[list[int], list[str]], list[list[Cell]]]  # of these rows and columns
    read: Callable[[list[tuple[int, list[Cell]]]], list[Draft]]  # from cells, each row with its index

    def __len__(self) -> int:
        return len(self.codes["issuer"])

    def drafts(self, rows: list[int]) -> list[Draft]:
        numbered = [(row + 1, cells) for row, cells in zip(rows, self.cells(rows, self.header), strict=True)]
        return self.read(numbered) if rows else []

    def identities(self, rows: list[int]) -> list[Draft]:
        """Who these rows are about, each as the least filing that can be checked."""
        names = [name for name in self.header if name in WHO]
        rest = {"period_end": "2000-12-31", "months": "12", "filed_at": "2001-01-01", "total_assets": "1"}
        numbered = [(at, [*cells, *rest.values()]) for at, cells in enumerate(self.cells(rows, names), 1)]
        return read_rows([*names, *rest], numbered, None)


def _is_plain_header(header: Sequence[object]) -> bool:
    names = set(header)
    return len(names) == len(header) and _REQUIRED <= names <= {*_FIELDS, *ITEMS} and not names <= _FIELDS


def _is_plain_field(name: str, distinct: Iterable[Cell]) -> bool:
    """The reader may fill a blank, or settle a date's spelling, from other rows."""
    cells = list(distinct)
    if name == "period_end":
        return all(isinstance(cell, date) or (isinstance(cell, str) and _ISO_DAY.fullmatch(cell)) for cell in cells)
    if name == "scale" and any("," in str(cell) for cell in cells):
        return False
    blanks = [not str(cell).strip() for cell in cells]
    return name == "name" or not any(blanks) or (all(blanks) and name not in _REQUIRED)


def _amounts(column: Any) -> Floats:
    """An Arrow array with NaN for its nulls. Its own `to_numpy` would load pandas, which takes longer than the file."""
    stated, data = column.buffers()
    own = slice(column.offset, column.offset + len(column))
    values = np.frombuffer(data, np.float64, own.stop)[own]
    if not column.null_count:
        return values
    return np.where(np.unpackbits(np.frombuffer(stated, np.uint8), bitorder="little")[own], values, np.nan)


def plain_csv(data: bytes) -> PlainTable | None:
    """None unless it is comma-separated UTF-8 of that kind, with a row on each line."""
    first = data[:8192].partition(b"\n")[0].decode("utf-8-sig", errors="replace").strip()
    header = [name.strip('"') for name in first.split(",")]
    if not _is_plain_header(header) or len(data) > MAX_BODY_BYTES or b"\0" in data:
        return None
    if not FEWEST_ROWS <= data.count(b"\n") <= MAX_ROWS:
        return None
    import pyarrow as pa
    import pyarrow.csv

    types = {name: pa.float64() if name in ITEMS else pa.dictionary(pa.int32(), pa.string()) for name in header}
    options = pyarrow.csv.ConvertOptions(column_types=types, null_values=[""])
    try:
        table = pyarrow.csv.read_csv(pa.BufferReader(data), convert_options=options).unify_dictionaries()
    except pa.ArrowException:
        return None
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n")).tolist()
    if not data.endswith(b"\n"):
        ends.append(len(data))
    if table.column_names != header or len(ends) != len(table) + 1:
        return None

    codes, items = {}, {}
    for name in header:
        column = table[name].combine_chunks()
        if name in ITEMS:
            items[name] = _amounts(column)
            if np.count_nonzero(~np.isfinite(items[name])) > column.null_count:
                return None
        elif _is_plain_field(name, column.dictionary.to_pylist()):
            codes[name] = np.from_dlpack(column.indices).astype(np.intp)
        else:
            return None

    def cells(rows: list[int], names: list[str]) -> list[list[Cell]]:
        lines = (data[ends[row] + 1 : ends[row + 1]].decode().removesuffix("\r") for row in rows)
        wanted = [name in names for name in header]
        return [list(compress(row, wanted)) for row in csv.reader(lines, skipinitialspace=True)]

    return PlainTable(header, codes, items, cells, lambda rows: read_rows(header, rows, None))


def plain_frame(frame: "nw.DataFrame[Any]") -> PlainTable | None:
    """None unless its items are columns of numbers."""
    import narwhals as nw

    from peerline.readers.data_frames import FRAME, cells_of, rows_of, without_cells

    header = frame.columns
    if not _is_plain_header(header) or not FEWEST_ROWS <= len(frame) <= MAX_ROWS:
        return None
    codes, items = {}, {}
    for name in header:
        column = frame.get_column(name)
        if name not in ITEMS:
            if column.dtype.is_nested() or column.dtype in (nw.Object, nw.Unknown):
                return None
            encoded = column.cast(nw.String).fill_null("").to_arrow().dictionary_encode()
            codes[name] = encoded.indices.to_numpy().astype(np.intp)
            if not _is_plain_field(name, cells_of(column[np.unique(codes[name], return_index=True)[1]])):
                return None
        elif column.dtype == nw.Float64 or column.dtype.is_integer():
            items[name] = np.array(column.cast(nw.Float64).fill_null(np.nan).to_numpy(), np.float64)
        elif column.null_count() < len(column):
            return None
    return PlainTable(
        header,
        codes,
        items,
        lambda rows, names: rows_of(frame.select(names)[rows]) if rows else [],
        lambda rows: without_cells(read_rows(header, rows, FRAME)),
    )
