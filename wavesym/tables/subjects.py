"""The bank or basis that a name, a path or a `pywt.Wavelet` stands for."""

from __future__ import annotations

import os
import re
from typing import Any

from wavesym.derivation.presets import PRESETS, preset
from wavesym.design import catalogue
from wavesym.design.lookup import opened
from wavesym.errors import InputError
from wavesym.filters import Bank
from wavesym.interval import Basis
from wavesym.tables.reading import bank, load
from wavesym.text.files import FilePath
from wavesym.verify.gate import sound


def find(given: FilePath, **reading: Any) -> Bank | Basis:
    """A catalogue name, a preset or a file. A name wins, so write ./haar for a file called so."""
    if isinstance(given, str):
        is_path = re.search(r"\.[A-Za-z]\w*$|^[./~]", given) or os.path.lexists(given)
        if given in PRESETS or catalogue.is_name(given) or not is_path:
            if reading:
                raise InputError(f"--{min(reading)} goes with a file, and {given!r:.40} is a name")
            return preset(given) if given in PRESETS else catalogue.named(given)
    return load(given, **reading)


@opened.register(object)
def _opened(given: object, *, for_use: bool = False) -> object:
    if isinstance(given, str | os.PathLike):
        return sound(find(given), given) if for_use else find(given)
    return bank(given) if hasattr(given, "filter_bank") else given
