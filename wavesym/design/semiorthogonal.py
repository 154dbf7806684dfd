"""Derivative-orthogonal wavelets: Theorem 2.2 of the paper, made constructive."""

from __future__ import annotations

from wavesym import limits
from wavesym.design.catalogue import as_bank
from wavesym.design.kernels import shortest_kernel
from wavesym.errors import MathError
from wavesym.filters import Bank, Filter
from wavesym.refinable import Refinable, bracket
from wavesym.refinable.derivative_orthogonal import existence_conditions, orthogonality_symbol


def derivative_orthogonal(mask: Bank | Filter | str, order: int) -> Bank:
    """The bank whose wavelets have their `order`-th derivatives orthogonal across levels.

    This is Theorem 2.2 of the paper. The filter b is as short as can be, and symmetric where the
    mask is.

    Parameters
    ----------
    mask : Bank, Filter or str
        The mask a, or a bank or a name of the catalogue that has it.
    order : int
        The derivative m. Order 0 gives the semi-orthogonal wavelet.

    Returns
    -------
    Bank
        The filters a and b, with `orthogonal_derivative` = m. It has no dual filters.

    Raises
    ------
    MathError
        Unless phi has smoothness above m, stable shifts and 2m sum rules.

    Examples
    --------
    >>> derivative_orthogonal("bspline4", 2).b
    Filter(['-1/8', '1/2', '-1/8'], start=0)
    """
    source = as_bank(mask)
    a, order = source.a, limits.whole(order, "the order", most=limits.FILTER_LENGTH)
    phi = Refinable(a)
    failed = [
        f"{name} ({why})" if why else name
        for name, holds, why in existence_conditions(phi, order)
        if not holds
    ]
    if failed:
        raise MathError(
            f"no derivative-orthogonal wavelet of order {order} exists: Theorem 2.2 needs "
            + " and ".join(failed)
        )
    b = shortest_kernel(orthogonality_symbol(phi, order), a, bracket(phi, derivatives=(order,) * 2))
    if not Filter.stacked([a, b]).polyphase().is_invertible_on_circle():
        raise MathError(
            "the shortest such wavelet gives no stable basis: the determinant of the polyphase "
            "matrix of a and b has a zero on the unit circle"
        )
    name = f"{source.name}, order {order}" if source.name else ""
    return Bank(a, b, orthogonal_derivative=order, name=name)
