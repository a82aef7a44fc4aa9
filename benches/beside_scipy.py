"""Times `quad` and `dblquad` beside SciPy's, on the same lambdas and tolerances. Run it through benches/run.

Each time is that of the fastest of many calls in one process. A case counts only if SciPy, with its other
arguments left alone, gives no warning and a value within the tolerance of the true one.
"""

import argparse
import math
import time
import warnings
from collections.abc import Callable
from statistics import geometric_mean
from typing import Any

import numpy as np
import scipy.integrate
import sincert

# Each is the arguments of `quad`.
SINGLE: dict[str, tuple[Any, ...]] = {
    "atan": (lambda x: 4 / (1 + x**2), 0, 1),
    "circle": (lambda x: 4 * np.sqrt(1 - x**2), 0, 1),
    "rump": (lambda x: np.sin(x + np.exp(x)), 0, 8),
    "spikes": (
        lambda x: (
            1 / np.cosh(10 * (x - 0.2)) ** 2
            + 1 / np.cosh(100 * (x - 0.4)) ** 4
            + 1 / np.cosh(1000 * (x - 0.6)) ** 6
        ),
        0,
        1,
    ),
    "ahmed": (lambda x: np.arctan(np.sqrt(2 + x**2)) / ((1 + x**2) * np.sqrt(2 + x**2)), 0, 1),
}

# Each is the arguments of `dblquad`, whose integrand takes the inner variable first.
DOUBLE: dict[str, tuple[Any, ...]] = {
    "paper-1": (lambda y, x: 1 / (x + y + 0.5), 0, np.sqrt(2), 0, lambda x: x**2 / 2),
    "x-exp-y": (lambda y, x: x * np.exp(y), 0, 1, 0, lambda x: x**2),
    "gauss-triangle": (lambda y, x: np.exp(-(x**2) - y**2), 0, 2, 0, lambda x: x),
    "quarter-disc": (lambda y, x: 1, 0, 1, 0, lambda x: np.sqrt(1 - x**2)),
    "under-exp": (lambda y, x: np.log(y), 0, 1, 1, lambda x: np.exp(x)),
    "cos-xy": (lambda y, x: np.cos(x * y), 0, 1, 0, 1),
    "two-wavy-edges": (
        lambda y, x: 1 / (x**2 + 2 * y**2 + 1),
        -1,
        1,
        lambda x: -1 + np.sin(3 * x) / 16,
        lambda x: 1 + np.sin(5 * x) / 16,
    ),
    "gauss-bump": (lambda y, x: np.exp(-((x - 4) ** 2 + (y - 1) ** 2)), 0, 5, 0, 5),
    "root-of-sum": (lambda y, x: np.sqrt(x + y), 0, 0.1, 0, lambda x: x),
    "gauss-disc": (
        lambda y, x: np.exp(-(x**2) - y**2),
        -1,
        1,
        lambda x: -np.sqrt(1 - x**2),
        lambda x: np.sqrt(1 - x**2),
    ),
    "between-curves": (lambda y, x: x * y, 0, 1, lambda x: x**2, lambda x: np.sqrt(x)),
    "inner-range-first": (lambda x, y: np.exp(x * y), 0, 1, 0, lambda y: y),
    "chirp": (lambda y, x: (y + 1) * np.exp(x) * np.sin(16 * y - 4 * (x + 1) ** 2), -1, 1, -1, 1),
    "ridge": (lambda y, x: 1 / (x + y + 0.001), 0, 1, 0, 1),
}

# The two sides take turns this often, each for this many seconds.
TURNS, TURN_SECONDS = 5, 0.02


def fastest(call: Callable[..., object], arguments: tuple[Any, ...], tolerance: float) -> float:
    best, end = math.inf, time.perf_counter() + TURN_SECONDS
    while (start := time.perf_counter()) < end or best == math.inf:
        call(*arguments, epsabs=tolerance, epsrel=tolerance)
        best = min(best, time.perf_counter() - start)
    return best


def race(function: str, arguments: tuple[Any, ...], tolerance: float) -> tuple[float, float, str]:
    """SciPy's seconds, ours, and what is wrong with SciPy's answer, if anything."""
    theirs, ours = getattr(scipy.integrate, function), getattr(sincert, function)
    value, error = ours(*arguments, epsabs=tolerance, epsrel=tolerance)
    allowed = tolerance * max(1, abs(value))
    if not error <= allowed:
        raise SystemExit(f"sincert misses the tolerance: {value} ± {error}")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", scipy.integrate.IntegrationWarning)
        distance = abs(theirs(*arguments, epsabs=tolerance, epsrel=tolerance)[0] - value)
    fault = f"off by {distance:.0e}" if distance > allowed + error else "it warns" if caught else ""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        turns = [[fastest(side, arguments, tolerance) for side in (theirs, ours)] for _ in range(TURNS)]
    return min(turn[0] for turn in turns), min(turn[1] for turn in turns), fault


def compare(only: list[str], digits: int) -> None:
    ratios: dict[str, list[float]] = {}
    chosen = [
        (function, name, arguments)
        for function, cases in (("quad", SINGLE), ("dblquad", DOUBLE))
        for name, arguments in cases.items()
        if not only or name in only
    ]
    if not chosen:
        return
    print(f"\nMicroseconds for a Python call, with `epsabs` and `epsrel` at 1e-{digits}:\n")
    print(f"| case | SciPy {scipy.__version__} | sincert | ratio |\n|---|---|---|---|")
    for function, name, arguments in chosen:
        theirs, ours, fault = race(function, arguments, 10.0**-digits)
        ratio = f"left out: SciPy, {fault}" if fault else f"{theirs / ours:.2f}"
        print(f"| `{name}` | {theirs * 1e6:.1f} | {ours * 1e6:.1f} | {ratio} |", flush=True)
        if not fault:
            ratios.setdefault(function, []).append(theirs / ours)
    print("\n| SciPy's time over sincert's | cases | geometric mean (worst) |\n|---|---|---|")
    for function, own in ratios.items():
        print(f"| `{function}` | {len(own)} | {geometric_mean(own):.2f} ({min(own):.2f}) |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="the cases to run, by name")
    parser.add_argument("--digits", default="12", help="those above 13 are passed over")
    parser.add_argument("--runs", help="has no effect here")
    options = parser.parse_args()
    np.seterr(over="ignore")
    for digits in map(int, options.digits.split(",")):
        if digits <= 13:
            compare([name for name in options.only.split(",") if name], digits)


if __name__ == "__main__":
    main()
