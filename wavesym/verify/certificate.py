"""A certificate: named exact checks, each with its verdict."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from wavesym.errors import MathError
from wavesym.exact import Balls, Matrix, Scalar, notation


@dataclass(frozen=True)
class Check:
    """One check of a certificate.

    Attributes
    ----------
    name : str
        What is claimed.
    holds : bool
    end : str or None
        "left" or "right", where the check concerns one end.
    matrix, entry, residual
        For a failed identity: the name of the matrix that should be zero, the row and column (from
        0) of its first entry that is not, and that entry.
    detail : str
        More, in words.
    bound : Fraction
        An identity in balls holds if each ball of its residual holds 0. No number in these balls
        exceeds this bound.
    caveat : str
        What the check leaves unproved, although it may seem to follow.
    """

    name: str
    holds: bool
    end: str | None = None
    matrix: str | None = None
    entry: tuple[int, int] | None = None
    residual: Scalar | None = None
    detail: str = ""
    bound: Fraction = Fraction(0)
    caveat: str = ""

    @classmethod
    def of_zero(cls, name: str, residuals: dict[str, Matrix]) -> Check:
        """The check that each of the named matrices is zero."""
        bound = Fraction(0)
        for matrix, M in residuals.items():
            if isinstance(balls := M.domain, Balls):
                entry = balls.apart_from_zero(M.block(balls))
                bound = max(bound, balls.bound(M.block(balls)))
            else:
                entry = None if M.is_zero() else M.nonzero()[0]
            if entry is not None:
                return cls(name, False, None, matrix, entry, M[entry])
        return cls(name, True, bound=bound)

    @property
    def evidence(self) -> str:
        """Why the check fails, or what it found."""
        if self.detail or self.residual is None:
            return self.detail
        return f"entry {self.entry} of {self.matrix} is {notation.brief(self.residual)}, not 0"

    def __str__(self) -> str:
        place = f"{self.end} end: " if self.end else ""
        return place + self.name + (f": {self.evidence}" if self.evidence else "")


@dataclass(frozen=True, repr=False)
class Certificate:
    """The checks of a bank or a basis, as `certify` returns them. It is true when they all hold.

    Printing it shows every check, and iterating gives each `Check`.

    Attributes
    ----------
    checks : tuple of Check

    Examples
    --------
    >>> from wavesym import certify, preset
    >>> certificate = certify(preset("hmw2019"))
    >>> bool(certificate), certificate.failures
    (True, ())
    """

    checks: tuple[Check, ...]

    @property
    def failures(self) -> tuple[Check, ...]:
        """The checks that do not hold."""
        return tuple(check for check in self.checks if not check.holds)

    @property
    def holds(self) -> bool:
        """Whether every check holds."""
        return not self.failures

    @property
    def caveats(self) -> tuple[str, ...]:
        """What a certificate that holds does not prove, in sentences. Most have none."""
        return tuple(check.caveat for check in self.checks if check.caveat and self.holds)

    def __bool__(self) -> bool:
        return self.holds

    def __iter__(self) -> Iterator[Check]:
        return iter(self.checks)

    def require(self) -> None:
        """Raise `MathError` with the first failure, if there is one."""
        for check in self.failures:
            raise MathError(f"this check fails: {check}")

    @property
    def verdict(self) -> str:
        """One line that says whether the checks hold, and how many there are."""
        if self.holds:
            return f"Certified: all {len(self.checks)} exact checks hold"
        return f"Not certified: {len(self.failures)} of {len(self.checks)} exact checks fail"

    def summary(self) -> str:
        """The verdict in a few lines: the failures, or else the names of the checks."""
        if not self.holds:
            return "\n".join([self.verdict, *(f"FAIL {check}" for check in self.failures)])
        lines = [f"{self.verdict}:", " "]
        for name in dict.fromkeys(check.name for check in self.checks):
            if len(lines[-1]) + len(name) > 97:
                lines.append(" ")
            lines[-1] += f" {name};"
        return "\n".join(["\n".join(lines)[:-1] + ".", *self.caveats])

    def __str__(self) -> str:
        lines = [f"{'ok  ' if check.holds else 'FAIL'} {check}" for check in self.checks]
        return "\n".join([*lines, self.verdict, *self.caveats])

    def __repr__(self) -> str:
        return f"<{self.verdict}>"

    def _repr_html_(self) -> str:
        from html import escape

        cell = '<td style="text-align: left">'
        rows = "".join(
            f"<tr>{cell}{'ok' if c.holds else '<b>FAIL</b>'}</td>{cell}{escape(str(c))}</td></tr>"
            for c in self.checks
        )
        caveats = "".join(f"<p>{caveat}</p>" for caveat in self.caveats)
        return f"<b>{self.verdict}</b>{caveats}<table>{rows}</table>"
