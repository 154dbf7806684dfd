"""Which orthogonal bank of the catalogue a given bank is, told from its taps alone."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

from wavesym.design.catalogue import named, names_with
from wavesym.design.enclosed import wavelet_filter
from wavesym.exact import Balls, Field
from wavesym.filters import Bank, Filter


@dataclass(frozen=True)
class OrthogonalBank:
    """dbN, symN or coifN, perhaps reflected, with its mask moved to begin at `start`.

    Its wavelet filter is `sign` (-1)^k a(1 - k), moved by `shift` pairs of taps.
    """

    name: str
    is_reflected: bool
    start: int
    sign: int = 1
    shift: int = 0

    @property
    def length(self) -> int:
        return len(named(self.name).a.taps)

    @property
    def sum_rules(self) -> int:
        return self.length // (3 if self.name.startswith("coif") else 2)

    def over(self, balls: Balls) -> Bank:
        """The bank, from its definition, in these balls."""
        a = named(self.name).a.over(balls)
        a = a.reflected() if self.is_reflected else a
        a = a.shifted(self.start - a.start)
        b = wavelet_filter(a).shifted(2 * self.shift)
        b = b if self.sign > 0 else b * -1
        return Bank(a, b, a, b)


def identified(bank: Bank) -> OrthogonalBank | None:
    """The orthogonal bank whose taps the four filters hold. Exact taps must be equal to them."""
    a, b, domain = bank.a, bank.b, bank.domain
    if b is None or len(bank.filters) < 4 or bank.multiplicity > 1 or len(a.taps) < 4:
        return None
    if not isinstance(domain, Balls | Field) or bank.orthogonal_derivative is not None:
        return None
    balls = Balls(domain.bits if isinstance(domain, Balls) else 256)
    shift = (b.start + a.end - 1) // 2
    names = [name for name in names_with(len(a.taps)) if not name.startswith("bior")]
    for name, is_reflected, sign in product(names, (False, True), (1, -1)):
        candidate = OrthogonalBank(name, is_reflected, a.start, sign, shift)
        true = candidate.over(balls).filters
        if all(_holds(f, true[role], balls) for role, f in bank.filters.items()):
            return candidate
    return None


def _holds(f: Filter, true: Filter, balls: Balls) -> bool:
    if f.support != true.support:
        return False
    gap = f.row().over(balls) - true.row()
    return balls.apart_from_zero(gap.block(balls)) is None and (
        not f.exact or f.exact == true.exact
    )
