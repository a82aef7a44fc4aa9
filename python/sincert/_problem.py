"""Turns text, SymPy expressions and functions into the text that the command would be given."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from types import FunctionType
from typing import Any

from . import _native, _numpy, _sympy
from ._errors import InputError
from ._formula import Formula, truth
from ._functions import NOT_PRINCIPAL
from ._trace import Trace, Traced

Let = Mapping[Any, Any] | str | Iterable[str] | None

# Names that the parser lets a variable take, though they also mean something to it.
_WORDS = re.compile(
    r"i|j|im|re|arg|conj|if|and|or|not|sum|product|integral|sign|floor|ceil|cot|sec|csc|coth|csch|hypot|atan2"
    r"|erf.*|.*gamma|beta|zeta|polylog|lambertw|ei|si|ci|expint|airy..|ellip.|bessel.|log.*|expm1",
    re.IGNORECASE,
)


@lru_cache(maxsize=256)
def _readable(name: str) -> str:
    """A name like this one that the parser can only take for a variable."""
    name = name if name.isidentifier() else "v" + re.sub(r"\W", "", name, flags=re.ASCII)
    name = name if _native.is_name(name + "_") else "v"
    while _WORDS.fullmatch(name) or not _native.is_name(name):
        name += "_"
    return name


@lru_cache(maxsize=256)
def fresh_variables(hints: tuple[str, ...]) -> tuple[list[Formula], frozenset[str]]:
    """The formulas that `fresh` gives in an empty scope, and the words that such a scope must look into."""
    scope = Scope(None, typed=False)
    formulas = [scope.fresh(hint)._formula for hint in hints]
    return formulas, frozenset([NOT_PRINCIPAL, *(formula.text for formula in formulas)])


class Scope:
    """The variables and parameters of one problem, and the formulas written in them."""

    def __init__(self, let: Let, *, typed: bool, trace: Trace | None = None) -> None:
        """Names stay as they are in a `typed` problem. Otherwise one that the parser knows is changed."""
        self.trace = trace or Trace()
        self.floats: set[float] = set()
        self._typed = typed
        self._names: dict[object, str] = {}
        self._words: set[str] = set()
        self._texts: list[str] = []
        self._let: dict[Any, Any] = {}
        self._parameters: dict[str, str] = {}
        if let is not None:
            self._let = _definitions(let)
            self._parameters = {str(key): self._name(key) for key in self._let if "(" not in str(key)}

    def _name(self, key: object) -> str:
        if key not in self._names:
            # SymPy prints a Dummy with a mark.
            name = str(getattr(key, "name", key))
            if not (self._typed and isinstance(key, str)):
                name = _readable(name)
                while name in self._names.values():
                    name = _readable(name + "_")
            self._names[key] = name
        return self._names[key]

    def _symbol(self, symbol: Any) -> Formula:
        # A parameter or a range may be given by its name alone.
        by_name = symbol not in self._names and not symbol.is_Dummy and symbol.name in self._names
        return Formula(self._name(symbol.name if by_name else symbol))

    def variable(self, key: object) -> Traced:
        """Binds a variable of integration to a name or a SymPy symbol."""
        if key in self._names or str(key) in self._parameters:
            raise InputError(f"`{key}` is defined twice")
        return Traced(Formula(self._name(key)), self.trace)

    def fresh(self, hint: str) -> Traced:
        """Binds a variable that only functions can refer to."""
        while hint in self._names or hint in self._parameters:
            hint += "_"
        return self.variable(hint)

    def call(self, function: Callable[..., Any], variables: Sequence[Traced]) -> Any:
        """Calls a function once, with each parameter that it names as a keyword."""
        wanted = argument_names(function, keywords=True)[len(variables) :] if self._parameters else []
        keywords = {
            key: Traced(Formula(name), self.trace) for key, name in self._parameters.items() if key in wanted
        }
        with self.trace:
            return function(*variables, **keywords)

    def formula(self, value: Any, variables: Sequence[Traced] = (), *, claim: bool = False) -> Formula:
        """A SymPy expression, a number, or a function of the `variables`."""
        if _sympy.is_sympy(value):
            formula = _sympy.convert(value, self._symbol, integrals=claim)
        else:
            if callable(value) and not hasattr(value, "_mpf_"):
                value = self.call(value, variables)
            formula = self.returned(value)
        self.floats |= formula.floats
        self._words |= formula.words
        return formula

    def returned(self, value: Any) -> Formula:
        """A number, or what a function returned."""
        return _native.plain_formula(value, self.trace) or self.trace.formula(
            value.item() if _numpy.is_array(value) and value.size == 1 else value
        )

    def _typed_text(self, text: str) -> str:
        self._texts.append(text)
        return text

    def number(self, value: Any, variables: Sequence[Traced] = (), *, claim: bool = False) -> str:
        if formula := _native.plain_formula(value, self.trace):
            self.floats |= formula.floats
            self._words |= formula.words
            return formula.at()
        if isinstance(value, str):
            return self._typed_text(value)
        return self.formula(value, variables, claim=claim).at()

    def condition(self, value: Any, variables: Sequence[Traced] = (), *, claim: bool = False) -> str:
        if isinstance(value, str):
            return self._typed_text(value)
        return truth(self.formula(value, variables, claim=claim)).text

    def range(self, variable: Traced, start: Any, end: Any, outer: Sequence[Traced]) -> str:
        return f"{variable._formula.text}={self.number(start, outer)}..{self.number(end, outer)}"

    def finish(self) -> list[str]:
        """The definitions of the parameters. Fails if a name would be read as something else."""
        if not (self._let or self._texts) and self._words.isdisjoint(self._names.values()):
            return []
        definitions = []
        for key, value in self._let.items():
            if isinstance(value, tuple | list):
                if len(value) != 2:
                    raise InputError(f"the range of `{key}` needs two ends")
                value = f"[{self.number(value[0])}, {self.number(value[1])}]"
                definitions.append(f"{self._names.get(key, key)}={value}")
            else:
                definitions.append(f"{self._names.get(key, key)}={self.number(value)}")
        parts = {str(key).partition("(")[0].strip() for key in self._let if key not in self._names}
        hidden = self._words & {*self._names.values(), *parts}
        typed = set(re.findall(r"[^\W\d]\w*", " ".join(self._texts)))
        hidden |= {str(key) for key, name in self._names.items() if str(key) != name} & typed
        if hidden:
            raise InputError(f"`{min(hidden)}` has two meanings here\nhint: give the variable another name")
        return definitions

    def check_branches(self, is_complex: bool) -> None:
        if is_complex and NOT_PRINCIPAL in self._words:
            raise InputError(
                "np.cbrt and sici leave the principal branch, which a complex formula keeps\n"
                "hint: integrate the real and the imaginary part separately"
            )

    def original_names(self) -> dict[str, str]:
        """The caller's name for each parameter."""
        return {name: key for key, name in self._parameters.items()}


def _definitions(let: Let) -> dict[Any, Any]:
    if isinstance(let, Mapping):
        return dict(let)
    definitions = {}
    for text in [let] if isinstance(let, str) else let or []:
        if not isinstance(text, str):
            raise InputError('`let` is a dict such as {"a": 2, "b": (0, 1)}, or text such as "a=2"')
        for item in _split(text):
            name, equals, value = (part.strip() for part in item.partition("="))
            if not equals or name in definitions:
                raise InputError(f"`{item.strip()}` does not define a new name, as `a=1/3` does")
            definitions[name] = value
    return definitions


def _split(text: str) -> list[str]:
    """Cuts at each comma outside brackets."""
    items, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == "," and depth == 0:
            items.append("")
        else:
            items[-1] += character
    return items


def argument_names(function: Callable[..., Any], *, keywords: bool = False) -> list[str]:
    """The names of the positional arguments, or of all, as far as Python knows them."""
    try:
        arguments = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        argument.name
        for argument in arguments
        if argument.kind <= argument.POSITIONAL_OR_KEYWORD
        or (keywords and argument.kind == argument.KEYWORD_ONLY)
    ]


def variable_names(function: Any, count: int) -> tuple[str, ...]:
    names: tuple[str, ...] = ()
    if type(function) is FunctionType:
        # An attribute may give it another signature.
        code = function.__code__
        names = tuple(argument_names(function)) if function.__dict__ else code.co_varnames[: code.co_argcount]
    return names[:count] if len(names) >= count else _default_names(count)


@lru_cache(maxsize=8)
def _default_names(count: int) -> tuple[str, ...]:
    return (*"xyzuvw", *(f"x{n}" for n in range(count)))[:count]


def _is_typed_range(value: object) -> bool:
    return isinstance(value, str) and "=" in value


def integral(
    scope: Scope, f: Any, ranges: Sequence[Any], where: Any
) -> tuple[str, list[str], list[str], str | None]:
    """The integrand, the ranges, the definitions and the condition of a problem."""
    if len(ranges) == 1 and isinstance(ranges[0], list) and all(map(_is_typed_range, ranges[0])):
        ranges = ranges[0]
    if _sympy.is_integral(f):
        f, ranges = f.function, [*ranges, *_sympy.ranges_of(f)]
    is_function = callable(f) and not _sympy.is_sympy(f)
    variables: list[Traced] = []
    limits: list[Any] = []
    for given, hint in zip(ranges, variable_names(f, len(ranges)), strict=True):
        if isinstance(given, str):
            name, _, ends = given.partition("=")
            variables.append(scope.variable(name.strip()))
            limits.append(ends if ".." in ends else None)
            continue
        parts = list(given) if isinstance(given, Iterable) else []
        if len(parts) == 3 and (isinstance(parts[0], str) or getattr(parts[0], "is_Symbol", False)):
            variables.append(scope.variable(parts.pop(0)))
        elif len(parts) != 2:
            raise InputError(
                f'a range is (from, to), (variable, from, to) or "x=0..1", not {given!r}\n'
                "hint: inner points are not needed, and each segment of a complex path is a call of its own"
            )
        elif is_function or not (isinstance(f, str) or getattr(f, "free_symbols", None)):
            variables.append(scope.fresh(hint))
        else:
            raise InputError(f'name the variable of the range {given!r}, as in "x=0..1" or (x, 0, 1)')
        limits.append(parts)

    texts = []
    for index, (given, variable, ends) in enumerate(zip(ranges, variables, limits, strict=True)):
        if isinstance(ends, list):
            texts.append(scope.range(variable, ends[0], ends[1], variables[:index]))
        else:
            # The parser explains a range that is malformed.
            texts.append(given if ends is None else f"{scope.number(variable)}={scope.number(ends)}")
    integrand = scope.number(f, variables)
    condition = None if where is None else scope.condition(where, variables)
    return integrand, texts, scope.finish(), condition
