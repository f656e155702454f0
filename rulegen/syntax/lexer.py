"""Text as tokens, one at a time. A language is a `Dialect`: a table of tokens and messages."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from itertools import repeat
from typing import Literal, NamedTuple, TypeVar

from rulegen.errors import InputError, Span, did_you_mean
from rulegen.logic.terms import Term

T = TypeVar("T")


class Message(NamedTuple):
    """An error's words, with {fields} to fill in."""

    cause: str
    hint: str = ""

    def error(self, span: Span, better_hint: str | None = None, **fields: str) -> InputError:
        hint = better_hint or self.hint.format(**fields) or None
        return InputError(self.cause.format(**fields), span, hint)


def tokens(kinds: Mapping[str, str | None], comment: str) -> re.Pattern[str]:
    """The next token, as the first of `kinds` that matches. None leaves a kind out."""
    choices = "".join(f"(?P<{kind}>{pattern})|" for kind, pattern in kinds.items() if pattern)
    return re.compile(rf"(?:\s++|{comment})*+(?:{choices}(?P<stray>.)|(?P<end>\Z))")


class Dialect(NamedTuple):
    tokens: re.Pattern[str]
    expected: Message  # with {wanted} and {found}
    unknown_prefix: Message  # with {prefix} and the whole {name}
    # For a character that starts no token, with {found}. The key "" stands for all the others.
    stray: Mapping[str, Message]
    # N-Triples's and no others; those, and other backslashes stay; or only \" and \\ in strings.
    escapes: Literal["strict", "lenient", "quotes"] = "strict"
    surrogate: Message = Message("this is not valid Unicode")
    # A language that has no message for one of these two accepts it.
    relative: Message | None = None  # an {iri} with no base to resolve it
    bare: Message | None = None  # a {name} with no colon
    line_end: re.Pattern[str] = re.compile("\n")
    end: str = "end of file"
    prefix_mark: str = ""  # what follows a prefix that a hint suggests

    def expand(self, name: str, prefixes: Mapping[str, str], where: Callable[[], Span]) -> Term:
        """The IRI that `prefix:local` stands for. A bare name has the empty prefix."""
        prefix, colon, local = name.partition(":")
        if not colon:
            prefix, local = "", name
        if prefix not in prefixes:
            mark = self.prefix_mark
            near = did_you_mean(prefix + mark, (each + mark for each in prefixes))
            raise self.unknown_prefix.error(where(), near, prefix=prefix, name=name)
        if self.escapes != "quotes":
            local = local.replace("\\", "")
        return f"<{prefixes[prefix]}{local}>"


class Token(NamedTuple):
    kind: str  # one of the dialect's, or "end"; but a "mark" is its text, a "keyword" in capitals
    text: str
    start: int


class Cursor:
    """The next token of a source. It is kept in parts, as making each a Token takes too long."""

    def __init__(self, source: str, file: str, dialect: Dialect) -> None:
        self.source = source
        self.file = file
        self.dialect = dialect
        self.kind = self.text = ""
        self.start = self.previous = 0  # where it starts, and where the one before it does
        self._line_starts = [0, *map(re.Match.end, dialect.line_end.finditer(source))]
        self.rewind(0)

    @property
    def token(self) -> Token:
        return Token(self.kind, self.text, self.start)

    def rewind(self, start: int) -> None:
        self._matches: Iterator[re.Match[str]] = self.dialect.tokens.finditer(self.source, start)
        self.take()

    def take(self) -> str:
        """Move on, and return the text of the token that is passed."""
        taken, self.previous = self.text, self.start
        match = next(self._matches)
        self.kind = kind = match.lastgroup or ""
        self.text, self.start = match[kind], match.start(kind)
        if kind == "mark":
            self.kind = self.text
        elif kind == "keyword":
            self.kind = self.text.upper()
        elif kind == "end":  # It stays, just after the last token.
            self.start, self._matches = match.start(), repeat(match)
        elif kind == "stray":
            message = self.dialect.stray.get(self.text, self.dialect.stray[""])
            raise message.error(self.span(self.start), found=repr(self.text))
        return taken

    def precedes(self, text: str) -> bool:
        """Whether the token after this one is `text`."""
        after = self.dialect.tokens.match(self.source, self.start + len(self.text))
        return bool(after and after[after.lastgroup or ""] == text)

    def accept(self, kind: str) -> bool:
        return self.kind == kind and bool(self.take())

    def expect(self, kind: str, wanted: str = "") -> str:
        if self.kind != kind:
            raise self.expected(wanted or repr(kind))
        return self.take()

    def arguments(self, argument: Callable[[], T]) -> tuple[T, ...]:
        """`(a, b, …)`, with each read by `argument`."""
        self.expect("(")
        found: list[T] = []
        while not self.accept(")"):
            if found:
                self.expect(",", "',' or ')'")
            found.append(argument())
        return tuple(found)

    def expected(self, wanted: str, keywords: tuple[str, ...] = ()) -> InputError:
        """The error for the wrong token, which may be one of `keywords` misspelt."""
        found = self.dialect.end if self.kind == "end" else repr(self.text[:40])
        near = did_you_mean(self.text, keywords) if self.kind.isupper() else None
        return self.dialect.expected.error(self.span(self.start), near, wanted=wanted, found=found)

    def error(self, cause: str, at: Token | None = None, hint: str | None = None) -> InputError:
        return InputError(cause, self.span((at or self).start), hint)

    def line(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def span(self, offset: int) -> Span:
        line = self.line(offset)
        return Span(self.file, line, offset - self._line_starts[line - 1] + 1)
