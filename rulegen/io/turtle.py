"""Large Turtle, without pyoxigraph: `flatten` makes lines of it, and the interner reads those."""

import re

import numpy as np

from rulegen.errors import InputError
from rulegen.io.interner import Interner
from rulegen.io.kernels import flatten
from rulegen.io.origin import Origin
from rulegen.io.tidy import Parsed
from rulegen.logic.iris import FORBIDDEN, resolve
from rulegen.storage.columns import with_room

_OUT_BYTES = 1 << 20
_STACK_BYTES = 1 << 18
_FRAMES = 512
# The kernel looks through the prefixes one by one.
_MAX_PREFIXES = 500

_DIRECTIVE = re.compile(
    rf"(?:(?P<at>@)(?=prefix|base))?(?i:base|prefix\s+(?P<prefix>(?:[a-z][\w-]*)?):)"
    rf"\s*<(?P<iri>[^{FORBIDDEN}]*)>(?(at)\s*\.(?!\d))".encode()
)


def read_everyday_turtle(data: bytes, origin: Origin) -> Parsed | None:
    """None if the file has anything that the kernels leave to a full parser."""
    if flatten.FRESH.encode() in data:
        return None
    text = data + b"\n\n\0\0\0\0\0\0"
    out, stack = np.zeros(_OUT_BYTES, np.uint8), np.zeros(_STACK_BYTES, np.uint8)
    frames, state = np.zeros((_FRAMES, 4), np.int64), np.zeros(4, np.int64)
    interner = Interner()
    base = origin.base
    prefixes: dict[str, str] = {}
    table = _table(prefixes)
    started = False
    while not interner.stopped and len(prefixes) <= _MAX_PREFIXES:
        reason, size = flatten.flatten(text, len(data), *table, out, stack, frames, state)
        interner.write(out[:size].tobytes())
        started = started or size > 0
        if reason == flatten.END:
            try:
                return None if interner.finish() else interner.parsed(origin, base, prefixes)
            except (InputError, ValueError):  # A bad term or base: the full parser knows its line.
                return None
        if reason == flatten.FULL:
            out = out if size else with_room(out, 2 * len(out))
            continue
        directive = _DIRECTIVE.match(data, state[0]) if reason == flatten.DIRECTIVE else None
        if not directive or (directive["prefix"] is None and started):
            break
        state[0] = directive.end()
        iri = resolve(directive["iri"].decode(), base)
        if directive["prefix"] is None:
            base = iri
        elif prefixes.get(directive["prefix"].decode()) != iri:
            prefixes[directive["prefix"].decode()] = iri
            table = _table(prefixes)
    return None


def _table(prefixes: dict[str, str]) -> tuple[bytes, np.ndarray]:
    """The `names` and `spans` that `flatten` takes."""
    names = bytearray(b" ")
    spans = np.zeros((len(prefixes), 3), np.int64)
    for row, (prefix, iri) in enumerate(prefixes.items()):
        start = len(names)
        names += f"{prefix}<{iri}".encode()
        spans[row] = start, start + len(prefix), len(names)
    return bytes(names), spans
