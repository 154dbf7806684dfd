"""Program text and LaTeX, rewritten in one spelling, line for line.

The result has no comments. `SOFT` stands for a line break that does not end a statement.
"""

from __future__ import annotations

import re
import unicodedata

from wavesym import limits
from wavesym.errors import InputError
from wavesym.tables.read.labels import is_convolved, is_filter_label
from wavesym.text.entries import plain

LENGTH, SOFT = 100_000, "\v"
STRING = r""""(?:[^"\\\n]|\\.)*+"|(?<![\w\])}.'])'[^'\n]*+'"""
_COMMENT = (
    r"(?m)(?s:\"\"\".*?(?:\"\"\"|\Z)|'''.*?(?:'''|\Z)|/\*.*?(?:\*/|\Z))"
    rf"|(?P<kept>{STRING}|\\[%#])|#.*|(?<![0-9])//(?! *Reverse).*|//(?=[ A-Za-z])(?! *Reverse).*"
    r"|^(?:>>>?|In ?\[\d+\]:=?|Out ?\[\d+\][:=]| *\[1\](?= +[-0-9]))"
)
# In a program with functions in braces, or in Python's, these marks are operators instead.
_MORE_COMMENT = (
    r"|(?s:\(\*(?![,)]).*?(?:\*\)|\Z))|^[ \t]*+%\{[ \t]*$(?s:.*?)(?:^[ \t]*+%\}|\Z)"
    r"|%.*|(?<![\w\\])!.*"
)
_FUNCTION = r"(?m)^[^%!\n\\]*\)[-> \w<]{0,40}+\n? *+\{ *$|^ *def \w+\(|^ *fn \w+"
_ARGUMENT = r"\s*(?:\{([^{}]*+)\}|([0-9A-Za-z]))"
_MATRIX = re.compile(
    r"(?:\\left\s*[\[(]\s*)?\\begin\s*\{(?:([bpB]?matrix|smallmatrix)\}|array\}\s*\{[^{}]*+\})"
    r"((?:(?!\\begin).)*?)\\end\s*\{\w+\}(?:\s*\\right\s*[\])])?",
    re.DOTALL,
)
_DISPLAYED = re.compile(
    r"^(\w+) *=(?: *\d+ ?[*x] ?\d+)?[ \v]*+\n"
    r"((?:[ \t]*+(?:Columns? \d[\w ]*+:?|(?:[-+]?[0-9][0-9./eE+-]*+[ \t]*+)++)?(?:\n|\Z))++)",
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

_SPELLINGS = {
    r"(?:\.\.\.(?: +[A-Za-z].*)?|(?<!\\)\\|&)[ \t]*\n|\n {5}[&$]|(?<=,)\n {5}[*+]": f" {SOFT}",
    r"\n *\[[0-9]+\](?= +[-0-9])": SOFT,  # R numbers the lines of a long vector.
    r"(?<=[0-9]{3})_(?=[0-9])(?![48]\b)|(?<=_[0-9]{3})_(?=[48]\b)|(?<=[0-9])/(?=/[0-9])": "",
    r"(?<=[0-9.])(?:\*\^|[dD](?=[-+]?[0-9]))": "e",
    r"(?<![\w.])([0-9.]++(?:e[-+]?[0-9]++)?)(?:[fFdDL]\b|_?f(?:32|64)|_[a-zA-Z]\w*|_[48]\b)": r"\1",
    r"(?<=[0-9.])`[0-9.]*|(?<![0-9])\.(?=[*/^'])": "",  # Marks of precision, and .* and its like.
    r"(?<![\w.])(\w++(?:\.[0-9]*)?|\([0-9.]++\))\.sqrt\(\)": r"sqrt(\1)",
    r"(?<![\w:])(?:\w++::)*+(?:M_SQRT2|SQRT_2)\b": "sqrt(2)",
    r"(?<![\w:])(?:\w++::)*+(?:M_SQRT1_2|FRAC_1_SQRT_2)\b": "sqrt(1/2)",
    r"\(/((?:[^/]|/(?!\))(?<!\(/))*+)/\)": r"[\1]",
    r"(?im)^ *data +(?:\((\w+)\(.*\)|(\w+))[ \v]*/([^/]*+)/": r"\1\2 = [\3]",
    r"(?m)^ *(\w+) *([*/])= *([^;\n]*)": r"\1 = \1 \2 (\3)",
    r"(?<=>) +(\w+) *(?=\{)": r" \1 = ",
    # Types, and room that is set aside, say nothing about taps.
    r"(=|<-) *(?:new +\w+\[[\w ]+\](?!\s*\{)|(?:np\.)?(?:zeros|numeric)\([\w, ]*\))": "= none",
    r"\bnew +\w+(?:\[\d*\])+(?=\s*\{)|\bnew\b(?! +\w+\[)|(?:\[[\d.]*\]){1,3}float\d+"
    r"|\b(?:vec!|array!|Float\d+)(?=\[)|\((?:double|float)\)|\b\w+::|(?<=[\s)])::|&": " ",
}


def _breaks(text: str) -> str:
    return SOFT * (text.count("\n") + text.count(SOFT))


def _matrix(match: re.Match[str]) -> str:
    body = re.sub(r"\\noalign\{[^{}]*\}", "", match[2])
    rows = [row.strip() for row in re.split(_ROW_END, re.sub(r"\s+", " ", body)) if row.strip()]
    return f"[{', '.join('[' + row.replace('&', ',') + ']' for row in rows)}{_breaks(match[0])}]"


def _displayed(match: re.Match[str]) -> str:
    """A variable as MATLAB and Octave show it: a row in several groups of columns, or rows."""
    row, groups = re.subn("Column.*", "", match[2])
    is_ragged = len({len(line.split()) for line in row.split("\n")} - {0}) > 1
    body = row if groups or is_ragged else re.sub(r"(?<=\S)[ \t]*\n", ";\n", row)
    return f"{match[1]} = [\n{body}];" if match[2].strip() else match[0]


def _from_latex(text: str) -> str:
    text = re.sub(r"(?s)\A.*?(?=\\begin\{document\})", lambda match: _breaks(match[0]), text)
    text = re.sub(_ROW_END, " ", _MATRIX.sub(_matrix, text))
    text = re.sub(r"\\(?:begin|end)\s*\{[^{}]*\}|\\[][()]|\$", ";", text)
    text = re.sub(rf"\\(?:wide)?tilde{_ARGUMENT}", r"tilde_\1\2", text)
    text = re.sub(r"\\(?:text|mbox|mathrm)\{\s*(and|with|on)\s*\}", r" \1 ", text)
    text = re.sub(r"\\(?:cdot|times)(?![a-zA-Z])", "*", re.sub(_LAYOUT, " ", text))
    text = re.sub(r"\\\{|\\lbrace", "[", re.sub(r"\\\}|\\rbrace", "]", text))
    for _ in range(limits.NESTING):  # From the innermost braces outwards.
        text = re.sub(rf"\\sqrt{_ARGUMENT}", r" sqrt(\1\2)", text)
        text = re.sub(rf"\\[tdc]?frac{_ARGUMENT}{_ARGUMENT}", r"((\1\2)/(\3\4))", text)
        text = re.sub(r"(?<=[\^\s,\[(+-])(?<!frac\s)(?<!\}\s)\{([^{}]*+)\}(?!\s*\{)", r"(\1)", text)
    return text.replace("{", "(").replace("}", ")")


def normalised(text: str) -> str:
    """The text without comments, typeset signs and LaTeX."""
    limits.at_most(len(text), LENGTH, "the length of pasted text")
    text = re.sub(r"([ \t]{16})[ \t]+", r"\1", plain(text).replace(SOFT, " "))
    text = re.sub(r"(?m)^ *# *define +(\w+) +(?=\S)", r"\1 = ", text)
    comment = _COMMENT + _MORE_COMMENT * (not re.search(_FUNCTION, text))
    text = re.sub(comment, lambda match: match["kept"] or _breaks(match[0]), text)
    text = _DISPLAYED.sub(_displayed, text)
    text = re.sub("([A-Za-z])\u0303", r"tilde_\1", unicodedata.normalize("NFD", text))
    text = re.sub(r"(?<!\w)~ ?([abgh])\b|\b([abgh])~|OverTilde\[(\w+)\]", r"tilde_\1\2\3", text)
    text = re.sub(r"_\s*\{\s*(\[[^][{}]*\])\s*\}|_(\[[^][{}]*\])", r" on \1\2", text)
    text = re.sub(r"(?<=\}) ?(?=\[-?[0-9]+, ?-?[0-9]+\])", " on ", text)  # A subscript from a PDF.
    if re.search(r"\\[{a-zA-Z]", re.sub(STRING, "", text)):
        text = _from_latex(text)
    for pattern, spelling in _SPELLINGS.items():
        text = re.sub(pattern, spelling, text)
    return text


def with_comments(text: str) -> tuple[str, list[str]]:
    """The text with each list named as its comment says, and the labels of a comment on columns.

    A lone label such as "wavelet filter" is a mere title, unless it is MATLAB's or PyWavelets'.
    """
    if unfit := re.search(r"(?m)^[#%] (ndims: [3-9]|type: .*(struct|cell|sparse|complex).*)", text):
        n = text.count("\n", 0, unfit.start()) + 1
        raise InputError(f"line {n}: save each filter as a real vector, not as {unfit[1]!r:.40}")
    lines = re.sub(r"(?m)^[#%] name: (\w+)$(?=\n[#%] type: )", r"\1 =", text).split("\n")
    named, columns = {}, []
    for n, line in enumerate(lines):
        if match := re.fullmatch(r"(\s*+[-+0-9.[{(][^#%=]*?|\s*+)(?:[#%]++|//)(.{1,200})", line):
            said = re.sub(r"(?i)^ *(?:columns|rows|filters|order) ?:|\(.*\) *$", "", match[2])
            said, mark = said.strip(" :=-[]"), "[,;\t]" if re.search("[,;\t]", said) else " "
            labels = [x.strip(" \"'") for x in re.split(mark, said) if x.strip()]
            if labels and " " not in labels[0] and not is_filter_label(labels[0]):
                del labels[0]  # The heading of an index.
            taps = match[1].strip() or "".join(lines[n + 1 : n + 2]).strip()
            if is_filter_label(said) and re.match(r"[-+0-9.[{(]|(np\.)?array", taps):
                named[n] = re.sub(r"[^\w~]", "_", said), match[1]
            elif len(labels) > 1 and all(map(is_filter_label, labels)):
                columns += labels
    if len(named) > 1 or any(is_convolved(label) for label, _ in named.values()):
        lines = [" = ".join(named[n]) if n in named else line for n, line in enumerate(lines)]
    return "\n".join(lines), columns


def tabulated(text: str) -> str | None:
    """The cells of a text's LaTeX or Markdown tables, without the prose; None if it has none."""
    if re.search(r"(?m)^ *\|[ :]*--[-|: ]*$", text):
        return re.sub(r"(?m)^(?! *\|).*|\\(?=\*)", "", text)
    if not (tables := _TABULAR.findall(re.sub(r"(?<!\\)%.*", "", text[:100_000]))):
        return None
    body = re.sub(r"\\(?:hline|(?:top|mid|bottom)rule)|\$", "", r"\\".join(tables))
    rows = (row.replace(r"\pm", "\u00b1").split("&") for row in re.split(_ROW_END, body))
    return "\n".join("\t".join(" ".join(normalised(x).split()) for x in row) for row in rows)
