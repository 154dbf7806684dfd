"""Exact, certified wavelets on an interval.

Beside the names here stand the subpackages `design` (making banks), `interval` (the paper's
algorithms, one by one), `testing` (Hypothesis), `signal` (signals and images), `galerkin` (floats)
and `plot`.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from wavesym.derivation import Choices, derive, family, preset
from wavesym.discrete.lifting import lift
from wavesym.errors import InputError, LimitError, MathError, WavesymError, WavesymWarning
from wavesym.exact import Matrix, sqrt, to_sympy
from wavesym.filters import Bank, Filter
from wavesym.filters.parameter import parameter
from wavesym.interval import Basis
from wavesym.interval.transform import Transform
from wavesym.refinable import Functions, Refinable
from wavesym.tables import bank, export, load, save
from wavesym.verify import analyze, certify, member

__version__ = "1.1.0"

__all__ = [
    "Bank",
    "Basis",
    "Choices",
    "Filter",
    "Functions",
    "InputError",
    "LimitError",
    "MathError",
    "Matrix",
    "Refinable",
    "Transform",
    "WavesymError",
    "WavesymWarning",
    "analyze",
    "bank",
    "certify",
    "derive",
    "export",
    "family",
    "lift",
    "load",
    "member",
    "parameter",
    "preset",
    "save",
    "sqrt",
    "to_sympy",
]

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The subpackages that need numpy, matplotlib or Hypothesis load on first use."""
        if name in ("galerkin", "plot", "signal", "testing"):
            return _import_module(f"wavesym.{name}")
        raise AttributeError(f"module 'wavesym' has no attribute {name!r}")
