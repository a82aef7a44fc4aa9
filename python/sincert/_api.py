"""The calls that mirror the subcommands."""

from collections.abc import Mapping
from typing import Any, Literal

from . import _native, _problem
from ._claims import Extrema, Verdict
from ._errors import InputError, Refused
from ._floats import warn_of_rounding
from ._options import Progress, options
from ._problem import Let, Scope
from ._result import Result


def integrate(
    f: Any,
    *ranges: Any,
    digits: int = 12,
    abs_tol: Any = None,
    let: Let = None,
    where: Any = None,
    improper: bool = False,
    pv: bool = False,
    complex: bool = False,
    method: Literal["auto", "sinc", "muhammad-mori", "product"] = "auto",
    arithmetic: Literal["auto", "inari", "simd", "mpfr"] = "auto",
    step: Any = None,
    assume: str | Mapping[str, Any] | None = None,
    threads: int | None = None,
    time_limit: float = 60,
    progress: Progress = None,
) -> Result:
    """Encloses an integral, and proves every hypothesis that the enclosure rests on.

    Args:
        f: Text, a SymPy expression or `Integral`, or a function, which is traced once.
        ranges: Each is "x=0..1", (x, 0, 1) or, for a function, (0, 1), in the order of its
            arguments. A limit may be a function of the variables before it.
        digits: The goal: a radius of at most 10^-digits times the least magnitude in the enclosure.
        abs_tol: Also accepts a radius of at most this. An integral that may be 0 needs it.
        let: Parameters, as in {"a": 2, "b": (0, 1)}. A pair stands for every value between its ends.
            A function receives those that it names as arguments.
        where: A condition on the variables. Only that part of the ranges counts.
        improper: Takes the limit at each end and singular point, in one variable.
        pv: As `improper`, with symmetric limits round poles and over the whole line.
        complex: Takes principal branches, even if nothing holds the imaginary unit.
        method: The rule that forms the sum.
        arithmetic: The interval arithmetic of the sum.
        step: Fixes the inner step of a Sinc formula. There is then no goal.
        assume: The constants of the Sinc theorem, taken on trust. The result is conditional.
        threads: The most threads to use; by default one for each core.
        time_limit: Seconds, or inf. The result is then the best enclosure so far.
        progress: Called now and then with the name of a phase and the fraction of it that is done.

    Returns:
        An enclosure. It is true even if it is wider than the goal: see `Result.goal_met`.

    Raises:
        InputError: The input cannot be used.
        Refused: Nothing was enclosed.
    """
    settings = options(
        digits=digits,
        abs_tol=abs_tol,
        method=method,
        arithmetic=arithmetic,
        step=step,
        threads=threads,
        time_limit=time_limit,
    )
    scope = Scope(let, typed=isinstance(f, str))
    problem = _problem.integral(scope, f, ranges, where)
    if assume is not None and isinstance(assume, Mapping):
        assume = ",".join(f"{name}={scope.number(value)}" for name, value in assume.items())
    warn_of_rounding(scope.floats, digits)
    request = (*problem, assume, bool(improper), bool(pv), bool(complex))
    answer = _native.integrate(request, settings, progress)
    scope.check_branches(answer.is_complex)
    return Result(answer, "integrate", request, settings)


def prove(
    claim: Any,
    *,
    let: Let = None,
    threads: int | None = None,
    time_limit: float = 60,
    progress: Progress = None,
) -> Verdict:
    """Proves or disproves an inequality between integrals, for every value of the parameters.

    Args:
        claim: Text such as "integral(x^a, x=0..1) > 1/4", or a SymPy inequality with `Integral`s.
        let: As for `integrate`, as are the other options.

    Raises:
        InputError: The input cannot be used.
        Refused: The claim is neither proved nor disproved.
    """
    scope = Scope(let, typed=isinstance(claim, str))
    if isinstance(claim, bool):
        raise InputError(f"the claim is already {claim}: give it as text or as a SymPy inequality")
    request = (scope.condition(claim, claim=True), scope.finish())
    settings = options(threads=threads, time_limit=time_limit)
    # A claim is exact, so any rounding may decide it.
    warn_of_rounding(scope.floats, 17)
    verdict = Verdict(_native.prove(request, settings, progress), "prove", request, settings)
    if verdict.report["status"] == "refused":
        box = ", ".join(f"{name} in {ends}" for name, ends in verdict.report.get("undecided", {}).items())
        undecided = "; undecided for " + box.replace("'", "") if box else ""
        raise Refused(verdict.report["kind"], verdict.report["reason"] + undecided)
    verdict._names = scope.original_names()
    return verdict


def extrema(
    quantity: Any,
    *,
    let: Let = None,
    digits: int = 12,
    abs_tol: Any = None,
    threads: int | None = None,
    time_limit: float = 60,
    progress: Progress = None,
) -> Extrema:
    """Encloses the least and the greatest value of a quantity over the ranges of its parameters.

    Args:
        quantity: Text such as "integral(x^a, x=0..1)", or a SymPy expression with `Integral`s.
        let: As for `integrate`, as are the other options.

    Raises:
        InputError: The input cannot be used.
        Refused: Nothing was enclosed.
    """
    scope = Scope(let, typed=isinstance(quantity, str))
    request = (scope.number(quantity, claim=True), scope.finish())
    settings = options(digits=digits, abs_tol=abs_tol, threads=threads, time_limit=time_limit)
    warn_of_rounding(scope.floats, digits)
    found = Extrema(_native.extrema(request, settings, progress), "extrema", request, settings)
    found._names = scope.original_names()
    return found


def check(
    certificate: str | bytes, *, threads: int | None = None, time_limit: float = 60, progress: Progress = None
) -> Any:
    """Proves the claim of a certificate again, with no search.

    Returns a `Result` for an enclosure and a `Verdict` for an inequality. Its `report["problem"]` is
    what was checked. Read it: that is all that the check vouches for.

    Raises:
        InputError: The text is not a certificate.
        Refused: With the kind "unproved", the claim does not follow. With another kind, the
            certificate claims just that refusal, and is confirmed.
    """
    if isinstance(certificate, bytes):
        certificate = certificate.decode(errors="replace")
    if not isinstance(certificate, str):
        raise InputError("`check` takes the text of a certificate, such as Path(file).read_text()")
    settings = options(threads=threads, time_limit=time_limit)
    answer = _native.check(certificate, settings, progress)
    return (Verdict if answer.is_verdict else Result)(answer, "check", certificate, settings)
