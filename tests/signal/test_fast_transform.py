"""The float transform against the exact one, against PyWavelets, and against its own laws."""

import warnings
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
import pywt
from numpy.testing import assert_allclose

from wavesym import InputError, LimitError, MathError, Transform, WavesymWarning, derive, preset
from wavesym.design import derivative_orthogonal
from wavesym.galerkin import FastTransform

METHODS = ("forward", "inverse", "adjoint", "inverse_adjoint")


@cache
def basis(name, bc="free"):
    if name == "no stored dual":
        return derive(derivative_orthogonal("bspline3", 1), bc)
    return preset(name) if name == "hmw2019" else derive(name, bc)


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape)


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "bc"),
    [
        ("haar", "free"),
        ("cdf2.2", "free"),
        ("hmw2019", None),
        ("cdf3.5", "neumann"),
        ("hermite3", "clamped"),
        ("dghm", "free"),
        ("db2", "dirichlet"),
        ("db3", "free"),
        ("no stored dual", "dirichlet"),
    ],
)
def test_it_rounds_the_exact_transform(name, bc):
    b = basis(name, bc)
    level = 7 if b.has_dual else 5
    for options in ({"level": level}, {"size": b.size(level) - 8 * b.phi.multiplicity}):
        fast, exact = FastTransform(b, **options), Transform(b, **options)
        x = [(7 * n * n) % 11 for n in range(fast.size)]
        for method in METHODS:
            expected = np.array(getattr(exact, method)(x), float)
            assert_allclose(getattr(fast, method)(x), expected, atol=1e-13 * abs(expected).max())


@pytest.mark.sampled
@pytest.mark.parametrize("name", ["bior2.2", "bior3.5", "db2", "bior4.4"])
def test_the_middle_agrees_with_pywavelets(name):
    t = FastTransform(basis(name), size=basis(name).size(7), levels=1, normalisation="sqrt2")
    x = noise(t.size)
    coarse, details = (t.forward(x)[part][16:48] for part in t.parts)
    for ours, taps in ((coarse, pywt.Wavelet(name).dec_lo), (details, pywt.Wavelet(name).dec_hi)):
        filtered = np.convolve(x, taps)
        shifts = (sign * filtered[n : n + 64 : 2] for n in range(20, 50) for sign in (1, -1))
        assert min(abs(ours - theirs).max() for theirs in shifts) < 1e-10


@pytest.mark.parametrize("name", ["cdf2.2", "db2", "hermite3"])
def test_a_long_signal_agrees_with_the_sparse_matrix_and_comes_back(name):
    t = FastTransform(basis(name), size=basis(name).size(7) + 2**17, levels=2)
    x = noise(2, t.size)
    y = t.forward(x)
    assert_allclose(y, (t.matrix() @ x.T).T, atol=1e-12)
    assert_allclose(t.inverse(y), x, atol=1e-12)


@pytest.mark.parametrize("axis", [0, 1, 2, -2])
def test_any_axis_of_a_complex_array(axis):
    t = FastTransform(basis("cdf2.2"), size=129)
    rows = noise(30, 20, 129) * (1 + 2j) + 1j
    x = np.moveaxis(rows, -1, axis)
    before, matrix = x.copy(), t.matrix().toarray()
    assert_allclose(t.forward(x, axis), np.moveaxis(rows @ matrix.T, -1, axis), atol=1e-13)
    assert_allclose(t.adjoint(x, axis), np.moveaxis(rows @ matrix, -1, axis), atol=1e-13)
    assert (x == before).all()


@pytest.mark.parametrize("name", ["cdf2.2", "no stored dual"])
def test_the_operators_and_the_matrices(name):
    t = FastTransform(basis(name, "dirichlet"), 6)
    identity = np.eye(t.size)
    assert_allclose((t.matrix() @ t.matrix(inverse=True)).toarray(), identity, atol=1e-11)
    for inverse in (False, True):
        operator, matrix = t.operator(inverse=inverse), t.matrix(inverse=inverse).toarray()
        assert_allclose(operator @ identity, matrix, atol=1e-11)
        assert_allclose(operator.T @ identity[3], matrix[3], atol=1e-11)


@pytest.mark.parametrize(("normalisation", "gain"), [("1", 1), ("sqrt2", 2**1.5), ("2", 8)])
def test_a_constant_gains_the_filters_sum_at_each_level(normalisation, gain):
    t = FastTransform(basis("cdf2.2"), size=33, normalisation=normalisation)
    assert_allclose(t.forward(np.ones(33)), [gain] * 5 + [0] * 28, atol=1e-14)
    assert_allclose(t.inverse([gain] * 5 + [0] * 28), np.ones(33))


@pytest.mark.parametrize("name", ["haar", "db2", "db3", "dghm"])
def test_the_orthonormal_matrix_is_orthogonal(name):
    t = FastTransform(basis(name), 7, normalisation="orthonormal")
    matrix = t.forward(np.eye(t.size), axis=0)
    assert_allclose(matrix @ matrix.T, np.eye(t.size), atol=1e-14)
    assert_allclose(t.inverse(np.eye(t.size), axis=0), matrix.T, atol=1e-14)


def test_a_gap_stays_where_it_is():
    t, x = FastTransform(basis("cdf2.2"), size=257, levels=1), np.ones(257)
    x[129] = np.nan
    assert np.flatnonzero(np.isnan(t.forward(x))).tolist() == [64, 65, 129 + 64]


def test_fractions_and_empty_arrays_are_taken():
    t = FastTransform(basis("cdf2.2"), size=9)
    assert t.forward([Fraction(1, 4)] * 9).tolist() == [0.25] * 5 + [0] * 4
    assert t.forward(np.zeros((0, 9))).shape == (0, 9)


@pytest.mark.parametrize(
    ("values", "axis", "message"),
    [
        (np.ones(8), -1, "takes 9 numbers, not 8"),
        (np.ones(9), 1, "no axis 1"),
        (3.0, -1, "no axis"),
        (["1"] * 9, -1, "array of numbers"),
        ([None] * 9, -1, "array of numbers"),
        ([[1], [1, 2]], -1, "array of numbers"),
        (np.ma.masked_equal(range(9), 3), -1, "masked"),
    ],
)
def test_bad_arrays_are_refused(values, axis, message):
    with pytest.raises(InputError, match=message):
        FastTransform(basis("cdf2.2"), size=9).forward(values, axis)


def test_bad_requests_are_refused():
    with pytest.raises(InputError, match="one of 1, sqrt2"):
        FastTransform(basis("cdf2.2"), 4, normalisation="unit")
    with pytest.raises(MathError, match="not orthogonal"):
        FastTransform(basis("cdf2.2"), 4, normalisation="orthonormal")
    with pytest.raises(InputError, match="take the normalisation sqrt2"):
        FastTransform(basis("db2"), 4, samples=True, normalisation="orthonormal")
    with pytest.raises(LimitError, match="as a matrix"):
        FastTransform(basis("cdf2.2"), 20).matrix()


@pytest.mark.sampled
@pytest.mark.parametrize(
    "name", ["db3", pytest.param("db4", marks=pytest.mark.sweep), "bior4.4", "dd4.4"]
)
@pytest.mark.parametrize("levels", [4, None])
def test_noise_in_the_samples_is_not_amplified_at_the_ends(name, levels):
    """A row's length is the deviation of its value under white noise, and about 1 in the middle."""
    t = FastTransform(basis(name), size=basis(name).size(9), levels=levels, normalisation="sqrt2")
    identity = np.eye(t.size)
    there, back = t.forward(identity, axis=0), t.inverse(identity, axis=0)
    assert max(np.linalg.norm(M, axis=1).max() for M in (there, back)) < 5
    assert np.linalg.cond(there) < 20
    assert_allclose(t.matrix().toarray(), there, atol=1e-13)
    assert_allclose(t.matrix(inverse=True).toarray(), back, atol=1e-13)
    assert_allclose(t.forward(np.ones(t.size))[t.parts[0]], 2 ** (t.levels / 2))
    highest = np.linspace(-1, 2, t.size) ** (basis(name).phi.sum_rules - 1)
    assert_allclose(t.forward(highest)[t.parts[1].start :], 0, atol=1e-12)


@pytest.mark.sweep
def test_a_signal_too_short_for_a_wide_window_is_warned_of():
    with pytest.warns(WavesymWarning, match="amplifies noise.*--coefficients.*orthonormal"):
        t = FastTransform(basis("db4"), size=16)
    assert np.linalg.norm(t.matrix(inverse=True).toarray(), axis=1).max() > 5
    with warnings.catch_warnings(action="error"):
        FastTransform(basis("db4"), size=16, samples=False)
        FastTransform(basis("db4"), size=64)
