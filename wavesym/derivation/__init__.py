"""Deriving a basis: default choices, presets and symbolic families."""

from wavesym.derivation.choices import Choices
from wavesym.derivation.derive import derive
from wavesym.derivation.families import Family, family
from wavesym.derivation.presets import preset

__all__ = ["Choices", "Family", "derive", "family", "preset"]
