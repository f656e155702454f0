"""Large N-Triples and N-Quads, a piece at a time. Only distinct terms become strings."""

import numpy as np
from pyoxigraph import RdfFormat, parse

from rulegen.io.document import Document
from rulegen.io.faults import cause_of
from rulegen.io.kernels import scan
from rulegen.io.kernels.words import SLACK
from rulegen.io.origin import Origin
from rulegen.io.tidy import Parsed
from rulegen.storage.columns import with_room

_PIECE_BYTES = 1 << 19
_FIRST_TERMS = 1 << 8


class Interner:
    """Takes text through `write` until it meets a statement that is not one regular line."""

    def __init__(self) -> None:
        self.line = 1
        self.stopped = False
        self._unread = bytearray()
        self._text = np.zeros(0, np.uint8)
        self._slots = np.zeros(2 * _FIRST_TERMS, np.int64)
        self._spellings = np.zeros(16, np.uint8)
        self._starts = np.zeros(_FIRST_TERMS + 1, np.int64)
        self._kinds = np.zeros(_FIRST_TERMS, np.uint8)
        self._lines = np.zeros(_FIRST_TERMS, np.int64)
        self._count = 0
        self._numbers = np.zeros(0, np.int32)
        self._filled = 0

    def write(self, data: bytes) -> int:
        self._unread += data
        if not self.stopped and len(self._unread) >= _PIECE_BYTES and b"\n" in data:
            self._read(self._unread.rindex(b"\n") + 1)
        return len(data)

    def flush(self) -> None:
        """Nothing to do: with this and `write`, pyoxigraph takes it for a file."""

    def finish(self) -> bytes:
        """Read what remains, and return the text that is irregular. It starts on `self.line`."""
        if self._unread and not self.stopped:
            if not self._unread.endswith(b"\n"):
                self._unread += b"\n"
            self._read(len(self._unread))
        rest, self._unread = bytes(self._unread), bytearray()
        return rest

    def as_written(self, name: str, prefixes: dict[str, str]) -> Parsed:
        """The statements so far, with the terms as the text spelt them."""
        terms = str(self._spellings[: self._starts[self._count]].data, "utf-8").split("\n")
        terms.pop()
        triples = self._numbers[: self._filled].reshape(-1, 3)
        suspects = np.flatnonzero(self._kinds[: self._count] != scan.PLAIN).tolist()
        return Parsed(Document(name, terms, triples, prefixes), suspects)

    def parsed(self, origin: Origin, base: str, prefixes: dict[str, str]) -> Parsed:
        """The statements so far, with their escapes and relative IRIs resolved by pyoxigraph."""
        document, suspects = self.as_written(origin.name, prefixes)
        odd = [index for index in suspects if document.terms[index][0] != "_"]
        # Reaching the second object shows that the parser took the whole term.
        lines = "".join(f"<a:s> <a:p> {document.terms[index]}, 0 .\n" for index in odd)
        quads = parse(lines, RdfFormat.TURTLE, base_iri=base, lenient=True)
        for index in odd:
            try:
                document.terms[index] = str(next(quads).object)
                next(quads)
            except (SyntaxError, MemoryError) as error:
                cause = f"invalid N-Triples: {cause_of(error)}"
                raise origin.error(cause, self.line_of(index)) from None
        return Parsed(document, suspects)

    def line_of(self, term: int) -> int:
        return int(self._lines[term])

    def _read(self, size: int) -> None:
        if not self._unread.isascii():
            try:
                self._unread[:size].decode()
            except UnicodeDecodeError:
                self.stopped = True
                return
        self._text = with_room(self._text, size + SLACK)
        self._text[:size] = np.frombuffer(self._unread, np.uint8, size)
        # The shortest term is two bytes, and its spelling takes one more.
        self._numbers = with_room(self._numbers, self._filled + size // 2 + 3)
        used = int(self._starts[self._count])
        self._spellings = with_room(self._spellings, used + 2 * size + SLACK)
        at = 0
        while True:
            status, at, self.line, self._count, self._filled = scan.scan(
                *(self._text, at, size, self.line, self._slots, self._spellings, self._starts),
                *(self._kinds, self._lines, self._count, self._numbers, self._filled),
            )
            if status != scan.FULL:
                break
            self._grow()
        self.stopped = status == scan.IRREGULAR
        del self._unread[:at]

    def _grow(self) -> None:
        room = 2 * len(self._kinds)
        self._kinds = with_room(self._kinds, room)
        self._lines = with_room(self._lines, room)
        self._starts = with_room(self._starts, room + 1)
        old, self._slots = self._slots, np.zeros(2 * room, np.int64)
        scan.rehash(old, self._slots)
