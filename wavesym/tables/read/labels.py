"""Which of the four filters a label means: Lo_R, rec_lo and synthesis are all the mask a.

What is left of a label such as db2_dec_lo, once those words are taken out, names its bank.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence

from wavesym.errors import InputError
from wavesym.tables.read.raw_filter import Draft, is_high_pass, is_low_pass
from wavesym.text.entries import note

_WORDS = {
    "dual_": "dual tilde widetilde overtilde d t an ana anal analysis dec decom decomp decompose "
    "decomposition fwd forward",
    "": "primal r syn synth synthesis rec recon reconstruct reconstruction inv inverse",
    "a": "a lo low lowpass lp mask scaling",
    "b": "b hi high highpass hp wavelet",
    "letter": "h g f",
    "filler": "0 1 filter filters pass taps coefficients coeffs coefs",
}
_MEANING = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_WORD = re.compile("|".join(sorted(_MEANING, key=len, reverse=True)))


def _spelled(text: str) -> list[str]:
    text = re.sub("[~\u0303\u02dc]", "tilde", unicodedata.normalize("NFD", text)).lower()
    words, text = _WORD.findall(text), re.sub(r"[\W_]", "", text)
    return words if "".join(words) == text and not re.fullmatch("db[01]+|haar", text) else []


def _words(label: str) -> list[str]:
    """The words of a label; none if it has one that says nothing about filters."""
    meanings = [_MEANING[word] for word in words] if (words := _spelled(label)) else []
    sides, letters = sum(m in ("dual_", "") for m in meanings), sum(w in "abfgh" for w in words)
    is_bare = set(words) <= {"d", "t", "r", *_WORDS["filler"].split()}
    return [] if max(sides, letters) > 1 or {"a", "b"} <= set(meanings) or is_bare else words


def parts(label: str) -> tuple[str, list[str]]:
    """The name of the bank in a label, and the words that say which of its filters it is."""
    if words := _words(label):
        return "", words
    pieces = re.split(r"(?<=[_. ])|(?<=[a-z0-9])(?=[A-Z])", label)
    known = [x for x in pieces if _spelled(x) and not x[0].isdigit()]
    words = _words("".join(known))
    return ("".join(x for x in pieces if x not in known).strip("_. ") if words else label), words


def is_filter_label(label: str) -> bool:
    return bool(_words(label))


def is_convolved(label: str) -> bool:
    """Whether a label is PyWavelets' or MATLAB's, whose analysis filters run backwards."""
    words = set(parts(label)[1])
    return bool(words & {"lo", "hi"} and words & {"dec", "rec", "d", "r"})


def is_ours(label: str) -> bool:
    """Whether a label has the a or b of this package. In lo_a, the a may stand for analysis."""
    words = set(parts(label)[1])
    return bool(words & {"a", "b"}) and not words & {"lo", "low", "lowpass", "lp"}


def picked(labels: Collection[str], pick: str) -> list[str]:
    """The labels of the banks or lists that are named, with commas between."""
    names = {label: {label.lower(), parts(label)[0].lower()} for label in labels}
    wanted = {name.strip().lower() for name in pick.split(",")}
    if unknown := wanted.difference(*names.values()):
        raise InputError(f"--pick {min(unknown)!r:.40} is none of {_banks(labels)}")
    return [label for label in labels if names[label] & wanted]


def _banks(labels: Collection[str]) -> str:
    return f"{', '.join(dict.fromkeys(parts(x)[0] or x for x in labels)):.1000}"


def _role(found: Draft, others: Collection[str]) -> str:
    """The role of a list, with a question mark if its label does not tell primal from dual."""
    words = parts(found.label)[1]
    meanings = {_MEANING[word] for word in words}
    is_high = "g" in words if found.r > 1 else is_high_pass(found.entries)
    band = min(meanings & {"a", "b"}, default="ab"[is_high])
    if "dual_" in meanings or (words in (["h", "0"], ["h", "1"]) and {"g0", "f0"} & {*others}):
        return f"dual_{band}"
    return band if "" in meanings or is_ours(found.label) else f"?{band}"


def _is_in_order(first: Draft, second: Draft) -> bool:
    """Whether custom agrees that two lists with no label are primal and dual, in this order."""
    excess, is_bare = len(second.entries) - len(first.entries), first.label.startswith("list ")
    is_mask = excess >= 0 and (first.r > 1 or is_low_pass(first.entries))
    is_usual = excess <= 0 if is_high_pass(first.entries) else is_mask
    return first.entries == second.entries or (is_bare and is_usual)


def by_role(drafts: Sequence[Draft]) -> dict[str, Draft]:
    """Labels that name their side choose first. Another list takes a role that it alone fits."""
    labels, roles = [x.label for x in drafts], dict[str, Draft]()
    spelled = {"".join(parts(label)[1]) for label in labels}
    claims = [(_role(x, spelled), x) for x in drafts]
    for role in ("a", "dual_a", "b", "dual_b"):
        if not (rivals := [x for claim, x in claims if claim == role]):
            spare = [x for c, x in claims if c == f"?{role[-1]}" and x not in roles.values()]
            rivals = [x for x in spare if parts(x.label)[1]] or spare
            if role in "ab" and len(rivals) == 2 and _is_in_order(*rivals):
                rivals.pop()
            other = roles.get(role[-1]) or dict(claims).get(f"dual_{role}")
            name, words = parts(rivals[0].label) if rivals else ("", [])
            if other and (words or role not in "ab") and not name.startswith("list "):
                rivals += [other] * (name not in ("", parts(other.label)[0]))  # As enc_lo, dec_lo.
        if rivals[1:]:
            raise InputError(
                f"{rivals[0].label} and {rivals[1].label} could both stand for {role}. Take one "
                f"bank of {_banks(labels)} with --pick NAME, or say what {', '.join(labels):.200} "
                "are, in turn, as in --labels dual_a,a"
            )
        roles |= zip([role], rivals, strict=False)
    for found in [x for x in drafts if x not in roles.values()]:
        note(f"{found.label} is left out: it is none of the filters a, b, dual_a and dual_b")
    if renamed := [f"{x.label} as {role}" for role, x in roles.items() if x.label != role]:
        note(f"read {', '.join(renamed)}")
    return roles
