"""Writing lines that are put together from a fixed stock of pieces of text."""

from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from rulegen.io.buffers import words_of
from rulegen.jit import kernel

_BUFFER = 1 << 20
_WORD = 8


class Splicer:
    """A line has one piece from each stock, in order. Stocks are lists of texts."""

    def __init__(self, stocks: Sequence[Sequence[bytes]]) -> None:
        pieces = [piece for stock in stocks for piece in stock]
        lengths = np.fromiter(map(len, pieces), np.int64, len(pieces))
        self._starts = np.concatenate(([0], np.cumsum(lengths)))
        self._sizes = [len(stock) for stock in stocks]
        self._pool = words_of(bytearray(b"".join(pieces) + bytes(_WORD)))
        longest = max(1, sum(max(map(len, stock), default=0) for stock in stocks))
        self._lines = max(1, _BUFFER // longest)
        self._buffer = bytearray(self._lines * longest + _WORD)

    def write(self, out: BinaryIO, columns: Sequence[NDArray[Any]]) -> None:
        """Write a line for each row of `columns`, which hold positions in the stocks."""
        count, words = len(columns[0]), words_of(self._buffer)
        picks = np.empty((len(columns), min(count, self._lines)), np.int64)
        for start in range(0, count, self._lines):
            lines, offset = min(self._lines, count - start), 0
            for pick, column, size in zip(picks, columns, self._sizes, strict=True):
                part = column[start : start + lines]
                if part.min() < 0 or part.max() >= size:
                    raise IndexError(f"a position lies outside a stock of {size} pieces")
                pick[:lines] = part
                pick[:lines] += offset
                offset += size
            work = 3 * len(columns) * (count - start)
            end = _splice(picks, lines, self._starts, self._pool, words, work=work)
            out.write(memoryview(self._buffer)[:end])


@kernel
def _splice(
    picks: NDArray[np.int64],
    lines: int,
    starts: NDArray[np.int64],
    pool: NDArray[np.uint64],
    out: NDArray[np.uint64],
) -> int:
    """Each piece overwrites what the last word of the one before it copied too much."""
    end = 0
    for line in range(lines):
        for column in range(len(picks)):
            piece = picks[column, line]
            start = starts[piece]
            length = starts[piece + 1] - start
            out[end] = pool[start]
            at = _WORD
            while at < length:
                out[end + at] = pool[start + at]
                at += _WORD
            end += length
    return end
