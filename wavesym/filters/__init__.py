"""Filters and banks on the line: identities, moments, sum rules and symmetry."""

from wavesym.filters.bank import FILTER_NAMES, Bank
from wavesym.filters.filter import Definition, Filter, balls_for
from wavesym.filters.moments import mask_defect, matching_filter, sum_rules, vanishing_moments
from wavesym.filters.symmetry import Symmetry, mask_symmetry, wavelet_symmetry

__all__ = [
    "FILTER_NAMES",
    "Bank",
    "Definition",
    "Filter",
    "Symmetry",
    "balls_for",
    "mask_defect",
    "mask_symmetry",
    "matching_filter",
    "sum_rules",
    "vanishing_moments",
    "wavelet_symmetry",
]
