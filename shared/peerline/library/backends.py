"""Which library a frame is made in, and making it there."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from peerline.catalogue.status import Floats, Indexes

Backend = Literal["pandas", "polars", "pyarrow"]


class Column(NamedTuple):
    kind: type  # str, float, int or bool
    cells: Sequence[Any] | Floats  # None and NaN are gaps
    places: Indexes | None = None  # for each row its cell, where many rows share few cells


def chosen_backend(backend: Backend | None) -> Backend:
    if backend is not None and backend not in get_args(Backend):
        raise ValueError(f"backend: must be 'pandas', 'polars' or 'pyarrow', not {backend!r}")
    wanted: Sequence[Backend] = (backend,) if backend else ("pandas", "polars")
    for name in wanted:
        if find_spec(name):
            return name
    commands = " or ".join(f"`pip install {name}`" for name in wanted)
    raise ModuleNotFoundError(f"a frame needs {' or '.join(wanted)}, which is not installed; run {commands}")


def _in_pandas(pandas: Any, columns: Mapping[str, Column]) -> Any:
    # Python's strings are shared between rows. Arrow's would be copied into each, at four times the cost.
    text = np.dtype(object) if pandas.Series([""]).dtype == object else pandas.StringDtype("python", np.nan)
    made = {}
    for name, (kind, cells, places) in columns.items():
        array = pandas.Series(cells, dtype=text if kind is str else kind, copy=False).values
        made[name] = array if places is None else array.take(places)
    return pandas.DataFrame(made, copy=False)


def _in_polars(polars: Any, columns: Mapping[str, Column]) -> Any:
    made, indexes = [], {}
    for name, (kind, cells, places) in columns.items():
        series = polars.Series(name, cells, polars.DataType.from_python(kind), nan_to_null=True)
        if places is None:
            made.append(polars.lit(series))
        elif series.n_unique() == 1:
            made.append(polars.repeat(series[0], len(places), dtype=series.dtype).alias(name))
        else:
            if id(places) not in indexes:
                indexes[id(places)] = polars.Series(places.astype(np.uint32))
            made.append(polars.lit(series).gather(indexes[id(places)]))
    return polars.select(made)


def _in_pyarrow(pyarrow: Any, columns: Mapping[str, Column]) -> Any:
    types = {str: pyarrow.string(), float: pyarrow.float64(), int: pyarrow.int64(), bool: pyarrow.bool_()}
    made = {}
    for name, (kind, cells, places) in columns.items():
        array = pyarrow.array(cells, types[kind], from_pandas=kind is float)
        made[name] = array if places is None else array.take(places)
    return pyarrow.table(made)


def frame_of(columns: Mapping[str, Column], backend: Backend) -> Any:
    make = {"pandas": _in_pandas, "polars": _in_polars, "pyarrow": _in_pyarrow}[backend]
    return make(import_module(backend), columns)
