"""Making banks: the catalogue, completion, duals and derivative-orthogonal wavelets."""

from wavesym.design.catalogue import named
from wavesym.design.completion import complete
from wavesym.design.dual_masks import DualFamily
from wavesym.design.duals import dual, dual_family
from wavesym.design.semiorthogonal import derivative_orthogonal

__all__ = ["DualFamily", "complete", "derivative_orthogonal", "dual", "dual_family", "named"]
