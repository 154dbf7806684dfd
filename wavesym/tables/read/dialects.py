"""Pasted Python, MATLAB, Mathematica and LaTeX, rewritten in one spelling, line for line.

The result has no comments. `SOFT` stands for a line break that does not end a statement.
"""

from __future__ import annotations

import re
import unicodedata

from wavesym import limits
from wavesym.text.entries import plain

SOFT = "\v"
STRING = r""""(?:[^"\\\n]|\\.)*+"|(?<![\w\])}.'])'[^'\n]*+'"""
_COMMENT = re.compile(
    r"(?s:\"\"\".*?(?:\"\"\"|\Z)|'''.*?(?:'''|\Z)|\(\*.*?(?:\*\)|\Z)|/\*.*?(?:\*/|\Z))"
    r"|^[ \t]*%\{[ \t]*$(?s:.*?)(?:^[ \t]*%\}|\Z)"
    rf"|(?P<kept>{STRING}|\\[%#])|[#%].*|(?:^|(?<=[;,{{]))[ \t]*//.*"
    r"|^(?:>>>?|In ?\[\d+\]:=?|Out ?\[\d+\][:=])",
    re.MULTILINE,
)
_ARGUMENT = r"\s*(?:\{([^{}]*+)\}|([0-9A-Za-z]))"
_MATRIX = re.compile(
    r"(?:\\left\s*[\[(]\s*)?\\begin\s*\{(?:([bpB]?matrix|smallmatrix)\}|array\}\s*\{[^{}]*+\})"
    r"((?:(?!\\begin).)*?)\\end\s*\{\w+\}(?:\s*\\right\s*[\])])?",
    re.DOTALL,
)
_DISPLAYED = re.compile(
    r"^(\w+) *=(?: *\d+ ?[*x] ?\d+)? *+\n"
    r"((?: *+(?:Columns? \d[\w ]*+:?|(?:[-+]?[0-9][0-9./eE+-]*+ *+)++)?(?:\n|\Z))++)",
    re.MULTILINE,
)
_TABULAR = re.compile(
    r"\\begin\{tabular\}\s*\{(?:[^{}]|\{[^{}]*+\})*+\}((?:(?!\\begin\{t).)*?)\\end\{tabular\}", re.S
)
_ROW_END = r"\\\\(?:\[[-0-9.]+ ?[a-z]{2}\])?"
_LAYOUT = (
    r"\\(?:label|tag|noalign|hspace|vspace|phantom|mathring)\*?\{[^{}]*+\}"
    r"|\\(?:left|right|[bB]igg?[lr]?)(?![a-zA-Z])\.?|\\[,;:! ]|&"
    r"|\\(?:q?quad|nonumber|notag|displaystyle|textstyle|allowbreak)(?![a-zA-Z])"
)


def _breaks(text: str) -> str:
    return SOFT * (text.count("\n") + text.count(SOFT))


def _matrix(match: re.Match[str]) -> str:
    body = re.sub(r"\\noalign\{[^{}]*\}", "", match[2])
    rows = [row.strip() for row in re.split(_ROW_END, re.sub(r"\s+", " ", body)) if row.strip()]
    return f"[{', '.join('[' + row.replace('&', ',') + ']' for row in rows)}{_breaks(match[0])}]"


def _displayed(match: re.Match[str]) -> str:
    """A variable as MATLAB and Octave show it: a row in several groups of columns, or rows."""
    if not match[2].strip():
        return match[0]
    row, groups = re.subn("Column.*", "", match[2])
    body = row if groups else re.sub(r"(?<=\S) *\n", ";\n", row)
    return f"{match[1]} = [\n{body}];"


def _from_latex(text: str) -> str:
    if (start := text.find(r"\begin{document}")) > 0:
        text = _breaks(text[:start]) + text[start:]
    text = _MATRIX.sub(_matrix, text)
    text = re.sub(_ROW_END, " ", text)
    text = re.sub(r"\\(?:begin|end)\s*\{[^{}]*\}|\\[][()]|\$", ";", text)
    text = re.sub(rf"\\(?:wide)?tilde{_ARGUMENT}", r"tilde_\1\2", text)
    text = re.sub(r"\\(?:text|mbox|mathrm)\{\s*(and|with|on)\s*\}", r" \1 ", text)
    text = re.sub(_LAYOUT, " ", text)
    text = re.sub(r"\\(?:cdot|times)(?![a-zA-Z])", "*", text)
    text = re.sub(r"\\\{|\\lbrace", "[", re.sub(r"\\\}|\\rbrace", "]", text))
    for _ in range(limits.NESTING):  # From the innermost braces outwards.
        text = re.sub(rf"\\sqrt{_ARGUMENT}", r" sqrt(\1\2)", text)
        text = re.sub(rf"\\[tdc]?frac{_ARGUMENT}{_ARGUMENT}", r"((\1\2)/(\3\4))", text)
        text = re.sub(r"(?<=[\^\s,\[(+-])(?<!frac\s)(?<!\}\s)\{([^{}]*+)\}(?!\s*\{)", r"(\1)", text)
    return text.replace("{", "(").replace("}", ")")


def normalised(text: str) -> str:
    """The text without comments, typeset signs and LaTeX."""
    text = re.sub("\r\n?", "\n", plain(text)).replace(SOFT, " ")
    text = _COMMENT.sub(lambda match: match["kept"] or _breaks(match[0]), text)
    text = _DISPLAYED.sub(_displayed, text)
    text = re.sub("([A-Za-z])\u0303", r"tilde_\1", unicodedata.normalize("NFD", text))
    text = re.sub(r"(?<!\w)~ ?([abgh])\b|\b([abgh])~", r"tilde_\1\2", text)
    text = re.sub(r"OverTilde\[(\w+)\]", r"tilde_\1", text)
    text = re.sub(r"_\s*\{\s*(\[[^][{}]*\])\s*\}|_(\[[^][{}]*\])", r" on \1\2", text)
    text = re.sub(r"(?<=\}) ?(?=\[-?[0-9]+, ?-?[0-9]+\])", " on ", text)  # A subscript from a PDF.
    if re.search(r"\\[{a-zA-Z]", re.sub(STRING, "", text)):
        text = _from_latex(text)
    text = re.sub(r"(?:\.\.\.(?: +[A-Za-z].*)?|(?<!\\)\\)[ \t]*\n", f" {SOFT}", text)
    text = re.sub(r"(?<=[0-9.])`[0-9.]*", "", text)  # Mathematica's marks of precision.
    text = re.sub(r"(?<=[0-9.])\*\^", "e", text)
    return re.sub(r"(?<![0-9])\.(?=[*/^'])", "", text)  # MATLAB's operators on each entry.


def tabulated(text: str) -> str | None:
    """The cells of a text's LaTeX or Markdown tables, without the prose; None if it has none."""
    if re.search(r"(?m)^ *\|[ :]*--[-|: ]*$", text):
        return re.sub(r"(?m)^(?! *\|).*|\\(?=\*)", "", text)
    if not (tables := _TABULAR.findall(re.sub(r"(?<!\\)%.*", "", text[:100_000]))):
        return None
    body = re.sub(r"\\(?:hline|(?:top|mid|bottom)rule)|\$", "", r"\\".join(tables))
    rows = (row.replace(r"\pm", "\u00b1").split("&") for row in re.split(_ROW_END, body))
    return "\n".join("\t".join(" ".join(normalised(x).split()) for x in row) for row in rows)
