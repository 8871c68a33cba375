"""What runs in a reading process. It stands apart so that the process starts without importing the web server."""

import multiprocessing
import os
import pickle
import threading
from collections.abc import Callable, Sequence

_PIECE = 500


def die_with_parent() -> None:
    def watch(parent: multiprocessing.process.BaseProcess) -> None:
        parent.join()
        os._exit(1)

    if parent := multiprocessing.parent_process():
        threading.Thread(target=watch, args=(parent,), daemon=True).start()


def read_in_pieces(reader: Callable[[bytes], Sequence[object]], data: bytes) -> list[bytes]:
    """Unpickling 100,000 filings in one call would hold the server's interpreter lock for seconds."""
    found = reader(data)
    return [pickle.dumps(found[start : start + _PIECE]) for start in range(0, len(found), _PIECE)]
