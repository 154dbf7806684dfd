"""Eigenvalues on the square and the cube against closed forms."""

from itertools import product

import numpy as np
import pytest

from wavesym import InputError, WavesymError, WavesymWarning
from wavesym.galerkin import solve_eigen


def sums(count, *spectra):
    return sorted(map(sum, product(*spectra)))[:count]


SQUARES = (np.pi * np.arange(8)) ** 2


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("dim", "count", "level", "sparse"), [(2, 12, 5, False), (3, 17, 4, False), (5, 7, 5, True)]
)
def test_every_copy_of_a_multiple_eigenvalue_is_found(dim, count, level, sparse):
    basis = "bspline3" if sparse else None
    found = solve_eigen(count, level, dim=dim, sparse=sparse, basis=basis).eigenvalues
    assert found == pytest.approx(sums(count, *[SQUARES[1:]] * dim), rel=1e-4 if sparse else 1e-8)


@pytest.mark.sampled
@pytest.mark.parametrize("sparse", [False, True])
def test_a_coupled_oscillator(sparse):
    """In turned coordinates it is two oscillators, and the walls are too far away to matter."""
    c = "1e4*((x - 1/2)^2 + (y - 1/2)^2 + (x - 1/2)*(y - 1/2)/2) - 1000"
    found = solve_eigen(5, 5 + 2 * sparse, dim=2, reaction=c, sparse=sparse).eigenvalues
    odd = np.arange(1, 9, 2)
    expected = sums(5, 100 * 1.25**0.5 * odd, 100 * 0.75**0.5 * odd)
    assert found + 1000 == pytest.approx(expected, rel=1e-6)


def test_a_variable_diffusion_and_weight():
    """With a = w = exp(2 x + 4 y), exp(x + 2 y) u has the Laplacian's eigenvalues plus 5."""
    found = solve_eigen(4, 5, dim=2, diffusion="exp(2*x + 4*y)", weight="exp(2*x + 4*y)")
    assert found.eigenvalues - 5 == pytest.approx(sums(4, SQUARES[1:], SQUARES[1:]), rel=1e-9)
    assert found.functions[0](0.5, 0.5) == pytest.approx(2 * np.exp(-1.5), rel=1e-7)


def test_neumann_and_robin_faces():
    """k tan k = alpha for k = pi / 4 and alpha = pi / 4."""
    found = solve_eigen(2, 4, dim=2, left="neumann", right="neumann, robin:pi/4").eigenvalues
    assert found == pytest.approx(SQUARES[:2] + np.pi**2 / 16, rel=1e-9)
    assert solve_eigen(3, 4, dim=2, bc="neumann").eigenvalues == pytest.approx(
        SQUARES[[0, 1, 1]], abs=1e-8
    )


def test_all_the_eigenvalues_of_a_small_space():
    t = np.pi * np.arange(1, 4) / 4
    own = 96 * (1 - np.cos(t)) / (2 + np.cos(t))
    with pytest.warns(WavesymWarning, match="too coarse for the highest"):
        found = solve_eigen(9, 2, dim=2, basis="bspline2").eigenvalues
    assert found == pytest.approx(sums(9, own, own))
    with pytest.raises(InputError, match="9 functions, too few for 10"):
        solve_eigen(10, 2, dim=2, basis="bspline2")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"reaction": "I*x"}, "real"),
        ({"weight": "x - y"}, "the weight to be positive"),
        ({"level": 11}, "in each of 5 vectors.* largest level that fits is 10"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(WavesymError, match=words):
        solve_eigen(3, **{"level": 4, "dim": 2} | options)
