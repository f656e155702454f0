"""Kernels that number the terms of N-Triples and N-Quads, straight from the bytes.

Text ends in a line break, and SLACK more bytes follow it.
"""

import numpy as np

from rulegen.io.kernels.words import among, append, load_word
from rulegen.kernel import Bytes, Integers, Vector, kernel
from rulegen.logic.terms import XSD_STRING

PLAIN, BLANK, SUSPECT = 0, 1, 2
DONE, FULL, IRREGULAR = 0, 1, 2

_ONES = np.uint64(0x0101010101010101)
_HIGHS = np.uint64(0x8080808080808080)
_CLOSERS = np.uint64(0x3E3E3E3E3E3E3E3E)
_BREAKS = np.uint64(0x0A0A0A0A0A0A0A0A)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_ALL = np.uint64(0xFFFFFFFFFFFFFFFF)
_LOW_HALF = 0xFFFFFFFF

_TAB, _LF, _CR, _SPACE, _QUOTE, _HASH, _DASH, _DOT, _COLON = b'\t\n\r "#-.:'
_OPEN, _CLOSE, _AT, _BACKSLASH, _CARET, _UNDERSCORE = b"<>@\\^_"
_LOWER = b"abcdefghijklmnopqrstuvwxyz"
_LETTERS = _LOWER + _LOWER.upper()
_DIGITS = b"0123456789"


_IS_LETTER = among(_LETTERS)
_IS_LOWER = among(_LOWER)
_IN_SCHEME = among(_LETTERS + _DIGITS + b"+.-")
_IN_LABEL = among(_LETTERS + _DIGITS + b"_.-")
_IN_TAG = among(_LETTERS + _DIGITS + b"-")
_IN_LOWER_TAG = among(_LOWER + _DIGITS)
_NOT_IN_IRI = among(bytes(range(0x21)) + b'<>"{}|^`\\')
_CANONICAL_ESCAPE = among(b'tbnrf"\\')
_STRING_TYPE = f"<{XSD_STRING}>".encode()


def _end_of_iri(text: Bytes, at: int) -> int:
    while True:
        closers: np.uint64 = load_word(text, at) ^ _CLOSERS
        breaks: np.uint64 = load_word(text, at) ^ _BREAKS
        # The lowest bit that is set marks the first zero byte of either.
        found: np.uint64 = ((closers - _ONES) & ~closers | (breaks - _ONES) & ~breaks) & _HIGHS
        if found:
            end = at + int(((found ^ (found - 1)) & _ONES) * _ONES >> 56)
            return end if text[end - 1] == _CLOSE else -1
        at += 8


def _end_of_term(text: Bytes, at: int) -> int:
    """Where the term that starts here ends, or -1 if none starts here."""
    if text[at] == _OPEN and text[at + 1] != _OPEN:
        return _end_of_iri(text, at)
    if text[at] == _UNDERSCORE and text[at + 1] == _COLON:
        at += 2
        if not _IN_LABEL[text[at]] or text[at] == _DOT or text[at] == _DASH:
            return -1
        while _IN_LABEL[text[at]]:
            at += 1
        while text[at - 1] == _DOT:
            at -= 1
        return at
    if text[at] != _QUOTE:
        return -1
    at += 1
    while text[at] != _QUOTE:
        if text[at] == _BACKSLASH:
            at += 1
        if text[at] == _LF or text[at] == _CR:
            return -1
        at += 1
    at += 1
    if text[at] == _AT:
        at += 1
        while _IN_TAG[text[at]]:
            at += 1
    elif text[at] == _CARET and text[at + 1] == _CARET and text[at + 2] == _OPEN:
        return _end_of_iri(text, at + 2)
    return at


def _after_spaces(text: Bytes, at: int) -> int:
    while text[at] == _SPACE or text[at] == _TAB:
        at += 1
    return at


def _is_plain_iri(text: Bytes, start: int, end: int) -> bool:
    at = start + 1
    while _IN_SCHEME[text[at]]:
        at += 1
    plain = _IS_LETTER[text[start + 1]] != 0 and text[at] == _COLON
    for inside in range(at, end - 1):
        plain &= not _NOT_IN_IRI[text[inside]]
    return plain


def _is_plain_literal(text: Bytes, start: int, end: int) -> bool:
    at = start + 1
    while text[at] != _QUOTE:
        if text[at] == _BACKSLASH:
            at += 1
            if not _CANONICAL_ESCAPE[text[at]]:
                return False
        elif text[at] < _SPACE or text[at] == 0x7F or (text[at] == 0xEF and text[at + 1] == 0xBF):
            return False
        at += 1
    if at + 1 == end:
        return True
    if text[at + 1] == _AT:
        is_first_part = True
        for inside in range(at + 2, end):
            if text[inside] == _DASH and inside > at + 2 and text[inside - 1] != _DASH:
                is_first_part = False
            elif not _IN_LOWER_TAG[text[inside]] or (is_first_part and not _IS_LOWER[text[inside]]):
                return False
        return _IN_LOWER_TAG[text[end - 1]] != 0
    at += 3
    is_string = end - at == len(_STRING_TYPE)
    for offset in range(len(_STRING_TYPE)):
        is_string = is_string and text[at + offset] == _STRING_TYPE[offset]
    return not is_string and _is_plain_iri(text, at, end)


def _kind(text: Bytes, start: int, end: int) -> int:
    """PLAIN only if the term is certain to be valid and canonical."""
    if text[start] == _UNDERSCORE:
        return BLANK
    if text[start] == _OPEN:
        return PLAIN if _is_plain_iri(text, start, end) else SUSPECT
    return PLAIN if _is_plain_literal(text, start, end) else SUSPECT


def _last_word(text: Bytes, at: int, length: int) -> np.uint64:
    """One to eight bytes."""
    return load_word(text, at) & _ALL >> 64 - 8 * length


def _hash(text: Bytes, at: int, end: int) -> int:
    """31 bits."""
    state: np.uint64 = np.uint64(end - at)
    while at + 8 < end:
        state = ((state << 23 | state >> 41) ^ load_word(text, at)) * _MIXER
        at += 8
    state = (state ^ _last_word(text, at, end - at)) * _MIXER
    return int((state ^ state >> 32) * _MIXER >> 33)


def _same(text: Bytes, at: int, end: int, others: Bytes, other: int) -> bool:
    difference: np.uint64 = np.uint64(0)
    while at + 8 < end:
        difference |= load_word(text, at) ^ load_word(others, other)
        at, other = at + 8, other + 8
    return not difference and _last_word(text, at, end - at) == _last_word(others, other, end - at)


@kernel
def scan(
    text: Bytes,
    at: int,
    size: int,
    line: int,
    slots: Integers,
    spellings: Bytes,
    starts: Integers,
    kinds: Bytes,
    lines: Integers,
    count: int,
    numbers: Vector[np.int32],
    filled: int,
) -> tuple[int, int, int, int, int]:
    """Read statements from `at` to `size`, and return (status, at, line, count, filled).

    Each statement adds three term numbers to `numbers[filled:]`. Term i of `count` is spelt from
    `starts[i]`, with a line break after it, and was first seen on `lines[i]`. A slot holds
    `hash << 32 | i + 1`, or 0. It stops before a statement if `kinds` is FULL, or if the statement
    is IRREGULAR. The caller ensures that `slots` has a power of two items and more than `kinds`,
    and that `numbers` and the spellings have room for the whole text.
    """
    bounds = np.empty(6, np.int64)
    mask = len(slots) - 1
    while at < size:
        first = text[at]
        if first == _HASH:
            while text[at] != _LF and text[at] != _CR:
                at += 1
            continue
        if first in (_LF, _SPACE, _TAB, _CR):
            line += 1 if first == _LF else 0
            at += 1
            continue
        if count + 3 > len(kinds):
            return FULL, at, line, count, filled
        end = at
        for place in range(3):
            start = _after_spaces(text, end)
            end = _end_of_term(text, start)
            if end < 0:
                return IRREGULAR, at, line, count, filled
            bounds[2 * place], bounds[2 * place + 1] = start, end
        end = _after_spaces(text, end)
        if text[end] == _OPEN or text[end] == _UNDERSCORE:  # The name of a graph.
            start, end = end, _end_of_term(text, end)
            if end < 0 or _kind(text, start, end) == SUSPECT:
                return IRREGULAR, at, line, count, filled
            end = _after_spaces(text, end)
        if text[end] != _DOT or first == _QUOTE or text[bounds[2]] != _OPEN:
            return IRREGULAR, at, line, count, filled
        if text[end + 1] > _SPACE and text[bounds[4]] == _UNDERSCORE:  # The label may go on.
            return IRREGULAR, at, line, count, filled
        at = end + 1
        for place in range(3):
            start, end = int(bounds[2 * place]), int(bounds[2 * place + 1])
            code = _hash(text, start, end)
            slot = code & mask
            number = -1
            while slots[slot] and number < 0:
                other = (slots[slot] & _LOW_HALF) - 1
                if (
                    slots[slot] >> 32 == code
                    and starts[other + 1] - starts[other] - 1 == end - start
                    and _same(text, start, end, spellings, starts[other])
                ):
                    number = other
                slot = (slot + 1) & mask
            if number < 0:
                number, count = count, count + 1
                slots[slot] = code << 32 | count
                starts[count] = append(spellings, starts[number], text, start, end - start) + 1
                spellings[starts[count] - 1] = _LF
                kinds[number] = _kind(text, start, end)
                lines[number] = line
            numbers[filled] = number
            filled += 1
    return DONE, at, line, count, filled


@kernel
def rehash(old: Integers, new: Integers) -> None:
    """Move the slots to a larger, empty table."""
    mask = len(new) - 1
    for at in range(len(old)):
        if old[at]:
            slot = (old[at] >> 32) & mask
            while new[slot]:
                slot = (slot + 1) & mask
            new[slot] = old[at]
