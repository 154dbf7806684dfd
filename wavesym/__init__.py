"""Exact, certified wavelets on an interval."""

from wavesym.derivation import Choices, derive, preset
from wavesym.errors import InputError, LimitError, MathError, WavesymError, WavesymWarning
from wavesym.exact import Matrix, sqrt
from wavesym.filters import Bank, Filter
from wavesym.interval import Basis
from wavesym.tables import load, save
from wavesym.verify import certify

__all__ = [
    "Bank",
    "Basis",
    "Choices",
    "Filter",
    "InputError",
    "LimitError",
    "MathError",
    "Matrix",
    "WavesymError",
    "WavesymWarning",
    "certify",
    "derive",
    "load",
    "preset",
    "save",
    "sqrt",
]
