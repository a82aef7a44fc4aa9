"""The functions of NumPy, SciPy and SymPy, each in terms of ours.

Where conventions differ, the table converts. A function that is not listed is an error.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce

from ._errors import InputError
from ._formula import PI, Formula, both, branch, call, compare, either, just_one, negation, rational

Table = dict[str, Callable[..., Formula]]


def _named(names: str) -> Table:
    """Reads words such as `sin`, or `arcsin=asin` where our name differs."""
    return {word.split("=")[0]: partial(call, word.split("=")[-1]) for word in names.split()}


def _comparisons(names: str) -> Table:
    def by(sign: str) -> Callable[..., Formula]:
        return lambda a, b: compare(a, sign, b)

    return dict(zip(names.split(), map(by, ["<", "<=", ">", ">=", "==", "!="]), strict=True))


exp, log, sqrt, floor, gamma, absolute = (
    partial(call, name) for name in ("exp", "log", "sqrt", "floor", "gamma", "abs")
)
NOT_PRINCIPAL = "a real branch"
HALF = Fraction(1, 2)


def _add(a: Formula, b: Formula) -> Formula:
    if a.is_condition and b.is_condition:
        raise InputError("Python and NumPy add two conditions differently: write `p | q` or `1*p + 1*q`")
    return a + b


def _multiply(a: Formula, b: Formula) -> Formula:
    return both(a, b) if a.is_condition and b.is_condition else a * b


def _on_conditions(logic: Callable[..., Formula]) -> Callable[..., Formula]:
    def apply(*operands: Formula) -> Formula:
        if not all(operand.is_condition for operand in operands):
            raise InputError("`& | ^ ~` take conditions, as in `(0 < x) & (x < 1)`; a power is `x**2`")
        return logic(*operands)

    return apply


def _remainder(a: Formula, b: Formula) -> Formula:
    return a - b * floor(a / b)


def _truncated(u: Formula) -> Formula:
    return call("sign", u) * floor(absolute(u))


def _step(u: Formula, at_zero: Formula) -> Formula:
    return branch(compare(u, "<", 0), 0, branch(compare(u, ">", 0), 1, at_zero))


def _upper_gamma(a: Formula, u: Formula) -> Formula:
    return u**a * call("expint", 1 - a, u)


def _binomial(n: Formula, k: Formula) -> Formula:
    return gamma(n + 1) / (gamma(k + 1) * gamma(n - k + 1))


def real_valued(function: str, u: Formula) -> Formula:
    """Marks a call that is real for negative arguments, where the principal branch is not."""
    value = call(function, u)
    if function == "ci" and "i" in u.words:
        return value
    return Formula(value.text, value.level, value.words | {NOT_PRINCIPAL}, value.floats)


def _of_whole_order(function: str) -> Callable[..., Formula]:
    def apply(order: Formula, u: Formula) -> Formula:
        if not order.text.lstrip("-").isdigit():
            raise InputError("SciPy truncates the order of `yn`, `kn` and `expn`: give it as an integer")
        return call(function, order, u)

    return apply


def _lambert(u: Formula, sheet: Formula | None = None, _tolerance: Formula | None = None) -> Formula:
    if sheet is not None and sheet.text != "0":
        raise InputError("only the principal branch of Lambert's function is available")
    return call("lambertw", u)


def _polygamma(order: Formula, u: Formula) -> Formula:
    if order.text != "0":
        raise InputError("of the polygamma functions, only digamma is available")
    return call("digamma", u)


def _zeta(s: Formula, shift: Formula | None = None) -> Formula:
    if shift is not None and shift.text != "1":
        raise InputError("Hurwitz's zeta function is not available")
    return call("zeta", s)


def horner(coefficients: list[Formula], u: Formula) -> Formula:
    """The polynomial with these coefficients, highest first."""
    return reduce(lambda total, coefficient: total * u + coefficient, coefficients or [rational(0)])


def _orthogonal(step: Callable[[int], tuple[int, int, int, int]]) -> Callable[..., Formula]:
    """The polynomials with p[0] = 1 and d*p[n+1] = (a*u + b)*p[n] - c*p[n-1]."""

    def polynomial(degree: Formula, u: Formula) -> Formula:
        if not degree.text.isdigit() or int(degree.text) > 1000:
            raise InputError("the degree of a polynomial must be a whole number from 0 to 1000")
        older: list[Fraction] = []
        old, zero = [Fraction(1)], Fraction(0)
        for a, b, c, d in map(step, range(int(degree.text))):
            columns = zip([zero, *old], [*old, zero], [*older, zero, zero], strict=True)
            older, old = old, [Fraction(a * p + b * q - c * r, d) for p, q, r in columns]
        terms = [rational(c) * u**k if k else rational(c) for k, c in enumerate(old) if c]
        return reduce(operator.add, terms)

    return polynomial


_COMMON = _named("exp log sin cos tan sinh cosh tanh floor sign")

NUMPY: Table = {
    **_COMMON,
    **_named("sqrt ceil log1p expm1 log2 log10 hypot absolute=abs fabs=abs conjugate=conj"),
    **_named("arcsin=asin arccos=acos arctan=atan arctan2=atan2 arcsinh=asinh arccosh=acosh arctanh=atanh"),
    **_named("minimum=min maximum=max fmin=min fmax=max"),
    **_comparisons("less less_equal greater greater_equal equal not_equal"),
    "cbrt": partial(real_valued, "cbrt"),
    "add": _add,
    "subtract": operator.sub,
    "multiply": _multiply,
    "divide": operator.truediv,
    "power": operator.pow,
    "float_power": operator.pow,
    "negative": operator.neg,
    "positive": lambda u: u,
    "square": lambda u: u**2,
    "reciprocal": lambda u: 1 / u,
    "exp2": lambda u: 2**u,
    "logaddexp": lambda a, b: log(exp(a) + exp(b)),
    "floor_divide": lambda a, b: floor(a / b),
    "remainder": _remainder,
    "fmod": lambda a, b: a - b * _truncated(a / b),
    "trunc": _truncated,
    "heaviside": _step,
    "deg2rad": lambda u: u * PI / 180,
    "radians": lambda u: u * PI / 180,
    "rad2deg": lambda u: u * 180 / PI,
    "degrees": lambda u: u * 180 / PI,
    "logical_and": both,
    "logical_or": either,
    "logical_xor": just_one,
    "logical_not": negation,
    "bitwise_and": _on_conditions(both),
    "bitwise_or": _on_conditions(either),
    "bitwise_xor": _on_conditions(just_one),
    "invert": _on_conditions(negation),
}

SCIPY: Table = {
    **_named("erf erfc erfi erfinv gamma gammaln=lgamma loggamma psi=digamma beta ellipk ellipe"),
    **_named("log1p expm1 expi=ei _riemann_zeta=zeta"),
    **_named("jv=besselj yv=bessely iv=besseli kv=besselk"),
    **{f"{kind}{order}": partial(call, f"bessel{kind}", order) for kind in "jyik" for order in (0, 1)},
    "yn": _of_whole_order("bessely"),
    "kn": _of_whole_order("besselk"),
    "expn": _of_whole_order("expint"),
    "cbrt": NUMPY["cbrt"],
    "ive": lambda order, u: (
        call("besseli", order, u) * exp(-absolute(call("re", u) if "i" in u.words else u))
    ),
    "i0e": lambda u: call("besseli", 0, u) * exp(-absolute(u)),
    "i1e": lambda u: call("besseli", 1, u) * exp(-absolute(u)),
    "kve": lambda order, u: call("besselk", order, u) * exp(u),
    "k0e": lambda u: call("besselk", 0, u) * exp(u),
    "k1e": lambda u: call("besselk", 1, u) * exp(u),
    "erfcx": lambda u: exp(u**2) * call("erfc", u),
    "erfcinv": lambda u: call("erfinv", 1 - u),
    "dawsn": lambda u: sqrt(PI) / 2 * exp(-(u**2)) * call("erfi", u),
    "ndtr": lambda u: call("erfc", -u / sqrt(2)) / 2,
    "ndtri": lambda u: sqrt(2) * call("erfinv", 2 * u - 1),
    "rgamma": lambda u: 1 / gamma(u),
    "betaln": lambda a, b: call("lgamma", a) + call("lgamma", b) - call("lgamma", a + b),
    "binom": _binomial,
    "gammainc": lambda a, u: 1 - _upper_gamma(a, u) / gamma(a),
    "gammaincc": lambda a, u: _upper_gamma(a, u) / gamma(a),
    "exp1": partial(call, "expint", 1),
    "ellipkm1": lambda u: call("ellipk", 1 - u),
    "spence": lambda u: call("polylog", 2, 1 - u),
    "zetac": lambda u: call("zeta", u) - 1,
    "_zeta": _zeta,
    "_lambertw": _lambert,
    "expit": lambda u: 1 / (1 + exp(-u)),
    "logit": lambda u: log(u / (1 - u)),
    "exprel": lambda u: (exp(u) - 1) / u,
    "cosm1": lambda u: call("cos", u) - 1,
    "exp2": lambda u: 2**u,
    "exp10": lambda u: 10**u,
    "xlogy": lambda a, b: a * log(b),
    "xlog1py": lambda a, b: a * log(1 + b),
    "entr": lambda u: -u * log(u),
    "eval_legendre": _orthogonal(lambda n: (2 * n + 1, 0, n, n + 1)),
    "eval_chebyt": _orthogonal(lambda n: (2 if n else 1, 0, 1, 1)),
    "eval_chebyu": _orthogonal(lambda n: (2, 0, 1, 1)),
    "eval_hermite": _orthogonal(lambda n: (2, 0, 2 * n, 1)),
    "eval_hermitenorm": _orthogonal(lambda n: (1, 0, n, 1)),
    "eval_laguerre": _orthogonal(lambda n: (-1, 2 * n + 1, n, n + 1)),
}

# SciPy's functions with several results. None marks one that we lack.
SCIPY_TUPLES: dict[str, tuple[Callable[..., Formula] | None, ...]] = {
    "airy": (partial(call, "airyai"), None, partial(call, "airybi"), None),
    "sici": (partial(call, "si"), partial(real_valued, "ci")),
}

SYMPY: Table = {
    **_COMMON,
    **_named("cot sec csc coth sech csch asin acos atan atan2 asinh acosh atanh ceiling=ceil"),
    **_named("Abs=abs Min=min Max=max re im arg conjugate=conj"),
    **_named("erf erfc erfi erfinv gamma loggamma digamma polylog expint Ei=ei Si=si Ci=ci"),
    **_named("airyai airybi besselj bessely besseli besselk elliptic_k=ellipk elliptic_e=ellipe"),
    **_comparisons("StrictLessThan LessThan StrictGreaterThan GreaterThan Equality Unequality"),
    "And": lambda *conditions: reduce(both, conditions),
    "Or": lambda *conditions: reduce(either, conditions),
    "Xor": lambda *conditions: reduce(just_one, conditions),
    "Not": negation,
    "ITE": branch,
    "UnevaluatedExpr": lambda u: u,
    "acot": lambda u: call("atan", 1 / u),
    "asec": lambda u: call("acos", 1 / u),
    "acsc": lambda u: call("asin", 1 / u),
    "acoth": lambda u: call("atanh", 1 / u),
    "asech": lambda u: call("acosh", 1 / u),
    "acsch": lambda u: call("asinh", 1 / u),
    "log": lambda u, base=None: log(u) if base is None else log(u) / log(base),
    "sinc": lambda u: call("sin", u) / u,
    "frac": lambda u: u - floor(u),
    "Mod": _remainder,
    "Heaviside": _step,
    "factorial": lambda u: gamma(u + 1),
    "binomial": _binomial,
    "beta": lambda a, b=None: call("beta", a, a if b is None else b),
    "uppergamma": _upper_gamma,
    "lowergamma": lambda a, u: gamma(a) - _upper_gamma(a, u),
    "polygamma": _polygamma,
    "zeta": _zeta,
    "LambertW": _lambert,
    "li": lambda u: call("ei", log(u)),
    "erf2": lambda a, b: call("erf", b) - call("erf", a),
    "erfcinv": SCIPY["erfcinv"],
    "jn": lambda n, u: sqrt(PI / 2) / sqrt(u) * call("besselj", n + HALF, u),
    "yn": lambda n, u: sqrt(PI / 2) / sqrt(u) * call("bessely", n + HALF, u),
    "Pi": lambda: PI,
    "Exp1": lambda: exp(1),
    "EulerGamma": lambda: -call("digamma", 1),
    "GoldenRatio": lambda: (1 + sqrt(5)) / 2,
}
