"""Exact polynomials in one variable: division, factors and characteristic polynomials."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, zip_longest

from flint import fmpq_poly

from wavesym.exact.domains.balls import Balls
from wavesym.exact.domains.base import Domain, Overdomain, Scalar
from wavesym.exact.extension import generator_of
from wavesym.exact.field import RATIONALS, field_of, from_flint, real_balls, to_flint
from wavesym.exact.linear import is_invertible, regular, solve
from wavesym.exact.matrix import Matrix
from wavesym.exact.number import common_domain, common_field, scalar
from wavesym.exact.precision import working_precision

_ZERO = Fraction(0)
_MOST_DOUBLINGS = 40


@dataclass(frozen=True, init=False)
class Polynomial:
    """A polynomial, by its coefficients from the constant term up.

    >>> [str(root) for root in Polynomial([-2, 1, 1]).real_roots()]
    ['-2', '1']
    """

    coefficients: tuple[Scalar, ...]

    def __init__(self, coefficients: Iterable[Scalar | int]) -> None:
        kept = [scalar(c) for c in coefficients]
        while kept and kept[-1] == 0:
            kept.pop()
        object.__setattr__(self, "coefficients", tuple(kept))

    @classmethod
    def _of(cls, rational: fmpq_poly) -> Polynomial:
        return cls(from_flint(c) for c in rational.coeffs())

    def _flint(self) -> fmpq_poly | None:
        """The same polynomial in FLINT's type, if it is rational."""
        rationals = [to_flint(c) for c in self.coefficients if isinstance(c, Fraction)]
        return fmpq_poly(rationals) if len(rationals) == len(self.coefficients) else None

    @property
    def degree(self) -> int:
        """The degree; -1 for the zero polynomial."""
        return len(self.coefficients) - 1

    @property
    def domain(self) -> Domain:
        return common_domain(self.coefficients)

    def __add__(self, other: Polynomial) -> Polynomial:
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=_ZERO)
        return Polynomial(x + y for x, y in pairs)

    def __mul__(self, other: Polynomial) -> Polynomial:
        if (p := self._flint()) is not None and (q := other._flint()) is not None:
            return Polynomial._of(p * q)
        sums: list[Scalar] = [_ZERO] * (self.degree + other.degree + 2)
        for i, x in enumerate(self.coefficients):
            for j, y in enumerate(other.coefficients):
                sums[i + j] += x * y
        return Polynomial(sums)

    def __divmod__(self, other: Polynomial) -> tuple[Polynomial, Polynomial]:
        if (p := self._flint()) is not None and (q := other._flint()) is not None:
            return Polynomial._of(p // q), Polynomial._of(p % q)
        rest, quotient, unit = list(self.coefficients), [], 1 / other.coefficients[-1]
        while len(rest) > other.degree:
            quotient.append(rest.pop() * unit)
            for i, c in enumerate(other.coefficients[:-1]):
                rest[i - other.degree] -= quotient[-1] * c
        return Polynomial(reversed(quotient)), Polynomial(rest)

    def __floordiv__(self, other: Polynomial) -> Polynomial:
        return divmod(self, other)[0]

    def __call__(self, M: Matrix) -> Matrix:
        """The value at a square matrix."""
        value, unit = Matrix.zeros(*M.shape), Matrix.identity(M.height)
        for c in reversed(self.coefficients):
            value = value @ M + unit * c
        return value

    def monic(self) -> Polynomial:
        return self * Polynomial([1 / c for c in self.coefficients[-1:]])

    def scaled(self, factor: Scalar | int) -> Polynomial:
        """p(factor x)."""
        return Polynomial(c * scalar(factor) ** n for n, c in enumerate(self.coefficients))

    def without_zero_roots(self) -> Polynomial:
        first = next(n for n, c in enumerate(self.coefficients) if c != 0)
        return Polynomial(self.coefficients[first:])

    def gcd(self, other: Polynomial) -> Polynomial:
        if (p := self._flint()) is not None and (q := other._flint()) is not None:
            return Polynomial._of(p.gcd(q))
        first, second = self, other
        while second.coefficients:
            first, second = second, divmod(first, second)[1].monic()
        return first.monic()

    def squarefree(self) -> Polynomial:
        """The monic polynomial with the same roots, each once."""
        derivative = Polynomial(n * c for n, c in enumerate(self.coefficients) if n)
        return (self // self.gcd(derivative)).monic()

    def companion(self) -> Matrix:
        """A matrix whose characteristic polynomial is this one, made monic."""
        n, last = self.degree, self.monic().coefficients[:-1]
        rows = Matrix.identity(n)[1:].tolist()
        return Matrix([*rows, [-c for c in last]])

    def norm(self) -> fmpq_poly:
        """A rational polynomial that this one divides: the product of its conjugates."""
        if (rational := self._flint()) is not None:
            return rational
        product: fmpq_poly = regular(self.companion()).charpoly()
        return product

    def factors(self, domain: Domain = RATIONALS) -> list[Polynomial]:
        """The distinct monic irreducible factors, over a field that holds `domain` (Trager)."""
        if isinstance(whole := domain.joined(self.domain), Overdomain):
            return [Polynomial(f).monic() for f in whole.factors(self.coefficients)]
        theta = generator_of(whole.field)
        if isinstance(theta, Fraction):
            return [Polynomial._of(f).monic() for f, _ in self.norm().factor()[1]]
        simple = self.squarefree()
        if simple.degree < 2:
            return [simple] * simple.degree
        for shift in (theta * c for c in count(1)):
            moved = simple.companion() + Matrix.identity(simple.degree) * shift
            pieces = regular(moved, common_field([theta])).charpoly().factor()[1]
            if all(exponent == 1 for _, exponent in pieces):
                break
        return [simple.gcd(Polynomial._of(f)._shifted(shift)) for f, _ in pieces]

    def _shifted(self, shift: Scalar) -> Polynomial:
        """p(x + shift)."""
        value = Polynomial([])
        for c in reversed(self.coefficients):
            value = value * Polynomial([shift, 1]) + Polynomial([c])
        return value

    def real_roots(self) -> list[Scalar]:
        """The distinct real roots of a rational polynomial, ascending, each in its own field."""
        factors = [f for f, _ in self.norm().factor()[1]]
        with working_precision(64):
            fields = [field_of(f, i) for f in factors for i in range(len(real_balls(f)))]
        return sorted(generator_of(field) for field in fields)


def characteristic_polynomial(M: Matrix) -> Polynomial:
    """det(x I - M). Where python-flint has no way, by the recurrence of Faddeev and LeVerrier."""
    if isinstance(domain := M.domain, Overdomain):
        with domain.arithmetic():
            cells = domain.charpoly(M.block(domain))
        if cells is not None:
            return Polynomial(map(domain.number, cells))
    elif M.field.degree == 1:
        return Polynomial._of(regular(M).charpoly())
    unit = Matrix.identity(M.height)
    coefficients: list[Scalar] = [Fraction(1)]
    product = Matrix.zeros(*M.shape)
    for k in range(1, M.height + 1):
        product = M @ (product + unit * coefficients[-1])
        coefficients.append(-sum(product.diagonal(), _ZERO) / k)
    return Polynomial(reversed(coefficients))


def solve_stein(A: Matrix, B: Matrix, C: Matrix) -> Matrix | None:
    """The X with X = A X B + C; None if an eigenvalue of A times one of B is 1.

    With S_k = C + A C B + ... (k terms), X - S_k = A^k X B^k. The characteristic polynomial of
    A combines these into one system of B's size.

    >>> solve_stein(Matrix([[2]]), Matrix([[3]]), Matrix([[5]]))
    Matrix([['-1']])
    """
    domain = common_domain([A, B, C])
    if isinstance(domain, Balls) and (found := _by_doubling(A, B, C, domain)) is not None:
        return found
    coefficients = characteristic_polynomial(A).coefficients
    partial = right = C * 0
    for c in coefficients:
        right = right @ B + partial * c
        partial = A @ partial @ B + C
    reciprocal = Polynomial(reversed(coefficients))(B)
    return solve(reciprocal, right) if is_invertible(reciprocal) else None


def _by_doubling(A: Matrix, B: Matrix, C: Matrix, domain: Balls) -> Matrix | None:
    """The limit of S_k for k = 1, 2, 4, ..., with its tail enclosed; None if there is none.

    It needs few products, and unlike the characteristic polynomial it loses few digits.
    """
    for _ in range(_MOST_DOUBLINGS):
        gain = A.width * domain.bound(A.block(domain)) * B.height * domain.bound(B.block(domain))
        if gain * 2**domain.bits < 1:
            tail = domain.around(0, 2 * gain * domain.bound(C.block(domain)))
            return C + Matrix([[1] * C.width] * C.height, C.width) * tail
        if gain > 2**domain.bits:
            break
        C, A, B = C + A @ C @ B, A @ A, B @ B
    return None
