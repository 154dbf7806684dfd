"""The Helmholtz solver, against Green's function in 60 digits."""

import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wavesym import InputError, LimitError, MathError, WavesymWarning, derive, preset
from wavesym.galerkin import finite_differences, solve_helmholtz
from wavesym.galerkin.examples import EXAMPLE_3

pytestmark = pytest.mark.filterwarnings("ignore::wavesym.WavesymWarning")

POINTS = [Fraction(n, 11) for n in range(1, 12)]
WAVE_NUMBERS = ["1e-4", "1e-2", "1", "10", "300", "1e4", "1e6", "1e9"]


def green(k, rate, low, high):
    """At POINTS, the solution for f = exp(rate x) on [low, high].

    Green's function is sin(k min(x, y)) exp(i k max(x, y)) / k.
    """
    with mpmath.workdps(60):
        k, low, high = (
            mpmath.mpf(q.numerator) / q.denominator for q in map(Fraction, (k, low, high))
        )

        def integral(z, a, b):
            return (mpmath.exp(z * b) - mpmath.exp(z * a)) / z if a < b else 0

        def u(x):
            up, down = (integral(rate + s * k, low, min(x, high)) for s in (1j, -1j))
            beyond = integral(rate + 1j * k, max(x, low), high)
            return (mpmath.expj(k * x) * (up - down) / 2j + mpmath.sin(k * x) * beyond) / k

        return np.array([complex(u(mpmath.mpf(x.numerator) / x.denominator)) for x in POINTS])


def distance(found, expected):
    return abs(found - expected).max() / abs(expected).max()


def notes(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", WavesymWarning)
        solve_helmholtz(*arguments, **options)
    return " | ".join(str(warning.message) for warning in caught)


@pytest.fixture(scope="module", params=["cdf3.5", "cdf4.6", "hermite3"])
def smooth_basis(request):
    return derive(request.param, left="dirichlet", right="free", norm="H1")


@pytest.mark.sampled
@pytest.mark.parametrize("radiation", ["natural", "modified"])
@pytest.mark.parametrize("k", WAVE_NUMBERS)
def test_a_step_is_solved_to_rounding_at_every_k(k, radiation):
    u = solve_helmholtz(k, "chi(3/16, 5/16)", 4, radiation=radiation)
    assert distance(u(POINTS), green(k, 0, "3/16", "5/16")) < 1e-10
    assert u.relative_l2_error < 1e-10
    assert u.size + u.waves <= 24


@pytest.mark.sampled
@pytest.mark.parametrize("k", WAVE_NUMBERS)
def test_a_jump_off_the_mesh_at_every_k(k):
    u, expected = solve_helmholtz(k, "exp(2*x) * chi(1/3, 1)", 10), green(k, 2, "1/3", 1)
    assert distance(u(POINTS), expected) < 3e-6
    assert distance(u.true_solution(POINTS), expected) < 1e-12


@pytest.mark.sweep
@given(st.integers(-40, 90), st.integers(0, 30), st.integers(1, 30), st.integers(-3, 3))
def test_any_step_at_any_k(exponent, start, width, rate):
    k, low, high = 10 ** (exponent / 10), Fraction(start, 60), Fraction(start + width, 60)
    u = solve_helmholtz(k, f"exp({rate}*x) * chi({low}, {high})", 10)
    assert distance(u(POINTS), green(k, rate, low, high)) < 1e-4
    assert u.relative_l2_error < 1e-4


@pytest.mark.parametrize("k", ["1e-4", "30", "1e9"])
def test_a_callable_gives_what_its_formula_does(k):
    u = solve_helmholtz(k, lambda x: np.exp(2 * x) * (x > 1 / 3), 10)
    assert distance(u(POINTS), green(k, 2, "1/3", 1)) < 3e-6
    assert (u.true_solution, u.relative_l2_error) == (None, None)


def test_a_piece_that_holds_whole_waves_is_cut():
    u, uncut = (solve_helmholtz("10^6*pi", "exp(x)", 8, waves=waves) for waves in ("auto", []))
    assert len(u.partition) == 1
    assert u.relative_l2_error < uncut.relative_l2_error / 100
    assert "cut it once more" in notes("10^6*pi", "exp(x)", 8, waves=[])


def test_smoother_splines_get_the_partitions_hats(smooth_basis):
    u = solve_helmholtz(EXAMPLE_3.k, EXAMPLE_3.source, 5, basis=smooth_basis)
    assert u.relative_l2_error < 1e-9
    assert u.waves == 2 * 5 + 4


def test_the_natural_condition_without_waves(smooth_basis):
    u = solve_helmholtz(10, "exp(2*x)", 8, waves="none", basis=smooth_basis)
    assert distance(u(POINTS), green(10, 2, 0, 1)) < 2e-6
    assert u.waves == 0


def test_the_papers_method_meets_the_radiation_condition_exactly():
    u = solve_helmholtz(50, "exp(2*x)", 5, radiation="modified")
    assert u(1, derivative=1) == pytest.approx(50j * u(1), rel=1e-10)
    assert abs(u(0)) < 1e-15
    assert distance(u(POINTS), green(50, 2, 0, 1)) < 1e-2


def test_a_fine_mesh_keeps_its_digits():
    assert solve_helmholtz(1, "exp(x)", 15, waves="none").relative_l2_error < 1e-9


@pytest.mark.parametrize("radiation", ["natural", "modified"])
def test_kappa_and_kappa_star_agree_with_dense_singular_values(radiation):
    u = solve_helmholtz(2e4, "chi(1/4, 1/2)", 9, radiation=radiation)
    A, n = u.matrix.toarray(), u.size
    schur = A[:n, :n] - A[:n, n:] @ np.linalg.solve(A[n:, n:], A[n:, :n])
    assert abs(A.diagonal()) == pytest.approx(1)
    assert u.condition_number == pytest.approx(np.linalg.cond(A), rel=1e-5)
    assert u.schur_condition_number == pytest.approx(np.linalg.cond(schur), rel=1e-5)


def test_the_default_basis_is_the_searched_preset():
    assert solve_helmholtz(10, 1, 3).basis == preset("cdf2.2-dirichlet-free")


@pytest.mark.parametrize(
    ("source", "options", "note"),
    [
        ("chi(3/16, 1)", {}, "point at 3/16 is off the mesh (level 4 holds it)"),
        ("chi(1/3, 1)", {}, "no level holds it"),
        ("chi(1/32, 1)", {"waves": "1/2"}, "jump at 1/32 is off the mesh (level 5 holds it)"),
        ("1", {"waves": "none"}, "cannot resolve k = 100; level 10 can"),
        ("sin(1000*x)", {}, "oscillates too fast"),
        ("1", {"basis": preset("hmw2019")}, "a free right end"),
    ],
)
def test_warnings(source, options, note):
    assert note in notes(100, source, 3, **options)


def test_a_problem_that_fits_its_mesh_draws_no_warning():
    assert notes(2e4, "chi(3/16, 5/16)", 4) == notes(100, "1", 10, waves="none") == ""


@pytest.mark.parametrize(
    ("changed", "error", "message"),
    [
        ({"k": 0}, InputError, "positive"),
        ({"k": "1+I", "radiation": "modified"}, InputError, "real"),
        ({"k": "1-I"}, InputError, "no negative part"),
        ({"k": float("nan")}, InputError, "finite"),
        ({"k": 1e13}, LimitError, "past the limits"),
        ({"level": 21}, LimitError, "past the limit of 20"),
        ({"level": 4.0}, InputError, "whole number"),
        ({"waves": "3/2"}, InputError, "outside"),
        ({"radiation": "weak"}, InputError, "natural or modified"),
        ({"basis": derive("haar")}, MathError, "in H1"),
        ({"basis": derive("dghm")}, MathError, "splines"),
    ],
)
def test_refusals(changed, error, message):
    with pytest.raises(error, match=message):
        solve_helmholtz(**{"k": 10, "source": "1", "level": 4, **changed})


def test_finite_differences_converge_at_rate_2():
    coarse, fine = (finite_differences(10, "exp(2*x)", level) for level in (8, 9))
    assert coarse.relative_l2_error / fine.relative_l2_error == pytest.approx(4, rel=0.01)
    assert distance(fine(POINTS), green(10, 2, 0, 1)) < 1e-4


def test_finite_differences_refuse_a_singular_scheme():
    with pytest.raises(MathError, match="multiple of pi"):
        finite_differences("16*pi", "1", 4)
