"""Equations on [0, 1]^D whose solution is chosen first. sympy works out the source and the data."""

from functools import cache

import numpy as np
import sympy

from wavesym.galerkin import solve_elliptic

NAMES = {"I": sympy.I} | dict(zip("xyz", sympy.symbols("x1:4"), strict=True))


@cache
def equation(u, dim, a="1", b=(), c="0", left="dirichlet", right="dirichlet"):
    """The keywords of `solve_elliptic`, and u as a function of arrays."""
    x = sympy.symbols(f"x1:{dim + 1}")
    u, a, c, *b = (sympy.sympify(text, NAMES) for text in (u, a, c, *(b or "0" * dim)))
    f = c * u + sum(v * u.diff(t) - (a * u.diff(t)).diff(t) for v, t in zip(b, x, strict=True))

    def data(conditions, sign):
        for t, condition in zip(x, conditions.split(",") * dim, strict=False):
            kind, _, alpha = condition.partition(":")
            robin = sign * u.diff(t) + sympy.sympify(alpha or 0) * u
            yield str({"dirichlet": u, "neumann": u.diff(t), "robin": robin}[kind])

    keywords = {"source": str(f), "dim": dim, "diffusion": str(a), "reaction": str(c)}
    keywords |= {"convection": [*map(str, b)], "left": left, "right": right}
    keywords |= {"left_values": [*data(left, -1)], "right_values": [*data(right, 1)]}
    return keywords, sympy.lambdify(x, u)


def solved(problem, level, **options):
    """The solution, and its relative root-mean-square error at seeded random points."""
    keywords, true = problem
    u = solve_elliptic(level=level, **keywords | options)
    points = np.random.default_rng(1).random((1500, u.dim))
    exact = true(*points.T)
    return u, np.linalg.norm(u(points) - exact) / np.linalg.norm(exact)
