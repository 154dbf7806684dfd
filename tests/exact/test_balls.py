"""Balls hold what exact arithmetic gives, guess only where they may, and print no wrong digit."""

import pickle
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym.errors import InputError, PrecisionError
from wavesym.exact import (
    Balls,
    Matrix,
    kernel,
    midpoint,
    overlaid,
    radius,
    rank,
    refined,
    solve,
    solve_stein,
    sqrt,
)
from wavesym.exact.domains.decimals import decimal_entry, enclosed_number, table_balls
from wavesym.text.surds import Surd

BALLS = Balls(256)
quick = settings(max_examples=30, derandomize=True, deadline=None)
fractions = st.fractions(-3, 3, max_denominator=9)


def matrices(height, width):
    row = st.lists(fractions, min_size=width, max_size=width)
    return st.lists(row, min_size=height, max_size=height).map(Matrix)


def holds(balls, exact):
    pairs = zip(balls.entries(), exact.entries(), strict=True)
    return balls.shape == exact.shape and all(abs(midpoint(x) - y) <= radius(x) for x, y in pairs)


@pytest.mark.sweep
@quick
@given(matrices(4, 2), matrices(2, 5), matrices(1, 4))
def test_elimination_in_balls_holds_the_exact_result(left, right, weights):
    M = left @ right
    assert rank(M.over(BALLS)) == rank(M)
    assert holds(kernel(M.over(BALLS)), kernel(M))
    assert holds(solve(M.over(BALLS), weights @ M), solve(M, weights @ M))


@pytest.mark.sweep
@quick
@given(matrices(3, 3), matrices(2, 2), matrices(3, 2), st.sampled_from([1, 8]))
def test_a_stein_equation_in_balls_holds_the_exact_solution(A, B, C, divisor):
    """With the divisor 1 the series mostly diverges, and the other route is taken."""
    if (exact := solve_stein(A / divisor, B, C)) is not None:
        found = solve_stein(A.over(BALLS) / divisor, B, C)
        assert holds(found, exact) and max(map(radius, found.entries())) < 1e-50


@quick
@given(matrices(3, 4), st.integers(-6, 4), st.integers(-6, 4), st.integers(0, 6), st.integers(1, 2))
def test_overlaid_copies_are_their_plain_sum(M, i, j, count, step):
    copies = [M.placed(j + c, 6).lowered(i + step * c, 5) for c in range(count)]
    assert overlaid(M, (i, j), (step, 1), count, (5, 6)) == sum(copies, Matrix.zeros(5, 6))


def test_only_a_tiny_ball_is_taken_for_zero_and_never_in_a_strict_domain():
    assert not BALLS.around(0, Fraction(1, 2**200))
    assert BALLS.around(Fraction(1, 10**90))
    assert Balls(256, strict=True).around(0, Fraction(1, 2**200))
    with pytest.raises(PrecisionError):
        bool(BALLS.around(0, Fraction(1, 2**20)))


def test_a_wrong_guess_is_found_out_at_the_higher_precision():
    def gap(balls):
        third = balls.around(Fraction(1, 3))
        return [(third + Fraction(1, 2**290)) - third or Fraction(0)]

    assert gap(BALLS) == [0]
    (found,) = refined(gap, BALLS)
    assert float(found) == 2.0**-290


def test_refinement_gives_up_at_its_limit():
    with pytest.raises(PrecisionError, match="512 bits"):
        refined(lambda balls: balls.around(1, Fraction(1, 10**5)), BALLS, 512)


def test_balls_that_overlap_are_equal_but_share_no_cache():
    narrow, wide = (BALLS.around(Fraction(1, 3), Fraction(1, 2**n)) for n in (200, 100))
    assert (
        narrow == wide and len({narrow, wide}) == len({Matrix([[x]]) for x in (narrow, wide)}) == 2
    )
    assert hash(pickle.loads(pickle.dumps(Matrix([[wide]])))) == hash(Matrix([[wide]]))


def test_no_digit_is_printed_that_the_ball_leaves_open():
    near_a_tie = Balls(256, 6).around(Fraction(1234565, 10**7), Fraction(1, 10**12))
    assert str(near_a_tie) == Surd(near_a_tie).decimal(6) == "0.12346"
    assert Surd(BALLS.around(-1, Fraction(1, 10**7)), Fraction(2)).decimal(30) == "-1.41421"
    assert Surd(BALLS.around(sqrt(2))).decimal() == repr(2**0.5)


@quick
@given(fractions, st.integers(-60, 60))
def test_a_decimal_entry_reads_back_as_a_ball_around_the_number(x, exponent):
    domain, x = table_balls(512, 20), x * Fraction(7) ** exponent
    text = decimal_entry(x, domain)
    ball = enclosed_number(text, domain)
    assert abs(Fraction(Decimal(text)) - x) <= min(1, abs(x)) / 10**27
    assert abs(midpoint(ball) - x) <= radius(ball) and decimal_entry(ball, domain) == text


@pytest.mark.parametrize("text", ["1/3", "", "nan", "1e99999", "0x10", "1_0", None, [1], True])
def test_an_entry_must_be_a_decimal(text):
    with pytest.raises(InputError, match="no decimal"):
        enclosed_number(text, table_balls(128, 20))
