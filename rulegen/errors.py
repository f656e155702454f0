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


def in_our_words(error: Exception) -> str:
    """A library's message, unless it is about one of Python's own limits."""
    if isinstance(error, RecursionError):
        return "it is nested too deeply"
    if "set_int_max_str_digits" in str(error):
        return "a number has too many digits"
    return str(error) or type(error).__name__


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    """A hint that names the known name nearest to a misspelt one, if one is near."""
    from difflib import get_close_matches

    by_lower = {candidate.lower(): candidate for candidate in known}
    near = get_close_matches(name.lower(), by_lower, n=1, cutoff=0.7)
    # difflib takes two swapped letters for a larger slip than they are.
    if name.lower() not in by_lower:
        near = [each for each in _swaps(name.lower()[:100]) if each in by_lower] or near
    return f"did you mean {by_lower[near[0]]}?" if near else None


def _swaps(name: str) -> list[str]:
    return [name[:at] + name[at + 1] + name[at] + name[at + 2 :] for at in range(len(name) - 1)]


def unknown(kind: str, name: str, known: Iterable[str], span: Span | None = None) -> InputError:
    """The error for a name that is not one of a few known ones."""
    choices = list(known)
    hint = did_you_mean(name, choices) or f"choose from {', '.join(choices)}"
    return InputError(f"unknown {kind} {name!r}", span, hint)
