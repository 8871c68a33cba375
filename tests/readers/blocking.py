"""Readers that misbehave on cue. A worker process imports this module, so it is kept light."""

import os
import time


def wait_for_release(folder, data):
    (folder / "started").touch()
    deadline = time.monotonic() + 20
    while not (folder / "released").exists():
        assert time.monotonic() < deadline, "nothing else could run while this file was read"
        time.sleep(0.01)
    return list(range(1234))


def crash(data):
    os._exit(1)
