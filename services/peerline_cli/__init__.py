"""The `peerline` command. What is set here must come before its imports."""

import gc
import os

# The arrays here are small, and BLAS threads would only spin on the cores that the other services need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Imports make no garbage, and searching for it would be a fifth of the start.
gc.set_threshold(500_000)
