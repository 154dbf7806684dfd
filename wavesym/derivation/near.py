"""The value of a parameter near which a family of banks is derived."""

from __future__ import annotations

from wavesym.errors import InputError
from wavesym.exact import RationalFunctions
from wavesym.filters import Bank
from wavesym.filters.parameter import Setting, placed_near
from wavesym.verify import certify


def anchored(bank: Bank, near: Setting | None) -> Bank:
    """A family near a value at which it is valid. A bank of numbers is left as it is."""
    bank = placed_near(bank, near)
    if isinstance(domain := bank.domain, RationalFunctions):
        (certificate := certify(bank)).require()
        if domain.near is None:
            ranges = getattr(certificate, "ranges", "")
            raise InputError(
                f"the bank is a family in {domain.name}, so give --near {domain.name}=VALUE"
                + f"; it is valid for {ranges}" * bool(ranges)
            )
    return bank
