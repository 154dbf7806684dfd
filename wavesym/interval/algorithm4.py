"""Algorithm 4: the boundary wavelets (S1) and their duals (S2)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from wavesym.errors import InputError, MathError
from wavesym.exact import (
    Matrix,
    dyadic_rows,
    independent_rows,
    is_invertible,
    kernel,
    solve,
    vstack,
)
from wavesym.exact.domains.exceptional import without_poles
from wavesym.filters import Bank, Filter
from wavesym.interval.halfline import Scaling, Side, ceil_half
from wavesym.refinable import Refinable


@dataclass(frozen=True, repr=False)
class WaveletSpace:
    """The wavelets of the half line, from which a matrix V chooses the boundary wavelets.

    `wavelet_space` makes one. Phi is the column of phi^L and then the interior shifts of phi.

    Attributes
    ----------
    scaling : Scaling
        The primal scaling functions.
    b : Filter
        The wavelet filter.
    n_psi : int
        The first interior wavelet is psi(x - n_psi).
    X : Matrix
        The paper's X. Its rows weigh Phi(2x), and give shortest functions that span the space
        together with the interior wavelets.

    Examples
    --------
    >>> from wavesym import bank, preset
    >>> end = preset("hmw2019").left
    >>> wavelet_space(end.primal, end.dual, bank("cdf2.2")).X.height
    2
    """

    scaling: Scaling
    b: Filter
    n_psi: int
    X: Matrix

    @classmethod
    def spanned(cls, scaling: Scaling, b: Filter, n_psi: int, rows: Matrix) -> WaveletSpace:
        """The space of `scaling`, `b` and `n_psi` that the `rows` span near 0.

        The rows end in 1, each further right than the last. Where a wavelet of the line that is not
        interior can serve, it is preferred.
        """
        stop = scaling.reach(rows)
        interior = scaling.interior(b, range(n_psi, max(n_psi, ceil_half(stop - b.start))))
        near = _line_wavelets(scaling, b, n_psi, rows)
        candidates = _by_length(vstack([near, dyadic_rows(rows, [Fraction(1)] * rows.height)]))
        X = without_poles(candidates[independent_rows(candidates, interior)], interior)
        return cls(scaling, b, n_psi, X)

    def rows(self, interior: int = 0) -> Matrix:
        """`X`, followed by the rows of the first `interior` shifts of psi."""
        shifts = range(self.n_psi, self.n_psi + interior)
        return vstack([self.X, self.scaling.interior(self.b, shifts)])

    def side(self, V: Matrix | None = None) -> Side:
        """Choose the boundary wavelets psi^L = 2 V X Phi(2x).

        Parameters
        ----------
        V : Matrix, optional
            It has a row for each row of `X`, and is by default the identity. Further columns weigh
            the first interior wavelets.

        Returns
        -------
        Side

        Raises
        ------
        InputError, MathError
            If V has a wrong shape, or if its first columns are dependent.
        """
        count, r = self.X.height, self.scaling.r
        V = Matrix.identity(count) if V is None else V
        if V.height != count or V.width < count:
            raise InputError(
                f"V must have {count} rows and at least {count} columns, not {V.height} x {V.width}"
            )
        if not is_invertible(V[:, :count]):
            raise MathError(f"the first {count} columns of V are dependent, so psi^L is no basis")
        rows = self.rows(-((count - V.width) // r))
        return self.scaling.with_wavelets(self.b, self.n_psi, V.placed(0, rows.height) @ rows)

    def __repr__(self) -> str:
        return f"<Algorithm 4: room for {self.X.height} boundary wavelets, n_psi = {self.n_psi}>"


def _by_length(rows: Matrix) -> Matrix:
    last = dict(rows.nonzero())
    return rows[sorted(last, key=last.__getitem__)]


def _line_wavelets(scaling: Scaling, b: Filter, n_psi: int, space: Matrix) -> Matrix:
    """The rows of those psi(x - k), k < n_psi, that lie in the half line and in `space`."""
    stop = scaling.reach(space)
    shifts, space = scaling.in_shifts(stop), space.placed(0, scaling.size(stop))
    first = ceil_half(-scaling.phi.support[0] - b.start)
    whole = range(first, min(n_psi, (stop + 1 - b.end) // 2))
    block, in_shifts = b.block(whole, range(scaling.first_shift, stop)), space @ shifts
    found = [solve(in_shifts, block[[i]]) for i in range(block.height)]
    return vstack([weights @ space for weights in found if weights is not None], space.width)


def least_n_psi(scaling: Scaling, b: Filter) -> int:
    """The first wavelet that uses interior shifts alone."""
    return ceil_half(scaling.n_phi - b.start)


def wavelet_space(
    primal: Scaling, dual: Scaling, bank: Bank, n_psi: int | None = None
) -> WaveletSpace:
    """Algorithm 4, S1: the functions of the finer level that are orthogonal to the dual ones.

    Parameters
    ----------
    primal, dual : Scaling
        The results of Algorithms 1 and 3.
    bank : Bank
        With all four filters.
    n_psi : int, optional
        The first interior wavelet, by default the first that uses interior shifts of phi alone.

    Returns
    -------
    WaveletSpace

    Examples
    --------
    The left boundary wavelets of the paper's Example 2:

    >>> from wavesym import bank, preset
    >>> end = preset("hmw2019").left
    >>> space = wavelet_space(end.primal, end.dual, bank("cdf2.2"))
    >>> space.side(Matrix([[0, 1], ["1/4", "-5/16"]])).B_L
    Matrix([['-1/4', '-1/8'], ['-27/64', '37/128']])
    """
    b = bank.require("b")
    n_psi = least_n_psi(primal, b) if n_psi is None else n_psi
    paired = max(n_psi, least_n_psi(dual, bank.require("dual_b")))
    stop = max(2 * dual.n_phi + bank.a.end, 2 * paired + b.end, dual.n_phi + 1) - 1
    tests = dual.phi_rows(ceil_half(stop - dual.phi.mask.start))
    return WaveletSpace.spanned(primal, b, n_psi, kernel(tests.placed(0, primal.size(stop)).T))


def _first_orthogonal(primal: Side, f: Filter, first: int) -> int:
    """The least shift from `first` on past which f's rows miss the primal's boundary rows."""
    rows = vstack([primal.phi_rows(), primal.psi_rows()])
    shifts = range(first, max(first, ceil_half(primal.boundary_reach - f.start)))
    products = primal.interior(f, shifts).placed(0, rows.width) @ rows.T
    return first + max((i // primal.r + 1 for i, _ in products.nonzero()), default=0)


def dual_side(primal: Side, bank: Bank, scaling: Scaling | None = None) -> Side:
    """Algorithm 4, S2: the dual of a primal side, by inverting its refinement matrix near 0.

    Parameters
    ----------
    primal : Side
        Scaling functions and wavelets, as from `WaveletSpace.side`.
    bank : Bank
        With all four filters.
    scaling : Scaling, optional
        The dual scaling functions that the side was built for. They then keep their `A_c`.

    Returns
    -------
    Side

    Raises
    ------
    MathError
        If the primal functions are not independent.

    Examples
    --------
    >>> from wavesym import bank, preset
    >>> dual_side(preset("hmw2019").left.primal, bank("cdf2.2")).B_L
    Matrix([['-5/32', '-3/16'], ['-1/2', '1']])
    """
    dual_a, dual_b = bank.require("dual_a"), bank.require("dual_b")
    first = max(primal.n_phi, -dual_a.start)
    n_phi = scaling.n_phi if scaling else _first_orthogonal(primal, dual_a, first)
    n_psi = _first_orthogonal(primal, dual_b, max(primal.n_psi, ceil_half(n_phi - dual_b.start)))
    stop = max(2 * n_phi + dual_a.end, 2 * n_psi + dual_b.end, n_phi + 1) - 1
    width = primal.size(stop)
    phi = primal.phi_rows(max(n_phi, ceil_half(stop - bank.a.start)))
    psi = primal.psi_rows(max(n_psi, ceil_half(stop - primal.b.start)))
    count = primal.size(n_phi)
    wavelet_count = primal.wavelet_count + primal.r * (n_psi - primal.n_psi)
    wanted = [*range(0 if scaling else count), *range(phi.height, phi.height + wavelet_count)]
    system = vstack([phi, psi], width).T * 2
    rows = solve(system, Matrix.identity(system.width)[wanted])
    if rows is None:
        raise MathError("the primal functions have no dual: they are not independent")
    if scaling is None:
        boundary, interior = rows[:count, :count], rows[:count, count:].trimmed(primal.r)
        scaling, rows = (
            Scaling(Refinable.dual_of(bank), n_phi, None, boundary, interior),
            rows[count:],
        )
    return scaling.with_wavelets(dual_b, n_psi, rows)
