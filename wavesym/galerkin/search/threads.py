"""One BLAS thread for the search.

Its thousands of small eigenproblems gain nothing from more. On a busy machine OpenBLAS's threads
wait for each other and make it tens of times slower, and their number changes the rounding.
"""

from __future__ import annotations

import ctypes
import importlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_NAMES = [f"{p}openblas_%s_num_threads{s}" for p in ("scipy_", "") for s in ("64_", "")]


def thread_controls() -> tuple[Any, Any] | None:
    """The functions that get and set the number of threads, if numpy's BLAS is OpenBLAS."""
    with suppress(ImportError, OSError):
        library = ctypes.CDLL(importlib.import_module("numpy.linalg._umath_linalg").__file__)
        for name in _NAMES:
            with suppress(AttributeError):
                return library[name % "get"], library[name % "set"]
    return None


@contextmanager
def one_thread() -> Iterator[None]:
    """Within it numpy's OpenBLAS uses one thread. Any other BLAS is left as it is."""
    get, put = thread_controls() or (lambda: 1, lambda _: None)
    before = get()
    put(1)
    try:
        yield
    finally:
        put(before)
