"""What every kind of result has."""

import html
import json
from collections.abc import Callable
from functools import cached_property
from typing import Any

from . import _native
from ._options import options


class Reported:
    """Writes its report on demand. The native proof is not pickled, but made again if it is needed."""

    def __init__(self, answer: _native.Answer, function: str, *request: object) -> None:
        self._answer: _native.Answer | None = answer
        self._request: tuple[Any, ...] = (function, *request)

    @cached_property
    def report(self) -> dict[str, Any]:
        """The JSON report of the command, as a dict."""
        report: dict[str, Any] = json.loads(self._proof().report())
        return report

    @cached_property
    def _text(self) -> str:
        return self._proof().text()

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "report": self.report, "_text": self._text, "_answer": None}

    def _proof(self) -> _native.Answer:
        if self._answer is None:
            function: Callable[..., _native.Answer] = getattr(_native, self._request[0])
            self._answer = function(*self._request[1:], None)
        return self._answer

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self._text)}</pre>"


class Certified(Reported):
    """A result whose proof can be saved."""

    def certificate(self, *, threads: int | None = None, time_limit: float = 60) -> str:
        """The claim and the plan of its proof, as JSON text for `sincert.check`.

        A result that was unpickled is first computed again.
        """
        return self._proof().certificate(options(threads=threads, time_limit=time_limit))
