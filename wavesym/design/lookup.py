"""How every layer takes a name, a path or a `pywt.Wavelet` for a bank or a basis.

Files are read far above the layers that are given them, so `tables.subjects` registers the reading.
"""

from functools import singledispatch
from typing import Any


@singledispatch
def opened(given: object, *, for_use: bool = False) -> Any:
    """The bank or basis that `given` stands for. One that is opened `for_use` is a sound basis."""
    return given
