"""`wavesym integrals`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import click

from wavesym import limits
from wavesym.cli.arguments import find_subject, json_option
from wavesym.design import complete
from wavesym.errors import InputError
from wavesym.exact import Matrix, Scalar, notation, vstack
from wavesym.filters import Bank, Filter
from wavesym.interval import Basis
from wavesym.refinable import Functions
from wavesym.refinable.functions import Limit
from wavesym.tables.store import json_format
from wavesym.tables.store.document import field_document, filter_document, matrix_document
from wavesym.text.expression import number

Result = tuple[str, dict[str, Any]]


def _table(key: str, title: str, M: Matrix, labels: Sequence[str] = ()) -> Result:
    width = max(map(len, labels), default=0)
    rows = notation.grid(M.tolist())
    lines = [f"{label:<{width}}  {row}" for label, row in zip(labels, rows, strict=False)] or rows
    text = "\n".join([title, *lines, notation.field_text(M.field)]).rstrip()
    return text, field_document(M.field) | {key: matrix_document(M, M.field)}


def _filter(title: str, f: Filter) -> Result:
    r, stacked = f.multiplicity, vstack(f.taps)
    labels = [f"k = {k}" * (i == 0) for k, _ in f.items() for i in range(r)]
    field = stacked.field
    return _table("", title, stacked, labels)[0], field_document(field) | filter_document(f, field)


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
@json_option
def command(
    subject: str,
    derivatives: tuple[int, int],
    over: tuple[str, str] | None,
    dual: bool,
    wavelet: bool,
    level: int | None,
    moments: int | None,
    points: str | None,
    side: Limit | None,
    closed_form: bool,
    as_json: bool,
) -> None:
    """Exact inner products, moments, values and closed forms.

    Tap k is the integral of phi^(P)(x) phi^(Q)(x - k)^T, with phi scaled so that the first
    non-zero entry of its integral is 1. With --level, the result is a basis's Gram matrix.

    \b
    Example:
      wavesym integrals db3 --derivatives 1 1
      wavesym integrals db2 --at 1/2,1,2
    """
    if (moments is not None) + (points is not None) + closed_form > 1:
        raise click.UsageError("give at most one of --moments, --at and --closed-form")
    if any(derivatives) and (moments is not None or closed_form):
        raise click.UsageError("--derivatives does not go with --moments or --closed-form")
    if side and points is None:
        raise click.UsageError("--side needs --at")
    whole = _functions(find_subject(subject), dual, wavelet, level)
    f = whole.cut(*_ends(over)) if over else whole
    if closed_form:
        forms = [str(form) for form in f.closed_form()]
        text, document = "\n".join(forms), {"closed_form": forms}
    elif points is not None:
        places = [number(x) for x in points.split(",")]
        values = Matrix([f(x, derivatives[0], side) for x in places])
        labels = [f"x = {notation.text(x)}" for x in places]
        text, document = _table("values", f"Derivative {derivatives[0]}", values, labels)
    elif moments is not None:
        limits.at_most(moments, 2 * limits.FILTER_LENGTH, "the number of moments")
        values, labels = (
            Matrix([f.moment(n) for n in range(moments)]),
            [f"x^{n}" for n in range(moments)],
        )
        text, document = _table("moments", "Moments", values, labels)
    elif level is not None:
        title = f"The Gram matrix of derivatives {derivatives[0]} and {derivatives[1]}"
        text, document = _table("gram", title, f.inner_products(f, derivatives))
    else:
        name, where = "psi" if wavelet else "phi", f" over [{over[0]}, {over[1]}]" if over else ""
        name = f"dual {name}" if dual else name
        p, q = derivatives
        title = f"The integral{where} of {name}^({p})(x) {name}^({q})(x - k)^T"
        text, document = _filter(title, f.bracket(whole, derivatives))
    click.echo(json_format.dumps(document) if as_json else text)
