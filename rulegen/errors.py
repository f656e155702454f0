"""The one exception that bad input raises."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Span:
    """A place in a file. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)


class InputError(Exception):
    """Input that cannot be used: where it is, what is wrong, and how to fix it."""

    def __init__(self, cause: str, span: Span | None = None, hint: str | None = None) -> None:
        super().__init__(cause, span, hint)
        self.cause = cause
        self.span = span
        self.hint = hint

    def __str__(self) -> str:
        where = f"{self.span}: " if self.span else ""
        hint = f"\nhint: {self.hint}" if self.hint else ""
        return f"{where}error: {self.cause}{hint}"


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    """A hint that names the known name nearest to a misspelt one, if one is near."""
    from difflib import get_close_matches

    by_lower = {candidate.lower(): candidate for candidate in known}
    near = get_close_matches(name.lower(), by_lower, n=1, cutoff=0.7)
    return f"did you mean {by_lower[near[0]]}?" if near else None


def unknown(kind: str, name: str, known: Iterable[str], span: Span | None = None) -> InputError:
    """The error for a name that is not one of a few known ones."""
    choices = list(known)
    hint = did_you_mean(name, choices) or f"choose from {', '.join(choices)}"
    return InputError(f"unknown {kind} {name!r}", span, hint)
