"""From a family to one of its members, which is certified by itself."""

from __future__ import annotations

from typing import Any

from wavesym.design.lookup import opened
from wavesym.errors import InputError, MathError
from wavesym.exact import notation
from wavesym.filters import Bank
from wavesym.filters.parameter import Setting, setting
from wavesym.interval import Basis
from wavesym.verify.family import judged_member
from wavesym.verify.gate import BasisLike
from wavesym.verify.whole import certify


def member(family: Bank | BasisLike, at: Setting) -> Any:
    """The member of a family at one value of its parameter, certified.

    Parameters
    ----------
    family : Bank, Basis or path
        A bank or a basis whose entries are formulas in a parameter.
    at : str, Fraction or mapping
        The value, as in "t=3/5", "0.6", Fraction(3, 5) or {"t": "3/5"}. It may lie outside the
        interval that the family's certificate proves, since the member is judged by itself.

    Returns
    -------
    Bank or Basis
        The same table with that value in every formula.

    Raises
    ------
    MathError
        If the value is a pole, or if the member fails a check of its certificate.

    Examples
    --------
    >>> from wavesym import Filter, parameter
    >>> t = parameter("t")
    >>> masks = Bank(Filter([t / 2, "1/2", (1 - t) / 2]))
    >>> member(masks, "t=1/2").a
    Filter(['1/4', '1/2', '1/4'], start=0)
    """
    if not isinstance(subject := opened(family), Bank | Basis):
        raise InputError(f"expected a Bank or a Basis, not {type(subject).__name__}")
    domain, value = setting(subject, at, "at")
    try:
        return judged_member(subject, value, certify)
    except MathError as error:
        kind = "bank" if isinstance(subject, Bank) else "basis"
        place = f"{domain.name} = {notation.text(value)}"
        raise MathError(f"the member {place} is no valid {kind}: {error}") from None
