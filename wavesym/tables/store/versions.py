"""The versions of the exact table. A table is written in the lowest version that holds it.

So a table that needs nothing of version 2 opens in every release, and one that does is refused by
a release that would pass over its keys and mistake its meaning.
"""

from __future__ import annotations

from typing import Any

from wavesym.errors import InputError

LATEST = 2

KEYS_OF_VERSION_2 = (
    "enclosure",
    "parameter",
    "left.robin",
    "right.robin",
    "left.moments",
    "right.moments",
)
"""The places of the keys that version 1 lacks."""


def _at(document: object, place: str) -> object:
    for key in place.split("."):
        document = document.get(key) if isinstance(document, dict) else None
    return document


def _later_keys(document: object) -> list[str]:
    return [place for place in KEYS_OF_VERSION_2 if _at(document, place) is not None]


def needed(document: dict[str, Any]) -> int:
    """The version in which a document is written."""
    lacks_dual = "left" in document and _at(document, "left.dual") is None
    is_plain_primal = lacks_dual and document.get("orthogonal_derivative") is None
    return 2 if is_plain_primal or _later_keys(document) else 1


def require_readable(document: object, version: int) -> None:
    """Refuse an unknown version, and a key that the stated version lacks.

    A null `dual` is no such key: version 1 has the form, and it can mean nothing else.
    """
    if not 1 <= version <= LATEST:
        advice = ", so it needs a newer wavesym" * (version > LATEST)
        raise InputError(
            f"the table is of version {version}; this reads versions 1 to {LATEST}{advice}"
        )
    if version == 1 and (keys := _later_keys(document)):
        raise InputError(f"{keys[0]}: this key needs version 2, but the table states version 1")
