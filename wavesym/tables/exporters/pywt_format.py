"""A Python file that defines one `pywt.Wavelet`: the interior filters only."""

from __future__ import annotations

import textwrap
from fractions import Fraction

from wavesym.errors import MathError
from wavesym.tables.exporters.rescaled import Listing
from wavesym.text.surds import Surd

_HEADING = """\
# Exported by wavesym, for PyWavelets.
# This holds the interior filters only: PyWavelets has no place for boundary filters.
# Both masks lie on one window of indices, k = {first}, ..., {last}, and sum to sqrt(2):
# rec_lo = sqrt(2) a, and dec_lo = sqrt(2) dual_a reversed. The high-pass filters have PyWavelets'
# own sign and shift: rec_hi[n] = (-1)^n dec_lo[n] and dec_hi[n] = -(-1)^n rec_lo[n].
{basis}
import pywt
"""


def render(listing: Listing) -> str:
    """The wavelet is called `wavelet`."""
    a, dual = listing.bank.a, listing.bank.dual_a
    if a.multiplicity > 1:
        raise MathError(
            f"PyWavelets has scalar filters only, and this is a multiwavelet (r = {a.multiplicity})"
        )
    if dual is None:
        raise MathError("PyWavelets needs a finitely supported dual, and this bank has none")
    first, last = min(a.start, dual.start), max(a.end, dual.end)
    window = range(first, last + 1 + (last - first + 1) % 2)
    rec_lo, dec_lo = [a[k][0, 0] for k in window], [dual[k][0, 0] for k in reversed(window)]
    filters = {
        "dec_lo": dec_lo,
        "dec_hi": [x if n % 2 else -x for n, x in enumerate(rec_lo)],
        "rec_lo": rec_lo,
        "rec_hi": [-x if n % 2 else x for n, x in enumerate(dec_lo)],
    }
    basis = "".join(f"# {line}\n" for line in textwrap.wrap(" ".join(listing.promises()), 96))
    lines = [_HEADING.format(first=first, last=window[-1], basis=basis)]
    for label, taps in filters.items():
        numbers = (f"    {Surd(x, Fraction(2)).decimal(listing.digits)}," for x in taps)
        lines += [f"{label} = [", *numbers, "]"]
    name = ascii(listing.name.encode(errors="replace").decode() or "wavesym")
    lines += [
        "",
        f"wavelet = pywt.Wavelet({name}, filter_bank=[{', '.join(filters)}])",
        "wavelet.biorthogonal = True",
        f"wavelet.orthogonal = {a == dual}",
    ]
    return "\n".join([*lines, ""])
