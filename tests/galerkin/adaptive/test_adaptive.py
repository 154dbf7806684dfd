"""The adaptive solver against closed forms. The true errors come from a quadrature of their own."""

import json
import math
import pickle
import warnings
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest
from scipy.special import erf

from wavesym import InputError, MathError, WavesymWarning, derive, plot
from wavesym.galerkin import solve_elliptic
from wavesym.galerkin.adaptive import solve
from wavesym.galerkin.adaptive.wavelets import shapes_of
from wavesym.verify.gate import as_basis

NODES, WEIGHTS = np.polynomial.legendre.leggauss(10)


class Case(NamedTuple):
    """`true` gives a, c, u and u' at points. The solution is rough at `place`."""

    arguments: dict
    true: object
    place: float = 0


def jump(place, contrast, as_text=True):
    """For f = 1 the flux is a constant minus x."""
    flux = (place**2 + (1 - place**2) / contrast) / (place + (1 - place) / contrast) / 2

    def a(x):
        return np.where(x < place, 1, contrast)

    text = f"chi(0, {place!r}) + {contrast!r} * chi({place!r}, 1)"
    arguments = {"source": 1, "diffusion": text if as_text else a}
    return Case(arguments, lambda x: (a(x), 0, 0, (flux - x) / a(x)), place)


def reaction_layers(w):
    def true(x):
        left, right = np.exp(-x / w), np.exp((x - 1) / w)
        return w**2, 1, 1 - left - right, (left - right) / w

    return Case({"source": 1, "diffusion": w**2, "reaction": 1}, true)


def convection_layer(w):
    """u = sin(3x) - sin(3) exp((x - 1) / w)."""
    arguments = {"source": f"3*cos(3*x) + 9*{w}*sin(3*x)", "diffusion": w, "convection": 1}
    return Case(
        arguments, lambda x: (w, 0, 0, 3 * np.cos(3 * x) - np.sin(3) * np.exp((x - 1) / w) / w)
    )


def singular(side=0):
    """u = t^(9/10) (1 - t), where t is the distance from an end."""
    t = ("x", "(1 - x)")[side]

    def true(x):
        t = np.maximum(abs(x - side), 1e-16 * side)
        return 1, 0, 0, (0.9 * t**-0.1 - 1.9 * t**0.9) * (1 - 2 * side)

    return Case({"source": f"9/100 * {t}^(-11/10) + 171/100 * {t}^(-1/10)"}, true)


def spike(w, as_text=True):
    """A Gaussian of mass 1 at 0.3137, on a background of 1."""
    text = f"1 + exp(-((x - 0.3137) / {w})^2) / {w} / sqrt(pi)"
    source = text if as_text else lambda x: 1 + np.exp(-(((x - 0.3137) / w) ** 2)) / w / np.pi**0.5
    return Case(
        {"source": source}, lambda x: (1, 0, 0, 0.6863 - erf((x - 0.3137) / w) / 2 - x), 0.3137
    )


def true_error(u, case):
    graded = 2.0 ** -np.arange(0, 110, 0.5)
    edges = np.r_[u.supports.ravel(), u.supports.mean(axis=1), np.linspace(0, 1, 1025), case.place]
    edges = np.r_[
        edges, graded, 1 - graded[:96], case.place + graded[:90], case.place - graded[:90]
    ]
    edges = np.unique(np.clip(edges, 0, 1))
    half = np.diff(edges)[:, None] / 2
    x, weights = (edges[:-1, None] + half * (NODES + 1)).ravel(), (half * WEIGHTS).ravel()
    a, c, value, slope = case.true(x)

    def squared(value, slope):
        return weights @ (a * abs(slope) ** 2 + c * abs(value) ** 2)

    return math.sqrt(squared(u(x) - value, u(x, 1) - slope) / squared(value, slope))


def checked(case, tolerance, **options):
    """The estimate is above the true error, and within twice that."""
    u = solve_elliptic(tolerance=tolerance, **case.arguments, **options)
    error = true_error(u, case)
    assert error <= u.estimated_error <= min(tolerance, 2 * error)
    return u, error


HARD = {
    "jump": (jump(2**-0.5, 10), 1e-4),
    "reaction layer": (reaction_layers(1e-5), 1e-6),
    "convection layer": (convection_layer(1e-5), 1e-6),
    "singularity": (singular(), 1e-5),
}


@pytest.mark.parametrize("name", HARD)
def test_a_hard_problem_takes_few_functions_at_the_best_rate(name):
    """Cubics give N^-3 at best on a smooth solution."""
    case, tolerance = HARD[name]
    (u, error), (finer, less) = checked(case, tolerance * 30), checked(case, tolerance)
    assert finer.size <= 400
    assert math.log(error / less) / math.log(finer.size / u.size) > 2.85


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("basis", "degree"),
    [("hmw2019", 1), ("cdf3.5-dirichlet", 2), (derive("hermite3", "dirichlet", norm="H1"), 3)],
)
def test_other_bases_reach_their_own_rates(basis, degree):
    first = (1e-1, 1e-2, 1e-3)[degree - 1]
    (u, error), (finer, less) = (checked(singular(), t, basis=basis) for t in (first, first / 16))
    assert math.log(error / less) / math.log(finer.size / u.size) > 0.9 * degree


@pytest.mark.parametrize("name", ["hmw2019", "cdf3.5-dirichlet", "hermite3-clamped"])
def test_the_shifted_pieces_are_the_exact_wavelets(name):
    shapes = shapes_of(basis := as_basis(name))
    level, nodes = shapes.last + 1, np.array([0.25])
    chosen = shapes.chosen(level + 1j * np.arange(2**level))
    edges, values, _ = shapes.on_their_mesh(chosen, nodes)
    columns = np.flatnonzero(chosen.level == level)
    columns, exact = columns[np.argsort(chosen.number[columns])], basis.wavelets(level)
    for cell in (0, 3, len(edges) // 3, len(edges) - 2):
        x = Fraction(edges[cell]) * 3 / 4 + Fraction(edges[cell + 1]) / 4
        assert values[[cell]].toarray()[0, columns] == pytest.approx(np.array(exact(x), float))


def never_fooled(case, tolerance):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        u = solve_elliptic(tolerance=tolerance, **case.arguments)
    assert true_error(u, case) <= u.estimated_error
    assert u.converged != any("not reached" in str(note.message) for note in notes)
    return u


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.sweep) for n in range(1, 9))]
)
def test_no_jump_fools_the_estimate(seed):
    random = np.random.default_rng(seed)
    for i, contrast in enumerate([1e-6, 1e-3, 1.01, 10, 1e3, 1e6] * 2):
        beside_the_mesh = random.integers(1, 16) / 16 + random.choice(
            [-1, 1]
        ) * 10 ** -random.uniform(3, 12)
        place = float(random.random() if i < 6 else beside_the_mesh)
        u = never_fooled(jump(place, contrast, (i + seed) % 2), 10 ** -random.uniform(1, 5))
        assert u.converged


@pytest.mark.sampled
@pytest.mark.parametrize("place", [7 / 16 - 1e-11, 1 / 2 + 5e-14, 1e-12])
@pytest.mark.parametrize("contrast", [1e-6, 1e6])
def test_a_callables_jump_is_seen_however_near_to_the_mesh(place, contrast):
    never_fooled(jump(place, contrast, as_text=False), 1e-4)


@pytest.mark.sampled
@pytest.mark.parametrize("width", [1e-3, 1e-6, 1e-8])
@pytest.mark.parametrize("tolerance", [1e-1, 1e-4])
def test_strong_convection_fools_neither_the_estimate_nor_the_values(width, tolerance):
    u = never_fooled(convection_layer(width), tolerance)
    assert u.converged
    assert u([0.3, 0.5]) == pytest.approx(np.sin([0.9, 1.5]), abs=3 * tolerance)


@pytest.mark.sampled
@pytest.mark.filterwarnings("ignore:the source's quadrature")
@pytest.mark.parametrize("case", [spike(1e-8), spike(2e-5, as_text=False), singular(1)])
def test_narrow_sources_and_the_right_end(case):
    checked(case, 1e-5)


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("arguments", "slope"),
    [
        ({"source": 1, "reaction": -900}, lambda x: np.sin(15 - 30 * x) / 30 / np.cos(15)),
        (
            {
                "source": 0,
                "reaction": "-(20 + I)^2",
                "bc": "robin:1 - 20*I",
                "left_values": "2 - 40*I",
            },
            lambda x: (20j - 1) * np.exp((20j - 1) * x),
        ),
        (
            {"source": "1/(1 + x)^2", "left": "neumann", "left_values": 1, "right": "robin:2"}
            | {"right_values": "1/2 + 2*log(2)"},
            lambda x: 1 / (1 + x),
        ),
    ],
)
def test_waves_and_data_at_the_ends(arguments, slope):
    checked(Case(arguments, lambda x: (1, 0, 0, slope(x))), 1e-5)


def test_a_tolerance_that_floats_cannot_reach_is_told():
    u = never_fooled(jump(1 / 3, 10), 1e-11)
    assert (u.converged, u.estimated_error < 1e-6, u.level > 40) == (False, True, True)


def test_a_tolerance_that_takes_too_many_functions_is_told(monkeypatch):
    monkeypatch.setattr(solve, "SIZE", 200)
    with pytest.warns(WavesymWarning, match="not reached, as it takes more than 200 functions"):
        assert 1e-12 < solve_elliptic("exp(x)", tolerance=1e-12).estimated_error < 1e-6


def test_the_solution_and_its_derivatives():
    u = pickle.loads(pickle.dumps(solve_elliptic("6*x", tolerance=1e-9, right_values=1)))
    found = [u("1/3", d) for d in range(6)]
    assert found == pytest.approx([2 / 3 - 1 / 27, 5 / 3, -2, -6, 0, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"tolerance": 0}, InputError, "from 1e-13"),
        ({"tolerance": None}, InputError, "a level or a tolerance"),
        ({"level": 3}, InputError, "not both"),
        ({"dim": 2}, InputError, "one dimension"),
        ({"reaction": "-4*pi^2"}, MathError, "singular"),
        ({"bc": "neumann"}, MathError, "a constant can be added"),
        ({"diffusion": "x - 1/2"}, MathError, "changes sign"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        solve_elliptic(**{"source": 1, "tolerance": 1e-6, **arguments})


def test_the_picture_shows_each_wavelet_at_its_level():
    u = solve_elliptic(tolerance=1e-3, **jump(1 / 3, 10).arguments)
    dots = plot.solution(u).axes[1].collections[0].get_offsets()
    assert len(dots) == u.size
    assert dots[dots[:, 1].argmax()].tolist() == pytest.approx([1 / 3, u.level - 1], abs=1e-4)


def test_the_command(run):
    arguments = (
        "solve",
        "elliptic",
        "--diffusion",
        "1 + 9*chi(1/3, 1)",
        "--source",
        1,
        "--at",
        "1/3",
    )
    found = json.loads(run(*arguments, "--tolerance", 1e-4, "--json").stdout)
    assert found["values"][0] == pytest.approx([1 / 36, 0], abs=1e-6)
    assert (found["converged"], found["estimated_error"] < 1e-4, found["size"] < 99) == (1, 1, 1)
    assert "1e-12, not reached" in run(*arguments, "--tolerance", 1e-12).stdout
