"""Banks and bases in a parameter. Members are made a second time by sympy, from the JSON text."""

import json
import pickle
import re
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import (
    Bank,
    Choices,
    Filter,
    InputError,
    LimitError,
    MathError,
    Matrix,
    analyze,
    bank,
    certify,
    derive,
    export,
    load,
    member,
    parameter,
    plot,
    save,
)
from wavesym.exact import RationalFunctions
from wavesym.filters.parameter import substituted
from wavesym.galerkin import condition_number
from wavesym.testing import properties

t = parameter("t")
BURT_ADELSON_FILE = Path(__file__).parent.parent / "tables/store/samples/v2-family-bank.json"
BURT_ADELSON, HAT = load(BURT_ADELSON_FILE), bank("cdf2.2")
P, Q = 2 * t**2 - 6 * t + 5, 2 * t**2 - 2 * t - 1
LOPSIDED = Bank(
    HAT.a @ Filter([1 - t, t]),
    dual_a=Filter(
        [
            -t * P / 8,
            (t + 1) * P / 8,
            (2 * t**3 - 6 * t**2 + 4 * t + 3) / 4,
            -(2 * t**3 - 4 * t**2 + 1) / 4,
            -(t - 2) * Q / 8,
            (t - 1) * Q / 8,
        ],
        -1,
    ),
)
LIFTED = Bank(HAT.a, dual_a=HAT.dual_a + Filter([1, -2, 0, 2, -2, 2, 0, -2, 1], -4) * t)
FAMILIES = {"burt": (BURT_ADELSON, "3/5"), "lopsided": (LOPSIDED, "9/8"), "spline": (LIFTED, "0")}
CASES = [
    pytest.param((name, bc), marks=[pytest.mark.sweep] * (bc == "free" and name != "burt"))
    for name in FAMILIES
    for bc in ("free", "dirichlet")
]


@cache
def derived(name, bc):
    family, near = FAMILIES[name]
    return derive(family, bc, near=f"t={near}")


@cache
def parsed(text):
    return sympy.sympify(text)


def by_sympy(node, value, key=""):
    if isinstance(node, dict):
        return {k: by_sympy(x, value, k) for k, x in node.items() if k not in ("parameter", "near")}
    if isinstance(node, list):
        return [by_sympy(x, value) for x in node]
    if isinstance(node, str) and not key:
        return str(parsed(node).xreplace({sympy.Symbol("t"): sympy.Rational(value)}))
    return 1 if key == "version" else node


@pytest.mark.sampled
@pytest.mark.parametrize("case", CASES, ids=" ".join)
@settings(max_examples=3)
@given(data=st.data())
def test_a_member_is_what_sympy_substitutes_and_is_a_basis(case, data):
    basis = derived(*case)
    interval = certify(basis).interval
    low, high = (int(end * 997) for end in interval.inside)
    value = Fraction(data.draw(st.integers(low + 1, high - 1).filter(lambda n: n % 997)), 997)
    assert value in interval
    found = json.loads(export(basis, "json", at=f"t={value}"))
    assert found == by_sympy(json.loads(export(basis, "json")), value)
    properties.has_vanishing_moments(member(basis, value))
    properties.reconstructs(member(basis, value))


@pytest.mark.parametrize("case", CASES, ids=" ".join)
def test_members_fail_just_past_an_irrational_end_of_l2_and_not_before(case):
    basis = derived(*case)
    interval, step = certify(basis).interval, Fraction(1, 10**6)
    ends = [(interval.lower, -step), (interval.upper, step)]
    ends = [(round(Fraction(float(x)), 7), out) for x, out in ends if "L2" in x.reason]
    assert ends
    for value, outwards in ends:
        assert value - outwards in interval
        assert certify(member(basis, value - outwards))
        assert value + outwards not in interval
        with pytest.raises(MathError, match="is in L2"):
            member(basis, value + outwards)


def test_burt_and_adelsons_interval_bridges_the_values_where_shapes_change(tmp_path):
    """At 1/2 the bank is CDF(2,2). At 3/4 the dual is shorter, and at 5/8 a rank falls."""
    basis = derived("burt", "dirichlet")
    for value in (Fraction(1, 2), Fraction(5, 8), Fraction(3, 4)):
        assert value in certify(basis).interval
        substitution = by_sympy(json.loads(export(basis, "json")), value)
        (tmp_path / "member.json").write_text(json.dumps(substitution))
        assert load(tmp_path / "member.json") == member(basis, value)
    assert member(basis, "0.5").bank.dual_a == HAT.dual_a
    with pytest.raises(MathError, match=r"t = 1/4 is no valid basis: an entry has a pole"):
        member(basis, {"t": "1/4"})


@pytest.mark.sweep
def test_a_gained_moment_ends_the_interval_but_members_beyond_it_are_judged_alone():
    basis = derived("spline", "dirichlet")
    upper = certify(basis).interval.upper
    assert member(LIFTED, upper.exact).dual_a == bank("cdf2.4").dual_a
    assert "gains a vanishing moment" in upper.reason
    with pytest.raises(MathError, match="4 vanishing moments"):
        member(basis, upper.exact)
    assert Fraction(1, 32) not in certify(basis).interval
    assert certify(member(basis, "1/32"))
    assert Fraction(1, 32) in certify(basis, near="t=1/32").interval
    assert upper.exact in certify(derive(LIFTED, "dirichlet", near=0, moments=2)).interval
    assert member(derive(LIFTED, "dirichlet", near=upper.exact), upper.exact).left.moments == (0, 1)
    assert "exceptional: take one close" in str(certify(basis, near=upper.exact))


def test_an_orthogonal_family_stays_orthogonal_up_to_daubechies_filter():
    """Pollen's filters of length 4, with t = tan(angle / 2). db2 has the angle pi / 3."""
    c, s = (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)
    a = Filter([1 - c + s, 1 + c + s, 1 + c - s, 1 - c - s]) / 4
    basis = derive(Bank(a, dual_a=a), near="1/2")
    assert float(certify(basis).interval.upper) == pytest.approx(3**-0.5, abs=1e-15)
    gram = member(basis, "1/3").gram(3)
    assert gram == Matrix.diagonal_of(gram.diagonal())


def test_a_pivot_of_the_recombination_ends_the_interval():
    basis = derived("burt", "dirichlet")
    size = basis.size(basis.coarsest)
    R = Matrix.diagonal_of([2 * t * t - 1, *[1] * (size - 1)])
    upper = certify(replace(basis, recombination=R)).interval.upper
    assert float(upper) == pytest.approx(2**-0.5, abs=1e-15)
    assert upper.reason == "a pivot vanishes in the recombination"


def test_a_dual_boundary_function_that_leaves_l2_ends_the_interval():
    """The bank is fixed, and only the lifting of the left boundary wavelet varies."""
    u = RationalFunctions("t", Fraction(0)).parameter
    count = derive(HAT, "dirichlet").left.primal.wavelet_count
    lifting = Matrix([[0, u]]).lowered(0, count)
    choices = Choices(V=Matrix.identity(count), lifting=lifting), Choices()
    basis = derive(HAT, "dirichlet", choices=choices)
    end, step = certify(basis).interval.lower, Fraction(1, 10**6)
    assert end.reason == "a dual function of the left end leaves L2"
    assert certify(member(basis, round(Fraction(float(end)), 7) + step))
    with pytest.raises(MathError, match=r"dual 2 rho\(A_L\)\^2 < 1"):
        member(basis, round(Fraction(float(end)), 7) - step)


def test_a_bank_with_no_value_gets_all_its_intervals():
    first, second = certify(LOPSIDED).intervals
    for value in (Fraction(n, 8) for n in range(-8, 20)):
        assert (value in first or value in second) == certify(substituted(LOPSIDED, value)).holds
    with pytest.raises(InputError, match=rf"give --near t=VALUE; it is valid for {first} and"):
        derive(LOPSIDED)


def test_a_change_that_vanishes_at_the_near_value_fails():
    basis = derived("burt", "free")
    for side in ("primal", "dual"):
        own = basis.left.sides[side]
        change = Matrix([[(5 * t - 3) ** 3]]).placed(0, own.B.width).lowered(0, own.B.height)
        changed = replace(basis, left=replace(basis.left, **{side: replace(own, B=own.B + change)}))
        assert certify(member(changed, "3/5"))
        assert not certify(changed)
        assert certify(changed).interval is None


@pytest.mark.parametrize("name", ["family.json", "family.csv"])
def test_a_table_reads_back_whole_and_a_changed_coefficient_fails(name, tmp_path):
    save(basis := derived("burt", "dirichlet"), path := tmp_path / name)
    assert load(path) == basis == pickle.loads(pickle.dumps(basis))
    assert load(path).domain.near == Fraction(3, 5)
    path.write_text(path.read_text().replace("(8*t + 5)", "(8*t + 6)", 1))
    assert not certify(load(path))


@pytest.mark.sampled
@pytest.mark.parametrize("name", ["t", "lambda"])
def test_the_python_export_computes_the_members(name):
    family = bank(re.sub(r"\bt\b", name, BURT_ADELSON_FILE.read_text()))
    basis, formulas, numbers = derive(family, "dirichlet", near="3/5"), {}, {}
    exec(export(basis, "python"), formulas)
    exec(export(basis, "python", at="7/10"), numbers)
    table = formulas["table"]("7/10")
    assert table == {key: numbers[key] for key in table}


@pytest.mark.sweep
def test_the_commands_give_formulas_or_refuse_with_the_reason(run):
    assert "0.447352 < t" in run("derive", BURT_ADELSON_FILE, status=2).output
    assert "pole" in run("derive", BURT_ADELSON_FILE, "--near", "t=1/4", status=1).output
    run("derive", BURT_ADELSON_FILE, "--near", "t=0.6", "--bc", "dirichlet", "-o", "f.json")
    assert "the dual phi leaves L2" in run("verify", "f.json").stdout
    assert r"\frac{8t + 5}{4(4t + 1)}" in run("export", "f.json", "--format", "latex").stdout
    assert r"(8\*t + 5)" in run("export", "f.json", "--format", "markdown").stdout
    for kind in ("c", "matlab", "pywt", "mtx"):
        assert "--at t=VALUE" in run("export", "f.json", "--format", kind, status=2).output
        run("export", "f.json", "--format", kind, "--at", "t=4/5")
    for value, status, words in (("t=2/5", 1, "L2"), ("s=1", 2, "is t"), ("t=x", 2, "rational")):
        assert (
            words in run("export", "f.json", "--format", "c", "--at", value, status=status).output
        )
    assert "no parameter" in run("derive", "cdf2.2", "--near", "t=1", status=2).output
    for command in (["cond", "--level", 5], ["analyze"]):
        assert "choose a member" in run(*command, "f.json", status=2).output


def test_a_bank_is_limited_in_degree_and_size():
    with pytest.raises(LimitError, match=r"the degree in t of a\(0\) is 33"):
        Bank(Filter([t**33, 1 - t**33]))
    with pytest.raises(LimitError, match="100 digits"):
        Bank(Filter([t * 10**100, 1 - t * 10**100]))


@pytest.mark.parametrize(
    ("mask", "order"), [("bspline3", 1), pytest.param("hermite3", 2, marks=pytest.mark.sweep)]
)
def test_a_designed_family_derives_near_its_smooth_member(run, mask, order):
    report = run("design", "dual", mask, "--sum-rules", order, "--parameter", "u", "-o", "f.json")
    assert "Every identity holds for all u" in report.output
    basis = derive(family := load("f.json"), "dirichlet")
    assert family.a == bank(mask).a
    assert family.domain.near in certify(basis).interval


def test_the_picture_shows_the_members_own_figures(run, monkeypatch):
    monkeypatch.setattr("wavesym.plot.families.POINTS", 10)
    basis = derived("spline", "dirichlet")
    smoothness, conditions = (axes.lines for axes in plot.parameter(basis, 5).axes)
    x, y = conditions[0].get_xydata()[7]
    there = member(basis, Fraction(x).limit_denominator(10**5))
    assert y == pytest.approx(condition_number(there, 5))
    exponent = dict(map(tuple, smoothness[1].get_xydata()))[x]
    assert exponent == pytest.approx(analyze(there.bank).dual.smoothness.enclosure[0])
    assert (
        "in a parameter"
        in run("plot", "haar", "--kind", "parameter", "-o", "x.png", status=2).output
    )


@pytest.mark.sweep
@settings(max_examples=6)
@given(
    st.sampled_from(["cdf2.2", "cdf1.3", "cdf3.3", "dd4.2"]),
    st.lists(st.integers(-2, 2), min_size=1, max_size=2).filter(any),
    st.booleans(),
    st.sampled_from(["free", "dirichlet"]),
)
def test_every_short_fraction_in_a_proved_interval_is_valid(name, weights, swap, bc):
    """The families lift one mask by the other side's wavelet. Degenerate values are short."""
    own = bank(name).swapped() if swap and name == "cdf2.2" else bank(name)
    steps = Filter([w for weight in weights for w in (weight, 0)]) * t / 16
    family = Bank(own.a, dual_a=own.dual_a + steps @ Filter([1, 0, -1], -2) @ own.dual_b)
    basis = derive(family, bc, near="1/101")
    interval = certify(basis).interval
    values = {Fraction(p, q) for q in (1, 2, 3, 4, 8) for p in range(-8, 9)}
    for value in [Fraction(1, 100), *filter(interval.__contains__, values)]:
        assert certify(member(basis, value))


@pytest.mark.parametrize(
    "lone",
    [
        Bank(Filter([t, 1 - t])),
        Bank(Filter([t, t])),
        Bank(HAT.a, Filter([1], 1) - HAT.a @ Filter([t, 0, t])),
    ],
    ids=["sum rule", "sum", "moment"],
)
def test_one_valid_member_proves_no_interval(lone):
    """Each of these banks is valid at t = 1/2 alone, which is the value that is tried first."""
    assert certify(member(lone, "1/2"))
    assert not certify(lone).intervals
    assert "valid for no interval" in str(certify(lone, near=2))
    assert "is valid, but not those around it" in str(certify(lone, near="1/2"))


def test_with_no_dual_only_one_member_is_claimed():
    family = Bank(HAT.a, Filter([t + 2], 1), orthogonal_derivative=1)
    certificate = certify(derive(family, "dirichlet", near=1))
    assert certificate.holds
    assert certificate.interval is None
    assert "t + 2" in export(family, "latex")


@pytest.mark.sweep
def test_a_basis_table_with_no_key_near_is_proved_wherever_it_is_valid(tmp_path):
    basis, path = derived("burt", "dirichlet"), tmp_path / "family.json"
    table = json.loads(export(basis, "json"))
    del table["near"]
    path.write_text(json.dumps(table))
    assert str(certify(path).intervals) == str(certify(basis).intervals)
    assert export(path, "latex") == export(basis, "latex")
    table["left"]["dual"]["B"][0][0] += " + t/1000"
    path.write_text(json.dumps(table))
    assert not certify(path)


def test_the_conditioning_of_a_family_is_said_to_be_that_of_one_member(run, tmp_path):
    options = ["--near", "t=3/5", "--bc", "dirichlet", "-o", str(tmp_path / "family.json")]
    assert "at t = 3/5, the condition" in run("derive", str(BURT_ADELSON_FILE), *options).stderr
