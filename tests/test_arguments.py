"""What Python users hand in: integers of any kind pass, and a wrong kind gets our own error."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy

import wavesym as w

HAT = w.bank("cdf2.2")


def test_numpy_integers_and_other_libraries_matrices():
    one, three = np.array([1, 3])
    basis = w.derive(HAT, [one], coarsest=three, length=one, choices=[w.Choices(n_phi=three)] * 2)
    assert basis == w.derive(HAT, "neumann", coarsest=3, choices=[w.Choices(n_phi=3)] * 2)
    assert basis.gram(three, (one, one)) == basis.gram(3, (1, 1))
    assert w.Filter([1], -one).start == -1
    assert w.Matrix(sympy.eye(2)) == w.Matrix(np.eye(2, dtype=int)) == w.Matrix([[1, 0], [0, 1]])


def test_an_irrational_number_compares_rounds_and_formats():
    root = w.sqrt(2)
    assert 1.41 < root < math.sqrt(2) < math.inf > root  # That float is rounded upwards.
    assert (round(root), round(root, 3), f"{root:.3f}") == (1, Fraction("1.414"), "1.414")


@pytest.mark.parametrize(
    "call",
    [
        lambda: w.Matrix([1, 2]),
        lambda: w.Refinable("cdf2.2"),
        lambda: w.Functions.of("cdf2.2"),
        lambda: w.Functions.of(HAT).shifted(Fraction(1, 2)),
        lambda: w.to_sympy(HAT.a),
        lambda: w.design.complete("bspline2"),
        lambda: w.design.derivative_orthogonal("bspline2", None),
        lambda: w.derive(HAT, choices=w.Choices()),
        lambda: w.derive(HAT, coarsest=2.0),
        lambda: w.derive(HAT).gram(3, 1),
        lambda: w.Choices(n_psi=10**9),
        lambda: w.derive(HAT, choices=[w.Choices(n_psi=1000)] * 2),
        lambda: w.family(HAT, n_phi=[1, 2, 3]),
    ],
)
def test_a_wrong_argument(call):
    with pytest.raises(w.InputError):
        call()
