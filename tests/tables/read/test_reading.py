"""Banks as people type, paste and save them.

The expected taps are in print: the spline pair CDF(3,3) and db2 in Daubechies' "Ten Lectures",
and the Hermite cubics in the paper's Example 1. PyWavelets' floats are an outside reference.
"""

import json
import re
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import pywt
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import Bank, Filter, InputError, LimitError, MathError, WavesymError, sqrt
from wavesym.design import named
from wavesym.errors import WavesymWarning
from wavesym.tables import bank, export, load

pytestmark = pytest.mark.filterwarnings("ignore::wavesym.errors.WavesymWarning")

A = Filter([1, 3, 3, 1], -1) / 8
DUAL = Filter([3, -9, -7, 45, 45, -7, -9, 3], -3) / 64
D4 = Filter([1 + sqrt(3), 3 + sqrt(3), 3 - sqrt(3), 1 - sqrt(3)]) / 8
HERMITE = Filter([[[4, 6], [-1, -1]], [[8, 0], [0, 4]], [[4, -6], [1, -1]]], -1) / 16
D = "3, -9, -7, 45, 45, -7, -9, 3"
SPACED = D.replace(",", "")
TAPS = [("a", k, x[0, 0]) for k, x in A.items()] + [("dual_a", k, x[0, 0]) for k, x in DUAL.items()]


def lines(pattern, header):
    """A table of the taps; `d` is a tap as a decimal, and `c` that with a decimal comma."""
    rows = (
        pattern.format(f=f, k=k, x=x, d=float(x), c=str(float(x)).replace(".", ","))
        for f, k, x in TAPS
    )
    return "\n".join([header, *rows]) + "\n"


def notes(*arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", WavesymWarning)
        found = bank(*arguments, **keywords)
    return found, " | ".join(str(note.message) for note in caught)


CDF33 = {
    "integers": f"a = [1, 3, 3, 1]\ndual_a = [{D}]",
    "numpy": "import numpy as np\ns = np.sqrt(2)  # scale\n"
    f"rec_lo = s * np.array([1, 3, 3, 1], dtype=float) / 8\ndec_lo = np.array([{D}]) * s / 64.",
    "fractions": "from fractions import Fraction as F\n"
    f"a = (F(1, 8), Fraction('3/8'), F(3, 8), F(1, 8),)\nat = [{D}]\nat = at / sum(at)",
    "dictionary": f"bank = {{'a': {{-1: 1/8, 0: 3/8, 1: 3/8, 2: 1/8}}, 'dual_a': [{D}]}}",
    "python-in-json": f'{{"a": [1/8, 3/8, 3/8, 1/8], "dual_a": [{D}],}}',
    "matlab": "clear all; % the 4/8 pair\n"
    "LoR = [1 3 3 1]'./8; LoD = sqrt(2)/64*[3 -9 -7 45 ... half\n 45 -7 -9 3];",
    "matlab-column": f"h = [1; 3; 3; 1]/4;\nh_tilde = [{SPACED}]/32;",
    "mathematica": f"(* CDF *) a = Sqrt[2] {{1, 3, 3, 1}}/8;\nOverTilde[a] = 1/64 {{{D}}};",
    "rules": f"a = {{-1 -> 1/8, 0 -> 3/8, 1 -> 3/8, 2 -> 1/8}}; dualA = {{{D}}}/64",
    "by-index": f"a[-1] = 1/8; a[0] = 3/8; a[1] = 3/8; a[2] = 1/8\ndual = [{D}]",
    "latex": r"\begin{align*} a &= \left\{\tfrac18, {\frac{3}{8}}, \dfrac {3} {8}, \frac{1}{2^{3}}"
    rf"\right\}}_{{[-1,2]}}, \quad \widetilde a = \frac{{1}}{{64}}\{{{D}\}}_{{[-3, 4]}}."
    r"\end{align*}",
    "latex-prose": rf"Let $a=\{{1,3,3,1\}}/8$ and $\tilde{{a}}=\frac{{\sqrt2}}{{64}}({D})$.",
    "pdf": "a\u00a0= {\u215b, \u215c, \u215c, \u215b}[\u22121,2]\n"
    + f"a\u0303 = \u221a2/64 \u00d7 {{{D}}}".replace("-", "\u2212"),
    "c": f"/* taps */\nstatic const double synthesis[4] = {{1.0/8, 3.0/8, 3.0/8, 1.0/8}}; // low\n"
    f"static const double analysis[] = {{{D}}};",
    "bare": f"Spline pair\nsynthesis low-pass: 1 3 3 1\nanalysis low-pass: {D}\n",
    "working": f"c = [1, 3, 3, 1]\na = c / 8\ndual_a = [{D}]",
    "matlab-display": "Lo_D =\n\n Columns 1 through 5\n\n 0.0663 -0.1989 -0.1547 0.9944 0.9944\n\n"
    "  Columns 6 through 8\n\n  -0.1547 -0.1989 0.0663\n\n"
    "Lo_R = 6\u00d71\n\n  0\n  0.1768\n  0.5303\n  0.5303\n  0.1768\n  0\n",
    "python-prompt": f">>> w.dec_lo\n[{D}]\n>>> w.rec_lo\n[np.float64(0.125), 3/8, 3/8, 1/8]",
    "subscripts": rf"h_{{-1}} = \frac18, h_0 = \frac38, h_1 = 3/8, h_2 = 1/8, \tilde h = ({D})",
    "tabular": r"\begin{tabular}{l|*{8}{c}} \hline $a$ & $\frac18$ & 3/8 & 3/8 & 1/8 \\"
    rf"$\tilde a$ & {D.replace(',', ' &')} \\ \hline \end{{tabular}}",
    "pair": f"analysis = [{D}]\nsynthesis = [1, 3, 3, 1]\nboth = (analysis, synthesis)",
    "unlabelled": f"[1, 3, 3, 1]\n[{D}]",
    "one-start": f"a = [0, 1, 3, 3, 1, 0]\ndual_a = [{D}]\ndual_a_start = -3",
    "printed": str(Bank(A, dual_a=DUAL)),
    "four-digits": "Lo_R = [0.1768 0.5303 0.5303 0.1768]\n"
    "Lo_D = [0.0663 -0.1989 -0.1547 0.9944 0.9944 -0.1547 -0.1989 0.0663]",
    "json": f'{{"primal": {{"lowpass": {{"start": -1, "taps": ["1/8", 0.375, "3/8", 1.25e-1]}}}},'
    f' "dual": {{"lowpass": [{D}]}}}}',
    "json-records": f'[{{"name": "a", "taps": [1, 3, 3, 1]}}, {{"name": "dual_a", "taps": [{D}]}}]',
    "json-bank": '{"format": "wavesym.bank", "version": 1, "bank": {"a": {"taps": [0.125, 0.375, '
    f'0.375, 0.125]}}, "dual_a": {{"start": -3, "taps": [{D}]}}}}}}',
    "csv": lines("{f},{k},{x}", "filter,k,value"),
    "csv-no-header": lines("{f},{k},{x}", ""),
    "csv-no-index": lines("{d},{f}", "Coefficient,Name"),
    "csv-parts": lines("{f},{k},{x.numerator},{x.denominator}", "filter,k,numerator,denominator"),
    "csv-quoted": lines('"{f}","{k}","{c}"', '"filter","k","value"'),
    "semicolons": lines(";{f};{k};{c}\r", "sep=;\r\n;Splines, 4/8;;\r\n;;;\r\n;Filter;K;Value\r"),
    "tsv": lines("{f}\t{k}\t{c}", "filter\tindex\ttap"),
    "markdown": lines("| {f} | {k} | {x} |", "| filter | k | value |\n| --- | --: | --- |"),
    "spaces": lines("{f}  {k} {x}", "filter k value"),
    "columns": "k,a,dual_a\n-3,,3\n-2,,-9\n-1,1,-7\n0,3,45\n1,3,45\n2,1,-7\n3,,-9\n4,,3",
    "rows": f"a,1/8,3/8,3/8,1/8\ndual_a,{D}",
    "rows-with-index": f"k,-3,-2,-1,0,1,2,3,4\na,,,1,3,3,1,,\ndual_a,{D}",
    "rows-with-start": f"filter,start,taps\na,-1,1,3,3,1\ndual_a,-3,{D}",
}


@pytest.mark.sampled
@pytest.mark.parametrize("kind", CDF33)
def test_each_kind_of_text_gives_the_same_pair(kind):
    found = bank(CDF33[kind])
    assert (found.a, found.dual_a) == (A, DUAL)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_may_be_in_the_encodings_of_windows(encoding, tmp_path):
    path = tmp_path / "pair.txt"
    path.write_bytes(f"a = {{¼, ¾, ¾, ¼}}\r\nã = {{{D}}}\r\n".encode(encoding))
    assert load(path) == Bank(A, dual_a=DUAL)


MATRIX_TEXTS = [
    r"a=\left\{\begin{bmatrix}\tfrac14&\tfrac38\\[0.3em]-\tfrac1{16}&-\tfrac1{16}\end{bmatrix},"
    r"\quad\left[\begin {array}{cc} 1/2&0\\ \noalign{\medskip}0&{\frac{1}{4}}\end {array}\right],"
    r"\frac{1}{16}\begin{pmatrix}4&-6\\1&-1\end{pmatrix}\right\}_{[-1,1]}",
    "a = [[[0.5, 0.75], [-0.125, -0.125]], [[1, 0], [0, 0.5]], [[0.5, -0.75], [0.125, -0.125]]]",
    "A0 = [4 6; -1 -1]; A1 = [8 0; 0 4]; A2 = [4 -6; 1 -1];\na = cat(3, A0, A1, A2) * sqrt(2)/16;",
    "a = [4 6 8 0 4 -6; -1 -1 0 4 1 -1] / 16",
    "a = {{-1, {{4, 6}, {-1, -1}}}, {0, {{8, 0}, {0, 4}}}, {1, {{4, -6}, {1, -1}}}}",
    "a = [[0.3536 0.5303; -0.0884 -0.0884], [0.7071 0; 0 0.3536],"
    " [0.3536 -0.5303; 0.0884 -0.0884]]",
    "filter,k,row,column,value\n"
    + "".join(
        f"a,{k},{i + 1},{j + 1},{tap[i, j]}\n"
        for k, tap in HERMITE.items()
        for i, j in tap.nonzero()
    ),
]


@pytest.mark.parametrize("text", MATRIX_TEXTS)
def test_matrix_filters_are_read_with_their_scale(text):
    assert bank(text) == Bank(HERMITE)


def test_a_derivative_orthogonal_bank_finds_the_start_of_b():
    found = bank(a=HERMITE, b=[[["1/2", 0], [0, "1/2"]]], orthogonal_derivative=2)
    assert found == Bank(HERMITE, Filter([[["1/2", 0], [0, "1/2"]]], 1), orthogonal_derivative=2)


@pytest.mark.parametrize(
    "text",
    [
        "h = [1 + sqrt(3), 3 + sqrt(3), 3 - sqrt(3), 1 - sqrt(3)] / (4 * sqrt(2))",
        "s = 3^(1/2); a = [(1+s)/8 (3+s)/8 (3 - s)/8 (1-s)/8];",
        r"a = \{\frac{1+\sqrt{3}}{4\sqrt{2}}, \frac{3+\sqrt3}{4\sqrt2}, \frac{3-\sqrt3}{4\sqrt2},"
        r" \frac{1-\sqrt3}{4\sqrt2}\}",
        "k,a\n0,(1 + √3)/8\n1,(3+√3)/8\n2,(3-sqrt(3))/8\n3,(1-sqrt(3))/8",
        "s = sqrt(3)\nh0 = 1 + s; h1 = 3 + s; h2 = 3 - s; h3 = 1 - s",
        "s = sqrt(3)\nh0 = 1 + s; h1 = 3 + s; h2 = 3 - s; h3 = 1 - s\na = [h0, h1, h2, h3]",
        "0.4830\n0.8365\n0.2241\n-0.1294",
        "a = [0.3415, 0.5915, 0.1585, -0.0915]",
        "Lo_D = [-0.1294 0.2241 0.8365 0.4830]",
        "analysis = [-0.129, 0.224, 0.837, 0.483]\nsynthesis = [0.483, 0.837, 0.224, -0.129]",
    ],
)
def test_db2_is_read_from_roots_and_from_decimals_into_its_least_field(text):
    found = bank(text)
    assert (found.a, found.dual_a, found.field.degree) == (D4, D4, 2)


@pytest.mark.parametrize(
    "taps",
    [
        [Fraction(1, 8), "3/8", 0.375, Decimal("0.125")],
        np.array([1, 3, 3, 1]),
        np.array([1, 3, 3, 1]) * np.sqrt(2) / 8,
        (np.array([1, 3, 3, 1]) * np.sqrt(2) / 8).astype(np.float32),
        sympy.Matrix([1, 3, 3, 1]) * sympy.sqrt(2) / 8,
        [sympy.Rational(1, 8), sympy.Float(0.375), np.float64(0.375), Fraction(1, 8)],
        {-1: 1, 0: 3, 1: 3, 2: 1},
        A,
    ],
)
def test_python_values_of_any_kind_are_taps(taps):
    assert bank(taps) == Bank(A)
    assert bank(taps, DUAL) == bank(a=taps, dual_a=DUAL) == Bank(A, dual_a=DUAL)


SPLINES = [n for n in pywt.wavelist("bior") + pywt.wavelist("rbio") if n[4] in "123"]


@pytest.mark.sampled
@pytest.mark.parametrize(
    "name", [*SPLINES, "haar", "db2", "db3", "db4", "db5", "sym4", "coif1", "bior4.4", "rbio4.4"]
)
def test_pywavelets_banks_are_ours(name):
    assert bank(pywt.Wavelet(name)) == named(name)


def test_a_row_may_stand_for_k_and_minus_k():
    found = bank("k,analysis,synthesis\n0,6/8,1\n\u00b11,2/8,1/2\n\u00b12,-1/8,")
    assert (found.a, found.dual_a) == (Filter([1, 2, 1], -1) / 4, Filter([-1, 2, 6, 2, -1], -2) / 8)


def test_rounded_taps_of_the_catalogue_are_recognised_though_they_hold_as_they_stand():
    half = [0.0117, -0.0117, -0.0859, 0.0859, 0.5]
    assert bank("a = [0.5000, 0.5000]\n" + f"dual_a = {half + half[::-1]}").name == "cdf1.5"


def test_the_nine_seven_pair_is_recognised_at_the_scale_of_jpeg_2000():
    """The taps of ITU-T T.800, which sum to 1 and to 2."""
    dual = [0.026748757411, -0.016864118443, -0.078223266529, 0.266864118443, 0.602949018236]
    a = [-0.091271763114, -0.057543526229, 0.591271763114, 1.115087052457]
    found, told = notes(a + a[-2::-1], dual + dual[-2::-1])
    assert (found.a, found.dual_a) == (named("bior4.4").a, named("bior4.4").dual_a)
    assert "recognised as bior4.4" in told
    assert "divided a by 2" in told
    assert "a from -3, dual_a from -4" in told


@pytest.mark.parametrize(("error", "matches"), [(5e-11, True), (5e-10, False)])
def test_long_floats_match_the_catalogue_to_1e_10(error, matches):
    taps = pywt.Wavelet("db3").rec_lo
    taps[2] += error
    if matches:
        assert bank(taps).a == named("db3").a
    else:
        with pytest.raises(MathError, match="approximate"):
            bank(taps)


def test_floats_outside_the_catalogue_become_fractions_only_if_the_bank_then_holds():
    """The pair of Burt and Adelson, as in "Ten Lectures", and a bank with no rational form."""
    a, dual = Filter([-1, 5, 12, 5, -1], -2) / 20, Filter([-3, -15, 73, 170, 73, -15, -3], -3) / 280
    floats = [[round(float(tap[0, 0]) * 2**0.5, 9) for tap in f] for f in (a, dual)]
    assert bank(*floats) == Bank(a, dual_a=dual)
    c, s = np.cos(1), np.sin(1)
    lattice = np.round(np.array([1 - c + s, 1 + c + s, 1 + c - s, 1 - c - s]) / 4, 12)
    with pytest.raises(MathError, match=r"approximate: the filter identity is off by \d\.\de-1\d"):
        bank(a=lattice, dual_a=lattice)


def test_wavelet_filters_keep_their_sign_and_find_their_start():
    """CDF(2,2) as the paper prints it, with both wavelets negated."""
    found = bank("a = [1 2 1]/4\nb = [1 2 -6 2 1]/8\ndual_a = [-1 2 6 2 -1]\ndual_b = [1 -2 1]")
    assert found.b == Filter([1, 2, -6, 2, 1], -1) / 8
    assert found.dual_b == Filter([1, -2, 1], 0) / 4
    assert bank("a = [1 2 1]/4\nb = [1 2 -6 2 1]/8") == Bank(found.a, found.b)
    rounded = bank(a=[0.3536, 0.7071, 0.3536], b=[0.1768, 0.3536, -1.0607, 0.3536, 0.1768])
    assert rounded == Bank(found.a, found.b)


def test_nothing_is_told_where_nothing_is_assumed():
    assert notes(CDF33["csv"]) == (Bank(A, dual_a=DUAL), "")


@pytest.mark.sampled
@pytest.mark.parametrize("kind", ["latex", "matlab", "python", "pywt", "markdown"])
@pytest.mark.parametrize("name", ["cdf3.3", "db2"])
def test_an_exported_bank_can_be_pasted_back(name, kind):
    assert bank(export(name, kind)) == named(name)


REFUSED = [
    ("a = [1, 3, 3, 1]\ndual_a = [3, -9, -7, 45, 45, -7, -9, 5]/64", 1, "shift n = .* by 1/"),
    ("a = [0.25, 0.5, 0.25]\ndual_a = [-0.125, 0.3, 0.75, 0.25, -0.125]", 1, "off by 0.025"),
    (f"a = [1, 3, 3, 1] on [0, 3]\ndual_a = [{D}] on [0, 7]", 1, "if dual_a starts at -2"),
    ("Lo_R = [1 1]; Lo_D = [1 1]; Hi_R = [1 -2]; Hi_D = [-1 1]", 1, "Hi_R is approximate or wrong"),
    ("a = {1, 3, 3, 1}_{[0,4]}", 2, "4 taps, which do not fill"),
    ("a = [1, 3, 3, 1]\na = [1, 1]", 2, "one bank of bank1, bank2 with --pick"),
    ("a = [1, 3, 3, 1]\nLo_R = [1, 1]", 2, "both stand for a"),
    ("a = [1, 3, 3, 1]\n\na.append(1)", 2, "line 3: cannot follow"),
    ("a = [1, 3, 3, 1]\na[0] = 2", 2, "line 2: a is given whole"),
    ("a = [1, 3, 3, 1] + 1", 2, "only be multiplied or divided"),
    ("a = [1, 3 -3, 1]", 2, "is a comma missing"),
    ("a = [1, 3,\n 3, 1", 2, "line 1: this '\\[' is never closed"),
    ("a = [1, 3, ..., 1]", 2, "cannot read '...'"),
    ("a = __import__('os').getcwd()", 2, "nothing is run"),
    ("a = [1, 3^3^3^3]", 2, "past the limit"),
    ("a = [1, 1e999]", 2, "limit"),
    ("a = [1, 1]\nb_start = 3", 2, "the start of no filter"),
    (f"dual_a = [{D}]", 2, "the mask a.* is missing"),
    ('{"a": [1, NaN, 1]}', 2, r"a\[1\]: cannot read 'nan'"),
    ('{"a": [1, true, 1]}', 2, r"a\[1\]: expected a real number"),
    ("filter,k,value\na,0,1/2\na,0,1/2", 2, r"row 3: a\(0\) is given twice"),
    ("filter,k,value\na,0,1/2\na,1,", 2, "row 3, column 3: the cell is empty"),
    ("filter,k,value\na,0,0,5\na,1,0,5", 2, "column 4 has numbers but no heading"),
    ("filter,k,value\na,0,1/2\na,1,(0.5)", 2, "minus sign"),
    ("", 2, "empty"),
]
DATES = ["8-Mar", "Mar-08", "08. Mrz", "3/8/2024", "2024-03-08", "08.03.2024", "45359"]
REFUSED += [(f"k;value\n0;0,125\n1;{x}", 2, "row 3, column 2: .* a date") for x in DATES]


@pytest.mark.sampled
@pytest.mark.parametrize(("text", "status", "message"), REFUSED)
def test_what_cannot_be_meant_is_refused_with_its_place(text, status, message, run, tmp_path):
    (tmp_path / "bank.txt").write_text(text)
    result = run("derive", "bank.txt", status=status)
    assert re.search(message, result.stderr), result.stderr


def test_a_text_that_doubles_itself_is_past_the_limit():
    doubling = "".join(f"x{n + 1} = [x{n}, x{n}]\n" for n in range(60))
    with pytest.raises(LimitError):
        bank(f"x0 = [1, 1]\n{doubling}")
    with pytest.raises(InputError, match="real number"):
        bank([1, 1j])


PIECES = [*"ab=,;[]{}()/*-+.:'\"\\&%#_^@ \n\t012", "dual_a", "sqrt", "1/2", "0.5", r"\frac"]


@pytest.mark.sweep
@settings(max_examples=300)
@given(st.sampled_from([*CDF33.values(), *MATRIX_TEXTS]), st.data())
def test_a_damaged_text_raises_only_our_errors(text, data):
    for _ in range(data.draw(st.integers(1, 3))):
        at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 6))
        text = (
            text[:at] + data.draw(st.sampled_from(PIECES) | st.text(max_size=2)) + text[at + cut :]
        )
    try:
        assert isinstance(bank(text), Bank)
    except WavesymError:
        return


LEAVES = st.none() | st.booleans() | st.integers(-3, 3) | st.floats() | st.sampled_from(PIECES)
KEYS = st.sampled_from(["a", "b", "dual_a", "taps", "start", "bank", "name", "0", "1", "x"])


@pytest.mark.sweep
@settings(max_examples=150)
@given(st.recursive(LEAVES, lambda x: st.lists(x, max_size=4) | st.dictionaries(KEYS, x)))
def test_any_json_raises_only_our_errors(value):
    for source in (value, json.dumps(value), {"a": [1, 2, 1], "b": value}):
        try:
            assert isinstance(bank(source), Bank)
        except WavesymError:
            continue
