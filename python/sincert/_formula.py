"""Formulas as text, with just the brackets that they need. Nothing here simplifies."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from typing import Any

from . import _doubles
from ._errors import InputError
from ._native import MAX_LENGTH
from ._native import Formula as Formula

# The parser takes no literal of more than 20,000 digits.
_LITERAL_BITS = 66_000


class Level(IntEnum):
    """How tightly the outermost operator binds. The native `Formula` has the same numbers."""

    OR = 0
    AND = 1
    COMPARISON = 2
    SUM = 3
    PRODUCT = 4
    POWER = 5
    ATOM = 6


Operand = Formula | int | Fraction


def combine(text: str, level: Level, parts: Iterable[Formula], *words: str) -> Formula:
    parts = list(parts)
    floats = frozenset[float]().union(*(part.floats for part in parts))
    return Formula(text, level, frozenset(words).union(*(part.words for part in parts)), floats).limited()


def _lift(operand: Operand) -> Formula:
    return operand if isinstance(operand, Formula) else rational(operand)


def _comparison(a: Formula, sign: str, b: Operand) -> Formula:
    b = _lift(b)
    return combine(f"{a.at(Level.SUM)} {sign} {b.at(Level.SUM)}", Level.COMPARISON, [a, b])


def constant(name: str) -> Formula:
    return Formula(name, words=frozenset([name]))


PI, E, UNIT, INFINITY = map(constant, ["pi", "e", "i", "inf"])
TRUE, FALSE = Formula("0 < 1", Level.COMPARISON), Formula("1 < 0", Level.COMPARISON)


def call(function: str, *operands: Operand) -> Formula:
    parts = [_lift(operand) for operand in operands]
    if function in ("min", "max"):
        idle = INFINITY if function == "min" else -INFINITY
        parts = [part for part in parts if part != idle] or [idle]
        if len(parts) == 1:
            return parts[0]
    # The space keeps `max(1, 2)` from looking like a decimal comma.
    listed = ", ".join(part.at(Level.SUM) for part in parts)
    return combine(f"{function}({listed})", Level.ATOM, parts, function)


def compare(a: Formula, sign: str, b: Operand) -> Formula:
    if b in (INFINITY, -INFINITY) and a not in (INFINITY, -INFINITY):
        # Any finite number compares as `a` does.
        return _comparison(rational(0), sign, 1 if b == INFINITY else -1)
    return _comparison(a, sign, b)


def truth(value: Formula) -> Formula:
    """A number is true where it is not 0."""
    return value if value.is_condition else compare(value, "!=", 0)


def both(a: Formula, b: Formula) -> Formula:
    parts = [truth(a), truth(b)]
    texts = [f"({part.text})" if part.level == Level.OR else part.text for part in parts]
    return combine(" and ".join(texts), Level.AND, parts, "and")


def either(a: Formula, b: Formula) -> Formula:
    return combine(f"{truth(a).text} or {truth(b).text}", Level.OR, [a, b], "or")


def negation(a: Formula) -> Formula:
    return combine(f"not ({truth(a).text})", Level.COMPARISON, [a], "not")


def just_one(a: Formula, b: Formula) -> Formula:
    return both(either(a, b), negation(both(a, b)))


def branch(condition: Formula, then: Operand, otherwise: Operand) -> Formula:
    a, b = _lift(then), _lift(otherwise)
    if a.is_condition and b.is_condition:
        return either(both(condition, a), both(negation(condition), b))
    text = f"if({truth(condition).text}, {a.at(Level.SUM)}, {b.at(Level.SUM)})"
    return combine(text, Level.ATOM, [condition, a, b], "if")


def rational(value: int | Fraction) -> Formula:
    if value < 0:
        return -rational(-value)
    top, bottom = _whole(value.numerator), _whole(value.denominator)
    return top if value.denominator == 1 else top / bottom


def _whole(value: int) -> Formula:
    if value.bit_length() > 4 * MAX_LENGTH:
        raise InputError(f"a number has more than {MAX_LENGTH:,} digits")
    if value.bit_length() > _LITERAL_BITS:
        high, low = divmod(value, 1 << _LITERAL_BITS)
        return _whole(high) * 2 ** rational(_LITERAL_BITS) + _whole(low)
    # `str` refuses long integers, and `Decimal` does not.
    return Formula(str(Decimal(value)))


def binary(mantissa: int, exponent: int) -> Formula:
    if abs(exponent) <= 20:
        return rational(mantissa * Fraction(2) ** exponent)
    scale = 2 ** rational(abs(exponent))
    return rational(mantissa) * scale if exponent > 0 else rational(mantissa) / scale


def number(value: Any) -> Formula | None:
    """The exact value of a number of Python, NumPy, mpmath or gmpy2; None for anything else."""
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if isinstance(value, numbers.Rational):
        return rational(Fraction(int(value.numerator), int(value.denominator)))
    if type(value).__module__.startswith("mpmath") and getattr(value, "name", None) in _MPMATH_CONSTANTS:
        return _MPMATH_CONSTANTS[value.name]
    if isinstance(value, numbers.Real | Decimal):
        return _inexact(value)
    if isinstance(value, numbers.Complex):
        return _inexact(value.real) + _inexact(value.imag) * UNIT
    return None


_MPMATH_CONSTANTS = {
    "pi": PI,
    "e = exp(1)": E,
    "1 deg = pi / 180": PI / 180,
    "ln(2)": call("log", 2),
    "Euler's constant": -call("digamma", 1),
}


def _inexact(value: Any) -> Formula:
    if value != value:
        raise InputError("NaN is not a number that a formula can hold")
    if value in (math.inf, -math.inf):
        return INFINITY if value > 0 else -INFINITY
    if isinstance(value, Decimal):
        return Formula(str(value), Level.SUM if value.is_signed() else Level.ATOM)
    if hasattr(value, "_mpf_"):
        negative, mantissa, exponent, _ = value._mpf_
        formula = binary(int(-mantissa if negative else mantissa), int(exponent))
    else:
        top, bottom = (_doubles.exactly(value) if isinstance(value, float) else value).as_integer_ratio()
        formula = binary(int(top), 1 - int(bottom).bit_length())
    floats = frozenset([float(value)] if float(value) == value else [])
    return Formula(formula.text, formula.level, formula.words, floats)
