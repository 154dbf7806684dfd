"""The reported error, against quadrature of Green's function, which knows of no closed form."""

import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import sympy

from wavesym.galerkin import solve_biharmonic, solve_helmholtz, solve_model
from wavesym.galerkin.sources import panels
from wavesym.galerkin.sources.closed_form import mp
from wavesym.galerkin.sources.formula import DEGREE

pytestmark = pytest.mark.filterwarnings("ignore::wavesym.WavesymWarning")

NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)
NODES, WEIGHTS = (NODES + 1) / 2, WEIGHTS / 2


def by_green(kernel, f, cells):
    """Points, weights and the solution there, where Green's function is the sum over the kernel's
    pairs of p(min(x, y)) q(max(x, y)).
    """
    low = np.arange(cells)[:, None] / cells
    x, u = low + NODES / cells, 0

    def integral(g, a, b):
        y = a[..., None] + (b - a)[..., None] * NODES
        return (g(y) * f(y)) @ WEIGHTS * (b - a)

    for p, q in kernel:
        first, second = (integral(g, low, low + 1 / cells)[:, 0] for g in (p, q))
        below = np.r_[0, np.cumsum(first)[:-1]][:, None] + integral(p, low + 0 * x, x)
        above = np.r_[np.cumsum(second[::-1])[-2::-1], 0][:, None]
        u = u + q(x) * below + p(x) * (above + integral(q, x, low + 1 / cells + 0 * x))
    return x, WEIGHTS / cells, u


def helmholtz(k, level=6, **options):
    kernel = [(lambda x: np.sin(k * x) / k, lambda x: np.exp(1j * k * x))]
    return kernel, lambda f: solve_helmholtz(k, f, level, **options), 256 if k < 500 else 4096


def model(alpha, level=6):
    s = np.sqrt(complex(-alpha))
    kernel = [(lambda x: -np.sinh(s * x) / s, lambda x: np.sinh(s * (1 - x)) / np.sinh(s))]
    return kernel, lambda f: solve_model(1, alpha, f, level), 256


def beam():
    """Clamped at 0 and free at 1."""
    kernel = [(lambda x: x**2 / 2, lambda x: x), (lambda x: -(x**3) / 6, lambda x: 1 + 0 * x)]
    return kernel, lambda f: solve_biharmonic(f, 3, right="free"), 256


PROBLEMS = {
    **{f"k={k}": helmholtz(k) for k in (1e-3, 1, 4, 10, 30, 5000)},
    "k=17 without waves": helmholtz(17, waves="none"),
    "k=60 as in the paper": helmholtz(60, radiation="modified"),
    **{f"alpha={a}": model(a) for a in (-1e-8, -1, -9, 17, -100, 700, -1e5)},
    "beam": beam(),
}
SOURCES = {
    "power": lambda n: (f"x^{n}", lambda x: x**n),
    "bump": lambda n: (
        f"x^{n // 2} * (1 - x)^{n - n // 2}",
        lambda x: x ** (n // 2) * (1 - x) ** (n - n // 2),
    ),
    "roots": lambda n: (
        "*".join(["1", *(f"(x - {2 * i + 1}/{2 * n})" for i in range(n))]),
        lambda x: np.prod([1 + 0 * x, *(x - (2 * i + 1) / (2 * n) for i in range(n))], axis=0),
    ),
}


def check(problem, text, f):
    kernel, solve, cells = problem
    u, (x, weights, true) = solve(text), by_green(kernel, f, cells)
    norm, distance = (np.sqrt((abs(g) ** 2 @ weights).sum()) for g in (true, u(x) - true))
    assert u.true_solution.l2_norm == pytest.approx(norm, rel=1e-8, abs=0), text
    assert abs(u.true_solution(x) - true).max() < 1e-9 * abs(true).max(), text
    assert u.relative_l2_error == pytest.approx(distance / norm, rel=0.01, abs=1e-11), text
    return u.relative_l2_error


def test_two_errors_that_cancellation_once_hid():
    assert check(helmholtz(10, 8), *SOURCES["power"](40)) == pytest.approx(1.07e-4, rel=0.01)
    check(model(-9, 8), *SOURCES["bump"](20))


@pytest.mark.sampled
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_error_at_the_highest_degree(name):
    check(PROBLEMS[name], *SOURCES["bump"](DEGREE))


@pytest.mark.sweep
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_error_at_every_degree(name):
    for n in range(DEGREE + 1):
        check(PROBLEMS[name], *list(SOURCES.values())[(n + len(name)) % 3](n))


@pytest.mark.parametrize(
    ("text", "f"),
    [
        ("x^12 * exp(-300*x)", lambda x: x**12 * np.exp(-300 * x)),
        ("x^30 * sin(25*x)", lambda x: x**30 * np.sin(25 * x)),
        ("(1 - x)^35 * chi(3/4, 1)", lambda x: (1 - x) ** 35 * (x > 3 / 4)),
    ],
)
def test_the_error_for_other_sources_whose_terms_cancel(text, f):
    check(helmholtz(12), text, f)


def test_an_error_that_floats_cannot_give_is_unknown(monkeypatch):
    monkeypatch.setattr(panels, "_SPLIT_TERMS", 0)
    u = solve_helmholtz(10, "x^40", 6)
    assert u.source.closed_form is not None
    assert (u.true_solution, u.relative_l2_error) == (None, None)


@pytest.mark.sweep
def test_threads_and_the_users_precision_change_nothing():
    def solved(n):
        source = sympy.gamma(sympy.Rational(n, 7)) * sympy.Symbol("x") ** 3
        u = solve_model(2, -100 * n, source, 4, left_values="1,2")
        return u.relative_l2_error, u.true_solution.closed_form.pieces, mp.prec

    alone, interval = [solved(n) for n in (1, 2, 3, 4)], sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with mpmath.workprec(11), ThreadPoolExecutor(4) as pool:
            assert list(pool.map(solved, (1, 2, 3, 4) * 2)) == alone * 2
            assert mpmath.mp.prec == 11
    finally:
        sys.setswitchinterval(interval)
