"""Deriving a basis: default choices, presets, symbolic families and Hypothesis strategies."""

from wavesym.derivation.choices import Choices
from wavesym.derivation.derive import derive
from wavesym.derivation.presets import preset

__all__ = ["Choices", "derive", "preset"]
