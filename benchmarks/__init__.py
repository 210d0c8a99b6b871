"""Measurements for the docs. Run each as `python -m benchmarks.NAME` on a machine that is otherwise idle."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
