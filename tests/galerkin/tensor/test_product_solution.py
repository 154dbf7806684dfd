"""Evaluating and saving a solution, and the operators for a user's own solver."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse.linalg import LinearOperator, bicg

from wavesym import InputError
from wavesym.galerkin import elliptic_system, solve_elliptic

G = "x^2*y + z"


@pytest.fixture(scope="module", params=[False, True], ids=["full", "sparse"])
def u(request):
    """The solution is G, which lies in the space."""
    return solve_elliptic("-2*y", 3, dim=3, sparse=request.param, left_values=G, right_values=G)


def test_points_in_every_form(u):
    forms = [u(0.5, 0.25, 1), u([0.5, 0.25, 1]), u("1/2, 1/4, 1"), u(Fraction(1, 2), "1/4", 1)]
    assert forms == pytest.approx([1.0625] * 4)
    assert u("1,1,1; 0,0,1/2") == pytest.approx([2, 0.5])
    x, y = np.meshgrid([0.1, 0.7], [0.2, 0.3, 1])
    assert u(x, y, 0) == pytest.approx(x**2 * y)
    assert u(0.3, 0.2, 0.9, derivative=(1, 1, 0)) == pytest.approx(0.6)
    assert u(np.zeros((0, 3))).shape == (0,)


def test_grids_and_slices(u):
    x, z = np.linspace(0, 1, 4), np.linspace(0, 1, 3)
    assert u.on_grid(x, 0.5, z) == pytest.approx(x[:, None] ** 2 / 2 + z)
    assert u.on_grid(x, [1], 0, derivative=(1, 0, 0)) == pytest.approx(2 * x[:, None])


def test_both_files_hold_the_grid(u, tmp_path):
    u.save(tmp_path / "u.csv", 3)
    u.save(tmp_path / "u.npy", 3)
    table = np.genfromtxt(tmp_path / "u.csv", delimiter=",", names=True)
    assert table["re"] == pytest.approx(table["x"] ** 2 * table["y"] + table["z"], abs=1e-10)
    assert np.array_equal(np.load(tmp_path / "u.npy"), table["re"].reshape(3, 3, 3))


@pytest.mark.parametrize(
    ("use", "words"),
    [
        (lambda u: u(0.5, 0.5), "3 coordinates"),
        (lambda u: u("1/2,1/2"), "3 coordinates"),
        (lambda u: u(0.5, 0.5, 1.5), "outside"),
        (lambda u: u([0, 1], [0, 1, 1], 0), "broadcast"),
        (lambda u: u(0, 0, 0, derivative=1), "an order for each axis"),
        (lambda u: u.on_grid([0, 1]), "each of 3 axes"),
        (lambda u: u.save("u.csv", 200), "past the limit"),
        (lambda u: u.system.solution([1, 2]), "vector of"),
    ],
)
def test_bad_requests(u, use, words):
    with pytest.raises(InputError, match=words):
        use(u)


@pytest.mark.parametrize("sparse", [False, True])
def test_a_solver_that_needs_the_adjoint_gives_the_same_solution(sparse):
    problem = {
        "dim": 2,
        "sparse": sparse,
        "convection": "y, 2",
        "reaction": "I*x",
        "left_values": 1,
    }
    problem |= {"right": "neumann", "basis": "bspline3"}
    system = elliptic_system("x", 3, **problem)
    A = system.operator
    assert isinstance(A, LinearOperator)
    assert np.allclose(A.H @ np.eye(system.size), (A @ np.eye(system.size)).conj().T)
    x, failed = bicg(A, system.loads, rtol=1e-11, maxiter=2000)
    assert not failed
    assert system.solution(x)(0.3, 0.6) == pytest.approx(
        solve_elliptic("x", 3, **problem)(0.3, 0.6)
    )
