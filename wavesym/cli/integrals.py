"""`wavesym integrals`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import click

from wavesym import limits
from wavesym.cli import console
from wavesym.cli.arguments import find_subject, json_option
from wavesym.design import complete
from wavesym.errors import InputError
from wavesym.exact import (
    RATIONALS,
    Balls,
    Matrix,
    RationalFunctions,
    Scalar,
    binary_exponent,
    domain_of,
    midpoint,
    notation,
    radius,
    refined,
    significant,
    vstack,
)
from wavesym.exact import over as moved
from wavesym.exact.domains.balls import DIGITS
from wavesym.filters import Bank, balls_for
from wavesym.interval import Basis
from wavesym.refinable import Functions
from wavesym.refinable.functions import Limit
from wavesym.tables.store import json_format
from wavesym.tables.store.document import entry_text, field_document
from wavesym.text.expression import number


@dataclass(frozen=True)
class _Result:
    """Blocks of rows, each with its place: a shift, a pair of shifts, a point or a power."""

    key: str
    title: str
    places: Sequence[Any]
    blocks: list[Matrix]

    def text(self, write: Callable[[Scalar], str]) -> str:
        form = {"taps": "k = {}", "entries": "l, m = {}", "values": "x = {}", "moments": "x^{}"}
        labels = [
            form.get(self.key, "").format(str(place).strip("()")) * (i == 0)
            for place, block in zip(self.places, self.blocks, strict=True)
            for i in range(block.height)
        ]
        M, width = vstack(self.blocks), max(map(len, labels), default=0)
        rows = zip(labels, notation.grid(M.tolist(), write), strict=True)
        lines = [f"{label:<{width}}  {row}" if width else row for label, row in rows]
        theta = notation.field_text(M.domain) * (write is notation.text)
        return "\n".join([self.title, *lines, theta]).rstrip()

    def document(self, write: Callable[[Scalar], str]) -> dict[str, Any]:
        blocks = [[list(map(write, row)) for row in M.tolist()] for M in self.blocks]
        if self.key == "taps":
            return {"start": self.places[0], "taps": blocks}
        if self.key != "entries":
            return {self.key: [row for block in blocks for row in block]}
        r = len(blocks[0])
        cubes = [[[row[j : j + r] for j in range(0, r * r, r)] for row in M] for M in blocks]
        pairs = zip(self.places, cubes, strict=True)
        return {"entries": [[*s, cube if r > 1 else cube[0][0][0]] for s, cube in pairs]}

    def written(self, digits: int | None, as_json: bool, exact: bool) -> str:
        domain = vstack(self.blocks).domain
        if digits or isinstance(domain, Balls):
            write = partial(_decimal, digits=digits or DIGITS)
            return json_format.dumps(self.document(write)) if as_json else self.text(write)
        if as_json:
            write = partial(entry_text, domain=domain)
            return json_format.dumps(field_document(domain) | self.document(write))
        text = self.text(notation.text)
        return text if exact or console.folded(text) == text else console.shown(self)

    def __str__(self) -> str:
        return self.text(notation.text)


def _decimal(x: Scalar, digits: int) -> str:
    """So many significant digits, or as few as a ball's radius leaves."""
    if not x:
        return "0"
    if spread := radius(x):
        known = (binary_exponent(midpoint(x)) - binary_exponent(spread) - 2) * 3 // 10
        digits = max(1, min(digits, known))
    return significant(x, digits)


def _ends(over: tuple[str, str]) -> tuple[Scalar | None, Scalar | None]:
    low, high = over
    return None if low == "-inf" else number(low), None if high == "inf" else number(high)


def _functions(subject: Bank | Basis, dual: bool, wavelet: bool, level: int | None) -> Functions:
    if level is not None:
        if not isinstance(subject, Basis) or dual:
            raise InputError("--level is for the primal functions of a basis file or a preset")
        return subject.wavelets(level) if wavelet else subject.functions(level)
    bank = subject if isinstance(subject, Bank) else subject.bank
    if wavelet and bank.orthogonal_derivative is None:
        bank = complete(bank)
    return Functions.of(bank, "dual_" * dual + ("psi" if wavelet else "phi"))


@click.command("integrals")
@click.argument("subject", metavar="BANK|FILE")
@click.option(
    "--derivatives", type=(int, int), default=(0, 0), metavar="P Q", help="[default: 0 0]"
)
@click.option(
    "--triple", type=(int, int, int), metavar="P Q R", help="Three factors, with these derivatives."
)
@click.option("--weight", type=int, default=0, metavar="N", help="Multiply the integrand by x^N.")
@click.option("--over", type=(str, str), metavar="A B", help="Dyadic ends, or inf, not the line.")
@click.option("--dual", is_flag=True, help="Take the dual function.")
@click.option("--wavelet", is_flag=True, help="Take psi in place of phi.")
@click.option("--level", type=int, metavar="N", help="Take a basis's functions below this level.")
@click.option(
    "--moments", type=click.IntRange(1), metavar="N", help="Give the first N moments instead."
)
@click.option("--at", "points", metavar="POINTS", help="Give the values of derivative P instead.")
@click.option("--side", type=click.Choice(["left", "right"]), help="With --at: a one-sided limit.")
@click.option("--closed-form", is_flag=True, help="Give a spline's polynomial pieces instead.")
@click.option("--digits", type=int, metavar="N", help="Give decimals with N significant digits.")
@console.exact_option
@json_option
def command(
    subject: str,
    derivatives: tuple[int, int],
    triple: tuple[int, int, int] | None,
    weight: int,
    over: tuple[str, str] | None,
    dual: bool,
    wavelet: bool,
    level: int | None,
    moments: int | None,
    points: str | None,
    side: Limit | None,
    closed_form: bool,
    digits: int | None,
    exact: bool,
    as_json: bool,
) -> None:
    """Connection coefficients, moments, values and closed forms.

    Tap k is the integral of phi^(P)(x) phi^(Q)(x - k)^T, with phi scaled so that the first
    non-zero entry of its integral is 1. With --level, the result is a basis's Gram matrix.
    Results are exact, or else decimals of 30 digits unless --digits is given.

    \b
    Example:
      wavesym integrals db3 --derivatives 2 0
      wavesym integrals sym6 --triple 1 0 0 --digits 20
      wavesym integrals db2 --at 1/2,1,2
    """
    if (moments is not None) + (points is not None) + closed_form + (triple is not None) > 1:
        raise click.UsageError("give at most one of --triple, --moments, --at and --closed-form")
    if any(derivatives) and (moments is not None or closed_form or triple):
        raise click.UsageError("--derivatives does not go with --triple, --moments, --closed-form")
    if weight and (moments is not None or points is not None or closed_form):
        raise click.UsageError("--weight does not go with --moments, --at or --closed-form")
    if triple and level is not None:
        raise click.UsageError("--triple does not go with --level")
    if digits is not None and (closed_form or exact):
        raise click.UsageError("--digits does not go with --closed-form or --exact")
    if side and points is None:
        raise click.UsageError("--side needs --at")
    if digits is not None:
        limits.whole(digits, "the number of digits", 1, limits.DIGITS)

    def both(given: Bank | Basis) -> tuple[Functions, Functions]:
        whole = _functions(given, dual, wavelet, level)
        return whole.cut(*_ends(over)) if over else whole, whole

    def compute(given: Bank | Basis) -> _Result:
        (f, whole), (p, q) = both(given), derivatives
        if points is not None:
            places = [number(x) for x in points.split(",")]
            values = [Matrix([f(x, p, side)]) for x in places]
            return _Result("values", f"Derivative {p}", [*map(notation.text, places)], values)
        if moments is not None:
            limits.at_most(moments, 2 * limits.FILTER_LENGTH, "the number of moments")
            values = [Matrix([f.moment(n)]) for n in range(moments)]
            return _Result("moments", "Moments", [*range(moments)], values)
        power = f" x^{weight}" * bool(weight)
        if level is not None:
            title = f"The Gram matrix of derivatives {p} and {q}{' with weight' * bool(weight)}"
            gram = f.inner_products(f, derivatives, weight=weight)
            return _Result("gram", title + power, [""], [gram])
        name = "dual " * dual + ("psi" if wavelet else "phi")
        title = f"The integral{f' over [{over[0]}, {over[1]}]' if over else ''} of{power}"
        if triple:
            found = f.triple(whole, whole, triple, weight=weight)
            for n, x in zip(triple, ("x", "x - l", "x - m"), strict=True):
                title += f" {name}^({n})({x})"
            return _Result("entries", title, [*found], [*found.values()])
        taps = f.bracket(whole, derivatives, weight=weight)
        title += f" {name}^({p})(x) {name}^({q})(x - k)^T"
        return _Result("taps", title, [k for k, _ in taps.items()], [*taps])

    found = find_subject(subject)
    if isinstance(found, Basis) and level is None:
        found = found.bank
    if closed_form:
        forms = [str(form) for form in both(found)[0].closed_form()]
        click.echo(json_format.dumps({"closed_form": forms}) if as_json else "\n".join(forms))
        return
    click.echo(_accurate(compute, found, digits).written(digits, as_json, exact))


def _accurate(
    compute: Callable[[Bank | Basis], _Result], subject: Bank | Basis, digits: int | None
) -> _Result:
    """Exactly where that is possible and asked for or cheap, and otherwise in fine enough balls."""
    domain, bank = domain_of(subject), subject if isinstance(subject, Bank) else subject.bank
    if digits and isinstance(domain, RationalFunctions):
        raise InputError(f"--digits needs numbers, and this bank has the parameter {domain.name}")
    if isinstance(domain, Balls):
        if subject is not bank or not all(f.definition or f.exact for f in bank.filters.values()):
            return compute(subject)  # An enclosed table has the digits that it has.
    elif domain == RATIONALS or not digits:
        return compute(subject)
    return refined(lambda balls: compute(moved(subject, balls)), balls_for(0, digits or DIGITS))
