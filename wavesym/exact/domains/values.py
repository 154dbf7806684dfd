"""Moving a whole value, such as a bank or a basis, from one domain to another."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, TypeVar

from wavesym.exact.domains.balls import radius
from wavesym.exact.domains.base import Domain, Element, Overdomain
from wavesym.exact.laurent import Laurent
from wavesym.exact.matrix import Matrix
from wavesym.exact.number import common_domain

T = TypeVar("T")


def _fields(value: Any) -> dict[str, Any]:
    if not dataclasses.is_dataclass(value) or isinstance(value, Domain | type):
        return {}
    return {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.init}


def mapped(value: T, change: Callable[[Any], Any]) -> T:
    """The value with `change` applied to each number, matrix and filter in it.

    They are looked for in tuples, lists, dictionaries and dataclasses. A `Fraction` that stands
    alone is left as it is.
    """
    found: Any = value
    if isinstance(value, Element | Matrix | Laurent):
        found = change(value)
    elif type(value) in (tuple, list):
        found = type(found)(mapped(x, change) for x in found)
    elif isinstance(value, dict):
        found = {key: mapped(x, change) for key, x in value.items()}
    elif fields := _fields(value):
        found = dataclasses.replace(found, **mapped(fields, change))
    return found  # type: ignore[no-any-return]


def leaves(value: Any) -> Iterator[Any]:
    """The matrices in a value, and all else that has no parts, in a fixed order."""
    if type(value) in (tuple, list):
        for x in value:
            yield from leaves(x)
    elif fields := value if isinstance(value, dict) else _fields(value):
        yield from leaves([*fields.values()])
    else:
        yield value


def over(value: T, domain: Overdomain) -> T:
    """A number, matrix, filter, bank or basis, written in another domain.

    A filter that has a `Definition` is made anew from it. Any other ball keeps its radius.

    >>> from wavesym.exact import Balls
    >>> over(Matrix([["1/3", "1/4"]]), Balls(64, digits=5))
    Matrix([['0.33333', '1/4']])
    """

    def change(x: Element | Matrix | Laurent) -> object:
        return domain.number(domain.cell(x)) if isinstance(x, Element) else x.over(domain)

    return mapped(value, change)


def domain_of(value: object) -> Domain:
    """The domain that holds every number in a value."""
    return common_domain([x for x in leaves(value) if isinstance(x, Element | Matrix)])


def numbers_in(value: object) -> Iterator[Element]:
    """The numbers in a value that are not rational."""
    for leaf in leaves(value):
        for x in leaf.entries() if isinstance(leaf, Matrix) else [leaf]:
            if isinstance(x, Element):
                yield x


def widest(value: object) -> Fraction:
    """The largest radius of a ball in a value; 0 if it is exact."""
    return max(map(radius, numbers_in(value)), default=Fraction(0))
