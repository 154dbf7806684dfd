"""Boundary wavelets whose m-th derivatives are orthogonal to those of the scaling functions."""

from __future__ import annotations

from wavesym.exact import kernel
from wavesym.filters import Filter
from wavesym.interval.algorithm4 import WaveletSpace, least_n_psi
from wavesym.interval.halfline import Scaling, ceil_half


def overlap_stop(scaling: Scaling, stop: int) -> int:
    """The first coarse shift whose support misses those of the fine shifts below `stop`."""
    low, high = scaling.phi.support
    return max(scaling.n_phi, ceil_half(stop - 1 + high) - low)


def orthogonal_space(scaling: Scaling, b: Filter, m: int) -> WaveletSpace:
    """The fine functions near 0 that are orthogonal to all coarse ones in the seminorm of H^m.

    They are the kernel of an exact Gram matrix. The window holds the boundary scaling
    functions, the first interior wavelet, and the length of both filters beyond that.
    """
    n_psi = least_n_psi(scaling, b)
    stop = max(scaling.reach(scaling.phi_rows()), 2 * n_psi + b.end + 1)
    stop += len(b.taps) + len(scaling.phi.mask.taps)
    coarse = scaling.phi_rows(overlap_stop(scaling, stop))
    gram = scaling.gram(max(stop, scaling.reach(coarse)), m)
    products = gram[: scaling.size(stop)] @ coarse.placed(0, gram.width).T
    return WaveletSpace.spanned(scaling, b, n_psi, kernel(products))
