"""Designing a dual mask, and with it a biorthogonal bank."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from wavesym import limits
from wavesym.design.catalogue import as_bank
from wavesym.design.dual_masks import DualFamily, dual_families
from wavesym.design.smooth_member import smooth_member
from wavesym.errors import LimitError, MathError
from wavesym.exact import Scalar
from wavesym.filters import Bank, Filter, mask_defect
from wavesym.refinable import Refinable


def dual(mask: Bank | Filter | str, sum_rules: int) -> Bank:
    """A bank with this mask and a short dual in L2 that has at least that many sum rules.

    The dual is symmetric where the mask is. The shortest is lengthened until a member of its
    family is in L2, and where parameters remain a smooth member is taken.

    >>> dual("bspline2", 2).dual_a
    Filter(['-1/8', '1/4', '3/4', '1/4', '-1/8'], start=-2)
    """
    source = as_bank(mask)
    family, values = chosen_member(source.a, sum_rules)
    name = f"{source.name} with a dual of {sum_rules} sum rules" if source.name else ""
    return replace(family.member(values), name=name)


def dual_family(mask: Bank | Filter | str, sum_rules: int) -> DualFamily:
    """The family from which `dual` takes its member.

    >>> dual_family("bspline4", 4)
    <dual masks on [-7, 7] with 1 parameters>
    """
    return chosen_member(as_bank(mask).a, sum_rules)[0]


@lru_cache(maxsize=16, typed=True)
def chosen_member(a: Filter, order: int) -> tuple[DualFamily, list[Scalar]]:
    """The shortest family in which a member in L2 is found, and that member's parameters."""
    order = limits.whole(order, "the number of sum rules", 1, limits.DESIGNED_LENGTH // 2)
    Refinable(a).cell()
    if not a.is_left_prime():
        raise MathError(
            "the mask has no finitely supported dual: its even and its odd taps have a common "
            "factor, so the shifts of phi are not linearly independent"
        )
    for families in dual_families(a, order):
        members = [(family, smooth_member(family)) for family in families]
        exponents = {
            n: Refinable(mask).smoothness
            for n, (family, values) in enumerate(members)
            if not mask_defect(mask := family.mask(values))
        }
        if good := [n for n, exponent in exponents.items() if exponent.exceeds(0)]:
            return members[max(good, key=lambda n: exponents[n].enclosure[0])]
    raise LimitError(
        f"no dual in L2 with {order} sum rules was found within the limit on its length "
        f"({limits.DESIGNED_LENGTH} taps times r)"
    )
