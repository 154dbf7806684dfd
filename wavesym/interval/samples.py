"""The boundary scaling functions whose coefficients are samples.

Away from the ends, sample k of a signal is taken for the coefficient of phi(x - k), and the
samples of a polynomial are then the coefficients of a polynomial. To carry this up to an end,
its boundary functions are recombined so that each holds one of the nearest cut-off shifts once,
and the others of these not at all. For Daubechies' filters this does the work of the
preconditioning of Cohen, Daubechies and Vial.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from wavesym.errors import InputError, MathError
from wavesym.exact import Matrix, block_diagonal, inverse, is_invertible
from wavesym.interval.halfline import End, Side


def _recombined(side: Side, R: Matrix, undo: Matrix) -> Side:
    """The side with R phi^L for its boundary scaling functions, and the same wavelets."""
    A_c = None if side.A_c is None else R @ side.A_c
    return replace(side, A_c=A_c, A_L=R @ side.A_L @ undo, A=R @ side.A, B_L=side.B_L @ undo)


@lru_cache(maxsize=32)
def for_samples(end: End) -> End:
    """The same spaces and wavelets, with the scaling functions that go with samples."""
    primal, dual = end.primal, end.dual
    if primal.r > 1:
        raise InputError(
            f"samples need a scalar bank, and this one has r = {primal.r}: give the "
            "coefficients of the scaling functions instead"
        )
    shifts = primal.in_shifts(primal.n_phi)
    nearest = shifts[:, max(0, shifts.width - primal.count) :]
    if not is_invertible(nearest):
        raise MathError(
            f"the {primal.count} samples nearest to a {end.condition} end do not determine its "
            "boundary coefficients: give the coefficients of the scaling functions instead"
        )
    R = inverse(nearest)
    if dual is not None:
        rest = Matrix.identity(dual.count - primal.count)
        dual = _recombined(dual, block_diagonal([nearest.T, rest]), block_diagonal([R.T, rest]))
    return replace(end, primal=_recombined(primal, R, nearest), dual=dual)
