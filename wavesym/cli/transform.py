"""`wavesym transform`."""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import click

from wavesym.cli import signals
from wavesym.cli.arguments import (
    basis_of,
    bc_option,
    emit,
    find_subject,
    json_option,
    output_option,
)
from wavesym.discrete.quartet import bank_of, quartet
from wavesym.errors import InputError, LimitError, MathError, WavesymError, WavesymWarning
from wavesym.exact import RATIONALS, Balls, Scalar, common_field, notation, scalar
from wavesym.filters import Bank
from wavesym.interval import Basis
from wavesym.interval.transform import Transform
from wavesym.limits import DENSE_SIZE, LEVEL

_EXACT_BY_DEFAULT = 20_000


@dataclass(frozen=True)
class _Job:
    """The options that say what is to be done to the values."""

    inverse: bool
    levels: int | None
    normalisation: Any


@dataclass(frozen=True)
class _Result:
    """An array, or exact numbers as text with the sentence on their `theta`.

    `parts` has the place of the coarse values, and then of each level's details, by name if there
    are several.
    """

    values: Any
    parts: list[Any]
    how: str
    kind: str = "samples"
    theta: str = ""


def _suits_exact(basis: Basis, values: Any) -> bool:
    most = _EXACT_BY_DEFAULT if basis.has_dual else DENSE_SIZE // 4
    if len(values) > most or basis.domain != RATIONALS:
        return False
    if not isinstance(values, list):
        return values.dtype.kind in "iu"
    return not any(isinstance(x, Decimal) for x in values)


def _cannot_suit(bank: Bank, size: int, levels: int | None) -> bool:
    """Whether the signal method is the default, as far as can be told without deriving a basis.

    That takes long for db5. With free ends, Daubechies' bases have as many functions as cells.
    """
    if isinstance(bank.domain, Balls):
        return True
    filters, halvings = quartet(bank), min(max(1 if levels is None else levels, 0), LEVEL)
    is_daubechies = filters.is_orthogonal and filters.length == 2 * filters.moments
    return is_daubechies and size % 2**halvings != 0


def _in_floats(method: Callable[[Any], Any], values: Any) -> Any:
    """Single precision is kept. Text is finite, and so must its result be."""
    import numpy as np

    if not isinstance(values, list):
        single = {"e": "f", "f": "f", "F": "F"}.get(values.dtype.char)
        return np.asarray(method(values), single)
    try:
        with np.errstate(all="ignore"):
            result = method(np.array([float(x) for x in values]))
        if np.isfinite(result).all():
            return result + 0.0
    except OverflowError:
        pass
    raise LimitError("the numbers are too large for double precision; only --exact takes them")


def _of_basis(basis: Basis, size: int, job: _Job, exact: bool, coefficients: bool) -> Any:
    if (r := basis.phi.multiplicity) > 1 and not coefficients:
        message = f"this is a multiwavelet, so the values are coefficients, {r} to a shift"
        warnings.warn(message, WavesymWarning, stacklevel=1)
    samples = False if coefficients else None
    if exact:
        return Transform(basis, size=size, levels=job.levels, samples=samples)
    from wavesym.signal.basis_transform import FastTransform

    return FastTransform(
        basis, size=size, levels=job.levels, samples=samples, normalisation=job.normalisation
    )


def _by_basis(transform: Any, values: Any, job: _Job) -> _Result:
    method = transform.inverse if job.inverse else transform.forward
    parts, kind = list(transform.parts), "samples" if transform.samples else "coefficients"
    if not isinstance(transform, Transform):
        return _Result(_in_floats(method, values), parts, "in floats", kind)
    result: list[Scalar] = method(_exact_numbers(values))
    theta = notation.field_text(common_field(result))
    return _Result([notation.text(x) for x in result], parts, "exact", kind, theta)


def _exact_numbers(values: Any) -> list[Any]:
    given: list[Any] = values if isinstance(values, list) else values.tolist()
    try:
        return [Fraction(x) if isinstance(x, Decimal | float | bool) else scalar(x) for x in given]
    except (ValueError, OverflowError):
        raise InputError("exact arithmetic takes finite real numbers") from None


def _by_signal(bank: Bank, values: Any, job: _Job, axes: Any, integer: bool) -> _Result:
    from wavesym.signal import arguments, shapes
    from wavesym.signal.integer import IntegerWalk, integers
    from wavesym.signal.multilevel import Walk

    shape = getattr(values, "shape", (len(values),))
    axes, filters = arguments.axes_of(shape, axes), quartet(bank)
    sizes = [shape[axis] for axis in axes]
    level = arguments.level_of(job.levels, [filters] * len(axes), sizes)
    level = max(level, int(job.levels is None and min(sizes) > 1))
    if job.normalisation == "orthonormal" and not filters.is_orthogonal:
        raise MathError("this bank is not orthogonal: the nearest normalisation is sqrt2")
    if job.normalisation in ("1", "2"):
        filters = replace(filters, gains=(gain := Fraction(job.normalisation), gain))
    walk: Any = Walk([filters] * len(axes), sizes, axes, level)
    if integer:
        walk = IntegerWalk([bank] * len(axes), axes, level)

    def method(x: Any) -> Any:
        if job.inverse:
            return walk.up(shapes.unpacked(x, axes, level))
        return shapes.packed(walk.down(x), shape, axes)

    (_, coarse), *details = shapes.places(shape, axes, level)
    levels = [{key: at for (j, key), at in details if j == n} for n in range(level, 0, -1)]
    parts = [coarse, *(named.get("d", named) for named in levels)]
    if integer:
        given = _exact_numbers(values) if isinstance(values, list) else values
        return _Result(method(integers(given)), parts, "in integers")
    return _Result(_in_floats(method, values), parts, "in floats, by the signal method")


def _layout(result: _Result, inverse: bool) -> str:
    shape = getattr(result.values, "shape", (len(result.values),))
    if shape[1:]:
        given, found = (f"{' x '.join(map(str, shape))} {x}" for x in ("samples", "coefficients"))
    else:
        coarse, *details = (len(result.values[part]) for part in result.parts)
        given = f"{shape[0]} {result.kind}"
        found = f"{coarse} coarse values and {' + '.join(map(str, details)) or 'no'} details"
    given, found = (found, given) if inverse else (given, found)
    levels = len(result.parts) - 1
    return f"{given} to {found} ({levels} level{'s' * (levels != 1)}, {result.how})."


def _text(result: _Result, inverse: bool, as_json: bool) -> str:
    values = result.values
    if not isinstance(values, list) and (
        values.dtype.kind == "c" or (values.ndim > 1 and not as_json)
    ):
        raise InputError("write this array with -o FILE.npy")

    def listed(part: Any) -> Any:
        if isinstance(part, dict):
            return {key: listed(place) for key, place in part.items()}
        if isinstance(values, list):
            return values[part]
        return values[part].tolist()

    if not as_json:
        heading = f"# {result.theta}\n" * bool(result.theta)
        return heading + "".join(f"{x}\n" for x in listed(slice(None)))
    if inverse:
        document = {"values": listed(slice(None))}
    else:
        document = {"coarse": listed(result.parts[0]), "details": [*map(listed, result.parts[1:])]}
    try:
        return (
            json.dumps(
                document | ({"field": result.theta} if result.theta else {}), allow_nan=False
            )
            + "\n"
        )
    except ValueError:
        raise InputError("JSON has no NaN: write the result with -o FILE.npy") from None


def _axes(context: click.Context, option: click.Parameter, text: str | None) -> list[int] | None:
    if text is not None and not re.fullmatch(r" *-?[0-9]{1,3}( *, *-?[0-9]{1,3})* *", text):
        raise click.BadParameter("give whole numbers, parted by commas")
    return None if text is None else [int(x) for x in text.split(",")]


@click.command("transform", short_help="Transform a signal or an array of any size.")
@click.argument("subject", metavar="FILE|BANK")
@click.argument("signal")
@click.option("--inverse", is_flag=True, help="SIGNAL is a transform: undo it.")
@click.option("--levels", type=int, metavar="L", help="[default: as many as fit]")
@click.option(
    "--method",
    type=click.Choice(["basis", "signal"]),
    help="Whose filters serve at the ends: the interval basis's, or those of wavesym.signal, which "
    "fit any length.  [default: basis, if it is exact and fits]",
)
@click.option("--integer", is_flag=True, help="From integers to integers, reversibly, by lifting.")
@click.option(
    "--axes", "--axis", metavar="LIST", callback=_axes, help="Of an array, as 0,1.  [default: all]"
)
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
    method: str | None,
    integer: bool,
    axes: list[int] | None,
    bc: str | None,
    exact: bool | None,
    normalisation: Any,
    coefficients: bool,
    column: str | None,
    decimal_comma: bool,
    as_json: bool,
    output: str | None,
) -> None:
    """Transform a signal or an array of any size, with no wrap-around at the ends.

    SIGNAL is a column of numbers, a .npy array, or - for standard input. The result has the same
    shape: the coarse values, then the details of each level, finest last. An output whose name
    ends in .npy is an array. Give --inverse the same options.

    \b
    Examples:
      wavesym transform cdf2.2 signal.txt --levels 2 -o coefficients.txt
      wavesym transform cdf2.2 coefficients.txt --levels 2 --inverse
      wavesym transform legall image.npy --integer -o coefficients.npy
    """
    to_array = signals.is_array_file(output) and not as_json
    if exact and normalisation != "1":
        raise click.UsageError("--exact takes the normalisation 1 only")
    if exact and to_array and not integer:
        raise click.UsageError("a .npy file cannot hold exact numbers: leave out --exact")
    if integer and (method or exact is False or normalisation != "1"):
        raise click.UsageError("--integer takes no --method, --float or --normalisation")
    found, job = find_subject(subject), _Job(inverse, levels, normalisation)
    bank, values = bank_of(found), signals.read(signal, column, decimal_comma, found.domain)
    if exact and not integer and isinstance(found.domain, Balls):
        raise InputError(f"{subject} is known in balls only, so leave out --exact")
    wants_basis = bc not in (None, "free") or coefficients or (exact and not integer)
    wants_signal = method == "signal" or integer or getattr(values, "ndim", 1) > 1
    if wants_signal and (wants_basis or method == "basis"):
        raise click.UsageError(
            "--bc, --coefficients, --exact and --method basis do not go with --method signal, "
            "--integer, or an array of several axes"
        )
    has_choice = found is bank and not wants_basis and method is None
    has_choice = has_choice and bank.multiplicity == 1 and bank.orthogonal_derivative is None
    transform = None
    if not wants_signal and not (has_choice and _cannot_suit(bank, len(values), levels)):
        if axes not in (None, [0], [-1]):
            raise click.UsageError("this signal has one axis")
        try:
            basis = basis_of(found, bc)
            if exact is None:
                exact = normalisation == "1" and not to_array and _suits_exact(basis, values)
            transform = _of_basis(basis, len(values), job, exact, coefficients)
        except WavesymError:
            if not has_choice:
                raise
    if transform is None:
        result = _by_signal(bank, values, job, axes, integer)
    else:
        result = _by_basis(transform, values, job)
    text = "" if to_array else _text(result, inverse, as_json)
    click.echo(_layout(result, inverse), err=True)
    if to_array and output:
        signals.write_array(result.values, output)
    else:
        emit(text, output)
