"""The functions that a mask defines: smoothness, values, inner products and closed forms."""

from wavesym.refinable.cell import Cell
from wavesym.refinable.functions import Functions
from wavesym.refinable.integrals import bracket, cell_gram, shift_gram
from wavesym.refinable.refinable import Refinable
from wavesym.refinable.smoothness import Smoothness

__all__ = ["Cell", "Functions", "Refinable", "Smoothness", "bracket", "cell_gram", "shift_gram"]
