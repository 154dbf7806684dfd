"""A rational function as text and as LaTeX: in factors, each with whole coefficients."""

from __future__ import annotations

import re
from typing import Any

from wavesym.exact.domains.quotients import Quotient

GREEK = (
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|chi|omega"
)


def factored(x: Quotient) -> tuple[Any, list[tuple[Any, int]], list[tuple[Any, int]]]:
    """The constant factor, and the irreducible ones above and below the line with their powers."""
    (above, top), (below, bottom) = x.top.numer().factor(), x.bottom.numer().factor()
    constant = x.top[x.top.degree()] / x.top.numer()[x.top.degree()] * above
    top, bottom = (
        sorted(part, key=lambda pair: (pair[0].degree(), pair[0][0] != 0, pair[0].coeffs()[::-1]))
        for part in (top, bottom)
    )
    return constant * x.bottom.denom() / below, top, bottom


def _sides(x: Quotient, name: str, times: str, power: str) -> tuple[str, list[str], list[str]]:
    """The sign, and the factors above and below the line. A sum stands in brackets."""

    def raised(base: str, n: int) -> str:
        return base if n == 1 else base + power.format(n)

    def term(c: Any, n: int) -> str:
        parts = [str(abs(c))] * (abs(c) != 1 or n == 0) + [raised(name, n)] * (n > 0)
        return (" - " if c < 0 else " + ") + times.join(parts)

    def factor(p: Any, n: int) -> str:
        terms = [term(c, k) for k, c in enumerate(p.coeffs()) if c][::-1]
        return raised(f"({''.join(terms)[3:]})" if terms[1:] else name, n)

    constant, top, bottom = factored(x)
    above, below = (
        [str(c)] * (c != 1) + [factor(*pair) for pair in pairs]
        for c, pairs in ((abs(constant.p), top), (constant.q, bottom))
    )
    return "-" * (constant < 0), above or ["1"], below


def _bare(factors: list[str], between: str) -> str:
    """A product, or one sum without its brackets."""
    return (
        factors[0][1:-1] if len(factors) == 1 and factors[0][-1] == ")" else between.join(factors)
    )


def formula_text(x: Quotient, name: str) -> str:
    """The formula in + - * / ^ and brackets, as tables hold it."""
    sign, above, below = _sides(x, name, "*", "^{}")
    if not below:
        return sign + "*".join(above) if sign else _bare(above, "*")
    return f"{sign}{'*'.join(above)}/" + (f"({'*'.join(below)})" if below[1:] else below[0])


def name_latex(name: str) -> str:
    """A parameter in LaTeX's math mode: alpha is a Greek letter, and t1 has a subscript."""
    head, index = re.split(r"_?(?=[0-9]*$)", name, maxsplit=1)
    if len(head) > 1:
        upright = r"\mathrm{" + head.replace("_", r"\_") + "}"
        head = rf"{{\{head}}}" if re.fullmatch(GREEK, head) else upright
    return f"{head}_{{{index}}}" if index else head


def formula_latex(x: Quotient, name: str) -> str:
    """The formula in LaTeX's math mode."""
    sign, above, below = _sides(x, name_latex(name), "", "^{{{}}}")
    if not below:
        return sign + "".join(above) if sign else _bare(above, "")
    return rf"{sign}\frac{{{_bare(above, '')}}}{{{_bare(below, '')}}}"
