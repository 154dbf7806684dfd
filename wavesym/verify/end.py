"""The checks of one end, on the half line. They are finite, and hold for every level."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from wavesym.exact import Matrix, hstack, kernel, rank, solve_stein, vstack
from wavesym.filters import vanishing_moments
from wavesym.interval import End, Scaling, Side
from wavesym.interval.halfline import ceil_half, reversed_shifts
from wavesym.interval.orthogonal_wavelets import overlap_stop
from wavesym.interval.truncated import shift_values
from wavesym.refinable import shift_gram
from wavesym.verify.certificate import Check


def _layout(primal: Side, dual: Side) -> Check:
    wavelets = primal.wavelet_count + primal.r * (dual.n_psi - primal.n_psi)
    problem = ""
    if dual.n_phi < primal.n_phi or dual.n_psi < primal.n_psi:
        problem = "the dual's n_phi and n_psi must be at least the primal's"
    elif dual.count != primal.size(dual.n_phi):
        problem = f"the dual's A_L has {dual.count} rows, not {primal.size(dual.n_phi)}"
    elif dual.wavelet_count != wavelets:
        problem = f"the dual's B_L has {dual.wavelet_count} rows, not {wavelets}"
    return Check("primal and dual functions pair off", not problem, detail=problem)


def refinement_check(name: str, side: Scaling, finer: Scaling | None = None) -> Check:
    """Whether A_c phi^c satisfies the stored equation, as functions on the half line.

    `finer` has the functions of its right side, if they are not those of `side` itself.
    """
    rows, a = side.phi_rows(), side.phi.mask
    stop = max(side.reach(rows), 2 * side.n_phi - 1 + a.end)
    refined = a.block(range(side.first_shift, side.n_phi), range(side.first_shift, stop))
    gap = (
        rows.placed(0, side.size(stop)) @ (finer or side).in_shifts(stop)
        - side.in_shifts(side.n_phi) @ refined
    )
    values = gap @ shift_values(side.phi, stop)
    if (check := Check.of_zero(f"{name} A_c phi^c is refinable", {"": values})).holds:
        return check
    cut = side.r * (side.n_phi - side.first_shift)
    residuals = {
        f"A_L A_c - A_c E_c ({name})": reversed_shifts(gap, cut, side.r),
        f"A - A_c E ({name})": gap[:, cut:],
    }
    return Check.of_zero(check.name, residuals)


def matrix_checks(primal: Side, dual: Side) -> Iterator[Check]:
    """Every row that meets a boundary row of the other side takes part."""
    masks, wavelets = (primal.phi.mask, dual.phi.mask), (primal.b, dual.b)
    ends = [2 * dual.n_phi + f.end for f in masks] + [2 * dual.n_psi + f.end for f in wavelets]
    reach = max(primal.boundary_reach, dual.boundary_reach, *ends) + 1
    stops = [ceil_half(reach - min(f.start for f in pair)) for pair in (masks, wavelets)]
    rows = [
        M for side in (primal, dual) for M in (side.phi_rows(stops[0]), side.psi_rows(stops[1]))
    ]
    A, B, dual_A, dual_B = (M.placed(0, max(M.width for M in rows)) for M in rows)

    def off(left: Matrix, right: Matrix) -> Matrix:
        return left @ right.T * 2 - Matrix.identity(left.height)

    yield Check.of_zero(
        "dual scaling rows are biorthogonal",
        {"2 dual_A A^T - I": off(dual_A, A), "2 dual_A B^T": dual_A @ B.T * 2},
    )
    yield Check.of_zero(
        "dual wavelet rows are biorthogonal",
        {"2 dual_B A^T": dual_B @ A.T * 2, "2 dual_B B^T - I": off(dual_B, B)},
    )
    near = primal.size(reach)
    both, dual_both = (vstack(pair, near).T for pair in ([A, B], [dual_A, dual_B]))
    yield Check.of_zero("completeness", {"2 (A^T dual_A + B^T dual_B) - I": off(both, dual_both)})


def _from_far_to_near(A: Matrix, step: Matrix, given: Matrix, head: int) -> Matrix | None:
    """The one X with X = A X step + given, or None.

    A shift past the `head` columns refines into shifts at least twice as far from them. So its
    column is a short sum, and the Stein equation that is left does not grow with the window.
    """
    far = term = given[:, head:]
    onwards = step[head:, head:]
    for _ in range(far.width.bit_length()):
        far += (term := A @ term @ onwards)
    rest = given[:, :head] + A @ far @ step[head:, :head]
    near = solve_stein(step[:head, :head].T, A.T, rest.T)
    return None if near is None else hstack([near.T, far])


def _functions(primal: Side, dual: Side) -> Check:
    """The inner products of the dual's boundary functions with Phi, by Algorithm 2.

    A dual with no A_c has them from its refinement equation, as a Stein equation whose data
    are the inner products of its interior shifts.
    """
    stop = dual.reach(dual.phi_rows()) + dual.phi.support[1] - primal.phi.support[0]
    shifts = range(primal.first_shift, max(stop, dual.n_phi))
    if dual.A_c is not None:
        own = range(dual.first_shift, dual.n_phi)
        products = dual.in_shifts(dual.n_phi) @ shift_gram(dual.phi, primal.phi, (own, shifts))
    else:
        inner = range(dual.n_phi, dual.n_phi + dual.A.width // dual.r)
        step = primal.phi.mask.block(shifts, shifts).T * 2
        given = dual.A @ shift_gram(dual.phi, primal.phi, (inner, shifts)) @ step
        head = primal.r * (1 - primal.phi.mask.start - shifts.start)
        if (solved := _from_far_to_near(dual.A_L, step, given, head)) is None:
            return Check(
                "biorthogonal functions", False, detail="their integrals are not determined"
            )
        products = solved
    gram = products @ primal.in_shifts(shifts.stop).T
    residual = gram - Matrix.identity(gram.height).placed(0, gram.width)
    return Check.of_zero("biorthogonal functions", {"<dual phi^L, Phi> - I": residual})


def _boundary_condition(primal: Side, d: int) -> Check:
    name, cell = f"derivative {d} vanishes at the end point", primal.phi.cell()
    if d >= primal.phi.sum_rules:
        return Check(name, False, detail=f"the mask has only {primal.phi.sum_rules} sum rules")
    near = primal.in_shifts(max(primal.n_phi, cell.shifts.stop)).placed(0, cell.span.width)
    return Check.of_zero(name, {f"Phi^({d})(0+), up to a factor,": near @ cell.jets(d)})


def _reproduction(primal: Side, vanishing: tuple[int, ...]) -> Check:
    stop = primal.n_phi + len(primal.phi.mask.taps)
    values = shift_values(primal.phi, stop)
    outside = kernel((primal.in_shifts(stop) @ values).T).T
    misses = primal.phi.polynomials(range(primal.first_shift, stop)) @ values @ outside
    residuals = {
        f"the part of x^{n} outside the span of A_c": misses[[n]]
        for n in range(misses.height)
        if n not in vanishing
    }
    return Check.of_zero("polynomial reproduction", residuals)


def _moments(primal: Side, stated: tuple[int, ...] | None) -> Check:
    order, rows = vanishing_moments(primal.phi.mask, primal.b), primal.psi_rows()
    degrees = range(order) if stated is None else stated
    moments = primal.moments(max(degrees, default=-1) + 1, primal.boundary_reach)
    found = rows @ moments.placed(0, rows.width).T
    found @= Matrix.diagonal_of([Fraction(n in degrees, 2**n) for n in range(moments.height)])
    name = f"{order} vanishing moments"
    if stated is not None:
        name = f"vanishing moments of the degrees {list(stated)}"
    return Check.of_zero(name, {"the moments of psi^L": found})


def _independence(primal: Side) -> Check:
    stop = primal.n_phi + len(primal.phi.mask.taps)
    values = primal.in_shifts(stop) @ shift_values(primal.phi, stop)
    return Check("independent scaling functions", rank(values) == values.height, matrix="A_c")


def _derivative_orthogonal(primal: Side, m: int) -> Iterator[Check]:
    coarse = primal.phi_rows(overlap_stop(primal, primal.boundary_reach))
    gram = primal.gram(max(primal.boundary_reach, primal.reach(coarse)), m)
    psi, phi = (M.placed(0, gram.width) for M in (primal.psi_rows(), coarse))
    name = f"derivative {m} is orthogonal across levels"
    yield Check.of_zero(name, {f"<psi^L, Phi> in H^{m}": psi @ gram @ phi.T * 2 ** (2 * m + 1)})


def end_checks(end: End, orthogonal_derivative: int | None) -> Iterator[Check]:
    """The checks of an end whose bank is certified."""
    primal, dual = end.primal, end.dual
    if primal.A_c is None:
        yield Check("the primal has an A_c", False)
        return
    if dual is not None:
        yield (layout := _layout(primal, dual))
        if not layout.holds:
            return
    for name, side in end.sides.items():
        if side.A_c is not None:
            yield refinement_check(name, side)
        yield Check(f"{name} 2 rho(A_L)^2 < 1", side.contracts, matrix=f"{name} A_L")
    if not all(side.contracts for side in end.sides.values()):
        return
    if dual is not None:
        yield from matrix_checks(primal, dual)
        yield _functions(primal, dual)
    if dual is not None or orthogonal_derivative is None or end.moments is not None:
        yield _moments(primal, end.moments)
    if dual is None:
        yield _independence(primal)
    if orthogonal_derivative is not None:
        yield from _derivative_orthogonal(primal, orthogonal_derivative)
    for d in end.vanishing_derivatives:
        yield _boundary_condition(primal, d)
    yield _reproduction(primal, end.vanishing_derivatives)
