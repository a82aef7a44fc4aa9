"""The native short paths do what the general ones do."""

import copy
import gc
import math
import pickle
import random
import signal
import struct
import threading
import weakref
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import pytest
import sincert
from sincert import _formula, _native

# It would take hours.
ENDLESS = ("sin(x*y+exp(x))/(2+cos(x+y))", "x=0..3", "y=0..3")


def test_numbers_are_written_alike() -> None:
    generator = random.Random(1)
    edges = [0, -7, 2**63 - 1, -(2**63), 0.0, -0.0, 5e-324, -3e-320, 2.0**-20, 2.0**-21, -(2.0**62), -0.1]
    by_bits = struct.unpack("<2000d", generator.randbytes(16_000))
    short = [generator.randint(-999, 999) * 2.0 ** generator.randint(-30, 50) for _ in range(2000)]
    for value in [*edges, *short, *by_bits]:
        native = _native.plain_formula(value, None)
        if native is None:
            assert not abs(value) < 2**63
            continue
        general = _formula.number(value)
        assert general is not None
        assert (native.text, native.level, native.floats) == (general.text, general.level, general.floats)


def test_the_value_and_error_are_those_of_the_full_result() -> None:
    generator = random.Random(2)
    for _ in range(600):
        scale = generator.choice([1, -1, 0.5, generator.uniform(-1, 1)]) * 10.0 ** generator.randint(-25, 25)
        power = generator.choice([0, 1, 2, 0.5])
        goal: dict[str, Any] = {"epsabs": 0, "epsrel": 10.0 ** -generator.randint(1, 15)}
        call = (lambda x, a, n: a * x**n, 0, 1, (scale, power))
        value, error = sincert.quad(*call, **goal)
        assert (value, error) == sincert.quad(*call, full_output=1, **goal)[:2]
        assert abs(Fraction(value) - Fraction(scale) / (1 + Fraction(power))) <= error


def test_a_ufunc_is_traced_alike_when_it_is_known() -> None:
    def integrand(x: Any) -> Any:
        return np.arctan(np.float64(0.5) * x) - np.subtract(1, np.exp(x > 0)) ** 2 + np.multiply(x > 0, x < 1)

    sincert._numpy.PLAIN.clear()
    first, second = (sincert.integrate(integrand, (0, 1)).report["problem"] for _ in range(2))
    assert first == second and np.arctan in sincert._numpy.PLAIN


def test_quad_still_looks_into_names_and_branches() -> None:
    with pytest.raises(sincert.InputError, match="two meanings"):
        sincert.quad(lambda x: x * sincert.exact("x"), 0, 1)
    with pytest.raises(sincert.InputError, match="principal branch"):
        sincert.quad(lambda x: 1j * np.cbrt(x), -1, 0, complex_func=True)
    assert sincert.quad(lambda e: e * sincert.e, 0, "sqrt(2)")[0] == pytest.approx(math.e)


def test_constants_can_be_pickled_and_copied() -> None:
    for constant in (pickle.loads(pickle.dumps(sincert.pi / 2)), copy.deepcopy(sincert.pi / 2)):
        assert 1 in sincert.integrate(np.sin, (0, constant), digits=30)


def test_a_failed_trace_is_collected() -> None:
    traces = []
    with pytest.raises(sincert.TraceError):
        sincert.quad(lambda x: traces.append(weakref.ref(x._trace)) or math.sin(x), 0, 1)
    gc.collect()
    assert traces[0]() is None


@pytest.fixture
def on_alarm() -> Iterator[Callable[[Callable[..., None]], None]]:
    previous = signal.getsignal(signal.SIGALRM)

    def arm(handler: Callable[..., None]) -> None:
        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, 0.2)

    yield arm
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, previous)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_signal_handler_may_integrate_and_interrupt(threads: int, on_alarm: Callable[..., None]) -> None:
    def handler(*_: object) -> None:
        raise KeyboardInterrupt(sincert.quad(np.exp, 0, 1)[0])

    on_alarm(handler)
    with pytest.raises(KeyboardInterrupt, match=r"1\.718"):
        sincert.integrate(*ENDLESS, digits=3000, time_limit=math.inf, threads=threads)


def test_a_thread_with_a_small_stack_can_integrate() -> None:
    texts = []
    nested = "sin(" * 40 + "x" + ")" * 40
    thread = threading.Thread(target=lambda: texts.append(str(sincert.integrate(nested, "x=0..1"))))
    previous = threading.stack_size(1 << 17)
    try:
        thread.start()
    finally:
        threading.stack_size(previous)
    thread.join()
    assert "proved" in texts[0]
