"""Records what a function does to its arguments, or fails. It never guesses."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

from . import _formula, _native, _numpy, _sympy
from ._errors import InputError, TraceError
from ._formula import Formula, Level, call
from ._functions import NUMPY

# These would round an exact operand, or fail, if they took a traced value for a float.
_LIBRARIES = {"sincert", "numpy", "scipy", "sympy", "mpmath", "fractions", "copy", "copyreg"}
_USE_NUMPY = "use NumPy's or scipy.special's functions, such as np.sin for math.sin or mpmath.sin"


class Trace:
    """The variables of one integral belong together. It is the context of the user's functions."""

    # Kept in case the function catches it, and goes on to return something else.
    failure: TraceError | None = None

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is not None:
            self.blame(error)
        elif self.failure is not None:
            raise self.failure

    def blame(self, error: BaseException) -> None:
        """Raises a TraceError if the user's function seems to have failed for being traced."""
        if isinstance(error, TypeError | ValueError | AttributeError) and not isinstance(error, InputError):
            raise self.failure or TraceError(
                f"the function cannot be traced ({type(error).__name__}: {error})\nhint: {_USE_NUMPY}"
            ) from error

    def formula(self, value: object) -> Formula:
        """What a function of this trace returned, or a constant."""
        traced = _lift(value)
        if traced is None:
            raise TraceError(f"expected one number or traced value, not {type(value).__name__}")
        _shared(self, traced._trace)
        return traced._formula


def _shared(one: Trace | None, other: Trace | None) -> Trace | None:
    if one is None or other is None or one is other:
        return one or other
    one.failure = other.failure = TraceError(
        "a variable of one integral is used in another\nhint: give one call all the ranges"
    )
    raise other.failure


def _lift(value: Any) -> Traced | None:
    value = _numpy.scalar(value)
    if isinstance(value, Traced):
        return value
    formula = _sympy.convert(value, _no_symbol) if _sympy.is_sympy(value) else _formula.number(value)
    return None if formula is None else Traced(formula, None)


def _no_symbol(symbol: object) -> NoReturn:
    raise TraceError(f"the SymPy symbol `{symbol}` stands in a function\nhint: pass the expression itself")


def _apply(build: Callable[..., Formula], *operands: object) -> Any:
    lifted = [traced for traced in map(_lift, operands) if traced is not None]
    if len(lifted) < len(operands):
        return NotImplemented
    trace = None
    for traced in lifted:
        trace = _shared(trace, traced._trace)
    try:
        return Traced(build(*(traced._formula for traced in lifted)), trace)
    except InputError as error:
        _fail(trace, str(error))


def _fail(trace: Trace | None, message: str) -> NoReturn:
    error = TraceError(message)
    if trace is not None:
        trace.failure = trace.failure or error
    raise error from None


def _operator(name: str) -> Callable[..., Any]:
    return lambda *operands: _apply(NUMPY[name], *operands)


def _reflected(name: str) -> Callable[..., Any]:
    return lambda right, left: _apply(NUMPY[name], left, right)


def _forbidden(what: str, hint: str) -> Callable[..., Any]:
    return lambda self, *_: _fail(self._trace, f"{what}\nhint: {hint}")


class Traced(_native.Operand):
    """What a function is given in place of a number: a formula that grows with each operation.

    It takes Python's operators, NumPy's ufuncs, `np.where` and `scipy.special`.
    """

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<traced {self._formula.text}>"

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """Makes `isinstance` and `np.isscalar` take the branch that a number would, in the user's code."""
        caller = sys._getframe(1)
        while caller.f_back is not None and caller.f_code.co_name in ("__instancecheck__", "isscalar"):
            caller = caller.f_back
        if self._trace is None or caller.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
            return Traced
        return bool if self._formula.is_condition else complex if "i" in self._formula.words else float

    def _operate(self, name: str, *operands: object) -> Any:
        """Takes each case of `+ - * / **` that the base class leaves."""
        return _apply(NUMPY[name], *operands)

    __floordiv__, __rfloordiv__ = _operator("floor_divide"), _reflected("floor_divide")
    __mod__, __rmod__ = _operator("remainder"), _reflected("remainder")
    __and__, __rand__ = _operator("bitwise_and"), _reflected("bitwise_and")
    __or__, __ror__ = _operator("bitwise_or"), _reflected("bitwise_or")
    __xor__, __rxor__ = _operator("bitwise_xor"), _reflected("bitwise_xor")
    __lt__, __le__ = _operator("less"), _operator("less_equal")
    __gt__, __ge__ = _operator("greater"), _operator("greater_equal")
    __pos__, __abs__ = _operator("positive"), _operator("absolute")
    __floor__, __ceil__, __trunc__ = _operator("floor"), _operator("ceil"), _operator("trunc")
    __invert__ = _operator("invert")

    def __divmod__(self, other: object) -> Any:
        return self // other, self % other

    def __rpow__(self, base: object) -> Any:
        caller = sys._getframe(1)
        if caller.f_code is Fraction.__pow__.__code__:
            # Older Pythons round a Fraction to a float before they ask us.
            base = caller.f_locals[caller.f_code.co_varnames[0]]
        traced = self._plainly("power", (base, self))
        return _apply(NUMPY["power"], base, self) if traced is None else traced

    def __eq__(self, other: object) -> Any:
        return self._equality("equal", other)

    def __ne__(self, other: object) -> Any:
        return self._equality("not_equal", other)

    def _equality(self, name: str, other: object) -> Any:
        if _numpy.is_array(other) or other is None or isinstance(other, str):
            return NotImplemented
        result = _apply(NUMPY[name], self, other)
        # Python would go on to compare identities, and answer False.
        if result is NotImplemented:
            _fail(self._trace, f"a traced value cannot be compared with {type(other).__name__}")
        return result

    __bool__ = _forbidden(
        "a traced value has no truth value, which `if`, `and`, `or`, `max`, `min` and `a < x < b` need",
        "write np.where(x > 0, a, b), (a < x) & (x < b), np.maximum(a, b) or np.minimum(a, b)",
    )
    __float__ = __complex__ = _forbidden(
        "a traced value cannot become a float, which float() and the modules math and cmath need",
        f"drop float(), and {_USE_NUMPY}",
    )
    __int__ = __index__ = _forbidden(
        "a traced value cannot become an integer", "write np.floor(x) or np.trunc(x)"
    )
    __round__ = _forbidden("a traced value cannot be rounded", "write np.floor(x + 0.5)")
    __hash__ = _forbidden(
        "a traced value cannot be a key, which sets, caches and SymPy's functions need",
        f"write np.where to choose, use no cache, and {_USE_NUMPY}",
    )

    @property
    def real(self) -> Any:
        return _apply(lambda u: call("re", u), self)

    @property
    def imag(self) -> Any:
        return _apply(lambda u: call("im", u), self)

    def __getattr__(self, name: str) -> Any:
        # On an array of objects, np.sin calls the method `sin` of each.
        if name not in NUMPY:
            raise AttributeError(f"a traced value has no attribute `{name}`")
        return lambda *others: _apply(NUMPY[name], self, *others)

    def _sympy_(self) -> NoReturn:
        # SymPy's operators then leave the work to ours.
        raise sys.modules["sympy"].SympifyError(self)

    def __array__(self, dtype: object = None, copy: object = None) -> Any:
        if dtype is not None and dtype != "O":
            float(self)
        if "i" in self._formula.words:
            # NumPy takes the imaginary part of any object for 0.
            _fail(self._trace, "an array cannot hold a complex traced value\nhint: add terms with sum()")
        return _numpy.boxed(self)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: object, **keywords: object) -> Any:
        name = _numpy.PLAIN.get(ufunc)
        if name and method == "__call__" and not keywords:
            traced = self._plainly(name, inputs)
            if traced is not None:
                return traced
        return self._through_numpy(lambda: _numpy.ufunc(_apply, ufunc, method, inputs, keywords))

    def __array_function__(self, function: Any, types: object, inputs: Any, keywords: Any) -> Any:
        return self._through_numpy(lambda: _numpy.function(_apply, function, inputs, keywords))

    def _through_numpy(self, work: Callable[[], Any]) -> Any:
        try:
            return work()
        except InputError as error:
            _fail(self._trace, str(error))


def exact(value: object) -> Traced:
    """An exact constant for a traced function or a limit, such as `exact("sqrt(2)")` or `exact("0.1")`."""
    if not isinstance(value, str):
        return Traced(Trace().formula(value), None)
    _native.parse(value)
    words = set(re.findall(r"[^\W\d]\w*", value))
    unit = ["i"] if words & {"I", "im", "j", "J"} else []
    return Traced(Formula(f"({value})", Level.ATOM, frozenset([*words, *unit])), None)


pi = Traced(_formula.PI, None)
e = Traced(_formula.E, None)
