"""Exponentials in floats, right to rounding at any frequency.

A frequency is held exactly, in turns, and whole turns are taken out before a float is made.
"""

from __future__ import annotations

import cmath
import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.special import ive

from wavesym.floats.arrays import Array
from wavesym.galerkin.sources.closed_form import Precise, mp

ROUNDING = 1e-17


class Rate(NamedTuple):
    """The exponent growth + 2 pi i turns."""

    growth: float
    turns: Fraction

    @classmethod
    def of(cls, z: Precise) -> Rate:
        turns = int(mp.ldexp(mp.im(z) / mp.pi, 127)) if mp.im(z) else 0
        return cls(float(mp.re(z)), Fraction(turns, 2**128))

    def __complex__(self) -> complex:
        return complex(self.growth, math.tau * self.turns)

    def plus(self, other: Rate) -> Rate:
        if self is STILL or other is STILL:
            return other if self is STILL else self
        return Rate(self.growth + other.growth, self.turns + other.turns)

    def __hash__(self) -> int:
        """A fraction's own hash takes a modular inverse."""
        return hash((self.growth, self.turns.numerator))

    def __neg__(self) -> Rate:
        return Rate(-self.growth, -self.turns)

    def exp(self, length: Fraction) -> complex:
        """The exponential of the rate times a length."""
        return math.exp(self.growth * float(length)) * phase(self.turns, length)

    def conjugate(self) -> Rate:
        return Rate(self.growth, -self.turns)


STILL = Rate(0.0, Fraction(0))


def phase(turns: Fraction, x: Fraction | int = 1) -> complex:
    """exp(2 pi i turns x)."""
    whole = turns.denominator * x.denominator
    return cmath.exp(1j * math.tau * (turns.numerator * x.numerator % whole / whole))


def phases(turns: Fraction, n: Array) -> Array:
    """exp(2 pi i turns n) for whole numbers n from 0 to 2^53, which wrap round in 64 bits."""
    whole, rest = divmod(turns % 1 * 2**64, 1)
    fraction = (n.astype(np.uint64) * np.uint64(whole)).view(np.int64) + n * float(rest)
    return np.asarray(np.exp(fraction * (1j * math.tau / 2**64)))


def wave(turns: Fraction, x: Array) -> Array:
    """exp(2 pi i turns x) for floats x in [0, 1]."""
    rest, whole = np.modf(x * 2.0**52)
    return np.asarray(phases(turns / 2**52, whole) * np.exp(rest * (1j * math.tau * turns / 2**52)))


@lru_cache(maxsize=256)
def gauss(count: int) -> tuple[Array, Array, Array]:
    """Gauss' nodes and weights on [-1, 1], and the map from values there to Legendre's series."""
    nodes, weights = legendre.leggauss(count)
    return nodes, weights, np.linalg.inv(legendre.legvander(nodes, count - 1))


@lru_cache(maxsize=4096)
def filon_weights(rate: Rate, half: Fraction, count: int) -> Array:
    """Weights at Gauss' nodes for the integral of p(s) exp(rate s) over [-half, half].

    They are exact for p of degree below `count`. The exponential is divided by its largest modulus.
    """
    _, weights, to_series = gauss(count)
    z, n = complex(rate) * float(half), np.arange(count)
    if abs(z) < ROUNDING:
        return weights * float(half)
    if abs(z) < 2 * count + 10 or abs(z) ** 2 < abs(z.real) * count**2 / 4:
        sign = -1 if z.real < 0 else 1
        moments = sign**n * cmath.sqrt(math.tau) / np.sqrt(sign * z) * ive(n + 0.5, sign * z)
    else:
        turn = phase(rate.turns, half)
        up, down = turn * math.exp(z.real - abs(z.real)), math.exp(-z.real - abs(z.real)) / turn
        found = [(up + down) / z, (up - down) / z]
        for i in range(count - 1):
            found.append(found[-2] - (2 * i + 1) / z * found[-1])
        moments = np.array(found[1:])
    return np.asarray(moments @ to_series * float(half))


@lru_cache(maxsize=4096)
def power_moments(rate: Rate, half: Fraction, count: int) -> Array:
    """The integrals that `filon_weights` give for the powers of s / half below `count`."""
    powers = np.vander(gauss(count)[0], increasing=True)
    return np.asarray(filon_weights(rate, half, count) @ powers)


def nodes_for_exponential(z: float) -> int:
    """The degree that resolves exp(z t) on [-1, 1] to rounding."""
    degree, term = 0, z / 2
    while term > ROUNDING:
        degree += 1
        term *= z / 2 / (degree + 1)
    return degree
