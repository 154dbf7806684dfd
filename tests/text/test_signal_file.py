"""Signals as people type and save them."""

import warnings
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import InputError, WavesymWarning, derive, sqrt
from wavesym.exact import notation
from wavesym.text.signal_file import Sample, read_signal

VALUES = [Fraction(1, 2), -3, Fraction(5, 4)]


def read(text, column=None, **options):
    """The values, and the notes."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", WavesymWarning)
        values = read_signal(text, column, **options)
    return values, [str(note.message) for note in notes]


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("1/2\n-3\n5/4\n", None),
        ("\ufeff0.5\r\n\u22123\r\n1.25\r\n\r\n\x1a", None),
        ("# a comment\r 5e-1 \r-3.\r+1.25D0", None),
        ("\u00bd * 1\n-\uff13\n5 * 2^-2", None),
        ("0.5 -3 1.25", None),
        ("0.5, -3, 1.25,", None),
        ('// saved\n[\n  "1/2",\n  -3, 1.25\n]', None),
        ("[0.5; -3; 1.25]", None),
        ('"0,5"\n"-3"\n"1,25"', None),
        ("2024-01-01,a\tb,0.5\n2024-01-02,c,-3\n2024-01-03,d,1.25", None),
        ("Mon;0,5\nTue;-3\nWed;1,25", "2"),
        ("t,Height\n0,0.5\n1,-3\n2,1.25", " height"),
        ("sep=;\nt;h\n0;0,5\n1;-3\n2;1,25\n;\n", "h"),
        ("0\t0.5\n1\t-3\n2\t1.25", "2"),
        ('t,"h\nin m",why\n0,0.5,"a\n\n# ""b"", c"\n1,-3,5" up\n2,1.25,', "h in m"),
        ("0   0.5\n1  -3\n2   1.25", "2"),
    ],
)
def test_these_are_read_with_nothing_assumed(text, column):
    assert read(text, column) == (VALUES, [])


@pytest.mark.parametrize(
    ("text", "column", "note"),
    [
        ("height\n0.5\n-3\n1.25", None, "line 1, 'height', is taken for a heading"),
        ("t,h\ns,m\n0,0.5\n1,-3\n2,1.25", "h", "line 2, 's m', is taken for a heading"),
        ("day,h\nSun,\nMon,0.5\nTue,-3\nWed,1.25", "h", "line 2, 'Sun', is taken for a heading"),
        (",0\n0,0.5\n1,-3\n2,1.25", "2", "line 1, '0', is taken for a heading"),
        (",0\na,0.5\nb,-3\nc,1.25", None, "line 1, '0', is taken for a heading"),
        ("t,2020\n0,0.5\n1,-3\n2,1.25", "2", "line 1, 't 2020', is taken for a heading"),
        ("0.5\n\n-3\n1.25", None, "line 2 is empty, and skipped"),
        ("a,0.5\nb,-3\nc,1.25\nTotal,-1.25", None, "line 4, 'Total -1.25', is taken for a summary"),
    ],
)
def test_a_skipped_line_is_named(text, column, note):
    values, (found,) = read(text, column)
    assert values == VALUES
    assert found.startswith(note)


def test_the_numbers_that_pandas_gives_to_rows_and_columns():
    assert read(",0\n0,0.5\n1,-3\n2,1.25")[0] == VALUES
    values, (found,) = read(",0,1\n0,7,0.5\n1,7,-3\n2,7,1.25", "1")
    assert (values, found[:38]) == (VALUES, "1 is taken for the heading of column 3")
    values, (found,) = read("0\n0.5\n1.5")
    assert values == [0, 0.5, 1.5]
    assert "if it is the heading of pandas" in found


def test_decimal_commas_on_request():
    assert read("0,5\n-3\n1,250", decimal_comma=True)[0] == VALUES


def test_a_decimal_is_told_from_an_exact_number():
    values, _ = read("2\n2.0\n1/10\n0.1\n1 + sqrt(3)")
    assert values == [2, 2, Fraction(1, 10), Fraction(1, 10), 1 + sqrt(3)]
    assert [isinstance(x, Decimal) for x in values] == [False, True, False, True, False]


def test_theta_needs_its_definition():
    field = derive("bior4.4").field
    (x, _), _ = read(f"# {notation.field_text(field)}\n1 + theta\n2", field=field)
    assert sum(c * (x - 1) ** n for n, c in enumerate(field.polynomial)) == 0
    with pytest.raises(InputError, match=r"line 2: .*theta"):
        read("# theta = 1.5\n1 + theta\n2", field=field)


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("", None, "no numbers"),
        ("|\n\x0c\n", None, "no numbers"),
        ("height\n", None, "no numbers"),
        ("NaN\n1\n2", None, r"line 1: a value is missing \(NaN\)"),
        ("1\n#DIV/0!\n2", None, "line 2: a value is missing"),
        ("Mon,n/a\nTue,1\nWed,2", "2", "line 1: a value is missing"),
        ("0,1\n1,\n2,3", "2", "line 2: a value is missing"),
        ("t,h\n0,1\n1,2", None, r"2 columns \(t, h\): choose one"),
        ("0,5\n1,25", None, "--decimal-comma"),
        ('"1,250"\n"2,500"', None, "separators of thousands"),
        ("t,h\n0,1\n1,2,5\n2,3", "h", "line 3 has 3 columns, and most have 2"),
        ("t,h\n0,1", "x", "no column 'x': the headings are t, h"),
        ("[0 1; 1 2]", None, "line 1: '0 1' is a row of a matrix"),
        ("[1,, 2]", None, "a value is missing"),
        ('0,1\n1,"2\n2,3', "2", "line 2: a quotation mark opens a cell, and none closes it"),
        ("h,h\n0,1", "h", "2 columns are headed"),
        ("1\n02-Jan", None, "line 2: '02-Jan' is not a number"),
        ("1\n1/0", None, "line 2: '1/0' is not a number"),
        ("1\n9^9^9", None, "line 2: .*limit"),
    ],
)
def test_a_refusal_names_cause_and_place(text, column, message):
    with pytest.raises(InputError, match=message):
        read(text, column)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1), st.sampled_from("\n, ")
)
def test_floats_come_back_as_they_were(values, separator):
    assert [float(x) for x in read(separator.join(map(repr, values)))[0]] == values


@settings(max_examples=200)
@given(st.text('01.,;/-e^ \t\n"[]#xé') | st.text(), st.sampled_from([None, "1", "2", "x"]))
def test_any_text_gives_numbers_or_our_own_error(text, column):
    with suppress(InputError):
        assert all(isinstance(x, Sample) for x in read(text, column)[0])
