"""NumPy's two protocols for foreign values. NumPy is imported only once the caller has done so."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from ._errors import InputError
from ._formula import PI, Formula, branch, call
from ._functions import NUMPY, SCIPY, SCIPY_TUPLES, horner

# Builds a traced value from numbers and traced values; NotImplemented if one is neither.
Apply = Callable[..., Any]

# On arrays of objects, NumPy's own code for these uses nothing but the objects' operators.
_BY_OPERATORS = {
    "sum",
    "prod",
    "dot",
    "inner",
    "mean",
    "norm",
    "squeeze",
    "atleast_1d",
    "ndim",
    "shape",
    "size",
}

# For each ufunc seen so far that `Traced._plainly` can take: its name there.
PLAIN: dict[object, str] = {}


def is_array(value: object) -> bool:
    return "numpy" in sys.modules and isinstance(value, sys.modules["numpy"].ndarray)


def scalar(value: Any) -> Any:
    """The content of an array without axes, or of a NumPy truth value; else `value`."""
    if is_array(value) and value.ndim == 0:
        value = value[()]
    return bool(value) if "numpy" in sys.modules and isinstance(value, sys.modules["numpy"].bool_) else value


def boxed(value: object) -> Any:
    import numpy

    box = numpy.empty((), object)
    box[()] = value
    return box


def _broadcast(apply: Apply, build: Callable[..., Formula], *inputs: Any) -> Any:
    import numpy

    def one(*operands: object) -> Any:
        result = apply(build, *operands)
        if result is NotImplemented:
            raise InputError(f"expected numbers or traced values, not {operands}")
        return result

    def spread(value: Any) -> bool:
        return isinstance(value, list | tuple) or (is_array(value) and value.ndim > 0)

    def entry(*operands: object) -> Any:
        result = one(*operands)
        # Fails for a value that an array would mistreat.
        numpy.asarray(result)
        return result

    if not any(map(spread, inputs)):
        return one(*inputs)
    arrays = [numpy.asarray(value, object) if spread(value) else boxed(value) for value in inputs]
    return numpy.frompyfunc(entry, len(inputs), 1)(*arrays)


class _Lacking:
    """Stands for a result of a SciPy function that we cannot express. Any use of it fails."""

    def __repr__(self) -> str:
        return "<a derivative of an Airy function, which sincert lacks>"


def _note_if_plain(function: Any, build: Callable[..., Formula]) -> None:
    if function.__name__ in ("add", "subtract", "multiply", "divide", "power"):
        PLAIN[function] = function.__name__
    elif function.nin == 1 and isinstance(build, partial) and build.func is call and len(build.args) == 1:
        PLAIN[function] = build.args[0]


def ufunc(apply: Apply, function: Any, method: str, inputs: Any, keywords: Any) -> Any:
    name = function.__name__

    def belongs_to(*modules: str) -> bool:
        return any(getattr(sys.modules.get(module), name, None) is function for module in modules)

    if method != "__call__" or any(value is not None for value in keywords.values()):
        raise InputError(f"`{name}` is traced only as a plain call, without keywords and not in place")
    if belongs_to("numpy") and name in NUMPY:
        _note_if_plain(function, NUMPY[name])
        return _broadcast(apply, NUMPY[name], *inputs)
    if belongs_to("scipy.special", "scipy.special._ufuncs"):
        if name in SCIPY:
            _note_if_plain(function, SCIPY[name])
            return _broadcast(apply, SCIPY[name], *inputs)
        if name in SCIPY_TUPLES:
            parts = SCIPY_TUPLES[name]
            return tuple(_broadcast(apply, part, *inputs) if part else _Lacking() for part in parts)
    raise InputError(f"`{name}` has no counterpart in sincert")


def function(apply: Apply, called: Any, inputs: Any, keywords: Any) -> Any:
    import numpy

    on = partial(_broadcast, apply)

    def select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
        for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
            default = on(branch, condition, choice, default)
        return default

    def piecewise(x: Any, condlist: Any, funclist: Any, *args: Any, **kw: Any) -> Any:
        conditions = list(condlist) if isinstance(condlist, list | tuple) else [condlist]
        values = [piece(x, *args, **kw) if callable(piece) else piece for piece in funclist]
        default = values.pop() if len(values) == len(conditions) + 1 else 0
        # Here the last condition that holds wins.
        return select(conditions[::-1], values[::-1], default)

    def clip(a: Any, a_min: Any = None, a_max: Any = None) -> Any:
        a = a if a_min is None else on(partial(call, "max"), a, a_min)
        return a if a_max is None else on(partial(call, "min"), a, a_max)

    ours: dict[str, Callable[..., Any]] = {
        "where": lambda condition, x, y: on(branch, condition, x, y),
        "select": select,
        "piecewise": piecewise,
        "clip": clip,
        "sinc": lambda x: on(lambda u: call("sin", PI * u) / (PI * u), x),
        "i0": lambda x: on(partial(call, "besseli", 0), x),
        "real": lambda val: on(partial(call, "re"), val),
        "imag": lambda val: on(partial(call, "im"), val),
        "angle": lambda z: on(partial(call, "arg"), z),
        "polyval": lambda p, x: on(lambda u, *coefficients: horner(list(coefficients), u), x, *p),
        "ones_like": lambda a, dtype=None: 1,
        "zeros_like": lambda a, dtype=None: 0,
        "full_like": lambda a, fill_value: fill_value,
    }
    name = called.__name__
    if called in (getattr(numpy, name, None), numpy.linalg.norm):
        if name in ours:
            return ours[name](*inputs, **keywords)
        if name in _BY_OPERATORS and not keywords:
            return called(*map(numpy.asarray, inputs))
    raise InputError(f"`{called.__module__}.{name}` has no counterpart in sincert")
