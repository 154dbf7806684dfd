"""The checks of a Robin end. Each is an identity in s, and so holds on every level at once.

As s halves from level to level, the boundary functions tend to those of s = 0 at a geometric rate.
So if those make a certified Neumann end and no level is singular, the basis is a Riesz basis too.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from wavesym.errors import MathError
from wavesym.exact import Matrix
from wavesym.filters import vanishing_moments
from wavesym.interval import Basis, End, Side
from wavesym.interval.robin import S, limit, side_at, singular_levels
from wavesym.verify.certificate import Check
from wavesym.verify.end import end_checks, matrix_checks, refinement_check


def _condition(primal: Side) -> Check:
    name = "u'(0) = s u(0) for every function"
    stop = max(primal.n_phi, primal.phi.cell().shifts.stop)
    functions = primal.functions(Matrix.identity(primal.size(stop)))
    try:
        values, slopes = (Matrix([functions(0, d)]).T for d in (0, 1))
    except MathError as error:
        return Check(name, False, detail=str(error))
    return Check.of_zero(name, {"Phi'(0) - s Phi(0)": slopes - values * S})


def _moments(end: End) -> Check:
    """Of the wavelets as combinations of cut-off shifts, integrated cell by cell."""
    primal, degrees = end.primal, end.moments
    if degrees is None:
        degrees = tuple(range(vanishing_moments(primal.phi.mask, primal.b)))
    wavelets = side_at(primal, S / 2).functions(primal.psi_rows() * 2, level=1)
    residuals = {f"moment {n} of psi^L": Matrix([wavelets.moment(n)]).T for n in degrees}
    return Check.of_zero("vanishing moments for all s", residuals)


def robin_checks(end: End) -> Iterator[Check]:
    """The checks of a Robin end whose bank is certified."""
    try:
        neumann = limit(end)
    except MathError as error:
        yield Check("the rows have a limit as s falls to 0", False, detail=str(error))
        return
    at_zero = [replace(c, name=f"at s = 0, {c.name}") for c in end_checks(neumann, None)]
    yield from at_zero
    if end.dual is None:
        yield Check("a Robin end has a dual", False)
    elif all(check.holds for check in at_zero):
        checks = [
            refinement_check(name, side, side_at(side, S / 2))
            for name, side in end.sides.items()
            if side.A_c is not None
        ]
        checks += matrix_checks(end.primal, end.dual)
        yield from (replace(check, name=f"{check.name} for all s") for check in checks)
        yield _condition(end.primal)
        yield _moments(end)


def level_checks(basis: Basis) -> Iterator[Check]:
    """The dual rows invert a level unless they have a pole there."""
    for name, end in basis.ends.items():
        if end.robin is not None:
            singular = [j for j in singular_levels(end) if j >= basis.coarsest]
            detail = "".join(f"s = {end.s(j)} is a pole, on level {j}" for j in singular[:1])
            yield Check("no level is singular", not singular, name, detail=detail)
