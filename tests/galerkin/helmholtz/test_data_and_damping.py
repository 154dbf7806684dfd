"""Data at the ends and a complex k, against manufactured solutions and Green's function."""

import json

import numpy as np
import pytest

from wavesym.galerkin import solve_helmholtz

X = np.linspace(0, 1, 41)


@pytest.mark.sampled
@pytest.mark.parametrize("k", [1e-3 + 1e-3j, 2 + 1j, 10j, 100 + 1j, 1e4 + 10j, 1e9 + 1e8j])
@pytest.mark.parametrize("waves", ["auto", "1/4,1/2"])
def test_a_manufactured_solution_with_damping(k, waves):
    """u = exp(x)."""
    source, right = f"(-1 - ({k.real!r} + {k.imag!r}*I)^2) * exp(x)", np.e * (1 - 1j * k)
    u = solve_helmholtz(k, source, 9, waves=waves, left_values=1, right_values=right)
    assert u(X) == pytest.approx(np.exp(X), abs=3e-6)
    assert u.relative_l2_error < 1e-6
    assert u.k == k


@pytest.mark.parametrize("k", [3 + 0.5j, 500 + 3j, 1e6 + 1e5j])
def test_a_piecewise_constant_source_is_solved_exactly(k):
    """For chi(1/2, 1), Green's function integrates to this at x <= 1/2."""
    u, x = solve_helmholtz(k, "chi(1/2, 1)", 3), X[:21]

    def through(y):
        return np.exp(1j * k * (y - x)) - np.exp(1j * k * (y + x))

    assert u(x) * 2 * k**2 == pytest.approx(through(1) - through(1 / 2), abs=1e-9)


@pytest.mark.parametrize("options", [{}, {"waves": "none"}, {"radiation": "modified"}])
def test_a_plane_wave_is_reflected_at_the_wall(options):
    u = solve_helmholtz(40, 0, 9, incoming=2, **options)
    assert u(X) == pytest.approx(2 * np.exp(40j) * (np.exp(-40j * X) - np.exp(40j * X)), abs=1e-12)


def test_the_command(run):
    arguments = ("--k", "1e3 + 2*I", "--source", 0, "--level", 3, "--left-values", 1, "--at", 1)
    (value,) = json.loads(run("solve", "helmholtz", *arguments, "--json").stdout)["values"]
    assert complex(*value) == pytest.approx(np.exp(1e3j - 2))
