"""Banks by name."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

from wavesym import limits
from wavesym.design import algebraic, enclosed, multiwavelets, splines
from wavesym.design.completion import completed_if_biorthogonal
from wavesym.design.lookup import BankLike, opened
from wavesym.errors import InputError, MathError
from wavesym.filters import Bank, Filter


def _pair(a: Filter, dual_a: Filter | None = None) -> Bank:
    return Bank(a, dual_a=dual_a or a)


def _need(condition: bool, rule: str) -> None:
    if not condition:
        raise InputError(rule)


def _cdf(n: int, m: int) -> Bank:
    _need(min(n, m) > 0 and (n + m) % 2 == 0, "its orders must be positive, both even or both odd")
    limits.at_most(n + 2 * m - 1, limits.FILTER_LENGTH, "the length of dual_a")
    return _pair(splines.bspline(n), splines.cdf_dual(n, m))


def _bior(n: int, m: int) -> Bank:
    if (n, m) == (4, 4):
        return _pair(*algebraic.nine_seven())
    if (n, m) in ((5, 5), (6, 8)):
        return enclosed.bank_of(*enclosed.near_orthogonal(n, m))
    _need(n <= 3, f"above order 3 there are only 4.4, 5.5 and 6.8; the spline bank is cdf{n}.{m}")
    return _cdf(n, m)


def _bspline(n: int) -> Bank:
    _need(n > 0, "its order must be positive")
    limits.at_most(n + 1, limits.FILTER_LENGTH, "the length of a")
    return Bank(splines.bspline(n))


def _interpolating(n: int, m: int) -> Bank:
    _need(0 < m <= n and n % 2 == m % 2 == 0, "its orders must be even, with 0 < M <= N")
    limits.at_most(2 * (n + m) - 3, limits.FILTER_LENGTH, "the length of dual_a")
    return _pair(splines.interpolating(n), splines.interpolating_dual(n, m))


def _legendre(r: int) -> Bank:
    _need(r > 0, "its multiplicity must be positive")
    limits.at_most(r, limits.MULTIPLICITY, "the multiplicity")
    return multiwavelets.legendre(r)


def _daubechies(n: int) -> Bank:
    _need(n > 0, "its order must be positive")
    limits.at_most(2 * n, limits.FILTER_LENGTH, "the length of a")
    if 2 ** (n - 1) > limits.FIELD_DEGREE:
        return enclosed.bank_of(a := enclosed.daubechies(n), a)
    return _pair(algebraic.daubechies(n) if n > 1 else splines.bspline(1))


def _symlet(n: int) -> Bank:
    _need(2 <= n <= 20, "the symlets that PyWavelets fixes have the orders 2 to 20")
    if n <= 4:
        return _pair(algebraic.symlet4()) if n == 4 else _daubechies(n)
    return enclosed.bank_of(a := enclosed.daubechies(n, enclosed.SYMLET_ROOTS[n]), a)


def _coiflet(n: int) -> Bank:
    _need(n > 0, "its order must be positive")
    limits.at_most(6 * n, limits.FILTER_LENGTH, "the length of a")
    return _pair(algebraic.coiflet1()) if n == 1 else enclosed.bank_of(a := enclosed.coiflet(n), a)


DMEY = (
    "dmey is Meyer's infinitely long filter, cut short. Its taps do not satisfy the filter "
    "identity, so it does not reconstruct exactly and defines no wavelet basis; sym20 and coif10 "
    "are smooth orthogonal banks that do"
)


@dataclass(frozen=True)
class Entry:
    """A line of the catalogue. Each capital letter in `pattern` stands for a whole number.

    The `examples` are exact. `in_balls` tells which members are not.
    """

    pattern: str
    description: str
    examples: tuple[str, ...]
    make: Callable[..., Bank]
    in_balls: str = ""


def _orders(prefix: str, text: str) -> tuple[str, ...]:
    return tuple(prefix + orders for orders in text.split())


_BIOR = "1.1 1.3 1.5 2.2 2.4 2.6 2.8 3.1 3.3 3.5 3.7 3.9 4.4"
ENTRIES = (
    Entry(
        "cdfN.M",
        "B-spline of order N, and its shortest dual with M sum rules (N + M even)",
        _orders("cdf", "1.1 1.3 1.5 2.2 2.4 2.6 2.8 3.1 3.3 3.5 3.7 3.9 4.4 4.6 4.8 5.9"),
        _cdf,
    ),
    Entry(
        "biorN.M",
        "cdfN.M for N <= 3; bior4.4 is the 9/7 pair",
        _orders("bior", _BIOR),
        _bior,
        "bior5.5 bior6.8",
    ),
    Entry(
        "rbioN.M",
        "biorN.M with primal and dual exchanged",
        _orders("rbio", _BIOR),
        lambda n, m: _bior(n, m).swapped(),
        "rbio5.5 rbio6.8",
    ),
    Entry(
        "bsplineN", "the B-spline mask alone, for `design`", _orders("bspline", "1 2 3 4"), _bspline
    ),
    Entry(
        "ddN.M",
        "Deslauriers-Dubuc, lifted to M sum rules",
        _orders("dd", "4.2 4.4 6.4"),
        _interpolating,
    ),
    Entry("hermite3", "Hermite cubics, r = 2", ("hermite3",), multiwavelets.hermite_cubics),
    Entry(
        "dghm",
        "Donovan, Geronimo, Hardin and Massopust: orthogonal, r = 2",
        ("dghm",),
        multiwavelets.dghm,
    ),
    Entry(
        "legendreR", "Legendre (Alpert), orthogonal, r = R", _orders("legendre", "2 3 4"), _legendre
    ),
    Entry("dbN", "Daubechies, orthogonal", _orders("db", "2 3 4 5"), _daubechies, "db6 to db64"),
    Entry("symN", "symlet, orthogonal", ("sym4",), _symlet, "sym5 to sym20"),
    Entry("coifN", "coiflet, orthogonal", ("coif1",), _coiflet, "coif2 to coif21"),
)
PYWAVELETS = (
    "haar",
    *(f"db{n}" for n in range(1, 39)),
    *(f"sym{n}" for n in range(2, 21)),
    *(f"coif{n}" for n in range(1, 18)),
    *_orders("bior", _BIOR + " 5.5 6.8"),
    *_orders("rbio", _BIOR + " 5.5 6.8"),
)
"""Every discrete wavelet of PyWavelets that reconstructs exactly."""

_IRRATIONAL_PAIRS = {"bior4.4": (7, 9), "bior5.5": (9, 11), "bior6.8": (11, 17)}
ALIASES = {
    "haar": "cdf1.1",
    "legall": "cdf2.2",
    "cdf5/3": "cdf2.2",
    "cdf9/7": "bior4.4",
    "hat": "bspline2",
    "ghm": "dghm",
    "sym2": "db2",
    "sym3": "db3",
    "alpertR": "legendreR",
    "ddN": "ddN.N",
}


def _match(name: str) -> tuple[Entry, list[int]] | None:
    key = name.strip().lower()
    key = re.sub(r"^dd([0-9]+)$", r"dd\1.\1", ALIASES.get(key, key).replace("alpert", "legendre"))
    for entry in ENTRIES:
        if found := re.fullmatch(re.sub("[A-Z]", "([0-9]{1,9})", re.escape(entry.pattern)), key):
            return entry, [int(number) for number in found.groups()]
    return None


def is_name(name: str) -> bool:
    """Whether the text has the form of a catalogue name."""
    return _match(name) is not None or name.strip().lower() == "dmey"


def names_with(length: int) -> list[str]:
    """The scalar banks with irrational taps that have a mask of that many taps.

    >>> names_with(12), names_with(9)
    (['db6', 'sym6', 'coif2'], ['bior4.4', 'bior5.5'])
    """
    if length % 2 or not 4 <= length <= limits.FILTER_LENGTH:
        return [name for name, lengths in _IRRATIONAL_PAIRS.items() if length in lengths]
    names = [f"db{length // 2}"] + [f"sym{length // 2}"] * (length // 2 in enclosed.SYMLET_ROOTS)
    return names + [f"coif{length // 6}"] * (length % 6 == 0)


def nearest_names(name: str) -> list[str]:
    """The catalogue's names that are most like a wrong one."""
    from difflib import get_close_matches

    known = [example for entry in ENTRIES for example in entry.examples]
    known += [alias for alias in ALIASES if alias.islower()]
    return get_close_matches(name.lower()[:40], {*known, *PYWAVELETS}, n=4, cutoff=0.5)


@lru_cache(maxsize=64)
def named(name: str) -> Bank:
    """The bank of the catalogue that has this name, with all its filters.

    Parameters
    ----------
    name : str
        Such as "cdf2.2", "hermite3", or any discrete name of PyWavelets but "dmey". The command
        `wavesym list` shows them all.

    Returns
    -------
    Bank
        Its taps are exact where a small number field holds them. Otherwise they are balls, which
        are computed anew from the defining equations whenever more digits are needed.

    Raises
    ------
    InputError
        If no bank has the name, or its filters would be past the limit on their length.
    MathError
        For "dmey", which does not reconstruct exactly.

    Examples
    --------
    >>> named("legall").dual_a
    Filter(['-1/8', '1/4', '3/4', '1/4', '-1/8'], start=-2)
    >>> named("sym8").a[8][0, 0]
    <ball 0.549553315268371332197103293914>
    """
    if name.strip().lower() == "dmey":
        raise MathError(DMEY)
    try:
        if (match := _match(name)) is None:
            raise InputError("no bank of the catalogue has this name (wavesym list)")
        bank = match[0].make(*match[1])
    except InputError as error:
        near = [other for other in nearest_names(name) if other != name]
        hint = f"; the nearest names are {', '.join(near)}" if near else ""
        raise type(error)(f"{name!r:.60}: {error}{hint}") from None
    bank = bank if bank.a.definition else completed_if_biorthogonal(bank)
    return replace(bank, name=name.strip().lower())


def as_bank(bank: BankLike) -> Bank:
    """A bank from itself, its mask alone, its basis, its name, a path or a `pywt.Wavelet`."""
    found = Bank(bank) if isinstance(bank, Filter) else opened(bank)
    if not isinstance(found := getattr(found, "bank", found), Bank):
        kinds = "a Bank, a Filter, a catalogue name, a path or a pywt.Wavelet"
        raise InputError(f"expected {kinds}, not {type(bank).__name__}")
    return found
