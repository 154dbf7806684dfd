"""Pictures. Each function returns a matplotlib Figure, which shows itself in a notebook."""

from wavesym.plot.families import parameter
from wavesym.plot.figures import save
from wavesym.plot.matrices import condition, sparsity
from wavesym.plot.products import index_set, surface
from wavesym.plot.solutions import eigenfunctions, solution
from wavesym.plot.wavelets import elements, functions, generators

__all__ = [
    "condition",
    "eigenfunctions",
    "elements",
    "functions",
    "generators",
    "index_set",
    "parameter",
    "save",
    "solution",
    "sparsity",
    "surface",
]
