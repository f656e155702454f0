"""Reading and copying text several bytes at a time."""

import numpy as np

from rulegen.kernel import Bytes, Text, intrinsic

# How many bytes past their end these functions may touch. Buffers have that many to spare.
SLACK = 16


@intrinsic
def load_word(text: Text, at: int) -> np.uint64:
    """The bytes from `at` to `at + 7`, lowest first."""
    return np.frombuffer(text, "<u8", 1, at)[0]


@intrinsic
def copy_words(out: Bytes, to: int, text: Text, at: int, length: int) -> None:
    """Copy `length` bytes, and perhaps spoil those that follow them in `out`."""
    out[to : to + length] = np.frombuffer(text, np.uint8, length, at)


def append(out: Bytes, to: int, text: Text, at: int, length: int) -> int:
    copy_words(out, to, text, at, length)
    return to + length


def among(members: bytes) -> bytes:
    """A table that says of each byte whether it is one of these."""
    table = bytearray(256)
    for byte in members:
        table[byte] = True
    return bytes(table)
