"""Section 3 of the paper: Algorithms 1 to 4, and the bases of the half line and interval."""

from wavesym.interval.algorithm1 import primal_scaling
from wavesym.interval.algorithm3 import dual_problem, dual_scaling
from wavesym.interval.algorithm4 import WaveletSpace, dual_side, wavelet_space
from wavesym.interval.basis import Basis
from wavesym.interval.halfline import End, Scaling, Side
from wavesym.interval.linear_route import least_oblique_dual, linear_dual
from wavesym.interval.norms import SquaredNorms
from wavesym.refinable import cell_gram

__all__ = [
    "Basis",
    "End",
    "Scaling",
    "Side",
    "SquaredNorms",
    "WaveletSpace",
    "cell_gram",
    "dual_problem",
    "dual_scaling",
    "dual_side",
    "least_oblique_dual",
    "linear_dual",
    "primal_scaling",
    "wavelet_space",
]
