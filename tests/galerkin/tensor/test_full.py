"""Full products against series, manufactured solutions and closed forms."""

import tracemalloc

import numpy as np
import pytest
from manufactured import equation, solved

from wavesym import InputError, MathError, WavesymWarning
from wavesym.galerkin import elliptic_system, solve_elliptic

ODD = np.arange(1, 400, 2)
SIGNS = (-1.0) ** (ODD // 2)
U = "exp(x)*sin(3*x + 2*y) + 1/(1 + x*y)"


def sech(t):
    return 2 * np.exp(-t) / (1 + np.exp(-2 * t))


def test_poissons_problem_agrees_with_its_series_at_the_centres():
    """By separation of variables, each less the solution in one dimension fewer."""
    square = 1 / 8 - 4 / np.pi**3 * (SIGNS / ODD**3 * sech(ODD * np.pi / 2)).sum()
    squares = np.add.outer(ODD**2, ODD**2)
    terms = np.outer(SIGNS / ODD, SIGNS / ODD) / squares * sech(np.pi / 2 * np.sqrt(squares))
    cube = square - 16 / np.pi**4 * terms.sum()
    assert solve_elliptic(1, 6, dim=2)(0.5, 0.5) == pytest.approx(square, rel=1e-10)
    assert solve_elliptic(1, 5, dim=3)(0.5, 0.5, 0.5) == pytest.approx(cube, rel=1e-8)


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("basis", "order"),
    [*((f"bspline{m}", m) for m in range(2, 7)), ("hermite3", 4), ("cdf2.2", 2)],
)
def test_the_error_falls_at_the_order_of_the_splines(basis, order):
    problem = equation(U, 2, "exp(x*y)", ("y", "1 - x*y"), "1 + x", "robin:2,neumann", "dirichlet")
    coarse, fine = (solved(problem, level, basis=basis)[1] for level in (4, 5))
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.2)


def test_the_rate_on_the_cube():
    faces = "dirichlet,robin:1,dirichlet", "neumann,dirichlet,dirichlet"
    problem = equation("sin(x*y*z + x) + z", 3, "1 + x*y*z", ("1", "z", "0"), "1", *faces)
    coarse, fine = (solved(problem, level, basis="bspline4")[1] for level in (3, 4))
    assert np.log2(coarse / fine) == pytest.approx(4, abs=0.25)


@pytest.mark.parametrize(
    "terms",
    [
        ("1 + I*x*y", ("30", "-20"), "-50 + I*x", "robin:-3*I,dirichlet", "neumann"),
        ("1", (), "-200", "robin:-10*I", "robin:-10*I"),
        ("-2 - x", (), "0", "dirichlet", "neumann"),
        ("1 + x*y", (), "1", "neumann", "neumann"),
        ("1", ("40*y - 20", "20 - 40*x"), "0", "dirichlet", "dirichlet"),
    ],
)
def test_complex_indefinite_and_nonsymmetric_problems(terms):
    assert solved(equation(U, 2, *terms), 5)[1] < 1e-9


@pytest.mark.parametrize("dim", [2, 3])
def test_a_rough_coefficient_is_sampled(dim):
    """abs(x - y)^5 has no short series, so operator, loads and faces go by quadrature."""

    def a(x, y, *_):
        return 1 + abs(x - y) ** 5

    def f(x, y, *_):
        return -4 * a(x, y) - 10 * abs(x - y) ** 5

    faces = {"left_values": "x^2 + y^2", "right": "robin:1"}
    faces["right_values"] = ["2 + x^2 + y^2"] * 2 + ["x^2 + y^2"] * (dim - 2)
    u = solve_elliptic(f, 3, dim=dim, diffusion=a, basis="bspline3", **faces)
    assert u([0.3, 0.8, 0.6][:dim]) == pytest.approx(0.73, rel=1e-7)


@pytest.mark.parametrize("a", ["1 + x*y", "1 + 0.9*sin(2*pi*x)*sin(2*pi*y)", "exp(6*x*y)"])
def test_the_iterations_do_not_grow_with_the_level(a):
    coarse, fine = (solve_elliptic(1, level, dim=2, diffusion=a) for level in (5, 7))
    assert fine.iterations <= min(20, coarse.iterations + 1)


def test_level_9_takes_few_iterations_and_little_memory():
    coarse = solve_elliptic(1, 6, dim=2, diffusion="1 + x*y")
    tracemalloc.start()
    fine = solve_elliptic(1, 9, dim=2, diffusion="1 + x*y")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    A, b = fine.system.operator, fine.system.loads
    assert np.linalg.norm(A @ fine.coefficients - b) < 1e-10 * np.linalg.norm(b)
    assert fine.iterations <= min(30, 1.5 * coarse.iterations)
    assert peak < 25 * fine.coefficients.nbytes


@pytest.mark.parametrize("a", ["1 + 999*chi(1/4, 1, y)", lambda x, y: 1 + 999 * (y > 0.25)])
def test_layers_take_splines_with_kinks_and_are_exact(a):
    """The flux is constant, so u is linear in each layer."""
    faces = {"bc": "neumann,dirichlet", "right_values": "0, 1"}
    u = solve_elliptic(0, 4, dim=2, diffusion=a, **faces)
    assert u(0.3, 0.25) == pytest.approx(0.25 / (0.25 + 0.75e-3), rel=1e-9)


def test_a_checkerboard_has_the_geometric_mean_for_its_conductivity():
    """Keller's and Dykhne's law. The energy is the flux, and tends to it from above."""
    a = "1 + 3*(chi(0, 1/2)*chi(0, 1/2, y) + chi(1/2, 1)*chi(1/2, 1, y))"
    u = solve_elliptic(
        0, 6, dim=2, basis="bspline2", diffusion=a, bc="dirichlet,neumann", right_values="1, 0"
    )
    y = (np.arange(64) + 0.5) / 64
    flux = (np.where(y < 0.5, 4, 1) * u(0, y, derivative=(1, 0))).mean()
    assert 2 < flux < 2.005


def test_data_that_disagree_at_corners_are_told_and_do_no_harm_inside():
    """Four turned copies of this problem add up to u = 1."""
    with pytest.warns(WavesymWarning, match="differ where they meet"):
        u = solve_elliptic(0, 6, dim=2, right_values="0, 1")
    assert u(0.5, 0.5) == pytest.approx(0.25, abs=1e-4)


def test_singular_and_narrow_factors_are_integrated_adaptively():
    """u = x^(3/2) (1 - x) y (1 - y); and a point source's flux leaves through the faces."""
    f = "(15/4*sqrt(x) - 3/4/sqrt(x))*y*(1 - y) + 2*x^(3/2)*(1 - x)"
    assert solve_elliptic(f, 6, dim=2)(0.5, 0.5) == pytest.approx(0.5**4.5, rel=1e-6)
    peak = "1e6/pi*exp(-1e6*((x - 0.3)^2 + (y - 0.6)^2))"
    system = elliptic_system(peak, 4, dim=2, bc="robin:1", basis="bspline2")
    u, t = system.solution(np.linalg.solve(system.operator @ np.eye(289), system.loads)), ODD / 400
    around = sum(u(side, t) + u(t, side) for side in (0, 1))
    assert around.mean() == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"convection": "300, 0"}, "too coarse for the convection.* level 8"),
        ({"reaction": -5000}, "cannot resolve the waves"),
        ({"diffusion": 1e-8, "reaction": 1}, "cannot resolve the layers .* level 13"),
        ({"convection": "20, 0", "left": "neumann", "right": "dirichlet, neumann"}, "nearly sing"),
        ({"source": "sin(500*x*y)"}, "too rough for the quadrature"),
        ({"source": "1/((x - 1/2)^2 + (y - 1/2)^2)"}, "too rough for the quadrature"),
        ({"bc": "robin:1e12", "left_values": 1e12}, "lose digits"),
        ({"diffusion": "1 + chi(0, 1/3)"}, "off the mesh"),
        ({"diffusion": "1 + chi(0, 1/2)", "basis": "bspline4"}, "cannot follow"),
        ({"reaction": "-2*pi^2*(1 + 1e-6)"}, "nearly singular"),
        ({"basis": "bspline4-free"}, "needs dirichlet ends"),
    ],
)
def test_a_doubtful_result_gets_a_note(options, words):
    with pytest.warns(WavesymWarning, match=words):
        solve_elliptic(**{"source": 1, "level": 4, "dim": 2} | options)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"bc": "neumann"}, MathError, "singular"),
        ({"reaction": "-5*pi^2", "basis": "bspline2"}, MathError, "singular"),
        ({"reaction": "-2*pi^2*(1 + 0*x*y)"}, MathError, "singular to rounding"),
        ({"diffusion": "x - y + 0.9"}, MathError, "changes sign"),
        ({"diffusion": 0}, MathError, "vanishes"),
        ({"diffusion": "(x - 1/2)^2"}, MathError, "vanishes at x = 0.5"),
        ({"diffusion": "(1 + x)*(1 - y)"}, MathError, "vanishes on the face x2 = 1"),
        ({"diffusion": "1 - 2*exp(-1e4*((x - 0.3)^2 + (y - 0.4)^2))"}, MathError, "changes sign"),
        ({"reaction": "1/abs(x - 1/3)"}, InputError, "cannot be integrated"),
        ({"reaction": "exp(1000*x*y)"}, InputError, r"not finite .* at \("),
        ({"basis": "db3"}, MathError, "splines"),
        ({"basis": ["bspline4"] * 3}, InputError, "each of the 2 axes"),
        ({"level": 12}, InputError, "largest level that fits is 11"),
        ({"level": 10**30, "dim": 3}, InputError, "largest level that fits is 7"),
        ({"level": 2, "basis": "bspline6"}, InputError, "coarsest level, 3"),
    ],
)
def test_what_cannot_be_solved_is_refused(options, error, words):
    with pytest.raises(error, match=words):
        solve_elliptic(1, **{"level": 5, "dim": 2} | options)


@pytest.mark.parametrize("options", [{}, {"sparse": True}, {"convection": "1e-9, 0"}])
def test_the_data_of_stiff_robin_faces_do_not_drown_the_source(options):
    """The faces are nearly held at 1, which adds 1 to the series of Poisson's problem."""
    u = solve_elliptic(1, 5, dim=2, bc="robin:1e9", left_values=1e9, right_values=1e9, **options)
    assert u(0.5, 0.5) == pytest.approx(1.07367135, abs=1e-6)


@pytest.mark.parametrize("convection", ["(1, (2))", "[1, 2]", "(1), (2)"])
def test_a_list_may_stand_in_brackets(convection):
    """u = x + y."""
    data = {"left_values": "x + y", "right_values": "x + y"}
    u = solve_elliptic(3, 3, dim=2, convection=convection, **data)
    assert u(0.25, 0.5) == pytest.approx(0.75)
