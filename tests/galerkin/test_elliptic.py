"""-(a u')' + b u' + c u = f, against manufactured solutions and closed forms."""

import json
import math
import pickle
from functools import cache

import numpy as np
import pytest
import sympy

from wavesym import InputError, MathError, WavesymWarning, derive
from wavesym.galerkin import solve_elliptic
from wavesym.galerkin.solvers import system

x = sympy.Symbol("x")
TRUE = sympy.exp(x) * sympy.cos(5 * x) + x
TERMS = {
    "diffusion": (2 + sympy.sin(3 * x), 0, 0),
    "convection": (1, 3 - 2 * x, 0),
    "reaction": (1, 0, 1 / (1 + x)),
    "complex": (1 + sympy.I * x, sympy.I, 2 - 5 * sympy.I * x**2),
    "indefinite": (1 + x, 0, -30),
}
ENDS = [("dirichlet", "dirichlet"), ("neumann", "robin:2"), ("robin:3", "dirichlet")]
BANKS = {2: "cdf2.2", 3: "cdf3.5", 4: "cdf4.6"}
NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)


def quadrature(*edges):
    """Gauss' rule on a fine mesh with these further edges."""
    edges = np.union1d(np.linspace(0, 1, 1025), edges)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (NODES + 1)).ravel(), (half * WEIGHTS).ravel()


def relative(found, true, weights):
    return math.sqrt((abs(found - true) ** 2 @ weights) / (abs(true) ** 2 @ weights))


@cache
def basis_of(order, left, right):
    ends = ("dirichlet" if end == "dirichlet" else "free" for end in (left, right))
    return derive(BANKS[order], left=next(ends), right=next(ends), norm="H1") if order else None


def manufactured(name, left, right):
    """The arguments for which the solution is TRUE."""
    a, b, c = TERMS[name]
    found = {"diffusion": a, "convection": b, "reaction": c, "left": left, "right": right}
    for side, end in enumerate(("left", "right")):
        kind, _, alpha = found[end].partition(":")
        robin = (2 * side - 1) * TRUE.diff(x) + int(alpha or 0) * TRUE
        data = {"dirichlet": TRUE, "neumann": TRUE.diff(x), "robin": robin}[kind]
        found[f"{end}_values"] = data.subs(x, side)
    return found | {"source": -(a * TRUE.diff(x)).diff(x) + b * TRUE.diff(x) + c * TRUE}


def rate_cases():
    """Each order meets each term and each end by default, and the sweep has all the rest."""
    for order in (2, 3, 4, None):
        for i, name in enumerate(TERMS):
            for j, ends in enumerate(ENDS):
                marks = () if (i + (order or 1)) % 3 == j else pytest.mark.sweep
                yield pytest.param(order, name, ends, marks=marks)


@pytest.mark.sampled
@pytest.mark.parametrize(("order", "name", "ends"), list(rate_cases()))
def test_the_rates_in_l2_and_h1(order, name, ends):
    """Order None is the default basis, of cubics."""
    (points, weights), arguments = quadrature(), manufactured(name, *ends)
    pair = [solve_elliptic(level=n, basis=basis_of(order, *ends), **arguments) for n in (6, 7)]
    for d in (0, 1):
        true = sympy.lambdify(x, TRUE.diff(x, d))(points)
        coarse, fine = (relative(u(points, d), true, weights) for u in pair)
        assert math.log2(coarse / fine) == pytest.approx((order or 4) - d, abs=0.1)


@pytest.mark.sampled
@pytest.mark.parametrize("order", [2, 3, 4, None])
@pytest.mark.parametrize("convection", [0, "1/2"])
def test_the_iteration_count_levels_off(order, convection):
    """On the single-scale basis it would grow 8 times in three levels."""
    options = {"diffusion": "2 + sin(3*x)", "convection": convection, "reaction": "x"}
    basis = basis_of(order, *ENDS[0])
    found = [solve_elliptic("exp(x)", n, basis=basis, **options) for n in (7, 10, 13)]
    first, middle, last = (u.iterations for u in found)
    assert 1 < last <= min(1.25 * middle, 1.7 * first, 80)
    assert "finest" not in found[-1].method


def layered(contrast, place, points):
    """The diffusion and u' for f = 1 and Dirichlet ends: the flux is a constant minus x."""
    a = np.where(points < place, 1, contrast)
    constant = (place**2 + (1 - place**2) / contrast) / (place + (1 - place) / contrast) / 2
    return a, (constant - points) / a


def test_a_jump_on_the_mesh_costs_nothing():
    points, weights = quadrature()
    u = solve_elliptic(1, 3, diffusion="1 + 999999 * chi(3/8, 1)")
    assert relative(u(points, 1), layered(1e6, 3 / 8, points)[1], weights) < 1e-10


@pytest.mark.sampled
@pytest.mark.parametrize("contrast", [1e-6, 10, 1e6])
@pytest.mark.parametrize("order", [2, 4, None])
def test_a_jump_off_the_mesh_is_found_and_its_error_told(contrast, order):
    place = 1 / math.pi
    points, weights = quadrature(place)
    a, slope = layered(contrast, place, points)
    with pytest.warns(WavesymWarning, match="jumps at x = 0.31831"):
        u = solve_elliptic(
            1, 8, diffusion=lambda t: 1 if t < place else contrast, basis=basis_of(order, *ENDS[0])
        )
    assert 1 <= u.estimated_error / relative(u(points, 1), slope, a * weights) < 1.5


@pytest.mark.sampled
@pytest.mark.parametrize("name", ["diffusion", "convection", "reaction", "complex"])
@pytest.mark.parametrize("ends", [ENDS[0], ENDS[2]])
def test_the_estimate_bounds_the_energy_error_closely(name, ends):
    (points, weights), (a, _, c) = quadrature(), TERMS[name]
    u = solve_elliptic(level=4, **manufactured(name, *ends))
    a, c, value, slope = (
        sympy.lambdify(x, g)(points) + 0 * points for g in (a, c, TRUE, TRUE.diff(x))
    )
    both = np.r_[abs(a) * weights, c.real * weights]
    error = relative(np.r_[u(points, 1), u(points)], np.r_[slope, value], both)
    assert 1 <= u.estimated_error / error < 2.5


def test_a_source_that_is_not_integrable_at_a_dirichlet_end():
    points, weights = quadrature(*2.0 ** -np.arange(60))
    u = solve_elliptic("9/100 * x^(-11/10) + 171/100 * x^(-1/10)", 8)
    assert u("1/2") == pytest.approx(0.5**1.9, rel=1e-10)
    error = relative(u(points, 1), 0.9 * points**-0.1 - 1.9 * points**0.9, weights)
    assert u.estimated_error == pytest.approx(error, rel=0.02)


def test_a_scattered_wave_has_no_estimate_and_a_true_error():
    """u = exp(20ix) comes in from the left and leaves on the right."""
    u = solve_elliptic(0, 9, reaction=-400, bc="robin:-20*I", left_values="-40*I")
    assert u([0.3, 1]) == pytest.approx(np.exp([6j, 20j]), abs=1e-8)
    assert (u.estimated_error, u.relative_l2_error < 1e-8) == (None, True)


@pytest.mark.parametrize(
    ("arguments", "middle"),
    [
        ({"bc": "robin:1e12", "left_values": 1e12}, 5 / 8),
        ({"bc": "neumann", "reaction": 4}, 1 / 4),
        ({"diffusion": -1}, -1 / 8),
        ({"diffusion": "x", "left": "neumann"}, 1 / 2),
        ({"right": "robin:-2"}, -1 / 8),
        ({"diffusion": 1e-3, "convection": 1, "level": 9}, 1 / 2),
    ],
)
def test_closed_forms_for_a_unit_source(arguments, middle):
    u = solve_elliptic(**{"source": 1, "level": 5, **arguments})
    assert pickle.loads(pickle.dumps(u))("1/2") == pytest.approx(middle, abs=1e-10)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"diffusion": "x - 1/2"}, MathError, "changes sign"),
        ({"diffusion": "exp(4*I*x)"}, MathError, "changes sign"),
        ({"diffusion": "chi(0, 1/2)"}, MathError, "vanishes at x = 0.5"),
        ({"diffusion": "x"}, MathError, "take a neumann end"),
        ({"bc": "neumann", "convection": "x"}, MathError, "singular: a constant"),
        ({"reaction": "-4*pi^2"}, MathError, "singular"),
        ({"right": "robin:-1"}, MathError, "singular"),
        ({"diffusion": "(1+x)^2", "reaction": "-1/4 - (pi/log(2))^2"}, MathError, "singular"),
        ({"source": "1/x", "left": "neumann"}, InputError, "source cannot be integrated"),
        ({"reaction": "2 +"}, InputError, "the reaction, column 4"),
        ({"left": "clamped"}, InputError, "dirichlet, neumann or robin"),
        ({"basis": derive("cdf2.2", "robin:1"), "bc": "robin:1"}, InputError, "a free end"),
        ({"left_values": "1,2"}, InputError, "takes one value"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        solve_elliptic(**{"source": 1, "level": 4, **arguments})


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        ({"convection": 1000}, "too coarse for the convection.*level 9 or a tol"),
        ({"reaction": 1e6}, "layers"),
        ({"reaction": -1e4}, "waves"),
        ({"reaction": -9.8696}, "nearly singular"),
        ({"basis": "hmw2019", "right": "neumann"}, "such a basis of the same bank"),
    ],
)
def test_notes(arguments, note):
    with pytest.warns(WavesymWarning, match=note):
        solve_elliptic(1, 4, **arguments)


def test_an_iteration_that_does_not_converge_is_an_error(monkeypatch):
    monkeypatch.setattr(system, "ITERATIONS", 3)
    with pytest.raises(MathError, match="did not converge: it stopped after 2 steps"):
        solve_elliptic(1, 8, basis="hmw2019")


def test_a_slow_iteration_goes_on_with_an_lu(monkeypatch):
    monkeypatch.setattr(system, "PATIENCE", 4)
    u = solve_elliptic(0, 8, diffusion="1 + x", right_values="log(2)")
    assert ("finest" in u.method, u(0.5)) == (True, pytest.approx(math.log(1.5), rel=1e-11))


def test_the_command(run, tmp_path):
    arguments = ["solve", "elliptic", "--source", 0, "--diffusion", "1 + x", "--level", 5]
    arguments += ["--right", "robin:1", "--right-values", "1/2 + log(2)", "--at", "1"]
    found = json.loads(run(*arguments, "--json", "--cond", "-o", "u.csv").stdout)
    assert found["values"] == [[pytest.approx(math.log(2)), 0]]
    assert (found["size"], found["iterations"] > 0, found["condition_number"] < 9) == (96, 1, 1)
    assert 0 < found["estimated_error"] < 1e-6
    assert (tmp_path / "u.csv").read_text().startswith("x,re,im\n0.0,")
    assert "changes sign" in run(*arguments, "--diffusion", "cos(9*x)", status=1).stderr
