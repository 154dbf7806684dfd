"""Writing a bank or a basis. The module of a format is imported when it is used."""

from __future__ import annotations

import importlib
import re
import warnings
from pathlib import Path

from wavesym import limits
from wavesym.design.completion import completed_if_biorthogonal
from wavesym.design.lookup import opened
from wavesym.errors import InputError, MathError, WavesymWarning
from wavesym.exact import Balls, RationalFunctions, over
from wavesym.filters import Bank
from wavesym.filters.enclosed import can_be_remade, working_balls
from wavesym.filters.parameter import Setting
from wavesym.interval import Basis
from wavesym.tables.store import json_format
from wavesym.tables.store.convention import NORMALISATIONS
from wavesym.text.files import FilePath, write_file
from wavesym.text.surds import DIGITS
from wavesym.verify import certify, member
from wavesym.verify.enclosed import enclosed_bank_checks
from wavesym.verify.gate import BasisLike
from wavesym.verify.line import bank_checks

FORMATS = ("json", "csv", "latex", "markdown", "matlab", "c", "python", "pywt", "mtx")
MATRICES = ("AB", "A", "B", "dual_AB", "dual_A", "dual_B")
_TABLES = ("json", "csv")


def _subject(given: object) -> Bank | Basis:
    if not isinstance(subject := opened(given), Bank | Basis):
        raise InputError(f"expected a Bank or a Basis, not {type(subject).__name__}")
    return subject


def save(subject: Bank | BasisLike, path: FilePath) -> None:
    """Write the exact table of a bank or a basis as it stands, so that `load` gives it back.

    Parameters
    ----------
    subject : Bank, Basis, str or path
        A text names a bank of the catalogue, a preset or a file.
    path : str or path
        A name that ends in .csv gives CSV, and any other JSON. The file is written whole or not at
        all.

    Raises
    ------
    InputError
        If the file cannot be written.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from wavesym import derive, load
    >>> basis = derive("cdf2.2")
    >>> with TemporaryDirectory() as folder:
    ...     save(basis, f"{folder}/basis.csv")
    ...     load(f"{folder}/basis.csv") == basis
    True
    """
    subject = _subject(subject)
    if Path(path).suffix.lower() == ".csv":
        from wavesym.tables.store import csv_format

        write_file(path, csv_format.write(subject))
    else:
        write_file(path, json_format.write(subject))


def _one_of(value: object, choices: tuple[str, ...], what: str) -> None:
    if value not in choices:
        raise InputError(f"the {what} is one of {', '.join(choices)}, not {value!r:.40}")


def _vetted(subject: Bank | Basis, *, is_table: bool) -> Bank | Basis:
    """A bank is completed. A failed check is told, and stops a basis from entering a program."""
    if isinstance(subject, Bank):
        is_unplaced = getattr(subject.domain, "near", 0) is None  # A multiwavelet needs choices.
        if not is_unplaced or subject.multiplicity == 1:
            subject = completed_if_biorthogonal(subject)
    if isinstance(subject, Bank) and isinstance(subject.domain, Balls):
        checks = enclosed_bank_checks(subject, integrals=False)
    elif isinstance(subject, Bank) and not isinstance(subject.domain, RationalFunctions):
        checks = bank_checks(subject, integrals=False)
    else:
        checks = list(certify(subject))
    if failure := next((check for check in checks if not check.holds), None):
        if isinstance(subject, Basis) and not is_table:
            raise MathError(f"this basis is not exported, since it fails a check: {failure}")
        warnings.warn(f"what is exported fails a check: {failure}", WavesymWarning, 3)
    return subject


def _require_formulas(
    domain: RationalFunctions, format: str, is_exact: bool, digits: object
) -> None:
    """Refuse a family in a format, or with an option, that needs numbers."""
    is_typeset = format in ("latex", "markdown") and digits is None
    if not is_typeset and not (is_exact and format in (*_TABLES, "python")):
        what = "this option" if format in (*_TABLES, "python", "latex", "markdown") else format
        raise InputError(
            f"{what} needs numbers, not formulas in {domain.name}: give --at {domain.name}=VALUE"
        )


def _with_digits(subject: Bank | Basis, balls: Balls, digits: int | None) -> Bank | Basis:
    """A bank is computed anew to the digits that are wanted. A basis must have them."""
    if isinstance(subject, Bank) and can_be_remade(subject):
        return over(subject, working_balls(subject.filters.values(), max(digits or 0, 20)))
    if digits and digits > balls.digits:
        advice = f": derive it with --digits {digits}" * isinstance(subject, Basis)
        raise InputError(f"this table is enclosed to {balls.digits} digits, not {digits}{advice}")
    return subject


def export(
    subject: Bank | BasisLike,
    format: str,
    *,
    digits: int | None = None,
    normalisation: str | int | None = None,
    orthonormal: bool = False,
    prefix: str | None = None,
    level: int | None = None,
    matrix: str | None = None,
    at: Setting | None = None,
    size: int | None = None,
) -> str:
    """Write a bank or a basis for a paper or a program, with its convention stated.

    Parameters
    ----------
    subject : Bank, Basis, str or path
        A text names a bank of the catalogue, a preset or a file. A bank is completed first.
    format : {"json", "csv", "latex", "markdown", "matlab", "c", "python", "pywt", "mtx"}
        pywt is a module that defines a `pywt.Wavelet`, and mtx is Matrix Market's form.
    digits : int, optional
        Write correctly rounded decimals. By default numbers stay exact where the format allows. A
        basis in balls has at most the digits that it was derived with.
    normalisation : {"1", "sqrt2", "2"}, optional
        The sum of a scalar mask. The default is 1, or sqrt(2) with `orthonormal`.
    orthonormal : bool
        Give every function of an orthogonal bank or basis the norm 1.
    prefix : str, optional
        What the names of variables begin with, in c and matlab.
    level : int, optional
        For mtx, the level of the matrix. With a `size`, the number of levels.
    matrix : {"AB", "A", "B", "dual_AB", "dual_A", "dual_B"}, optional
        For mtx, the level matrix. AB is A_j above B_j.
    at : str or number, optional
        For a family in a parameter, the member to write, such as "t=3/5". Without it, json, csv,
        latex, markdown and python hold the formulas.
    size : int, optional
        Write the filters of `signal.wavedec` for a signal of this length, in json, c or matlab.

    Returns
    -------
    str
        The text of the file.

    Raises
    ------
    InputError
        If an option does not go with the format.
    MathError
        If a basis fails its certificate. It can then be written only as an exact table.

    Examples
    --------
    >>> print(export("haar", "matlab", normalisation="sqrt2", digits=5).splitlines()[-1])
    wavesym.bank.dual_b.taps = [-0.70711, 0.70711];
    """
    from wavesym.tables.exporters.rescaled import Listing

    _one_of(format, FORMATS, "format")
    usual = "sqrt2" if orthonormal or format == "pywt" else "1"
    total = usual if normalisation is None else str(normalisation).replace("sqrt(2)", "sqrt2")
    _one_of(total, tuple(NORMALISATIONS), "normalisation")
    if format == "pywt" and total != usual:
        raise InputError("PyWavelets' masks always sum to sqrt(2): leave the normalisation out")
    _one_of(matrix or "AB", MATRICES, "matrix")
    if digits is not None:
        digits = limits.whole(digits, "the number of digits", 1, DIGITS)
    if format != "mtx" and size is None and (level, matrix) != (None, None):
        raise InputError("only the format mtx takes a level and a matrix")
    if prefix is not None and format not in ("c", "matlab"):
        raise InputError("only the formats c and matlab take a prefix")
    if prefix is not None and not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,30}", str(prefix)):
        raise InputError(f"a prefix is a letter and up to 30 letters, digits or _: {prefix!r:.40}")
    if size is not None:
        from wavesym.tables.exporters import signal_filters

        if orthonormal or matrix or (normalisation is not None and total != "sqrt2"):
            raise InputError("a size takes no matrix, and no normalisation but PyWavelets' sqrt2")
        bank = subject if at is None else member(_subject(subject), at)
        return signal_filters.render(bank, format, size, level, digits, prefix or "wavesym")

    subject = _subject(subject)
    is_exact = (total, digits, orthonormal) == ("1", None, False)
    if at is not None:
        subject = member(subject, at)
    elif isinstance(domain := subject.domain, RationalFunctions):
        _require_formulas(domain, format, is_exact, digits)
    subject = _vetted(subject, is_table=format in _TABLES and is_exact)
    if isinstance(balls := subject.domain, Balls) and not (format in _TABLES and is_exact):
        digits = digits or (balls.digits if format in (*_TABLES, "latex", "markdown") else None)
        subject = _with_digits(subject, balls, digits)
    typeset = format in ("latex", "markdown")
    if typeset and digits and isinstance(subject, Basis) and subject.has_robin_end:
        raise InputError(f"{format} holds a Robin end's formulas, which are not rounded to digits")
    listing = Listing(subject, total, digits, orthonormal, typeset)
    name = "matrix_market" if format == "mtx" else f"{format}_format"
    package = "store" if format in _TABLES else "exporters"
    module = importlib.import_module(f"wavesym.tables.{package}.{name}")
    if format in _TABLES and is_exact:
        text = module.write(subject)
    elif format in _TABLES:
        text = module.write_listing(listing.document(), digits)
    elif format == "mtx":
        text = module.render(listing, level, matrix or "AB")
    elif format in ("c", "matlab"):
        text = module.render(listing, prefix or "wavesym")
    else:
        text = module.render(listing)
    return str(text)
