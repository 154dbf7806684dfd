"""Making banks: the catalogue, completion, duals and derivative-orthogonal wavelets."""

from wavesym.design.catalogue import named
from wavesym.design.completion import complete

__all__ = ["complete", "named"]
