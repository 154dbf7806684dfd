"""The stated limits of size. Past one of them, wavesym refuses before it computes."""

from numbers import Integral

from wavesym.errors import InputError, LimitError

FILTER_LENGTH = 128
"""Taps of one filter, times its multiplicity."""

DESIGNED_LENGTH = 64
"""Taps of a dual mask that is searched for, times its multiplicity."""

MULTIPLICITY = 8
"""Components of a refinable vector."""

FILTER_START = 1000
"""Distance of a filter's first index from 0."""

ENTRY_DIGITS = 100
"""Decimal digits of a numerator or denominator in a bank."""

FIELD_DEGREE = 16
"""Degree of a coefficient field over the rationals."""

DIGITS = 1000
"""Decimal digits that balls are asked for."""

BITS = 2**16
"""Working precision of balls."""

PARAMETER_DEGREE = 32
"""Degree of a numerator or denominator in a bank with a parameter."""

FUNCTION_DEGREE = 2000
"""Degree of any rational function of a parameter that is computed."""

FUNCTION_BITS = 10**5
"""Bits of a coefficient of such a function."""

BOUNDARY_WIDTH = 512
"""Rows or columns of a boundary matrix."""

INTERVAL_LENGTH = 1024
"""N, for the interval [0, N]."""

LEVEL = 40
"""Level of an exact level matrix or of a dyadic point."""

DENSE_SIZE = 1100
"""Rows or columns of an exact matrix that is formed in full."""

FILE_BYTES = 32 * 2**20
"""Size of a table or a bank file."""

NESTING = 32
"""Depth of brackets in a file or an expression."""


def at_most(value: int, limit: int, what: str) -> None:
    """Refuse `value` if it is past `limit`; `what` names the quantity."""
    if value > limit:
        shown = value if value < 10**18 else "huge"
        raise LimitError(f"{what} is {shown}, past the limit of {limit}")


def whole(value: object, what: str, least: int | None = 0, most: int | None = None) -> int:
    """An integer of any kind, numpy's included, as Python's. It must lie within the bounds."""
    if (
        not isinstance(value, Integral)
        or isinstance(value, bool)
        or (least is not None and int(value) < least)
    ):
        start = "" if least is None else f" from {least} up"
        raise InputError(f"{what} is a whole number{start}, not {value!r:.40}")
    if most is not None:
        at_most(abs(int(value)), most, what)
    return int(value)
