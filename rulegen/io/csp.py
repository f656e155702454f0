"""Constraint networks in GQR's format.

2 # the highest node, then any comment
0 1 ( < m )
1 2 ( d )
.
"""

import re
from collections.abc import Iterable
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.model import Calculus
from rulegen.errors import InputError, Span
from rulegen.io.kernels.networks import (
    BAD_HEADER,
    BAD_NODE,
    BAD_RELATION,
    FINE,
    HUGE,
    scan_networks,
    write_constraints,
)
from rulegen.io.kernels.words import SLACK

# How many nodes a network may have beyond the two that each of its lines can name.
MAX_UNUSED_NODES = 1_000_000

_LINES_A_WRITE = 1 << 14


def read_networks(text: str, name: str, calculus: Calculus) -> list[Constraints]:
    """Every network in the text of the file `name`. The last one's closing dot may be missing."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    data = text.removeprefix("\ufeff").encode(errors="replace") + b"\n"
    edges = np.empty((3, data.count(b"(") + 1), np.int64)
    headers = np.empty((data.count(b".") + 1, 3), np.int64)
    problem, at, networks, count = scan_networks(data, *_name_trie(calculus), headers, edges)
    if problem != FINE:
        size = int(headers[networks - 1, 0]) if networks else 0
        raise _explain(problem, data, at, name, calculus, size)
    if not networks:
        raise InputError("the file holds no network", Span(name), _HEADER_HINT)
    ends = [*headers[1:networks, 1].tolist(), count]
    result = []
    for (size, first, at), end in zip(headers[:networks].tolist(), ends, strict=True):
        if size > 2 * (end - first) + MAX_UNUSED_NODES:
            raise InputError(
                f"the header claims {'too many' if size > HUGE else f'{size:,}'} nodes "
                f"for {end - first:,} constraints",
                Span(name, data.count(b"\n", 0, at) + 1),
                f"at most {MAX_UNUSED_NODES:,} nodes may go unused: number them from 0 up",
            )
        left, right, labels = edges[:, first:end]
        result.append(Constraints(calculus, size, left, right, labels))
    return result


def write_network(
    out: BinaryIO,
    calculus: Calculus,
    size: int,
    batches: Iterable[tuple[NDArray[Any], NDArray[Any], NDArray[Any]]],
) -> None:
    """Write one network, from batches of left nodes, right nodes and masks."""
    names = [f"{name} ".encode() for name in calculus.csp_names or calculus.relations]
    groups = []  # the text of each value of each byte of a mask
    for first in range(0, len(names), 8):
        texts = [b"" if first else b"( "]
        for name in names[first : first + 8]:
            texts += [text + name for text in texts]
        groups.append(texts)
    groups[-1] = [text + b")\n" for text in groups[-1]]
    pieces = [text for texts in groups for text in texts + [b""] * (256 - len(texts))]
    pieces += (b"%d " % node for node in range(size))
    text = b"".join(pieces) + bytes(SLACK)
    starts = np.cumsum([0, *map(len, pieces)])
    longest = 2 * len(f"{size} ") + sum(len(texts[-1]) for texts in groups)
    buffer = np.empty(_LINES_A_WRITE * longest + SLACK, np.uint8)
    out.write(f"{max(size - 1, 0)} # {calculus.name}\n".encode())
    for batch in batches:
        for first in range(0, len(batch[0]), _LINES_A_WRITE):
            left, right, masks = (column[first : first + _LINES_A_WRITE] for column in batch)
            end = write_constraints(buffer, left, right, masks, text, starts, len(groups))
            out.write(buffer[:end].data)
    out.write(b".\n")


_HEADER_HINT = "a network starts with a line that holds its highest node number, such as `9 # name`"


def _explain(
    problem: int, data: bytes, at: int, name: str, calculus: Calculus, size: int
) -> InputError:
    start = data.rfind(b"\n", 0, at) + 1
    line = data[start : data.index(b"\n", at)].decode().strip()
    span = Span(name, data.count(b"\n", 0, at) + 1)
    shown = repr(line if len(line) <= 60 else f"{line[:60]}…")
    if problem == BAD_HEADER:
        return InputError(f"expected the header of a network, found {shown}", span, _HEADER_HINT)
    if problem == BAD_NODE:
        return InputError(
            f"{shown} names a node above {size - 1}, the highest that the header allows",
            span,
            "nodes count from 0; raise the number in the header",
        )
    if problem == BAD_RELATION:
        word = re.split(rb"[\x00- )]", data[at : at + 200], maxsplit=1)[0]
        try:
            calculus.mask([word.decode(errors="replace")], span)
        except InputError as error:
            return error
    example = f"0 1 ( {(calculus.csp_names or calculus.relations)[0]} )"
    return InputError(
        f"expected a constraint, found {shown}",
        span,
        f"write constraints as `{example}`, and end each network with a line `.`",
    )


def _name_trie(calculus: Calculus) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Steps `[state, byte]` from state 1, and each state's mask. State 0 is a dead end."""
    spellings = (*calculus.csp_names, *calculus.relations)
    masks = {name.encode(): calculus.mask([name]) for name in spellings}
    folded = {name.lower(): mask for name, mask in masks.items()}
    any_case = all(folded[name.lower()] == mask for name, mask in masks.items())
    steps = np.zeros((2 + sum(map(len, masks)), 256), np.int32)
    accepted = np.zeros(len(steps), np.int64)
    states = 2
    for name, mask in (folded if any_case else masks).items():
        state = 1
        for byte, twin in zip(name, name.upper() if any_case else name, strict=True):
            if not steps[state, byte]:
                steps[state, byte] = steps[state, twin] = states
                states += 1
            state = steps[state, byte]
        accepted[state] = mask
    return steps, accepted
