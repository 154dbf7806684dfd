"""Designing a dual mask, and with it a biorthogonal bank."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from wavesym import limits
from wavesym.design.catalogue import as_bank
from wavesym.design.dual_masks import DualFamily, dual_families
from wavesym.design.smooth_member import smooth_member
from wavesym.errors import LimitError, MathError
from wavesym.exact import RationalFunctions, Scalar
from wavesym.filters import Bank, Filter, mask_defect
from wavesym.filters.parameter import limited_value
from wavesym.refinable import Refinable


def dual(mask: Bank | Filter | str, sum_rules: int, *, parameter: str | None = None) -> Bank:
    """A bank with this mask and a short dual in L2 that has at least that many sum rules.

    The dual is symmetric where the mask is. The shortest is lengthened until a member of its
    family is in L2, and where parameters remain a smooth member is taken.

    Parameters
    ----------
    mask : Bank, Filter or str
        The mask a, or a bank or a name of the catalogue that has it.
    sum_rules : int
        The order of the dual's sum rules, which is the number of the wavelet's vanishing moments.
    parameter : str, optional
        A name such as "t". The dual is then lengthened until parameters remain, and the last of
        them is left open under this name. The family is placed near its smooth member.

    Returns
    -------
    Bank
        All four filters.

    Raises
    ------
    MathError
        If phi is not in L2, or has no finitely supported dual.

    Examples
    --------
    >>> dual("bspline2", 2).dual_a
    Filter(['-1/8', '1/4', '3/4', '1/4', '-1/8'], start=-2)
    >>> dual("bspline2", 2, parameter="t").dual_a[0]
    Matrix([['2*t']])
    """
    source = as_bank(mask)
    family, values = chosen_member(source.a, sum_rules, parameter is not None)
    if parameter is not None:
        values = [*values[:-1], RationalFunctions(parameter, limited_value(values[-1])).parameter]
    name = f"{source.name} with a dual of {sum_rules} sum rules" if source.name else ""
    return replace(family.member(values), name=name)


def dual_family(mask: Bank | Filter | str, sum_rules: int) -> DualFamily:
    """The family of dual masks from which `dual` takes its member.

    Parameters
    ----------
    mask : Bank, Filter or str
        The mask a, or a bank or a name of the catalogue that has it.
    sum_rules : int
        The least order of the duals' sum rules.

    Returns
    -------
    DualFamily
        All duals on the shortest support on which one in L2 is found; symmetric where a is.

    Raises
    ------
    MathError
        If phi is not in L2, or has no finitely supported dual.

    Examples
    --------
    >>> dual_family("bspline4", 4)
    <dual masks on [-7, 7] with 1 parameters>
    """
    return chosen_member(as_bank(mask).a, sum_rules)[0]


@lru_cache(maxsize=16, typed=True)
def chosen_member(a: Filter, order: int, free: bool = False) -> tuple[DualFamily, list[Scalar]]:
    """The shortest family in which a member in L2 is found, and that member's parameters.

    With `free`, only a family that has a parameter will do.
    """
    if isinstance(a.domain, RationalFunctions):
        raise a.domain.not_a_field()
    order = limits.whole(order, "the number of sum rules", 1, limits.DESIGNED_LENGTH // 2)
    Refinable(a).cell()
    if not a.is_left_prime():
        raise MathError(
            "the mask has no finitely supported dual: its even and its odd taps have a common "
            "factor, so the shifts of phi are not linearly independent"
        )
    for families in dual_families(a, order):
        members = [
            (family, smooth_member(family)) for family in families if family.directions or not free
        ]
        exponents = {
            n: Refinable(mask).smoothness
            for n, (family, values) in enumerate(members)
            if not mask_defect(mask := family.mask(values))
        }
        if good := [n for n, exponent in exponents.items() if exponent.exceeds(0)]:
            return members[max(good, key=lambda n: exponents[n].enclosure[0])]
    raise LimitError(
        f"no dual in L2 with {order} sum rules was found within the limit on its length "
        f"({limits.DESIGNED_LENGTH} taps, times the components of phi)"
    )
