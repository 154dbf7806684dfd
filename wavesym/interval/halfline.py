"""A wavelet basis on the half line [0, infinity): its primal and its dual side.

Phi is the infinite column of phi^L and then phi(x - k), k >= n_phi. A row "over Phi" lists
coefficients in that order, and the zeros at its end may be left off.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from wavesym import limits
from wavesym.errors import InputError, MathError
from wavesym.exact import Matrix, divide, hstack, vstack
from wavesym.exact.roots import eigenvalues_inside
from wavesym.filters import Filter
from wavesym.interval.conditions import condition_name
from wavesym.interval.equations import Equation, display
from wavesym.refinable import Functions, Refinable, shift_gram


def reversed_blocks(size: int, r: int) -> list[int]:
    """The numbers below `size`, in blocks of r, with the last block first."""
    return [first + i for first in range(size - r, -1, -r) for i in range(r)]


def reversed_shifts(M: Matrix, width: int, r: int) -> Matrix:
    """The first `width` columns, in blocks of r, with the last block first."""
    return M.placed(0, width)[:, reversed_blocks(width, r)]


def ceil_half(n: int) -> int:
    return -(-n // 2)


@dataclass(frozen=True, repr=False)
class Scaling:
    """The scaling functions of the half line: phi^L = 2 A_L phi^L(2x) + 2 A [phi(2x - k)].

    Phi is the infinite column of phi^L and then phi(x - k), for k >= n_phi. A row "over Phi" lists
    coefficients in that order.

    Parameters
    ----------
    phi : Refinable
        The scaling function of the line.
    n_phi : int
        The first interior shift.
    A_c : Matrix or None
        phi^L = A_c phi^c, where phi^c lists phi(x - k), cut off at 0, for k = n_phi - 1 downwards.
        None for a dual that is known by its refinement equation alone.
    A_L, A : Matrix
        The columns of `A` run over k = n_phi, n_phi + 1, ..., r at a time.

    Raises
    ------
    InputError
        If the shapes do not fit.

    Examples
    --------
    >>> from wavesym.interval import primal_scaling
    >>> scaling = primal_scaling(Refinable(Filter(["1/4", "1/2", "1/4"], -1))).scaling
    >>> print(scaling.n_phi, scaling.A_c, scaling.A_L, scaling.A)
    1 [1] [1/2] [1/4]
    """

    phi: Refinable
    n_phi: int
    A_c: Matrix | None
    A_L: Matrix
    A: Matrix

    def __post_init__(self) -> None:
        a = self.phi.mask
        if self.n_phi < -a.start:
            raise InputError(
                f"n_phi is {self.n_phi}, and must be at least {-a.start} for this mask"
            )
        limits.at_most(
            self.r * (self.n_phi + a.end),
            limits.BOUNDARY_WIDTH,
            "the number of shifts before n_phi",
        )
        if self.A_L.width != self.count:
            raise InputError(f"A_L must be square, not {self.count} x {self.A_L.width}")
        self._check("A", self.A, self.count)
        if self.A_c is not None:
            self._check("A_c", self.A_c, self.count)

    def _check(self, name: str, M: Matrix, height: int) -> None:
        limits.at_most(max(M.shape), limits.BOUNDARY_WIDTH, f"the size of {name}")
        if M.height != height:
            raise InputError(f"{name} has {M.height} rows, but {name[0]}_L has {height}")
        if M.width % self.r:
            raise InputError(f"{name} has {M.width} columns, which is no multiple of r = {self.r}")

    @property
    def r(self) -> int:
        """The multiplicity of phi."""
        return self.phi.multiplicity

    @property
    def count(self) -> int:
        """The number of boundary scaling functions."""
        return self.A_L.height

    def size(self, stop: int) -> int:
        """How many entries of Phi come before phi(x - stop)."""
        return self.count + self.r * (stop - self.n_phi)

    def reach(self, rows: Matrix) -> int:
        """The first interior shift that rows over Phi do not use."""
        used = max((j + 1 for _, j in rows.nonzero()), default=0)
        return self.n_phi + max(0, -((self.count - used) // self.r))

    def split(self, rows: Matrix) -> tuple[Matrix, Matrix]:
        """The `rows` over Phi, as their boundary columns and their interior ones."""
        rows = rows.placed(0, self.size(self.reach(rows)))
        return rows[:, : self.count], rows[:, self.count :]

    def interior(self, f: Filter, shifts: range) -> Matrix:
        """The rows over Phi(2x) of f's functions at `shifts`, which use interior shifts alone."""
        block = f.block(shifts, range(self.n_phi, 2 * shifts.stop - 1 + f.end))
        return block.placed(self.count, self.count + block.width)

    def phi_rows(self, stop: int | None = None) -> Matrix:
        """The refinement rows of phi^L, and of the interior shifts below `stop`."""
        own = hstack([self.A_L, self.A])
        if stop is None or stop <= self.n_phi:
            return own
        return vstack([own, self.interior(self.phi.mask, range(self.n_phi, stop))])

    def recombined(self, R: Matrix) -> Scaling:
        """The same space, with R phi^L for its boundary functions."""
        A_c = None if self.A_c is None else R @ self.A_c
        return Scaling(self.phi, self.n_phi, A_c, divide(R @ self.A_L, R), R @ self.A)

    @property
    def first_shift(self) -> int:
        """The lowest shift of phi that meets the half line."""
        return 1 - self.phi.support[1]

    def in_shifts(self, stop: int) -> Matrix:
        """Phi below phi(x - stop), over the cut-off shifts from `first_shift` up to there."""
        if self.A_c is None:
            raise MathError(
                "these dual boundary functions come from the linear route: they are no finite "
                "combination of shifts, and are known by their refinement equation alone"
            )
        cut, inner = self.r * (self.n_phi - self.first_shift), self.r * (stop - self.n_phi)
        own = reversed_shifts(self.A_c, cut, self.r)
        return vstack([own, Matrix.identity(inner).placed(cut, cut + inner)])

    def functions(self, rows: Matrix, level: int = 0) -> Functions:
        """The functions rows times Phi(2^level x)."""
        stop = self.reach(rows)
        coefficients = rows.placed(0, self.size(stop)) @ self.in_shifts(stop)
        return Functions(self.phi, level, self.first_shift, coefficients, Fraction(0))

    @property
    def phi_L(self) -> Functions:
        """The boundary scaling functions, for values, moments and closed forms."""
        return self.functions(Matrix.identity(self.count))

    def gram(self, stop: int, derivative: int = 0) -> Matrix:
        """The Gram matrix of a derivative of Phi, below phi(x - stop)."""
        rows, shifts = self.in_shifts(stop), range(self.first_shift, stop)
        return rows @ shift_gram(self.phi, self.phi, (shifts, shifts), (derivative,) * 2) @ rows.T

    def moments(self, count: int, stop: int) -> Matrix:
        """Row n, below `count`, holds the n-th moments of Phi before phi(x - stop)."""
        last = max(stop, self.reach(self.phi_rows()))
        inner = self.phi.moments(count, range(self.n_phi, last))
        given = inner.placed(0, self.A.width) @ self.A.T
        unit = Matrix.identity(self.count)
        own = [divide(given[[n]], unit * 2**n - self.A_L.T) for n in range(count)]
        return hstack([vstack(own, self.count), inner]).placed(0, self.size(stop))

    @cached_property
    def contracts(self) -> bool:
        """Whether 2 rho(A_L)^2 < 1, which puts phi^L in L2."""
        return eigenvalues_inside(self.A_L, Fraction(1, 2))

    def with_wavelets(self, b: Filter, n_psi: int, rows: Matrix) -> Side:
        """The side of `b` and `n_psi` whose boundary wavelets are 2 `rows` times Phi(2x)."""
        return Side(self.phi, self.n_phi, self.A_c, self.A_L, self.A, b, n_psi, *self.split(rows))

    def equations(self, *, dual: bool = False) -> list[Equation]:
        """The refinement equations, written with tildes if `dual`."""
        return [Equation("phi", dual, self.A_L, self.A, self.n_phi, self.r)]

    def __repr__(self) -> str:
        return f"<{self.count} boundary scaling functions, n_phi = {self.n_phi}>"

    def __str__(self) -> str:
        return "\n\n".join(equation.text() for equation in self.equations())

    def _repr_latex_(self) -> str:
        return display(self.equations())


@dataclass(frozen=True, repr=False)
class Side(Scaling):
    """The primal or the dual functions of one end: those of a `Scaling`, and the wavelets.

    Parameters
    ----------
    phi, n_phi, A_c, A_L, A
        As for `Scaling`.
    b : Filter
        The wavelet filter: psi = 2 sum b(k) phi(2x - k).
    n_psi : int
        The interior wavelets are psi(x - k), for k >= n_psi.
    B_L, B : Matrix
        The boundary wavelets are psi^L = 2 B_L phi^L(2x) + 2 B [phi(2x - k)], for k >= n_phi.

    Raises
    ------
    InputError
        If the shapes do not fit.

    Examples
    --------
    >>> from wavesym import preset
    >>> side = preset("hmw2019").left.primal
    >>> side
    <2 boundary scaling functions and 2 boundary wavelets, n_phi = 3, n_psi = 2>
    >>> print(*side.psi_L.moment(1))
    0 0
    """

    b: Filter
    n_psi: int
    B_L: Matrix
    B: Matrix

    def __post_init__(self) -> None:
        super().__post_init__()
        least = ceil_half(self.n_phi - self.b.start)
        if self.n_psi < least:
            raise InputError(f"n_psi is {self.n_psi}, and must be at least {least} for this n_phi")
        limits.at_most(
            self.r * (self.n_psi - least),
            limits.BOUNDARY_WIDTH // 2,
            "the number of wavelets that n_psi adds to an end",
        )
        if self.B_L.width != self.count:
            raise InputError(f"B_L has {self.B_L.width} columns, but A_L has {self.count}")
        self._check("B", self.B, self.B_L.height)

    @property
    def wavelet_count(self) -> int:
        """The number of boundary wavelets."""
        return self.B_L.height

    def psi_rows(self, stop: int | None = None) -> Matrix:
        """The rows over Phi(2x) of psi^L, and of the interior wavelets below `stop`."""
        own = hstack([self.B_L, self.B])
        if stop is None or stop <= self.n_psi:
            return own
        return vstack([own, self.interior(self.b, range(self.n_psi, stop))])

    @cached_property
    def boundary_reach(self) -> int:
        """The first fine shift that no boundary function uses."""
        return self.reach(vstack([self.phi_rows(), self.psi_rows()]))

    @property
    def psi_L(self) -> Functions:
        """The boundary wavelets, for values, moments and closed forms."""
        return self.functions(self.psi_rows() * 2, level=1)

    def equations(self, *, dual: bool = False) -> list[Equation]:
        """The refinement equations of phi^L and psi^L, written with tildes if `dual`."""
        (own,) = super().equations(dual=dual)
        return [own, replace(own, name="psi", boundary=self.B_L, interior=self.B)]

    def __repr__(self) -> str:
        return (
            f"<{self.count} boundary scaling functions and {self.wavelet_count} boundary wavelets, "
            f"n_phi = {self.n_phi}, n_psi = {self.n_psi}>"
        )


@dataclass(frozen=True, repr=False)
class End:
    """A basis of the half line, which is one end of a basis of the interval.

    Parameters
    ----------
    vanishing_derivatives : tuple of int
        The boundary condition, such as (0,) for Dirichlet's.
    primal : Side
        The boundary functions in which we expand.
    dual : Side or None
        Its boundary functions pair, in order, with the primal's boundary functions and then with
        the primal's first interior ones. None if no compactly supported dual is stored.
    route : str
        A label that says how the dual scaling functions were found.
    moments : tuple of int, optional
        The degrees n for which the n-th moment of every boundary wavelet vanishes. None stands for
        all those of psi.
    robin : Fraction, optional
        The alpha of a Robin end, u'(0) = alpha u(0). Its rows are formulas in s = alpha 2^-j.

    Examples
    --------
    >>> from wavesym import derive
    >>> end = derive("cdf2.2", "dirichlet").left
    >>> end.condition, end.vanishing_derivatives, end.route
    ('dirichlet', (0,), 'Algorithm 3')
    """

    vanishing_derivatives: tuple[int, ...]
    primal: Side
    dual: Side | None
    route: str = ""
    moments: tuple[int, ...] | None = None
    robin: Fraction | None = None

    @property
    def condition(self) -> str:
        """The name of the boundary condition, as `derive` takes it."""
        if self.robin is not None:
            return f"robin:{self.robin}"
        return condition_name(self.vanishing_derivatives)

    def s(self, level: int) -> Fraction | None:
        """The value of s on a level, if this is a Robin end."""
        return None if self.robin is None else self.robin / 2**level

    @property
    def sides(self) -> dict[str, Side]:
        """The primal side, and the dual one if it is stored, by these names."""
        return {"primal": self.primal} | ({"dual": self.dual} if self.dual else {})

    def equations(self) -> list[Equation]:
        """The refinement equations of the boundary functions, primal and then dual."""
        return self.primal.equations() + (self.dual.equations(dual=True) if self.dual else [])

    def __repr__(self) -> str:
        return f"<{self.condition} end: {repr(self.primal)[1:-1]}>"

    def __str__(self) -> str:
        return "\n\n".join(
            f"{name}: n_phi = {side.n_phi}, n_psi = {side.n_psi}\n"
            + "\n\n".join(e.text() for e in side.equations(dual=name == "dual"))
            for name, side in self.sides.items()
        )

    def _repr_latex_(self) -> str:
        return display(self.equations())
