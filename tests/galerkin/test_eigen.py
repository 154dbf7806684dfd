"""Eigenvalues against closed forms."""

import json
import math

import numpy as np
import pytest
from scipy import optimize, special

from wavesym import InputError, MathError, WavesymWarning
from wavesym.galerkin import solve_eigen

N = np.arange(1, 5)
ROBIN = [optimize.brentq(lambda k: k / np.tan(k) + 2, n * np.pi - 2, n * np.pi - 0.01) for n in N]
CASES = {
    "string": ({}, (N * np.pi) ** 2),
    "free string": ({"bc": "neumann"}, ((N - 1) * np.pi) ** 2),
    "Robin": ({"right": "robin:2"}, np.square(ROBIN)),
    "Euler": ({"diffusion": "(1 + x)^2"}, 1 / 4 + (N * np.pi / math.log(2)) ** 2),
    "Legendre": ({"diffusion": "x * (1 - x)", "bc": "neumann"}, N * (N - 1)),
    "Bessel": ({"diffusion": "x", "weight": "x", "left": "neumann"}, special.jn_zeros(0, 4) ** 2),
    "oscillator": ({"reaction": "1e6 * (x - 1/2)^2"}, 1e3 * (2 * N - 1)),
    "Coulomb": ({"reaction": "-200/x"}, -1e4 / N**2),
}


@pytest.mark.parametrize("name", CASES)
def test_closed_forms(name):
    arguments, expected = CASES[name]
    found = solve_eigen(4, 10, **arguments).eigenvalues
    assert found == pytest.approx(expected, rel=1e-8, abs=1e-10)


@pytest.mark.parametrize(("bank", "rate"), [("cdf2.2", 2), ("cdf3.5", 4), ("cdf4.6", 6)])
def test_the_rate_is_twice_the_degree(bank, rate):
    arguments, expected = CASES["Euler"]
    pair = (solve_eigen(4, n, basis=f"{bank}-dirichlet", **arguments) for n in (6, 7))
    coarse, fine = (pairs.eigenvalues[3] - expected[3] for pairs in pair)
    assert math.log2(coarse / fine) == pytest.approx(rate, abs=0.15)


def test_a_fine_mesh_keeps_the_digits():
    assert solve_eigen(1, 15).eigenvalues[0] == pytest.approx(np.pi**2, rel=1e-13)


@pytest.mark.parametrize("level", [2, 6])
def test_the_functions_are_normalised_and_rise_first(level):
    x = np.linspace(0, 1, 9)
    for n, u in enumerate(solve_eigen(2, level).functions, 1):
        assert u(x) == pytest.approx(2**0.5 * np.sin(n * np.pi * x), abs=0.02)


def test_no_copy_of_a_multiple_eigenvalue_is_missed():
    """Seven like wells, each of width 1/16, behind high walls."""
    walls = "+".join(f"chi({2 * i}/16, {2 * i + 1}/16)" for i in range(8))
    found = solve_eigen(8, 9, reaction=f"1e9 * ({walls} + chi(15/16, 1))").eigenvalues
    assert found / (16 * np.pi) ** 2 == pytest.approx([1] * 7 + [4], rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"count": 0}, InputError, "from 1 up"),
        ({"count": 30}, InputError, "only 23 functions"),
        ({"reaction": "I"}, InputError, "must be real"),
        ({"weight": "x - 1/2"}, MathError, "weight must be positive"),
        ({"level": 20}, InputError, "past the limit"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        solve_eigen(**{"count": 2, "level": 3, **arguments})


def test_too_many_for_the_mesh_get_a_note():
    with pytest.warns(WavesymWarning, match="may be much too large"):
        solve_eigen(20, 3)


def test_the_command(run, tmp_path):
    arguments = ("solve", "eigen", "--count", 2, "--level", 6, "--at", "1/4")
    found = json.loads(run(*arguments, "--json", "-o", "u.csv", "--samples", 3).stdout)
    assert found["eigenvalues"] == pytest.approx([np.pi**2, 4 * np.pi**2])
    assert np.ravel(found["values"]) == pytest.approx([1, 0, 2**0.5, 0])
    table = np.genfromtxt(tmp_path / "u.csv", delimiter=",", names=True)
    assert table["u1"] == pytest.approx([0, 2**0.5, 0])


@pytest.mark.parametrize("dim", [1, 2])
def test_a_well_narrower_than_the_mesh_gets_a_note(dim):
    """The lowest eigenvalue is about 1e4, and level 3 gives far more."""
    with pytest.warns(WavesymWarning, match="may be much too large"):
        assert solve_eigen(1, 3, dim=dim, reaction="1e8*(x - 1/2)^2").eigenvalues[0] > 1.5e4
