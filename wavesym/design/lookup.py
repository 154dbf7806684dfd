"""How every layer takes a name, a path or a `pywt.Wavelet` for a bank or a basis.

Files are read far above the layers that are given them, so `tables.subjects` registers the reading.
"""

import os
from functools import singledispatch
from typing import Any, Protocol

from wavesym.filters import Bank, Filter


class Wavelet(Protocol):
    """What is needed of a `pywt.Wavelet`."""

    @property
    def filter_bank(self) -> Any: ...


BankLike = Bank | Filter | str | os.PathLike[str] | Wavelet


@singledispatch
def opened(given: object, *, for_use: bool = False) -> Any:
    """The bank or basis that `given` stands for. One that is opened `for_use` is a sound basis."""
    return given
