"""The cell averages that pictures are drawn through, against exact integrals."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wavesym import derive, preset
from wavesym.plot import averages
from wavesym.refinable import Functions


@cache
def basis(name):
    return preset(name) if name == "hmw2019" else derive(name, left="dirichlet", length=2)


def exact_averages(functions, found):
    h = Fraction(1, 2**found.depth)
    starts = (Fraction(found.start) + i * h for i in range(found.values.shape[1]))
    return np.array([functions.cut(x, x + h).moment(0) for x in starts], float).T / float(h)


@pytest.mark.parametrize("name", ["hmw2019", "hermite3", "db2"])
def test_the_generators_and_their_duals(name):
    for prefix, side in zip(("", "dual_"), basis(name).left.sides.values(), strict=True):
        for which, b in (("phi", None), ("psi", side.b)):
            found = averages.on_the_line(side.phi, 2, b)
            exact = Functions.of(basis(name).bank, prefix + which)
            assert_allclose(found.values, exact_averages(exact, found), atol=1e-12)


@pytest.mark.parametrize("name", ["hmw2019", "cdf3.3", "hermite3", "db2"])
def test_a_whole_basis(name):
    b = basis(name)
    found = averages.on_the_interval(b, b.coarsest + 1, b.coarsest + 2)
    assert_allclose(found.values, exact_averages(b.functions(b.coarsest + 1), found), atol=1e-12)


@pytest.mark.parametrize("name", ["hmw2019", "cdf3.3", "hermite3", "db2"])
def test_the_dual_is_biorthogonal_as_the_cells_shrink(name):
    b, errors = basis(name), []
    for depth in (9, 12):
        primal, dual = (averages.on_the_interval(b, 4, depth, dual=d).values for d in (False, True))
        products = primal @ dual.T / 2**depth
        products /= products.diagonal()
        errors.append(abs(products - np.eye(len(products))).max())
    assert errors[1] < min(2e-3, errors[0] / 8)


def test_the_boundary_wavelets_of_both_ends():
    b = basis("hmw2019")
    whole = averages.on_the_interval(b, 4, 6).values[b.size(3) :]
    left, right = (averages.boundary_wavelets(end.primal, 3).values for end in (b.left, b.right))
    assert_allclose(left, whole[:2, : left.shape[1]], atol=1e-14)
    assert_allclose(right, whole[::-1, ::-1][:2, : right.shape[1]], atol=1e-14)
