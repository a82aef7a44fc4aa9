"""SciPy's integrators, with an error that is proved."""

import contextlib
import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from types import FunctionType
from typing import Any

from . import _doubles, _native
from ._errors import AccuracyWarning, InputError, Refused, warn
from ._interval import Interval
from ._options import options
from ._problem import Scope, fresh_variables, variable_names
from ._result import Result
from ._trace import Trace, Traced, exact

_TOLERANCE = 1.49e-8
# A float holds no more.
_MOST_DIGITS = 17
# A value within this many absolute tolerances of 0 gets a second pass, unless it nearly underflows.
_FEW_DIGITS = 1e5
_TINY = 1e-290
# These steer SciPy's algorithm, and leave the integral as it is.
_HINTS = {"limit", "points", "wopts", "maxp1", "limlst"}
_LOGARITHMS = {"alg": (), "alg-loga": (0,), "alg-logb": (1,), "alg-log": (0, 1)}


def quad(
    func: Callable[..., Any],
    a: Any,
    b: Any,
    args: Any = (),
    full_output: int = 0,
    epsabs: float = _TOLERANCE,
    epsrel: float = _TOLERANCE,
    limit: int = 50,
    points: Any = None,
    weight: str | None = None,
    wvar: Any = None,
    wopts: Any = None,
    maxp1: int = 50,
    limlst: int = 50,
    complex_func: bool = False,
    **keywords: Any,
) -> tuple[Any, ...]:
    """As `scipy.integrate.quad`: `(value, error)`, where the integral is proved to be that close.

    `weight` and `wvar` mean what they do in SciPy. The hints `limit`, `points`, `wopts`, `maxp1` and
    `limlst` are not needed, and have no effect. `full_output` adds a dict with "neval" and the
    `Result` as "result". The `keywords` are `threads`, `time_limit`, `improper` and `pv`, as for
    `integrate`.
    """
    opts = None if weight is None else [{"epsabs": epsabs, "epsrel": epsrel, "weight": weight, "wvar": wvar}]
    return _integrate(func, [(a, b)], args, opts, epsabs, epsrel, full_output, complex_func, keywords)


def dblquad(
    func: Callable[..., Any],
    a: Any,
    b: Any,
    gfun: Any,
    hfun: Any,
    args: Any = (),
    epsabs: float = _TOLERANCE,
    epsrel: float = _TOLERANCE,
    **keywords: Any,
) -> tuple[Any, ...]:
    """As `scipy.integrate.dblquad`: `func(y, x)`, for x from a to b and y from gfun(x) to hfun(x)."""
    ranges = [lambda x, *_: (_at(gfun, x), _at(hfun, x)), (a, b)]
    return _nested(func, ranges, args, epsabs, epsrel, keywords)


def tplquad(
    func: Callable[..., Any],
    a: Any,
    b: Any,
    gfun: Any,
    hfun: Any,
    qfun: Any,
    rfun: Any,
    args: Any = (),
    epsabs: float = _TOLERANCE,
    epsrel: float = _TOLERANCE,
    **keywords: Any,
) -> tuple[Any, ...]:
    """As `scipy.integrate.tplquad`: `func(z, y, x)`, with z from qfun(x, y) to rfun(x, y)."""
    ranges = [
        lambda y, x, *_: (_at(qfun, x, y), _at(rfun, x, y)),
        lambda x, *_: (_at(gfun, x), _at(hfun, x)),
        (a, b),
    ]
    return _nested(func, ranges, args, epsabs, epsrel, keywords)


def nquad(
    func: Callable[..., Any],
    ranges: Sequence[Any],
    args: Any = None,
    opts: Any = None,
    full_output: bool = False,
    **keywords: Any,
) -> tuple[Any, ...]:
    """As `scipy.integrate.nquad`: the first range is the innermost.

    A range or an entry of `opts` may be a function of the later variables and `args`. The tightest
    tolerances in `opts` apply to the whole integral.
    """
    ranges, args = list(ranges), () if args is None else tuple(args)
    each_opts = list(opts) if isinstance(opts, list | tuple) else [opts] * len(ranges) if opts else None
    return _integrate(func, ranges, args, each_opts, _TOLERANCE, _TOLERANCE, full_output, False, keywords)


def _nested(
    func: Callable[..., Any], ranges: list[Any], args: Any, epsabs: Any, epsrel: Any, keywords: dict[str, Any]
) -> tuple[Any, ...]:
    args, full_output = () if args is None else tuple(args), keywords.pop("full_output", False)
    return _integrate(func, ranges, args, None, epsabs, epsrel, full_output, False, keywords)


def _at(value: Any, *variables: Any) -> Any:
    # mpmath's constants can be called too.
    return value(*variables) if callable(value) and not hasattr(value, "_mpf_") else value


@lru_cache(maxsize=64)
def _goal(epsabs: float, epsrel: float) -> tuple[int, float | None, _native.Settings]:
    """The digits and the absolute tolerance to ask for, and the settings with just those."""
    if not (epsabs > 0 or epsrel > 0):
        raise InputError("`epsabs` or `epsrel` must be positive")
    # Half of each tolerance is left for the rounding to a float.
    digits = math.ceil(-math.log10(min(max(epsrel / 2, 10.0**-_MOST_DIGITS), 1)))
    abs_tol = min(epsabs, 1e300) / 2 if epsabs > 0 else None
    return digits, abs_tol, options(digits=digits, abs_tol=abs_tol)


def _integrate(
    func: Callable[..., Any],
    ranges: list[Any],
    args: Any,
    opts: list[Any] | None,
    epsabs: float,
    epsrel: float,
    full_output: object,
    is_complex: bool,
    keywords: dict[str, Any],
) -> tuple[Any, ...]:
    """`opts` has an entry for each range, and replaces the tolerances."""
    improper = pv = False
    threads = time_limit = None
    if keywords:
        improper, pv = bool(keywords.pop("improper", False)), bool(keywords.pop("pv", False))
        threads, time_limit = keywords.pop("threads", None), keywords.pop("time_limit", None)
        if keywords:
            raise TypeError(f"unexpected keyword argument {next(iter(keywords))!r}")
    if type(func) is not FunctionType and (
        not callable(func) or type(func).__name__ == "LowLevelCallable" or hasattr(func, "argtypes")
    ):
        raise InputError("the integrand must be a Python function; `integrate` takes text and SymPy too")
    if not ranges:
        raise InputError("the integral has no range")
    if opts is not None and len(opts) != len(ranges):
        raise InputError("`opts` needs one entry for each range")

    # A small integral takes a few tens of microseconds, so the usual case makes as few calls as it can.
    trace, hints = Trace(), variable_names(func, len(ranges))
    formulas, reserved = fresh_variables(hints)
    variables = [Traced(formula, trace) for formula in formulas]
    outer = [*variables, *args] if isinstance(args, tuple) else [*variables, args]
    limits, given = [], []
    try:
        integrand = func(*outer)
        for index, ends in enumerate(ranges if trace.failure is None else ()):
            del outer[0]
            start, end = ends if type(ends) is tuple else _at(ends, *outer)
            limits.append((start, end))
            if opts is not None:
                given.append(dict(_at(opts[index], *outer)))
        epsabs, epsrel = float(epsabs), float(epsrel)
    except Exception as failure:
        trace.blame(failure)
        raise
    if trace.failure is not None:
        raise trace.failure

    scope = None
    definitions: list[str] = []
    texts = None if given else _native.plain_problem(integrand, variables, limits, trace, reserved)
    if texts is None:
        scope = Scope(None, typed=False, trace=trace)
        variables = list(map(scope.fresh, hints))
        with trace:
            integrand = Traced(scope.returned(integrand), trace)
            if given:
                epsabs, epsrel = (
                    min(float(own.pop(name, _TOLERANCE)) for own in given) for name in ("epsabs", "epsrel")
                )
            for own, variable, (start, end) in zip(given, variables, limits, strict=False):
                weight, wvar = own.pop("weight", None), own.pop("wvar", None)
                if unknown := own.keys() - _HINTS:
                    raise InputError(f"unknown option `{min(unknown)}`")
                if weight is not None:
                    integrand = integrand * _weight(weight, wvar, variable, start, end)
                    pv |= weight == "cauchy"
                    improper |= weight in ("cos", "sin") and "inf" in scope.number(start) + scope.number(end)
            inside_out = [scope.range(own, a, b, ()) for own, (a, b) in zip(variables, limits, strict=True)]
        texts = scope.number(integrand), inside_out[::-1]
        definitions = scope.finish()

    digits, abs_tol, settings = _goal(epsabs, epsrel)
    if threads is not None or time_limit is not None:
        settings = options(digits=digits, abs_tol=abs_tol, threads=threads, time_limit=time_limit)
    problem = (texts[0], texts[1], definitions, None, None, improper, pv, False)
    answer = _native.integrate(problem, settings, None)
    if not (full_output or is_complex) and (estimate := answer.estimate()):
        size, error = abs(estimate[0]), estimate[1]
        if size >= _FEW_DIGITS * (abs_tol or 0) and (error <= epsabs or error <= epsrel * size):
            return estimate

    result = Result(answer, "integrate", problem, settings)
    if scope is not None:
        scope.check_branches(result.is_complex)
    size = max(abs(end) for part in (result.real, result.imag) for end in part.to_floats())
    if result.goal_met and abs_tol and _TINY < size < _FEW_DIGITS * abs_tol:
        # Callers count on SciPy's value for a tiny integral being far better than its tolerance.
        abs_tol = min(abs_tol, size * _TOLERANCE)
        time_limit = min(time_limit or math.inf, 1 + 4 * result.report["seconds"])
        settings = options(digits=digits, abs_tol=abs_tol, threads=threads, time_limit=time_limit)
        with contextlib.suppress(Refused):
            finer = Result(_native.integrate(problem, settings, None), "integrate", problem, settings)
            result = finer if finer.goal_met else result
    return _returned(result, epsabs, epsrel, full_output, is_complex)


def _returned(
    result: Result, epsabs: float, epsrel: float, full_output: object, is_complex: bool
) -> tuple[Any, ...]:
    if result.is_complex and not is_complex:
        raise InputError("the integrand is complex\nhint: pass complex_func=True to quad, or use `integrate`")
    pair: tuple[Any, ...] = _value_and_error(result.real)
    if is_complex:
        pair = tuple(map(complex, pair, _value_and_error(result.imag)))
    if max(pair[1].real, pair[1].imag) > max(epsabs, epsrel * abs(pair[0])):
        reason = result.shortfall or "a float holds too few digits"
        warn(AccuracyWarning(f"the error is true, but above the tolerance: {reason}"))
    return (*pair, {"neval": result.report["evaluations"], "result": result}) if full_output else pair


def _weight(weight: str, wvar: Any, x: Traced, start: Any, end: Any) -> Any:
    if wvar is None:
        raise InputError("`weight` needs `wvar`")
    if weight in ("cos", "sin"):
        return getattr(x * wvar, weight)()
    if weight == "cauchy":
        return 1 / (x - wvar)
    if weight not in _LOGARITHMS:
        raise InputError(f"`weight` is one of cos, sin, cauchy, {', '.join(_LOGARITHMS)}")
    start, end = (exact(limit) if isinstance(limit, str) else limit for limit in (start, end))
    if isinstance(start, Traced) or isinstance(end, Traced):
        distances = x - start, end - x
    else:
        # SciPy sorts the limits first.
        distances = x - min(start, end), max(start, end) - x
    factor = distances[0] ** wvar[0] * distances[1] ** wvar[1]
    return math.prod((distances[side].log() for side in _LOGARITHMS[weight]), start=factor)


def _value_and_error(interval: Interval) -> tuple[float, float]:
    value = float(interval)
    if not all(map(math.isfinite, interval.to_floats())):
        raise OverflowError(f"the integral, in {interval}, is too large for a float; use `integrate`")
    (lower, upper), exactly = map(_doubles.exactly, interval.to_floats()), _doubles.exactly(value)
    return value, _doubles.rounded(max(upper - exactly, exactly - lower), up=True)
