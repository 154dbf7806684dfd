"""Reading the content of a JSON table. Every complaint names its place, as in left.dual.B[0][1]."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from fractions import Fraction

from wavesym import limits
from wavesym.errors import InputError, MathError
from wavesym.exact import (
    RATIONALS,
    Balls,
    Domain,
    Field,
    Matrix,
    RationalFunctions,
    Scalar,
    from_coordinates,
    scalar,
)
from wavesym.exact.domains.decimals import enclosed_number, table_balls
from wavesym.filters import FILTER_NAMES, Bank, Filter
from wavesym.filters.enclosed import table_domain
from wavesym.filters.parameter import limited_value
from wavesym.interval import Basis, End, Side, SquaredNorms
from wavesym.interval.conditions import vanishing_derivatives
from wavesym.interval.robin import S
from wavesym.refinable import Refinable
from wavesym.tables.store import enclosure, versions
from wavesym.tables.store.document import BANK_FORMAT, BASIS_FORMAT, LISTING_FORMAT
from wavesym.text import expression

_TERM = re.compile(r"([+-]?)(?:([0-9]+(?:/[0-9]+)?)(?:\*(?=t)|(?!t)))?(theta(?:\^([0-9]{1,2}))?)?")
_PLAIN = re.compile(r"-?[0-9]+(/[0-9]+)?")
_DECIMAL = re.compile(r"-?[0-9]+\.[0-9]+(e-?[0-9]+)?")
_KINDS = {dict: "an object", list: "a list", str: "text", int: "a whole number"}


@dataclass(frozen=True)
class Node:
    """A value of the document, with its place and the domain of its numbers."""

    value: object
    place: str = ""
    domain: Domain = RATIONALS

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this place before the message of an error that arises inside."""
        try:
            yield
        except InputError as error:
            raise type(error)(f"{self.place or 'the table'}: {error}") from None

    def wrong(self, message: str) -> InputError:
        return InputError(f"{self.place or 'the table'}: {message}")

    def _expected(self, kind: type) -> InputError:
        shown = str(self.value) if isinstance(self.value, Decimal) else repr(self.value)
        found = "null" if self.value is None else shown[:40]
        return self.wrong(f"expected {_KINDS[kind]}, not {found}")

    def keys(self) -> list[str]:
        if not isinstance(self.value, dict):
            raise self._expected(dict)
        return list(self.value)

    def get(self, key: str) -> Node | None:
        """The value of a key; None if it is absent or null."""
        child = self[key] if key in self.keys() else None
        return None if child is None or child.value is None else child

    def __getitem__(self, key: str) -> Node:
        if not isinstance(self.value, dict):
            raise self._expected(dict)
        if key not in self.value:
            raise self.wrong(f"the key {key!r} is missing")
        return Node(self.value[key], f"{self.place}.{key}".lstrip("."), self.domain)

    def items(self, limit: int = limits.BOUNDARY_WIDTH) -> list[Node]:
        if not isinstance(self.value, list):
            raise self._expected(list)
        limits.at_most(len(self.value), limit, f"the length of {self.place}")
        return [Node(x, f"{self.place}[{i}]", self.domain) for i, x in enumerate(self.value)]

    def integer(self) -> int:
        """A whole number, also as other programs write one: 2.0 or "2"."""
        if type(self.value) is int:
            return self.value
        if not (match := re.fullmatch(r"(-?[0-9]{1,9})(?:\.0+)?", str(self.value))):
            raise self._expected(int)
        return int(match[1])

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self._expected(str)
        if re.search("[\ud800-\udfff]", self.value):
            raise self.wrong("the text holds half of a surrogate pair, which is no character")
        return self.value

    def number(self) -> Scalar:
        """An integer, "p/q", a sum of terms such as "-3/8*theta^2", roots, or a formula."""
        with self.blamed():
            if isinstance(self.domain, Balls):
                return enclosed_number(self.value, self.domain)
            if not isinstance(self.value, str):
                return scalar(self.value)
            if isinstance(self.domain, RationalFunctions) and not _PLAIN.fullmatch(self.value):
                return expression.formula(self.value, self.domain)
            if "sqrt" in self.value and "." not in self.value:
                return expression.number(self.value)
            if _DECIMAL.fullmatch(self.value):
                advice = 'a table of decimals needs version 2 and "enclosure": {"radius": "1e-N"}'
                raise InputError(f"{self.value:.20} is not an exact number such as 1/4: {advice}")
            if "theta" not in self.value:
                return scalar(self.value.strip().replace("\u2212", "-"))
            if self.domain.field.degree == 1:
                raise InputError("theta is used, but the table names no field")
            coordinates = [Fraction(0)] * self.domain.field.degree
            for term in re.split(r"(?<=.)(?=[+-])", re.sub(r" ?([+-]) ?", r"\1", self.value)):
                match = _TERM.fullmatch(term)
                power = match and (int(match[4]) if match[4] else bool(match[3]))
                if (
                    not match
                    or power is None
                    or not any(match.group(2, 3))
                    or power >= len(coordinates)
                ):
                    raise InputError(
                        f"{term!r:.40} is no term of a polynomial in theta of the field"
                    )
                coordinates[power] += _rational(match[1] + (match[2] or "1"))
            return from_coordinates(self.domain.field, coordinates)

    def matrix(self, width: int = 0) -> Matrix:
        """`width` is that of a matrix with no rows."""
        rows = [[x.number() for x in row.items()] for row in self.items()]
        for i, row in enumerate(rows):
            if len(row) != len(rows[0]):
                raise self.wrong(f"row {i} has {len(row)} entries, but row 0 has {len(rows[0])}")
        M = Matrix(rows, width)
        return M.over(self.domain) if isinstance(self.domain, Balls) else M


def _rational(value: object) -> Fraction:
    if not isinstance(number := scalar(value), Fraction):
        raise InputError("expected a rational number")
    return number


def _field(node: Node) -> Field:
    coefficients = node["minimal_polynomial"].items(limits.FIELD_DEGREE + 1)
    interval = node["isolating_interval"].items()
    if len(interval) != 2:
        raise node["isolating_interval"].wrong("expected two end points")
    polynomial, ends = ([_rational(x.number()) for x in part] for part in (coefficients, interval))
    with node.blamed():
        for c in (*polynomial, *ends):
            digits = max(abs(c.numerator), c.denominator).bit_length() * 3 // 10
            limits.at_most(digits, 2 * limits.ENTRY_DIGITS, "the number of digits of an entry")
        return Field.isolated(polynomial, ends[0], ends[1])


def _parameter(root: Node) -> RationalFunctions:
    if root.get("field"):
        raise root["field"].wrong(
            "a table with a parameter has rational coefficients, and no field"
        )
    name, near = root["parameter"].text(), None
    if found := root.get("near"):
        value = found.number()
        with found.blamed():
            near = limited_value(value)
    with root["parameter"].blamed():
        return RationalFunctions(name, near)


def _filter(node: Node) -> Filter:
    taps = [tap.matrix() for tap in node["taps"].items(4 * limits.FILTER_LENGTH)]
    start = node["start"].integer()
    with node.blamed():
        return Filter(taps, start)


def _bank(root: Node, name_key: str) -> Bank:
    node = root["bank"]
    if unknown := set(node.keys()) - set(FILTER_NAMES):
        raise node.wrong(f"{min(unknown)!r:.40} is none of the filters {', '.join(FILTER_NAMES)}")
    a = _filter(node["a"])
    b, dual_a, dual_b = (_filter(f) if (f := node.get(name)) else None for name in FILTER_NAMES[1:])
    m = found.integer() if (found := root.get("orthogonal_derivative")) else None
    name = found.text() if (found := root.get(name_key)) else ""
    with node.blamed():
        bank = Bank(a, b, dual_a, dual_b, m, name)
    return enclosure.defined(bank, _source(root)) if isinstance(root.domain, Balls) else bank


def _source(root: Node) -> Bank | None:
    if (node := replace(root, domain=RATIONALS)["enclosure"].get("source")) is None:
        return None
    return _bank(replace(node, domain=_field(f)) if (f := node.get("field")) else node, "name")


def _balls(root: Node) -> Balls:
    """The working precision depends on the filters' length, so they are read once for that."""
    if root.get("field") or root.get("parameter"):
        raise root["enclosure"].wrong("an enclosed table has neither a field nor a parameter")
    with (node := root["enclosure"]["radius"]).blamed():
        digits = enclosure.stated_digits(node.value)
    rough = replace(root, domain=table_balls(64 + 4 * digits, digits))["bank"]
    filters = [_filter(f) for name in FILTER_NAMES if (f := rough.get(name))]
    return table_domain(filters or [_filter(rough["a"])], digits)


def _side(node: Node, phi: Refinable, b: Filter, padding: int, *, dual: bool) -> Side:
    n_phi, n_psi = node["n_phi"].integer(), node["n_psi"].integer()
    A_L, A, B = (node[key].matrix() for key in ("A_L", "A", "B"))
    B_L, r = node["B_L"].matrix(A_L.height), phi.multiplicity
    A_c = None if dual and node["A_c"].value is None else node["A_c"].matrix()
    with node.blamed():
        side = Side(phi, n_phi, A_c, A_L, A, b, n_psi, B_L, B)
    if A_c is None:
        return side
    most = r * (n_phi - 1 + phi.mask.end + padding)
    try:
        least = r * (n_phi - side.first_shift)
    except MathError:  # The mask is broken, and the certificate will say so.
        return side
    if A_c.height and not least <= A_c.width <= most:
        raise node["A_c"].wrong(f"it has {A_c.width} columns, but phi^c has {least} entries")
    return replace(side, A_c=A_c.placed(0, least))


def _end(node: Node, bank: Bank, padding: int) -> End:
    """A_c may have a column for each of the zero taps that pad a mask, as in a family's member."""
    orders = [order.integer() for order in node["vanishing_derivatives"].items()]
    with node["vanishing_derivatives"].blamed():
        vanishing = vanishing_derivatives(orders)
    if bank.b is None:
        raise InputError("bank: the key 'b' is missing")
    primal, dual = _side(node["primal"], Refinable(bank.a), bank.b, padding, dual=False), None
    if found := node.get("dual"):
        if bank.dual_a is None or bank.dual_b is None:
            raise found.wrong("there is a dual side, but the bank lacks dual_a or dual_b")
        try:
            dual_phi = Refinable.dual_of(bank)
        except MathError:  # The masks are broken, and the certificate will say so.
            dual_phi = Refinable(bank.dual_a)
        dual = _side(found, dual_phi, bank.dual_b, padding, dual=True)
    route = found.text() if (found := node.get("route")) else ""
    moments = _degrees(found) if (found := node.get("moments")) else None
    robin = _alpha(found) if (found := node.get("robin")) else None
    return End(vanishing, primal, dual, route, moments, robin)


def _alpha(node: Node) -> Fraction:
    if node.domain != S.domain:
        raise node.wrong('a table with a Robin end has the parameter "s", and no key near')
    alpha = node.number()
    with node.blamed():
        return limited_value(alpha)


def _degrees(node: Node) -> tuple[int, ...]:
    degrees = set()
    for item in node.items():
        degree = item.integer()
        with item.blamed():
            degrees.add(limits.whole(degree, "a moment's degree", most=2 * limits.FILTER_LENGTH))
    return tuple(sorted(degrees))


def from_document(document: object) -> Bank | Basis:
    """The bank or the basis of a table. Its shapes are checked here, and its mathematics is not."""
    root = Node(document)
    kind, version = root["format"].text(), root["version"].integer()
    if kind == LISTING_FORMAT:
        raise InputError("this is a rounded or rescaled export: only an exact table reads back")
    if kind not in (BANK_FORMAT, BASIS_FORMAT):
        raise root["format"].wrong(f"{kind!r:.40} is neither {BANK_FORMAT} nor {BASIS_FORMAT}")
    versions.require_readable(document, version)
    if root.get("enclosure"):
        root = replace(root, domain=_balls(root))
    if found := root.get("field"):
        root = replace(root, domain=_field(found))
    if root.get("parameter"):
        root = replace(root, domain=_parameter(root))
    if kind == BANK_FORMAT:
        return _bank(root, "name")
    bank = _bank(root, "bank_name")
    padding = max(
        len(root["bank"][k]["taps"].items()) - len(f.taps) for k, f in bank.filters.items()
    )
    ends = _end(root["left"], bank, padding), _end(root["right"], bank.reflected(), padding)
    length = found.integer() if (found := root.get("length")) else 1
    coarsest = found.integer() if (found := root.get("coarsest")) else None
    recombination = found.matrix() if (found := root.get("recombination")) else None
    norms = None
    if found := root.get("squared_norms"):
        lists = (found[key.name].items() for key in fields(SquaredNorms))
        norms = SquaredNorms(*(tuple(x.number() for x in part) for part in lists))
    name = found.text() if (found := root.get("name")) else ""
    return Basis(bank, *ends, length, coarsest, recombination, norms, name)
