"""The parser of numbers and expressions. Expected values are worked by hand or by `Fraction`."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import InputError, LimitError, sqrt
from wavesym.text.expression import Call, Number, Product, Symbol, number, parse, walk


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-4", Fraction(1, 10000)),
        ("0.1 + .2", Fraction(3, 10)),
        ("1 - 2 - 3", -4),
        ("12 / 2 / 3 * 5", 10),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-2", Fraction(1, 4)),
        ("\u22121/8", Fraction(-1, 8)),
        ("8^(1/2)", 2 * sqrt(2)),
        ("sqrt(4 + 2*sqrt(3))", 1 + sqrt(3)),
    ],
)
def test_numbers_are_exact(text, value):
    assert number(text) == value


def test_the_tree_keeps_names_and_columns():
    inner = Product((Symbol("pi", 5),), (Number(Fraction(2), 8),), 5)
    assert parse("sin(pi/2)") == Call("sin", (inner,), 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 + y", "column 5: expected a number"),
        ("1 2", "column 3: expected an operator"),
        ("(1 + 2", "column 7: .*close the '.' of column 1"),
        ("1/(2 - 2)", "column 4: division by zero"),
        ("2 * sqrt(-1)", "column 5: .* not real"),
        ("sqrt(1, 2)", "takes 1 argument, not 2"),
        ("2^(1/3)", "whole number or half"),
        ("__import__('os')", "column 1"),
    ],
)
def test_a_complaint_names_its_column(text, message):
    with pytest.raises(InputError, match=message):
        number(text)


@pytest.mark.parametrize(
    "text", ["9^9^9", "(9^999)^999", "1e99999", "9" * 1001, "(" * 99, "1+" * 5001, "1e900*1e900"]
)
def test_what_is_too_large_is_refused(text):
    with pytest.raises(LimitError):
        number(text)


@given(st.fractions(), st.fractions(), st.fractions().filter(bool))
def test_arithmetic_agrees_with_fractions(x, y, z):
    assert number(f"{x} - ({y})^2 / ({z})") == x - y**2 / z


PIECES = [*"0129.e+-*/^(), x", "**", "sqrt(", "chi(", "pi", "1e-999"]


@settings(max_examples=300)
@given(st.text() | st.lists(st.sampled_from(PIECES)).map("".join))
def test_any_text_raises_only_our_errors(text):
    try:
        assert all(1 <= part.column <= len(text) for part in walk(parse(text)))
        number(text)
    except InputError as error:
        assert "column" in str(error)
