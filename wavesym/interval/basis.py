"""A wavelet basis on the interval [0, N]."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count

from wavesym import limits
from wavesym.errors import InputError, MathError
from wavesym.exact import Banded, Domain, Field, Matrix, inverse, notation, vstack
from wavesym.filters import Bank
from wavesym.interval.halfline import End
from wavesym.interval.levels import Level
from wavesym.interval.norms import SquaredNorms
from wavesym.interval.robin import singular_levels
from wavesym.refinable import Functions, Refinable


@dataclass(frozen=True, init=False, repr=False)
class Basis:
    """A wavelet basis on [0, N]: the scaling functions of one level, and the wavelets from there.

    `derive`, `preset` and `load` give one. Making one by hand certifies nothing: see `certify`.

    Level j has the mesh width 2^-j. The columns Phi_j and Psi_j list its scaling functions and its
    wavelets from left to right, with no factor 2^(j/2) (Section 3 of the paper).

    Parameters
    ----------
    bank : Bank
        The filters of the interior functions.
    left, right : End
        The boundary functions. `right` is the left end of the reflected bank.
    length : int
        N.
    coarsest : int, optional
        The level J at which the basis begins, by default `J_0`.
    recombination : Matrix, optional
        An invertible R: the basis then begins with R Phi_J in place of Phi_J.
    squared_norms : SquaredNorms, optional
        Those of an orthogonal basis. None for any other.
    name : str
        A label, which takes no part in comparisons.

    Examples
    --------
    >>> from wavesym import derive
    >>> basis = derive("cdf2.2", "dirichlet")
    >>> basis.coarsest, basis.size(5)
    (2, 31)
    >>> basis.wavelets(3)
    <8 functions on [0, 1]>
    """

    bank: Bank
    left: End
    right: End
    length: int
    coarsest: int
    recombination: Matrix | None
    squared_norms: SquaredNorms | None
    name: str = dataclasses.field(compare=False)

    def __init__(
        self,
        bank: Bank,
        left: End,
        right: End,
        length: int = 1,
        coarsest: int | None = None,
        recombination: Matrix | None = None,
        squared_norms: SquaredNorms | None = None,
        name: str = "",
    ) -> None:
        length = limits.whole(length, "the interval's length", 1, limits.INTERVAL_LENGTH)
        vars(self).update(bank=bank, left=left, right=right, length=length, name=name)
        vars(self).update(recombination=recombination, squared_norms=squared_norms)
        vars(self).update(coarsest=self.J_0 if coarsest is None else _level_number(coarsest))

    def __reduce__(self) -> tuple[type[Basis], tuple[object, ...]]:
        return Basis, tuple(getattr(self, f.name) for f in dataclasses.fields(self))

    @property
    def phi(self) -> Refinable:
        """The scaling function of the line."""
        return self.left.primal.phi

    @property
    def ends(self) -> dict[str, End]:
        """Both ends, under the keys "left" and "right"."""
        return {"left": self.left, "right": self.right}

    @property
    def has_dual(self) -> bool:
        """Whether a compactly supported dual is stored."""
        return self.left.dual is not None and self.right.dual is not None

    @property
    def field(self) -> Field:
        """The domain, which must be the rationals or a number field."""
        return self.domain.field

    @cached_property
    def domain(self) -> Domain:
        """Where the entries lie: in a number field, among balls, or among rational functions.

        The s of a Robin end does not count, since it is a rational number on every level.
        """
        ends = [end for end in self.ends.values() if end.robin is None]
        sides = [side for end in ends for side in end.sides.values()]
        blocks = [M for side in sides for M in (side.A_c, side.phi_rows(), side.psi_rows())]
        blocks += [self.recombination, *(f.row() for f in self.bank.filters.values())]
        return vstack([M for M in blocks if M is not None]).domain

    @property
    def has_robin_end(self) -> bool:
        """Whether an end meets a Robin condition, so that its rows differ from level to level."""
        return self.left.robin is not None or self.right.robin is not None

    def _at(self, level: int) -> Level:
        return Level(self.left, self.right, self.length << int(level), self.length)

    @cached_property
    def roomy_level(self) -> int:
        """The first level at which the ends are so far apart that finer ones add nothing new."""
        return next(j for j in count() if self._at(j).is_roomy())

    def _lowest(self, works: Callable[[Level], bool]) -> int:
        first = 1 + max([-1, *singular_levels(self.left), *singular_levels(self.right)])
        j = max(self.roomy_level, first)
        while j > first and works(self._at(j - 1)):
            j -= 1
        return j

    @cached_property
    def J_0(self) -> int:
        """The lowest level from which the primal functions are a basis."""
        return self._lowest(Level.is_basis)

    @cached_property
    def dual_J_0(self) -> int | None:
        """The lowest level from which the stored dual serves as it stands; None without one."""
        return self._lowest(Level.has_local_dual) if self.has_dual else None

    def _checked(self, level: int) -> Level:
        if _level_number(level) < self.coarsest and level < self.J_0:
            raise MathError(f"there is no level {level}: this basis begins at J_0 = {self.J_0}")
        return self._at(level)

    def size(self, level: int) -> int:
        """The number of scaling functions of a `level`, which is that of `functions(level)`."""
        return self._checked(level).size

    def level_matrices(self, level: int) -> tuple[Banded, Banded]:
        """A_j and B_j, for which Phi_j = 2 A_j Phi_(j+1) and Psi_j = 2 B_j Phi_(j+1).

        Parameters
        ----------
        level : int
            j, from `J_0` up to 40.

        Returns
        -------
        (Banded, Banded)
            Exact sparse matrices whose storage does not grow with the level. Each has `shape`,
            `items()`, `apply(vector)`, and `dense()`, which gives a `Matrix`.

        Raises
        ------
        MathError
            If the level is below `J_0`.

        Examples
        --------
        >>> from wavesym import derive
        >>> derive("haar").level_matrices(0)[0].dense()
        Matrix([['1/2', '1/2']])
        """
        return self._checked(level).matrices()

    def dual_level_matrices(self, level: int) -> tuple[Banded, Banded]:
        """The duals of A_j and B_j: stacked, twice them times [A_j; B_j]^T is the identity.

        Below `dual_J_0`, and with no stored dual, they are that level's exact inverse, in full.

        Parameters
        ----------
        level : int
            As for `level_matrices`.

        Returns
        -------
        (Banded, Banded)
            As from `level_matrices`.
        """
        at = self._checked(level)
        if self.dual_J_0 is not None and level >= self.dual_J_0:
            return at.matrices(at.dual_sides)
        whole = inverse(at.square().T * 2)
        return Banded.full(whole[: at.size]), Banded.full(whole[at.size :])

    def in_shifts(self, level: int) -> Banded:
        """Phi_j of a `level` j, as rows that weigh phi(2^j x - k) from the first k that meets 0."""
        return self._checked(level).in_shifts()

    def _functions(self, level: int, rows: Matrix | None = None) -> Functions:
        shifts, level = self.in_shifts(level).dense(), int(level)
        first, ends = self.left.primal.first_shift, (Fraction(0), Fraction(self.length))
        return Functions(self.phi, level, first, shifts if rows is None else rows @ shifts, *ends)

    def scaling_functions(self, level: int) -> Functions:
        """Phi_j of a `level` j, as `Functions`: for values, integrals and closed forms."""
        return self._functions(level)

    def wavelets(self, level: int) -> Functions:
        """Psi_j of a `level` j, as `Functions`: for values, integrals and closed forms."""
        return self._functions(level + 1, self.level_matrices(level)[1].dense() * 2)

    def functions(self, level: int) -> Functions:
        """The coarsest scaling functions, and then the wavelets of each level below `level`.

        Parameters
        ----------
        level : int
            From `coarsest` up. The functions span the same space as Phi_level.

        Returns
        -------
        Functions

        Raises
        ------
        LimitError
            If there are more than 1100 functions.

        Examples
        --------
        >>> from wavesym import derive
        >>> print(*derive("haar").functions(1)("3/4"))
        1 1
        """
        if _level_number(level) < self.coarsest:
            raise InputError(f"level {level} is below the coarsest level, {self.coarsest}")
        limits.at_most(self.size(level), limits.DENSE_SIZE, "the size of a full exact matrix")
        rows = self.recombination or Matrix.identity(self.size(self.coarsest))
        for j in range(self.coarsest, level):
            A, B = self.level_matrices(j)
            rows = vstack([rows @ A.dense(), B.dense()]) * 2
        return self._functions(level, rows)

    def gram(self, level: int, derivatives: tuple[int, int] = (0, 0)) -> Matrix:
        """The exact inner products of `functions(level)`, or of their derivatives.

        Parameters
        ----------
        level : int
            As for `functions`.
        derivatives : (int, int)
            The orders for the rows and for the columns. The default gives the mass matrix, and (1,
            1) the stiffness matrix.

        Returns
        -------
        Matrix

        Raises
        ------
        MathError
            If a derivative is not in L2.

        Examples
        --------
        >>> from wavesym import derive
        >>> print(*derive("haar").gram(2).diagonal())
        1 1 1/2 1/2
        """
        functions = self.functions(level)
        return functions.inner_products(functions, derivatives)

    @property
    def title(self) -> str:
        """What the basis is, in a line."""
        conditions = " and ".join(dict.fromkeys(end.condition for end in self.ends.values()))
        origin = f" from {self.bank.name}" if self.bank.name else ""
        return (
            f"basis{f' {self.name}' if self.name else ''}{origin} on [0, {self.length}], "
            f"{conditions} ends, coarsest level {self.coarsest}"
        )

    def __repr__(self) -> str:
        return f"<{self.title}>"

    def __str__(self) -> str:
        parts = [f"Wavelet {self.title}", str(self.bank)]
        for label, end in zip(
            ("Left end", "Right end, reflected"), self.ends.values(), strict=True
        ):
            route = f"; dual by {end.route}" if end.route else ""
            parts.append(f"{label} ({end.condition}{route})\n\n{end}")
        return "\n\n".join(parts)

    def _repr_latex_(self) -> str:
        lines = self.bank.latex_lines()
        for label, end in zip(("L", r"\mathring L"), self.ends.values(), strict=True):
            lines += [line for equation in end.equations() for line in equation.latex(label)]
        return notation.latex_display(lines, self.domain)


def _level_number(level: int) -> int:
    return limits.whole(level, "the level", most=limits.LEVEL)
