"""A kernel that rewrites everyday Turtle as N-Triples, for the interner to read.

It gives up on anything else, valid or not: pyoxigraph then reads the file, or says what is wrong.
"""

import numpy as np

from rulegen.io.kernels.words import among
from rulegen.kernel import Bytes, Integers, Matrix, Text, kernel
from rulegen.logic.terms import FIRST, NIL, REST, TYPE, XSD

# How the labels of brackets and list cells start. The text must not use it.
FRESH = "_:rulegen--"

END, FULL, DIRECTIVE, GAVE_UP = 0, 1, 2, 3
# What may come next.
SUBJECT, _VERB, _OPENED, _AFTER_SEMICOLON, _OBJECT, _PUNCTUATION = range(6)
# What a frame stands for.
_STATEMENT, _BRACKETED_SUBJECT, _BRACKETED_OBJECT, _LIST = range(4)
# More than the constant words that one token can add.
_SLACK = 512

_LF, _CR, _SPACE, _QUOTE, _APOSTROPHE, _HASH, _PERCENT, _BACKSLASH = b"\n\r \"'#%\\"
_OPEN, _CLOSE, _AT, _CARET, _UNDERSCORE, _COLON, _DOT, _DASH = b"<>@^_:.-"
_COMMA, _SEMICOLON, _LEFT, _RIGHT, _LIST_START, _LIST_END, _ZERO, _N, _R = b",;[]()0nr"
_LETTERS = bytes([*range(65, 91), *range(97, 123)])
_DIGITS = b"0123456789"
# The first bytes of the ranges of UTF-8 that hold punctuation and odd spaces are left out.
_BEYOND_ASCII = bytes(set(range(0x80, 0xF3)) - {0xC2, 0xE2, 0xE3, 0xEF})
_IS_BLANK = among(b" \t\r\n")
_IS_DIGIT = among(_DIGITS)
_IS_HEX = among(_DIGITS + b"abcdefABCDEF")
_IS_SIGN = among(b"+-")
_IS_EXPONENT = among(b"eE")
_STARTS_NAME = among(_LETTERS + b":_")
_IN_NAME = among(_LETTERS + _DIGITS + _BEYOND_ASCII + b"_-.:")
_IN_TAG = among(_LETTERS + _DIGITS + b"-")
_ESCAPABLE = among(b"_~.-!$&'()*+,;=/?#@%")
_TYPE, _FIRST, _REST, _NIL, _STOP = map(str.encode, (TYPE, FIRST, REST, NIL, " .\n"))
_A, _TRUE, _FALSE, _FRESH = map(str.encode, ("a", "true", "false", FRESH))
_INTEGER, _DECIMAL, _DOUBLE, _BOOLEAN = (
    f'"^^<{XSD}{name}>'.encode() for name in ("integer", "decimal", "double", "boolean")
)


def _copy(out: Bytes, to: int, source: Text, start: int, end: int) -> int:
    for offset in range(end - start):
        out[to + offset] = source[start + offset]
    return to + end - start


def _put(out: Bytes, to: int, word: bytes) -> int:
    return _copy(out, to, word, 0, len(word))


def _put_fresh(out: Bytes, to: int, number: int) -> int:
    to = _put(out, to, _FRESH)
    while number:
        out[to] = _ZERO + number % 10
        to, number = to + 1, number // 10
    return to


def _spells(text: bytes, start: int, end: int, word: bytes, at: int, size: int) -> bool:
    offset = 0
    while end - start == size and offset < size and text[start + offset] == word[at + offset]:
        offset += 1
    return end - start == size == offset


def _skip(text: bytes, at: int, members: bytes) -> int:
    while members[text[at]]:
        at += 1
    return at


def _end_of_name(text: bytes, start: int) -> int:
    """The end of an IRI, a prefixed name, a label or a keyword; or -1."""
    at = start
    if text[at] == _OPEN:
        while text[at] != _CLOSE and text[at] >= _SPACE:
            at += 1
        return at + 1 if text[at] == _CLOSE else -1
    if not _STARTS_NAME[text[at]]:
        return -1
    while True:
        at = _skip(text, at, _IN_NAME)
        if text[at] == _BACKSLASH and _ESCAPABLE[text[at + 1]]:
            at += 2
        elif text[at] == _PERCENT and _IS_HEX[text[at + 1]] and _IS_HEX[text[at + 2]]:
            at += 3
        else:
            break
    while text[at - 1] == _DOT and text[at - 2] != _BACKSLASH:
        at -= 1
    return at


def _end_of_number(text: bytes, start: int) -> int:
    at = _skip(text, start + 1 if _IS_SIGN[text[start]] else start, _IS_DIGIT)
    if text[at] == _DOT and _IS_DIGIT[text[at + 1]]:
        at = _skip(text, at + 1, _IS_DIGIT)
    if at == start or not _IS_DIGIT[text[at - 1]]:
        return -1
    if _IS_EXPONENT[text[at]]:
        at = _skip(text, at + 2 if _IS_SIGN[text[at + 1]] else at + 1, _IS_DIGIT)
    odd = text[at] == _DOT and _IS_EXPONENT[text[at + 1]]
    return at if _IS_DIGIT[text[at - 1]] and not odd else -1


def _quotes(text: bytes, at: int, quote: int) -> int:
    return 3 if text[at] == quote and text[at + 1] == quote and text[at + 2] == quote else 1


def _end_of_string(text: bytes, start: int, size: int) -> int:
    quote = text[start]
    width = _quotes(text, start, quote)
    at = start + width
    while at < size and (width == 3 or (text[at] != _LF and text[at] != _CR)):
        if text[at] == quote and _quotes(text, at, quote) >= width:
            return at + width
        at += 2 if text[at] == _BACKSLASH else 1
    return -1


def _put_name(
    out: Bytes,
    to: int,
    text: bytes,
    start: int,
    end: int,
    names: bytes,
    spans: Matrix[np.int64],
) -> int:
    """Write an IRI or a label in full. Return its end, or -1."""
    if text[start] == _OPEN:
        return _copy(out, to, text, start, end)
    colon = start
    while colon < end and text[colon] != _COLON:
        colon += 1
    if colon == end or (colon + 1 < end and text[colon + 1] in (_DOT, _DASH)):
        return -1
    if text[start] == _UNDERSCORE:
        valid = colon == start + 1 and colon + 1 < end
        return _copy(out, to, text, start, end) if valid else -1
    for row in range(len(spans)):
        if _spells(text, start, colon, names, spans[row, 0], spans[row, 1] - spans[row, 0]):
            to = _copy(out, to, names, spans[row, 1], spans[row, 2])
            for at in range(colon + 1, end):
                out[to] = text[at]
                to += 0 if text[at] == _BACKSLASH else 1
            out[to] = _CLOSE
            return to + 1
    return -1


def _put_string(out: Bytes, to: int, text: bytes, start: int, end: int) -> int:
    width = _quotes(text, start, text[start])
    out[to] = _QUOTE
    to += 1
    escaped = False
    for at in range(start + width, end - width):
        byte = text[at]
        if not escaped and byte in (_QUOTE, _LF, _CR):
            out[to] = _BACKSLASH
            out[to + 1] = _N if byte == _LF else _R if byte == _CR else _QUOTE
            to += 2
        else:
            out[to] = byte
            to += 1
        escaped = not escaped and byte == _BACKSLASH
    out[to] = _QUOTE
    return to + 1


def _put_bare_literal(out: Bytes, to: int, text: bytes, start: int, end: int) -> int:
    out[to] = _QUOTE
    to = _copy(out, to + 1, text, start, end)
    if _STARTS_NAME[text[start]]:
        return _put(out, to, _BOOLEAN)
    dotted = False
    for at in range(start, end):
        if _IS_EXPONENT[text[at]]:
            return _put(out, to, _DOUBLE)
        dotted = dotted or text[at] == _DOT
    return _put(out, to, _DECIMAL) if dotted else _put(out, to, _INTEGER)


def _open(frames: Matrix[np.int64], depth: int, role: int, start: int, end: int) -> None:
    frames[depth, 0], frames[depth, 1] = role, start
    frames[depth, 2] = frames[depth, 3] = end


@kernel
def flatten(
    text: bytes,
    size: int,
    names: bytes,
    spans: Matrix[np.int64],
    out: Bytes,
    stack: Bytes,
    frames: Matrix[np.int64],
    state: Integers,
) -> tuple[int, int]:
    """Write lines to `out` until there is a reason to stop. Return the reason, and their size.

    Two line breaks and six zeros follow `text[:size]`.
    A row (a, b, c) of `spans` says that the prefix
    `names[a:b]` stands for `names[b:c]`, an IRI without its `>`. A row of `frames` is an open
    statement or bracket: what it stands for, then where in `stack` its subject starts, and where
    that and its predicate end. `state` is (place in the text, what may come, depth, blank nodes).
    """
    at, expected, depth, blanks = state[0], state[1], state[2], state[3]
    to = 0
    reason = GAVE_UP
    while True:
        at = _skip(text, at, _IS_BLANK)
        if at >= size:
            reason = END if expected == SUBJECT else GAVE_UP
            break
        first = text[at]
        if first == _HASH:
            while text[at] != _LF and text[at] != _CR:
                at += 1
            continue
        role, base = frames[depth, 0], frames[depth, 1]
        middle, top = frames[depth, 2], frames[depth, 3]
        is_string = first in (_QUOTE, _APOSTROPHE)
        is_name = first == _OPEN or _STARTS_NAME[first]
        body = end = at + 1
        if is_name:
            end = _end_of_name(text, at)
        elif is_string:
            body = end = _end_of_string(text, at, size)
            if end >= 0 and text[end] == _AT:
                end = _skip(text, end + 1, _IN_TAG)
            elif end >= 0 and text[end] == _CARET and text[end + 1] == _CARET:
                end = _end_of_name(text, end + 2)
        elif _IS_DIGIT[first] or _IS_SIGN[first] or (first == _DOT and _IS_DIGIT[text[end]]):
            end = _end_of_number(text, at)
            first = _ZERO
        if end < 0 or depth + 1 == len(frames):
            break
        growth = top - base + 2 * (end - at) + len(names) + _SLACK
        if to + 2 * growth > len(out):
            reason = FULL
            break
        if max(middle, top) + (top - base + _SLACK if expected == _OBJECT else growth) > len(stack):
            break

        finished = False  # whether this token ends an object
        if expected == SUBJECT:
            frames[0, 2] = _put_name(stack, 0, text, at, end, names, spans) if is_name else -1
            expected = _VERB
            if first == _LEFT:
                blanks, depth, expected = blanks + 1, 1, _OPENED
                middle = frames[0, 2] = _put_fresh(stack, 0, blanks)
                _open(frames, 1, _BRACKETED_SUBJECT, 0, middle)
            elif frames[0, 2] < 0:
                reason, expected = DIRECTIVE, SUBJECT
                break
        elif expected == _OBJECT and first == _LIST_END and role == _LIST:
            to = _put(out, _put(out, _copy(out, to, stack, base, top), _NIL), _STOP)
            depth, finished = depth - 1, True
        elif expected == _OBJECT:
            if role == _LIST:  # The frame holds the start of the line that links to the next cell.
                blanks += 1
                to = _put(out, _put_fresh(out, _copy(out, to, stack, base, top), blanks), _STOP)
                middle = frames[depth, 2] = _put_fresh(stack, base, blanks)
                top = frames[depth, 3] = _put(stack, middle, _FIRST)
            if first == _LIST_START:
                middle = _copy(stack, top, stack, base, top)
                depth += 1
                _open(frames, depth, _LIST, top, middle)
                at = end
                continue
            to = _copy(out, to, stack, base, top)
            finished = first != _LEFT
            if first == _LEFT:
                blanks, depth, expected = blanks + 1, depth + 1, _OPENED
                to, middle = _put_fresh(out, to, blanks), _put_fresh(stack, top, blanks)
                _open(frames, depth, _BRACKETED_OBJECT, top, middle)
            elif is_string:
                to = _put_string(out, to, text, at, body)
                if end > body and text[body] == _CARET:
                    to = _put_name(
                        out, _copy(out, to, text, body, body + 2), text, body + 2, end, names, spans
                    )
                else:
                    to = _copy(out, to, text, body, end)
            elif (
                first == _ZERO
                or _spells(text, at, end, _TRUE, 0, 4)
                or _spells(text, at, end, _FALSE, 0, 5)
            ):
                to = _put_bare_literal(out, to, text, at, end)
            else:
                to = _put_name(out, to, text, at, end, names, spans) if is_name else -1
            if to < 0:
                return GAVE_UP, 0
            to = _put(out, to, _STOP)
        elif is_name and expected != _PUNCTUATION:
            if _spells(text, at, end, _A, 0, 1):
                top = _put(stack, middle, _TYPE)
            else:
                top = _put_name(stack, middle, text, at, end, names, spans)
            if top < 0 or first == _UNDERSCORE:
                break
            frames[depth, 3], expected = top, _OBJECT
        elif first == _COMMA and expected == _PUNCTUATION:
            expected = _OBJECT
        elif first == _SEMICOLON and expected in (_PUNCTUATION, _AFTER_SEMICOLON):
            expected = _AFTER_SEMICOLON
        elif first == _DOT and expected != _VERB and role == _STATEMENT:
            expected = SUBJECT
        elif first == _RIGHT and role == _BRACKETED_SUBJECT:
            depth, expected = 0, _VERB if expected == _OPENED else _OPENED
        elif first == _RIGHT and role == _BRACKETED_OBJECT:
            depth, finished = depth - 1, True
        else:
            break
        if finished:
            expected = _PUNCTUATION
            if frames[depth, 0] == _LIST:
                frames[depth, 3], expected = _put(stack, frames[depth, 2], _REST), _OBJECT
        at = end
    state[0], state[1], state[2], state[3] = at, expected, depth, blanks
    return reason, to
