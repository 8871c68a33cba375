"""Which library a frame is made in."""

from collections.abc import Sequence
from importlib.util import find_spec
from typing import Literal, get_args

Backend = Literal["pandas", "polars", "pyarrow"]


def chosen_backend(backend: Backend | None) -> Backend:
    if backend is not None and backend not in get_args(Backend):
        raise ValueError(f"backend: must be 'pandas', 'polars' or 'pyarrow', not {backend!r}")
    wanted: Sequence[Backend] = (backend,) if backend else ("pandas", "polars")
    for name in wanted:
        if find_spec(name):
            return name
    commands = " or ".join(f"`pip install {name}`" for name in wanted)
    raise ModuleNotFoundError(f"a frame needs {' or '.join(wanted)}, which is not installed; run {commands}")
