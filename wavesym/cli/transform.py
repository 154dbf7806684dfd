"""`wavesym transform`."""

from __future__ import annotations

import json
import sys
import warnings
from decimal import Decimal
from fractions import Fraction
from typing import Any

import click

from wavesym import limits
from wavesym.cli.arguments import (
    basis_of,
    bc_option,
    emit,
    find_subject,
    json_option,
    output_option,
)
from wavesym.errors import InputError, LimitError, WavesymWarning
from wavesym.exact import Field, Scalar, common_field, notation
from wavesym.interval import Basis
from wavesym.interval.pyramid import Pyramid
from wavesym.interval.transform import Transform
from wavesym.text.files import read_text
from wavesym.text.signal_file import Sample, read_signal

_EXACT_BY_DEFAULT = 20_000


def _read(path: str, column: str | None, decimal_comma: bool, field: Field) -> list[Sample]:
    if path == "-":
        path, data = "standard input", sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        limits.at_most(len(data), limits.FILE_BYTES, "the size of standard input, as far as read,")
        text = data.decode(errors="replace")
    else:
        text = read_text(path, legacy=True)
    try:
        return read_signal(text, column, decimal_comma=decimal_comma, field=field)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _suits_exact(basis: Basis, values: list[Sample]) -> bool:
    most = _EXACT_BY_DEFAULT if basis.has_dual else limits.DENSE_SIZE // 4
    decimals = any(isinstance(x, Decimal) for x in values)
    return len(values) <= most and not decimals and basis.field.degree == 1


def _exactly(method: Any, values: list[Sample]) -> tuple[list[str], str]:
    """The numbers as text, and the sentence that defines their theta, if they have one."""
    result: list[Scalar] = method(Fraction(x) if isinstance(x, Decimal) else x for x in values)
    return [notation.text(x) for x in result], notation.field_text(common_field(result))


def _in_floats(method: Any, values: list[Sample]) -> list[float]:
    import numpy as np

    try:
        with np.errstate(all="ignore"):
            result = method([float(x) for x in values])
        if np.isfinite(result).all():
            return list((result + 0.0).tolist())
    except OverflowError:
        pass
    raise LimitError("the numbers are too large for double precision: give --exact")


def _layout(transform: Pyramid, inverse: bool, exact: bool) -> str:
    coarse, *details = (part.stop - part.start for part in transform.parts)
    given = f"{transform.size} {'samples' if transform.samples else 'coefficients'}"
    found = f"{coarse} coarse values and {' + '.join(map(str, details)) or 'no'} details"
    given, found = (found, given) if inverse else (given, found)
    levels = f"{transform.levels} level{'s' * (transform.levels != 1)}"
    return f"{given} to {found} ({levels}, {'exact' if exact else 'in floats'})."


@click.command("transform")
@click.argument("subject", metavar="FILE|BANK")
@click.argument("signal")
@click.option("--inverse", is_flag=True, help="SIGNAL is a transform: undo it.")
@click.option("--levels", type=int, metavar="L", help="[default: as many as fit]")
@bc_option
@click.option(
    "--exact/--float",
    default=None,
    help="[default: exact for a rational basis and a short signal without decimals]",
)
@click.option(
    "--normalisation",
    "--normalization",
    type=click.Choice(["1", "sqrt2", "2", "orthonormal"]),
    default="1",
    help="What the low-pass filter sums to. All but 1 are in floats.  [default: 1]",
)
@click.option("--coefficients", is_flag=True, help="The values are coefficients, not samples.")
@click.option("--column", metavar="NAME|N", help="The column of a table, by heading or from 1.")
@click.option("--decimal-comma", is_flag=True, help="1,5 means 3/2.")
@json_option
@output_option
def command(
    subject: str,
    signal: str,
    inverse: bool,
    levels: int | None,
    bc: str | None,
    exact: bool | None,
    normalisation: Any,
    coefficients: bool,
    column: str | None,
    decimal_comma: bool,
    as_json: bool,
    output: str | None,
) -> None:
    """Transform a column of numbers, with no wrap-around at the ends.

    SIGNAL is a file, or - for standard input. The result is a column of the same length: the
    coarse values, then the details of each level, finest last. Give --inverse the same options.

    \b
    Example:
      wavesym transform cdf2.2 signal.txt --levels 2 -o coefficients.txt
      wavesym transform cdf2.2 coefficients.txt --levels 2 --inverse
    """
    if exact and normalisation != "1":
        raise click.UsageError("--exact takes the normalisation 1 only")
    basis = basis_of(find_subject(subject), bc)
    values = _read(signal, column, decimal_comma, basis.field)
    if exact is None:
        exact = normalisation == "1" and _suits_exact(basis, values)
    if (r := basis.phi.multiplicity) > 1 and not coefficients:
        message = f"the bank has r = {r}, so the values are coefficients, {r} to a shift"
        warnings.warn(message, WavesymWarning, stacklevel=1)
    samples = False if coefficients else None
    transform: Pyramid
    result: list[str] | list[float]
    if exact:
        transform = Transform(basis, size=len(values), levels=levels, samples=samples)
        result, theta = _exactly(transform.inverse if inverse else transform.forward, values)
    else:
        from wavesym.signal.basis_transform import FastTransform

        transform = FastTransform(
            basis, size=len(values), levels=levels, samples=samples, normalisation=normalisation
        )
        result, theta = _in_floats(transform.inverse if inverse else transform.forward, values), ""
    click.echo(_layout(transform, inverse, exact), err=True)
    if as_json:
        coarse, *details = (result[part] for part in transform.parts)
        document: dict[str, Any] = (
            {"values": result} if inverse else {"coarse": coarse, "details": details}
        )
        emit(json.dumps(document | ({"field": theta} if theta else {})) + "\n", output)
    else:
        emit(f"# {theta}\n" * bool(theta) + "".join(f"{x}\n" for x in result), output)
