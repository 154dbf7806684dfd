"""The exact layers take numpy's integers, and give numpy arrays."""

from fractions import Fraction

import numpy as np
import pytest

from wavesym import Filter, Functions, Matrix, Refinable, derive, sqrt
from wavesym.exact import Polynomial
from wavesym.filters.moments import moment
from wavesym.interval import primal_scaling
from wavesym.refinable import bracket

M = Matrix([[1, "1/3"], [sqrt(2), -4]])
HAT = Filter(["1/4", "1/2", "1/4"], -1)


def test_a_matrix_becomes_an_array():
    assert np.asarray(M, float).tolist() == [[1, 1 / 3], [2**0.5, -4]]
    assert np.asarray(M).tolist() == M.tolist()
    assert np.asarray(Matrix.zeros(0, 3), float).shape == (0, 3)
    assert Matrix(np.asarray(M)) == M


@pytest.mark.parametrize(
    "use",
    [
        lambda n: Matrix([[n(1), Fraction(n(1), n(3))]]),
        lambda n: (M[n(1), n(0)], M[[n(1)]], M[n(0) : n(1), [n(1)]]),
        lambda n: (M * n(3), n(3) * M, M / n(3), M.placed(n(1), n(4)), M.reshaped(n(1), n(4))),
        lambda n: (Matrix.identity(n(2)), Matrix.zeros(n(2), n(1)), Matrix([], n(2))),
        lambda n: (sqrt(n(8)) + n(1), n(2) * sqrt(2), n(1) / sqrt(2), sqrt(2) ** n(3)),
        lambda n: (sqrt(2) < n(2), n(1) - sqrt(2), round(sqrt(2), n(30))),
        lambda n: Polynomial([n(1), n(2)] * 40).scaled(n(3)),
        lambda n: Filter([n(1), n(2)], n(30)).moment(n(40)),
        lambda n: (HAT[n(0)], HAT.shifted(n(2)), HAT * n(2), n(2) * HAT, HAT / n(2)),
        lambda n: HAT.block([n(0)], range(3)),
        lambda n: moment(HAT.shifted(n(7)), n(66)),
        lambda n: Refinable(HAT).moments(n(20), [n(100)]),
        lambda n: Refinable(HAT).smoothness.exceeds(n(1)),
        lambda n: bracket(Refinable(HAT), derivatives=(n(1), n(1))),
        lambda n: Functions.of(HAT)[n(0)].shifted(n(1))(n(1), n(0)),
        lambda n: primal_scaling(Refinable(HAT), [n(1)], n(3)).scaling,
        lambda n: derive("cdf2.2", [n(0)], coarsest=n(3), length=n(2)).gram(n(3), (n(1), n(1))),
    ],
)
def test_numpy_integers_serve_as_pythons(use):
    assert use(np.int64) == use(int)
