"""A Python module that needs only the standard library."""

from __future__ import annotations

import keyword
from typing import Any

from wavesym.exact import RationalFunction, RationalFunctions
from wavesym.tables.exporters.rescaled import Listing
from wavesym.text.surds import Surd

_TAPS = "Taps are numbers if r = 1, and else r x r matrices. A matrix is a list of rows."
_DOUBLE_DIGITS, _LINE, _LONGEST_LITERAL = 17, 100, 4000


def _integer(n: int) -> str:
    """Python refuses a long decimal literal, but not a hexadecimal one."""
    return str(n) if n.bit_length() < 3 * _LONGEST_LITERAL else hex(n)


def _variable(name: str) -> str:
    """A parameter's name as one that Python allows, and that hides nothing which is needed."""
    return name + "_" * (keyword.iskeyword(name) or name == "Fraction")


def _number(x: Surd, listing: Listing) -> str:
    if isinstance(x.factor, RationalFunction):
        name = x.factor.domain.name
        return str(x.factor).replace("^", "**").replace(name, _variable(name))
    if listing.digits is None and (exact := x.rational) is not None:
        return f"Fraction({_integer(exact.numerator)}, {_integer(exact.denominator)})"
    text = x.decimal(listing.digits)
    return f'Decimal("{text}")' if (listing.digits or 0) > _DOUBLE_DIGITS else text


def _literal(value: Any, listing: Listing, indent: str = "") -> str:
    inner = indent + "    "
    if isinstance(value, Surd):
        return _number(value, listing)
    if isinstance(value, dict):
        if "taps" in value and listing.bank.multiplicity == 1:
            value = value | {"taps": [tap[0][0] for tap in value["taps"]]}
        lines = (f'{inner}"{key}": {_literal(x, listing, inner)},\n' for key, x in value.items())
        return f"{{\n{''.join(lines)}{indent}}}"
    if not isinstance(value, list):
        return ascii(value)
    items = [_literal(x, listing, inner) for x in value]
    if len(flat := f"[{', '.join(items)}]") + len(inner) + 8 <= _LINE:
        return flat
    return "[\n" + "".join(f"{inner}{item},\n" for item in items) + f"{indent}]"


def _function(listing: Listing, name: str) -> list[str]:
    """Formulas stand in a function of the parameter, which returns the table."""
    t = _variable(name)
    return [
        f'parameter = "{name}"\n\n\ndef table({t}):',
        f'    """The table at a value of {name}: a Fraction, an int, or text such as "3/5"."""',
        f"    {t} = Fraction({t})",
        f"    return {_literal(listing.content(), listing, '    ')}",
    ]


def render(listing: Listing) -> str:
    """The module's names are the keys of the JSON table."""
    if isinstance(domain := listing.subject.domain, RationalFunctions):
        body = _function(listing, domain.name)
    else:
        body = [f"{key} = {_literal(value, listing)}" for key, value in listing.content().items()]
    kinds = {"Decimal": "decimal", "Fraction": "fractions"}
    used = [kind for kind in kinds if any(f"{kind}(" in line for line in body[1:])]
    imports = [f"from {kinds[kind]} import {kind}" for kind in used]
    return "\n".join([*listing.comment("#", _TAPS), "", *imports, *[""] * bool(used), *body, ""])
