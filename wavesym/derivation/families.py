"""The choice V of Algorithm 4 left open: a family of bases, in sympy's symbols."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from wavesym import limits
from wavesym.derivation.choices import Choices
from wavesym.derivation.conditioning import Orthogonaliser
from wavesym.derivation.defaults import require_enough_wavelets
from wavesym.derivation.derive import derive, usable_bank
from wavesym.derivation.ends import Spaces, spaces
from wavesym.errors import InputError, MathError
from wavesym.exact import RATIONALS, Matrix, Scalar, notation, scalar, solve, to_sympy
from wavesym.filters import Bank
from wavesym.interval import Basis, Side
from wavesym.interval.conditions import Condition, vanishing_derivatives

MOST_INVERTED = 5
"""Boundary wavelets at an end whose determinant and inverse are written out in symbols."""


@dataclass(frozen=True, repr=False)
class EndFamily:
    """One end: [B_L, B] = V X, where X lists Algorithm 4's rows and then interior wavelets.

    Every matrix is a sympy matrix. The scaling functions do not depend on the parameters.
    """

    spaces: Spaces
    interior: int
    first: int
    """The number of the first parameter."""

    @cached_property
    def _rows(self) -> Matrix:
        return self.spaces.wavelets.rows(self.interior)

    @property
    def X(self) -> Any:
        """The rows that V weighs: those of Algorithm 4, and then the first interior wavelets."""
        return to_sympy(self._rows)

    @cached_property
    def V(self) -> Any:
        """The matrix of this end's parameters."""
        import sympy

        height, width = self.spaces.wavelets.X.height, self._rows.height
        symbols = [sympy.Symbol(f"t{self.first + n}") for n in range(height * width)]
        return sympy.ImmutableMatrix(height, width, symbols)

    @property
    def B_L(self) -> Any:
        """The boundary wavelets' weights on the finer boundary scaling functions."""
        return (self.V * self.X)[:, : self.spaces.wavelets.scaling.count]

    @property
    def B(self) -> Any:
        """The boundary wavelets' weights on the finer interior scaling functions."""
        return (self.V * self.X)[:, self.spaces.wavelets.scaling.count :]

    @cached_property
    def determinant(self) -> Any:
        """That of V's first columns. The wavelets are a basis exactly if it is not zero."""
        import sympy

        square = self.V[:, : self.V.rows]
        return square.det("laplace") if square.rows <= MOST_INVERTED else sympy.Determinant(square)

    @cached_property
    def _dual(self) -> tuple[Any, int]:
        """The dual wavelet rows change by the inverse transpose of what the primal ones do."""
        base, (count, width) = self.spaces.end(None).dual, self.V.shape
        if base is None:
            raise MathError("this family stores no dual")
        limits.at_most(count, MOST_INVERTED, "the number of wavelets for a symbolic dual")
        rows = to_sympy(base.psi_rows(self.spaces.wavelets.n_psi + self.interior))
        if not count:
            return rows, base.count
        own = self.V[:, :count].adjugate().T * rows[:count, :] / self.determinant
        rest = rows[count:width, :] - self.V[:, count:].T * own
        return own.col_join(rest).col_join(rows[width:, :]), base.count

    @property
    def dual_B_L(self) -> Any:
        """`B_L` of the dual, for up to five boundary wavelets."""
        return self._dual[0][:, : self._dual[1]]

    @property
    def dual_B(self) -> Any:
        """`B` of the dual, for up to five boundary wavelets."""
        return self._dual[0][:, self._dual[1] :]

    def weights_of(self, side: Side) -> Matrix | None:
        """The V that gives a side's boundary wavelets, compared as functions."""
        space = self.spaces.wavelets
        if (side.n_psi, side.wavelet_count) != (space.n_psi, space.X.height):
            return None
        ours, theirs = space.scaling.functions(self._rows * 2).coefficients, side.psi_L.coefficients
        width = max(ours.width, theirs.width)
        return solve(ours.placed(0, width), theirs.placed(0, width))

    def __repr__(self) -> str:
        return f"<end with a {self.V.rows} x {self.V.cols} matrix V of parameters>"


@dataclass(frozen=True, repr=False)
class Family:
    """All the bases that Algorithm 4 gives within a support, as `family` returns them.

    Attributes
    ----------
    bank : Bank
        With all its filters.
    left, right : EndFamily
        Each has the sympy matrices `V`, `X`, `B_L`, `B`, `dual_B_L` and `dual_B`. `right` is the
        left end of the reflected bank.
    choices : (Choices, Choices)
        What is fixed at each end.

    Examples
    --------
    >>> family("cdf2.2", "dirichlet", n_phi=3).left.V
    Matrix([
    [t1, t2],
    [t3, t4]])
    """

    bank: Bank
    left: EndFamily
    right: EndFamily
    choices: tuple[Choices, Choices]

    @property
    def parameters(self) -> tuple[Any, ...]:
        """The sympy symbols t1, t2, ...: the left end's V row by row, then the right end's."""
        return (*self.left.V, *self.right.V)

    @property
    def conditions(self) -> tuple[Any, ...]:
        """The sympy relations that hold exactly for the valid members."""
        import sympy

        ends = [end for end in (self.left, self.right) if end.V.rows]
        return tuple(sympy.Ne(end.determinant, 0, evaluate=False) for end in ends)

    def member(self, values: Sequence[object] | Mapping[Any, object], **options: Any) -> Basis:
        """The certified basis at exact values of the parameters.

        Parameters
        ----------
        values : list or dict
            One for each of `parameters`: in order, or by symbol or name.
        **options
            `coarsest` and `length`, as for `derive`.

        Returns
        -------
        Basis

        Raises
        ------
        MathError
            If the values break one of the `conditions`.
        """
        names = [str(t) for t in self.parameters]
        if not isinstance(values, Mapping):
            values = dict(zip(names, values, strict=False)) if len(values) == len(names) else {}
        given = {str(t): scalar(value) for t, value in values.items()}
        if sorted(given) != sorted(names):
            raise InputError(f"give one value to each of the {len(names)} parameters, from t1 on")
        left, right = (
            replace(chosen, V=Matrix([[given[str(t)] for t in row] for row in end.V.tolist()]))
            for chosen, end in zip(self.choices, (self.left, self.right), strict=True)
        )
        return derive(
            self.bank,
            left=self.left.spaces.vanishing,
            right=self.right.spaces.vanishing,
            choices=(left, right),
            **options,
        )

    def parameters_of(self, basis: Basis) -> dict[Any, Scalar] | None:
        """The values at which the family has that basis's wavelets; None if it is no member."""
        values: list[Scalar] = []
        for end, theirs in zip((self.left, self.right), basis.ends.values(), strict=True):
            same = basis.bank == self.bank and theirs.vanishing_derivatives == end.spaces.vanishing
            if (V := end.weights_of(theirs.primal) if same else None) is None:
                return None
            values += V.entries()
        return dict(zip(self.parameters, values, strict=True))

    def __repr__(self) -> str:
        return f"<family of bases with {len(self.parameters)} parameters>"

    def _repr_latex_(self) -> str:
        import sympy

        lines = [
            f"{name}{mark} &= {sympy.latex(M)}"
            for mark, end in (("", self.left), (r"^{\circ}", self.right))
            for name, M in (("B_L", end.B_L), ("B", end.B))
            if len(M)
        ]
        lines += [f"&{sympy.latex(condition)}" for condition in self.conditions]
        return notation.latex_display(lines, RATIONALS)


def family(
    bank: Bank | str,
    bc: Condition = "free",
    *,
    left: Condition | None = None,
    right: Condition | None = None,
    n_phi: int | tuple[int, int] | None = None,
    interior: int = 0,
) -> Family:
    """All the bases that Algorithm 4 can give, with every entry of its matrix V a sympy symbol.

    A_c is in reduced echelon form, as in the paper. For a parameter in the bank, see `parameter`.

    Parameters
    ----------
    bank, bc, left, right
        As for `derive`.
    n_phi : int or (int, int), optional
        The first interior shift of Algorithm 1, for both ends or for each.
    interior : int
        The number of interior wavelets that the boundary wavelets may take in.

    Returns
    -------
    Family
        Its `left` and `right` have the sympy matrices `V`, `X`, `B_L`, `B`, `dual_B_L` and
        `dual_B`. Its `conditions` say which values of its `parameters` are valid, `member(values)`
        is the basis there, and `parameters_of(basis)` finds the values of a basis.

    Raises
    ------
    InputError, MathError
        As `derive` does.

    Examples
    --------
    >>> hats = family("cdf2.2", "dirichlet", n_phi=3)
    >>> hats.conditions
    (Ne(t1*t4 - t2*t3, 0), Ne(t5*t8 - t6*t7, 0))
    >>> hats.member([1, 0, "1/2", 1, 1, 0, 0, 1])
    <basis from cdf2.2 on [0, 1], dirichlet ends, coarsest level 2>
    """
    bank = usable_bank(bank)
    interior = limits.whole(interior, "the number of interior wavelets", most=limits.FILTER_LENGTH)
    first, second = (
        Choices(n_phi=n, echelon=True)
        for n in (n_phi if isinstance(n_phi, tuple | list) and len(n_phi) == 2 else (n_phi, n_phi))
    )
    orthogonaliser = Orthogonaliser(bank.orthogonal_derivative or 0)
    found = [
        spaces(own, vanishing_derivatives(bc if end is None else end), chosen, orthogonaliser)
        for own, end, chosen in ((bank, left, first), (bank.reflected(), right, second))
    ]
    if bank.orthogonal_derivative is not None:
        require_enough_wavelets(found, orthogonaliser)
    own = EndFamily(found[0], interior, 1)
    return Family(bank, own, EndFamily(found[1], interior, 1 + len(own.V)), (first, second))
