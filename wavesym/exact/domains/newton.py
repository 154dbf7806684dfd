"""A zero of a square system of equations: found by Newton's method, proved by Krawczyk's test."""

from __future__ import annotations

from collections.abc import Callable

from flint import arb, arb_mat

from wavesym.errors import MathError
from wavesym.exact.domains.balls import Balls
from wavesym.exact.matrix import Matrix

System = Callable[[Matrix], tuple[Matrix, Matrix]]
"""Takes a column x to the column f(x) and the Jacobian matrix of f, in the balls of x."""

_MOST_STEPS = 100


def isolated_zero(system: System, start: Matrix, bits: int, guard: int) -> Matrix:
    """Balls of radius below 2^-bits that are proved to hold exactly one zero of the system.

    It is the zero to which Newton's method goes from `start`. The arithmetic has `guard` more
    bits, which must cover twice the logarithm of the Jacobian's condition number.

    >>> def square_is_two(x):
    ...     return x @ x - Matrix([[2]]), x * 2
    >>> print(isolated_zero(square_is_two, Matrix([[1]]), 200, 32)[0, 0])
    1.41421356237309504880168872421
    """

    def at(x: arb_mat) -> list[arb_mat]:
        return [M.block(balls) for M in system(Matrix.from_block(balls, x))]

    x, accuracy = start.block(Balls(guard)), min(bits, 64)
    for _ in range(_MOST_STEPS):
        balls = Balls(accuracy + guard, strict=True)
        with balls.arithmetic():
            value, slope = at(x)
            step = slope.solve(value, algorithm="approx")
            x = (x - step).mid()
        if all(abs(c) < arb((1, -accuracy // 2 - 16)) for c in step.entries()):
            if accuracy == bits:
                break
            accuracy = min(bits, 2 * accuracy)
    with balls.arithmetic():
        n, unit = start.height, Matrix.identity(start.height).block(balls)
        # If x - Y f(x) + (I - Y f'(x + box)) box lies inside x + box, so does exactly one zero.
        box = arb_mat(n, 1, [arb(0, arb((1, -bits)))] * n)
        value, slope = at(x)
        Y = slope.solve(unit, algorithm="approx").mid()
        x = (x - Y * value).mid()
        image = (unit - Y * at(x + box)[1]) * box - Y * at(x)[0]
        if all(abs(c) < arb((1, -bits)) for c in image.entries()):
            return Matrix.from_block(balls, x + image)
    raise MathError("Newton's method found no zero that Krawczyk's test confirms")
