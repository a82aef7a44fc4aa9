"""Checks the options, and writes them for the native layer."""

import numbers
import sys
from collections.abc import Callable
from typing import Any

from ._errors import InputError
from ._native import Settings
from ._trace import Trace

Progress = Callable[[str, float], object] | None


def _whole(name: str, value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, (int, numbers.Integral)) or int(value) < 0:
        raise InputError(f"`{name}` must be a whole number, not {value!r}")
    # The library states its own limits.
    return min(int(value), 2**31)


def _exact(value: Any) -> str:
    if isinstance(value, float):
        # Nothing is proved about these, so the short decimal serves.
        return repr(float(value))
    return value if isinstance(value, str) else Trace().formula(value).at()


def _seconds(value: Any) -> float:
    if not isinstance(value, (int, float, numbers.Real)) or not float(value) > 0:
        raise InputError("`time_limit` must be a positive number of seconds, or inf")
    return min(float(value), sys.float_info.max)


def options(
    *,
    digits: Any = None,
    abs_tol: Any = None,
    method: Any = None,
    arithmetic: Any = None,
    step: Any = None,
    threads: Any = None,
    time_limit: Any = None,
) -> Settings:
    return Settings(
        None if digits is None else _whole("digits", digits),
        None if abs_tol is None else _exact(abs_tol),
        None if method is None else str(method),
        None if arithmetic is None else str(arithmetic),
        None if step is None else _exact(step),
        None if threads is None else _whole("threads", threads),
        None if time_limit is None else _seconds(time_limit),
    )
