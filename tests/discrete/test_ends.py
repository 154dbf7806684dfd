"""The ends' filters in balls, beside the interval bases that are derived from the functions."""

from fractions import Fraction

import numpy as np
import pytest

from wavesym import derive
from wavesym.discrete import ends
from wavesym.discrete.quartet import quartet
from wavesym.exact import Matrix
from wavesym.galerkin import FastTransform


@pytest.mark.parametrize("name", ["db2", "db3"])
def test_deep_levels_have_the_edge_filters_of_the_orthogonal_basis(name):
    """Samples tend to coefficients, with an error that halves on each level."""
    bank = quartet(name)
    A = (
        FastTransform(derive(name), size=32, levels=1, normalisation="orthonormal")
        .matrix()
        .toarray()
    )
    N = bank.margin
    for side, M in (("left", A), ("even", A[::-1, ::-1])):
        ours = np.asarray(ends.end_rows(bank, (side,) * 36).analysis, float)
        coarse, details = (M[:16], M[16:]) if side == "left" else (M[16:], M[:16])
        theirs = np.vstack([coarse[:N], details[:N]])[:, : ours.shape[1]]
        assert np.allclose(abs(ours), abs(theirs), rtol=0, atol=1e-8)


@pytest.mark.parametrize("name", ["db4", "bior2.4"])
def test_the_balls_hold_what_a_higher_precision_gives(name):
    bank = quartet(name)
    for solve, levels in ((ends.end_rows, ("odd", "even", "odd")), (ends.whole_rows, (27, 14, 7))):
        usual, fine = solve(bank, levels), solve(bank, levels, 300)
        assert (usual.analysis - fine.analysis).bound() < Fraction(1, 2**70)
        identity = Matrix.identity(fine.analysis.height)
        assert (fine.analysis @ fine.synthesis.T - identity).bound() < Fraction(1, 2**290)
