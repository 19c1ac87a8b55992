"""Settings for every test, and for the processes that the tests start."""

import os

# The tests run on every core already, so more threads for linear algebra would only compete with them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
