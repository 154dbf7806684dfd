"""A LaTeX document whose equations are those of the paper's Example 2. It needs only amsmath.

An entry that is too long for its place is written as c_n, and spelled out after its equation.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from wavesym.exact import notation
from wavesym.interval import Basis
from wavesym.tables.exporters.rescaled import Listing, Rows
from wavesym.tables.store.convention import NORMALISATIONS
from wavesym.tables.store.document import Document
from wavesym.text.surds import Surd

_LINE, _COLUMNS, _ROWS = 84, 10, 24
"""The width of a line in digits, and the largest matrix that is set whole."""

_FORMULA = re.compile(r"\\frac" + r"\{((?:[^{}]|\{[^{}]*\})*)\}" * 2)
_TYPESET = {
    "<": "<",
    ">": ">",
    "robin:ALPHA": r"\text{robin:}\alpha",
    "u'(0) = ALPHA u(0)": r"u'(0) = \alpha u(0)",
    "s = ALPHA 2^-j": r"s = \alpha 2^{-j}",
    "phi^L(2x)": r"\phi^{L}(2\cdot)",
    "s/2": "s/2",
}
_NAMES = {"a": "a", "b": "b", "dual_a": r"\tilde{a}", "dual_b": r"\tilde{b}"}
_PREAMBLE = r"""% Exported by wavesym.
\documentclass{article}
\usepackage{amsmath}
\allowdisplaybreaks
\addtolength{\textwidth}{130pt}
\addtolength{\oddsidemargin}{-65pt}
\begin{document}"""


def _width(formula: str) -> int:
    """About how many digits wide an entry is."""
    stacked = re.sub(r"\\tfrac\{(\d+)\}\{(\d+)\}", lambda m: max(m[1], m[2], key=len), formula)
    stacked = _FORMULA.sub(lambda m: max(m[1], m[2], key=len), stacked)
    return len(re.sub(r"\\[a-z]+", "xx", re.sub("[{}^_]", "", stacked)))


def _breakable(formula: str) -> str:
    """A long number as lines of text that may break anywhere."""
    flat = re.sub(r"\\tfrac\{(\d+)\}\{(\d+)\}", r"(\1/\\allowbreak \2)", formula)
    flat = _FORMULA.sub(r"[\1]/\\allowbreak [\2]", flat)
    flat = re.sub(r"\\sqrt\{((?:[^{}]|\{[^{}]*\}){20,})\}$", r"\\,(\1)^{1/2}", flat)
    return re.sub(r"(\d{20})(?=\d)", "\\1\\\\allowbreak\n", flat)


@dataclass
class _Page:
    digits: int | None
    constants: list[str] = field(default_factory=list)
    shown: int = 0

    def entry(self, x: Surd, room: int) -> str:
        if not self.digits:
            formula = x.latex()
        else:
            formula = re.sub(r"e\+?(-?)0*(\d+)$", r" \\cdot 10^{\1\2}", x.decimal(self.digits))
        if _width(formula) <= room:
            return formula
        if formula not in self.constants:
            self.constants.append(formula)
        return f"c_{{{self.constants.index(formula) + 1}}}"

    def matrix(self, rows: Rows) -> tuple[str, int]:
        """A matrix and its width."""
        cells = [[self.entry(x, max(4, (_LINE - 16) // len(row) - 2)) for x in row] for row in rows]
        width = 3 + sum(2 + max(map(_width, column)) for column in zip(*cells, strict=True))
        body = " \\\\[0.3em]\n  ".join(" & ".join(row) for row in cells)
        if len(rows[0]) > _COLUMNS:  # A bmatrix has no more columns.
            array = rf"\begin{{array}}{{{'c' * len(rows[0])}}} {body} \end{{array}}"
            return rf"\left[{array}\right]", width
        return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}", width

    def display(self, equations: Sequence[str]) -> Iterator[str]:
        """Aligned equations, and then the long entries that they are the first to use."""
        if equations:
            yield from (r"\begin{align*}", " \\\\\n".join(equations), r"\end{align*}")
        yield from self.spelled_out()

    def spelled_out(self) -> Iterator[str]:
        for n, formula in enumerate(self.constants[self.shown :], self.shown + 1):
            yield rf"{{\raggedright\noindent $c_{{{n}}} = {_breakable(formula)}$\par}}"
        self.shown = len(self.constants)

    def named(self, name: str, rows: Rows) -> Iterator[str]:
        """A matrix on its own: whole, or entry by entry if no page would hold it."""
        if len(rows) <= _ROWS and len(rows[0]) <= _COLUMNS + 4:
            yield from self.display([f"{name} &= {self.matrix(rows)[0]}"])
            return
        yield rf"{{\raggedright The entries of ${name}$ that are not $0$:"
        for i, row in enumerate(rows, 1):
            used = [(j, x) for j, x in enumerate(row, 1) if x.factor != 0]
            yield from (f"${name}({i},{j}) = {self.entry(x, 30)}$," for j, x in used)
        yield from (r"\par}", *self.spelled_out())


def _folded(terms: Sequence[tuple[str, int]], between: str) -> list[str]:
    lines: list[list[str]] = []
    room = 0
    for term, width in terms:
        if width > room:
            lines, room = [*lines, []], _LINE
        lines[-1].append(term)
        room -= width + 2
    return [between.join(line) for line in lines]


def _filter(name: str, f: Document, page: _Page) -> str:
    if len(f["taps"][0]) == 1:
        taps = [(x, _width(x)) for x in (page.entry(tap[0][0], _LINE - 16) for tap in f["taps"])]
    else:
        taps = [page.matrix(tap) for tap in f["taps"]]
    body = ", \\right. \\\\\n&\\quad \\left. ".join(_folded(taps, ", "))
    support = f"[{f['start']},{f['start'] + len(taps) - 1}]"
    return rf"{_NAMES[name]} &= \left\{{{body}\right\}}_{{{support}}}"


def _equations(side: Document, r: int, c: str, accents: str, page: _Page) -> list[str]:
    """`accents` has a {} for the letter that they stand over."""
    phi, found = accents.format(r"\phi"), []
    for letter, key in ((r"\phi", "A"), (r"\psi", "B")):
        blocks = [(side[f"{key}_L"], rf"{phi}^{{L}}(2\cdot)")]
        for k, j in enumerate(range(0, max(map(len, side[key]), default=0), r), side["n_phi"]):
            shift = f"{-k:+}" if k else ""
            blocks.append(([row[j : j + r] for row in side[key]], rf"{phi}(2\cdot{shift})"))
        terms = []
        for rows, function in blocks:
            if any(x.factor != 0 for row in rows for x in row):
                matrix, width = page.matrix(rows)
                terms.append((f"{c}{matrix} {function}", width + 11))
        if terms:
            body = " \\\\\n&\\quad + ".join(_folded(terms, "\n  + "))
            found.append(f"{accents.format(letter)}^{{L}} &= {body}")
    return found


def _ends(basis: Basis, content: Document, c: str, page: _Page) -> Iterator[str]:
    dual = f", and the dual equations hold from level {basis.dual_J_0} on" * basis.has_dual
    yield (
        rf"The interval is $[0, {basis.length}]$, the coarsest level is {basis.coarsest}{dual}. "
        r"Boundary functions are $\phi^{L} = A_c \phi^{c}$, where $\phi^{c}$ lists "
        r"$\phi(\cdot-k)\chi_{[0,\infty)}$ for $k = n_{\phi} - 1$ downwards. The right end is the "
        r"left end of $\mathring{\phi} = \phi(-\cdot)$, whose mask is $a(-k)$: "
        rf"$\phi^{{R}} = \mathring{{\phi}}^{{L}}({basis.length}-\cdot)$."
    )
    for (label, end), ring in zip(basis.ends.items(), ("@", r"\mathring{{@}}"), strict=True):
        yield rf"\subsection*{{{label.capitalize()} end ({notation.latex_text(end.condition)})}}"
        for name in end.sides:
            side = content[label][name]
            accents = (rf"\tilde{{{{{ring}}}}}" if name == "dual" else ring).replace("@", "{}")
            phi, psi = accents.format(r"\phi"), accents.format(r"\psi")
            yield f"With $n_{{{phi}}} = {side['n_phi']}$ and $n_{{{psi}}} = {side['n_psi']}$:"
            yield from page.display(_equations(side, content["r"], c, accents, page))
            if side.get("A_c"):
                yield from page.named(accents.format("A") + "_c", side["A_c"])
    if "recombination" in content:
        yield r"\subsection*{Coarsest level}"
        yield (
            r"The basis begins with $R\,\Phi$, where the column $\Phi$ lists the scaling "
            f"functions of level {basis.coarsest} from left to right."
        )
        yield from page.named("R", content["recombination"])


def render(listing: Listing) -> str:
    subject, content, page = listing.subject, listing.content(), _Page(listing.digits)
    kind = "Wavelet basis" if isinstance(subject, Basis) else "Filter bank"
    total = Surd(Fraction(1), Fraction(listing.square)).latex()
    c = {"1": "", "2": "2"}.get(NORMALISATIONS[listing.normalisation][2], r"\sqrt{2}")
    lines = [
        _PREAMBLE,
        rf"\section*{{{kind} {notation.latex_text(listing.name)}}}",
        rf"Here $\phi = {c}\sum_k a(k)\,\phi(2\cdot-k)$ and",
        rf"$\psi = {c}\sum_k b(k)\,\phi(2\cdot-k)$,",
        f"so a scalar mask sums to ${total}$. A tilde marks a dual.",
        r"A dot stands for the variable: $\phi(2\cdot-k)$ is $x \mapsto \phi(2x - k)$.",
        *["Every function has norm $1$ in $L_2$."] * listing.orthonormal,
    ]
    for sentence in map(notation.latex_text, listing.promises() + listing.formulas()):
        for words, formula in _TYPESET.items():
            sentence = sentence.replace(notation.latex_text(words), f"${formula}$")
        lines.append(sentence)
    if (m := content.get("orthogonal_derivative")) is not None:
        lines.append(f"The derivatives of order {m} are orthogonal across levels.")
    if not listing.digits and (theta := notation.field_latex(subject.domain)):
        lines.append(rf"The number $\theta$ is given by ${_breakable(theta)}$.")
    lines += page.display([_filter(name, f, page) for name, f in content["bank"].items()])
    if isinstance(subject, Basis):
        lines += _ends(subject, content, c, page)
    return "\n".join([*lines, r"\end{document}", ""])
