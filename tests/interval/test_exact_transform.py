"""The exact transform: laws over many bases, and values from print and from closed forms."""

from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import InputError, LimitError, MathError, Matrix, Transform, derive, preset, sqrt
from wavesym.design import derivative_orthogonal

BASES = {
    "cdf2.2": lambda: derive("cdf2.2"),
    "cdf3.3, mixed ends": lambda: derive("cdf3.3", left="dirichlet", right="neumann"),
    "cdf2.4 on [0, 3]": lambda: derive("cdf2.4", length=3),
    "hmw2019": lambda: preset("hmw2019"),
    "hermite3": lambda: derive("hermite3", "clamped"),
    "db2": lambda: derive("db2"),
    "db3, with wide windows": lambda: derive("db3"),
    "no stored dual": lambda: derive(derivative_orthogonal("bspline3", 1), "dirichlet"),
}


@cache
def basis(name):
    return BASES[name]() if name in BASES else derive(name)


@cache
def transform(name, by_size):
    b = basis(name)
    level = b.coarsest + 2
    return Transform(b, size=b.size(level)) if by_size else Transform(b, level)


def dot(x, y):
    return sum(p * q for p, q in zip(x, y, strict=True))


def test_a_line_has_no_details_and_comes_back():
    t = Transform(basis("cdf2.2"), size=9)
    assert t.forward(range(1, 10)) == [1, 3, 5, 7, 9, 0, 0, 0, 0]
    assert t.inverse([1, 3, 5, 7, 9, 0, 0, 0, 0]) == list(range(1, 10))
    assert t.parts == (slice(0, 5), slice(5, 9))


@pytest.mark.sampled
@pytest.mark.parametrize("name", BASES)
@settings(max_examples=8)
@given(by_size=st.booleans(), data=st.data())
def test_the_inverse_and_the_adjoints(name, by_size, data):
    t = transform(name, by_size)
    entries = st.builds(Fraction, st.integers(-99, 99), st.integers(1, 9))
    x, y = (data.draw(st.lists(entries, min_size=t.size, max_size=t.size)) for _ in "xy")
    assert t.inverse(t.forward(x)) == x
    assert t.forward(t.inverse(y)) == y
    assert dot(t.forward(x), y) == dot(x, t.adjoint(y))
    assert dot(t.inverse(y), x) == dot(y, t.inverse_adjoint(x))


@pytest.mark.parametrize("name", BASES)
def test_both_sides_are_the_same_function(name):
    b, t = basis(name), transform(name, False)
    level, x = b.coarsest + 2, [(7 * n * n) % 11 for n in range(t.size)]
    in_wavelets = Matrix([t.forward(x)]) @ b.functions(level).coefficients
    assert in_wavelets == Matrix([x]) @ b.scaling_functions(level).coefficients


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "moments"),
    [("haar", 1), ("cdf2.4", 2), ("cdf3.3", 3), ("rbio2.4", 4), ("db2", 2), ("bior4.4", 4)],
)
def test_polynomials_have_no_details_up_to_the_ends(name, moments):
    t = Transform(basis(name), size=basis(name).size(6) - 16, levels=2)
    for degree in range(moments + 1):
        details = t.forward([(n - 5) ** degree for n in range(t.size)])[t.parts[1].start :]
        assert any(details) == (degree == moments)


def test_the_middle_is_the_5_3_lifting_scheme():
    x = [Fraction(n**3 % 17) for n in range(33)]
    t = Transform(basis("cdf2.2"), size=33, levels=1)
    coarse, details = (t.forward(x)[part] for part in t.parts)
    d = [x[2 * k + 1] - (x[2 * k] + x[2 * k + 2]) / 2 for k in range(16)]
    assert details[4:12] == [value / 2 for value in d[4:12]]
    assert coarse[4:12] == [x[2 * k] + (d[k - 1] + d[k]) / 4 for k in range(4, 12)]


def test_the_middle_has_daubechies_filter_the_right_way_round():
    t = Transform(basis("db2"), size=32, levels=1)
    row = t.adjoint([int(n == 8) for n in range(32)])
    s = sqrt(3)
    assert [x for x in row if x] == [(1 + s) / 8, (3 + s) / 8, (3 - s) / 8, (1 - s) / 8]


def test_one_end_does_not_reach_the_other():
    t = Transform(basis("cdf2.2"), size=65, levels=2)
    y = t.forward([1] + [0] * 64)
    assert all(any(y[part][:2]) and not any(y[part][-8:]) for part in t.parts)


@pytest.mark.parametrize(("size", "levels"), [(9, 1), (11, 1), (21, 2), (97, 4), (1025, 8)])
def test_by_default_the_cells_are_halved_while_they_fit(size, levels):
    assert Transform(basis("cdf2.2"), size=size).levels == levels


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 1000}, r"are 999 and 1001 \(513 and 1025 go down"),
        ({"size": 1000, "levels": 4}, "4 levels .* are 993 and 1009$"),
        ({"size": 3}, "the shortest that does is 9"),
        ({"size": 9.0}, "whole number"),
        ({"size": 2**50}, "past the limit"),
        ({"level": 1025}, "past the limit of 40: give the length of a signal as size="),
        ({"level": 1}, "below the coarsest level, 2"),
        ({"level": 4, "levels": 3}, "there are 2 from level 4"),
        ({"level": 4, "size": 17}, "either"),
        ({}, "either"),
    ],
)
def test_what_does_not_fit_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        Transform(basis("cdf2.2"), **options)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (range(8), "takes 9 numbers, not 8"),
        ([1, 2, 0.5, *range(6)], "at index 2: .*FastTransform"),
        ("123456789", "a list of numbers"),
    ],
)
def test_bad_values_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        Transform(basis("cdf2.2"), size=9).forward(values)


def test_the_limits_of_exact_work():
    with pytest.raises(LimitError, match="size of an exact transform"):
        Transform(basis("cdf2.2"), 20).forward([])
    with pytest.raises(LimitError, match="no stored dual"):
        Transform(basis("no stored dual"), 11).forward([])
    with pytest.raises(LimitError, match="common denominator"):
        Transform(basis("cdf2.2"), size=9).forward(Fraction(1, 10**2000 + n) for n in range(9))


def test_what_has_no_samples_is_refused():
    with pytest.raises(InputError, match="needs a basis"):
        Transform(basis("cdf2.2").bank, size=9)
    with pytest.raises(InputError, match="is a bank, not a basis"):
        Transform("cdf2.2", size=9)
    with pytest.raises(InputError, match="scalar bank"):
        Transform(basis("hermite3"), 5, samples=True)
    with pytest.raises(MathError, match="do not determine"):
        Transform(derive("dd4.4", "dirichlet"), 6, samples=True)


def test_polynomials_that_meet_the_condition_have_no_details_with_a_wide_window():
    """With the centred cubic B-spline, the coefficients n^3 - n are those of x^3."""
    t = Transform(derive("cdf4.6", left="free", right="dirichlet"), size=66, levels=1)
    assert not any(t.forward(n**3 - n for n in range(-65, 1))[t.parts[1]])
    assert any(t.forward([1] * 66)[t.parts[1]])


def test_a_long_coarse_part_holds_the_samples_of_a_polynomial():
    """The dual mask of dd4.4 has no moments of degree 1 to 3, and the first sample is at -1."""
    t = Transform(basis("dd4.4"), size=131, levels=1)
    assert t.forward(n**3 for n in range(-1, 130))[t.parts[0]] == [n**3 for n in range(-2, 132, 2)]


def test_a_preset_is_taken_by_its_name():
    assert Transform("hmw2019", 4) == Transform(preset("hmw2019"), 4)
