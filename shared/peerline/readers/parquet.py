"""A Parquet table, as a sheet whose first row is its column names."""

import io
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from peerline.readers.archives import Unpacker
from peerline.readers.base import MAX_COLUMNS, Cell, Sheet, TooLargeError, UnreadableError
from peerline.readers.gauges import MAX_SHEET_CELLS
from peerline.readers.json_records import check_row_count

_BYTES_A_VALUE = 8
_BATCH_ROWS = 4096
_UNNAMED_INDEX = "__index_level_"


def parquet_sheet(data: bytes, unpacker: Unpacker) -> Sheet:
    try:
        return Sheet("Parquet", _rows(data, unpacker))
    except (pa.ArrowException, OSError, ValueError, OverflowError, LookupError, TypeError) as error:
        cause = str(error)[:120]
        raise UnreadableError(f"the Parquet file is damaged or cut short ({cause}); get a fresh copy") from None


def _rows(data: bytes, unpacker: Unpacker) -> list[list[Cell]]:
    file = pq.ParquetFile(io.BytesIO(data))
    _check_size(file.metadata, unpacker)
    fields = _fields(file.schema_arrow)
    plain = [field.name for field in fields if _is_plain(field)]
    # Read as a dictionary, a text that every row repeats is held once.
    file = pq.ParquetFile(io.BytesIO(data), metadata=file.metadata, read_dictionary=plain)
    rows: list[list[Cell]] = [["" if field.name.startswith(_UNNAMED_INDEX) else field.name for field in fields]]
    for batch in file.iter_batches(_BATCH_ROWS, columns=plain, use_threads=False):
        columns = [
            _cells(batch.column(field.name), unpacker) if _is_plain(field) else [_kind(field)] * batch.num_rows
            for field in fields
        ]
        rows += map(list, zip(*columns, strict=True))
        check_row_count(len(rows) - 1)
    return rows


def _check_size(metadata: Any, unpacker: Unpacker) -> None:
    check_row_count(metadata.num_rows)
    if metadata.num_columns > MAX_COLUMNS:
        raise TooLargeError(f"the table has more than {MAX_COLUMNS:,} columns")
    if metadata.num_rows * metadata.num_columns > MAX_SHEET_CELLS:
        raise TooLargeError(f"the table has more than {MAX_SHEET_CELLS:,} cells; split it")
    size = 0
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        for chunk in map(group.column, range(group.num_columns)):
            size += max(chunk.total_uncompressed_size, _BYTES_A_VALUE * chunk.num_values, 0)
    unpacker.count(size)


def _fields(schema: Any) -> list[Any]:
    """pandas saves a frame's index last, though it stands first. One that only numbers the rows is left out."""
    if len(set(schema.names)) < len(schema.names):
        twin = next(name for name in schema.names if schema.names.count(name) > 1)
        raise UnreadableError(f"two columns are named {twin[:80]!r}; remove one")
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    kept = [one for one in schema if not (one.name.startswith(_UNNAMED_INDEX) and pa.types.is_integer(one.type))]
    return sorted(kept, key=lambda field: field.name not in index)


def _is_plain(field: Any) -> bool:
    """An extension type, such as pandas's periods, stores numbers that mean something else."""
    is_extension = isinstance(field.type, pa.BaseExtensionType) or b"ARROW:extension:name" in (field.metadata or {})
    return not (is_extension or pa.types.is_nested(field.type) or pa.types.is_duration(field.type))


def _kind(field: Any) -> str:
    """Stands in each cell of a column that is not read, so that a figure there is refused and not lost."""
    return "(nested values)" if pa.types.is_nested(field.type) else "(a type that is not read; save it as text)"


def _cells(column: Any, unpacker: Unpacker) -> list[Cell]:
    kind = column.type
    if pa.types.is_dictionary(kind):
        if pa.types.is_string(kind.value_type) or pa.types.is_binary(kind.value_type):
            unpacker.count(pc.sum(pc.binary_length(column.dictionary).take(column.indices)).as_py() or 0)
        used = pc.unique(column.indices).drop_null()
        values = dict(zip(used.to_pylist(), _cells(column.dictionary.take(used), unpacker), strict=True))
        return [values.get(at, "") for at in column.indices.to_pylist()]
    if pa.types.is_decimal(kind) or pa.types.is_float32(kind):
        column = column.cast(pa.string()).cast(pa.float64())  # by way of text, 0.1 stays 0.1
    elif pa.types.is_timestamp(kind):
        column = column.cast(pa.timestamp("us", kind.tz), safe=False)
    elif pa.types.is_binary(kind) or pa.types.is_large_binary(kind) or pa.types.is_fixed_size_binary(kind):
        return [(value or b"").decode(errors="replace") for value in column.to_pylist()]
    # NaN, which pandas has for a gap, is the one value that differs from itself.
    return ["" if value is None or value != value else value for value in column.to_pylist()]
