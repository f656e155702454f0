"""From batches of term numbers to the bytes of a layout."""

from collections.abc import Callable, Iterator

import numpy as np

from rulegen.errors import InputError
from rulegen.io.buffers import with_room, words_of
from rulegen.io.layouts import Joints, NTriples, sound
from rulegen.jit import helper, kernel
from rulegen.logic.terms import Term
from rulegen.storage.columns import distinct

# Python writes this many triples in about the time that loading the kernel takes.
KERNEL_AFTER = 300_000
SHORTEST_KERNEL_BATCH = 32
BUFFER_BYTES = 1 << 19

Piece = bytes | memoryview


@helper
def _append(out: np.ndarray, at: int, words: np.ndarray, start: int, length: int) -> int:
    for offset in range(0, length, 8):
        out[np.uint64(at + offset)] = words[np.uint64(start + offset)]
    return at + length


@kernel
def _fill(
    out: np.ndarray,
    subjects: np.ndarray,
    subject_words: np.ndarray,
    subject_places: np.ndarray,
    objects: np.ndarray,
    object_words: np.ndarray,
    object_places: np.ndarray,
    joints: np.ndarray,
    middle: int,
    joiner: int,
    tail: int,
    row: int,
) -> tuple[int, int]:
    """Write triples from `row` on until `out` is full. Return the next row, and the bytes written.

    `out`, `joints` and the words are `words_of` views. `joints` holds the middle, the joiner and
    the tail, of those lengths. A place is `start << 28 | length`, and every term has one.
    """
    at = 0
    while row < len(subjects):
        subject, value = subject_places[subjects[row]], object_places[objects[row]]
        subject_length, value_length = subject & 0xFFFFFFF, value & 0xFFFFFFF
        if at + subject_length + value_length + middle + joiner + tail > len(out):
            break
        if joiner and row and subjects[row - 1] == subjects[row]:
            at = _append(out, at, joints, middle, joiner)
        else:
            at = _append(out, at, subject_words, subject >> 28, subject_length)
            at = _append(out, at, joints, 0, middle)
        at = _append(out, at, object_words, value >> 28, value_length)
        row += 1
        if not joiner or row == len(subjects) or subjects[row - 1] != subjects[row]:
            at = _append(out, at, joints, middle + joiner, tail)
    return row, at


def _encoded(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError as error:
        near = text[max(0, error.start - 30) : error.end + 30]
        raise InputError(f"RDF cannot hold the lone surrogate in {near!r}") from None


class _Spellings(dict[int, str]):
    """Each term's spelling in one role. A term is spelt when it is first written."""

    def __init__(self, terms: list[Term], spell: Callable[[Term], str]) -> None:
        self.terms = terms
        self.spell = spell
        self.places = np.zeros(0, np.int64)  # 0 until the term is in `data`
        self.data = np.zeros(16, np.uint8)
        self.size = 0

    def __missing__(self, number: int) -> str:
        spelling = self[number] = self.spell(sound(self.terms[number]))
        return spelling

    def pack(self, numbers: np.ndarray) -> bool:
        """Give the kernel the spellings of these terms, unless one is too long for a place."""
        self.places = with_room(self.places, len(self.terms))
        places = self.places.take(numbers)
        if places.all():
            return True
        new = distinct(numbers[places == 0])
        spelt = map(self.spell, map(sound, map(self.terms.__getitem__, new.tolist())))
        block = np.frombuffer(_encoded("\0".join([*spelt, ""])), np.uint8)
        ends = np.flatnonzero(block == 0)
        lengths = np.diff(ends, prepend=-1) - 1
        if lengths.max() >= 1 << 28:
            return False
        self.data = with_room(self.data, self.size + len(block) + 8)
        self.data[self.size : self.size + len(block)] = block
        self.places[new] = (self.size + ends - lengths) << 28 | lengths
        self.size += len(block)
        return True


class Renderer:
    def __init__(self, layout: NTriples, terms: list[Term]) -> None:
        self.layout = layout
        self.terms = terms
        self.count = 0
        self.objects = _Spellings(terms, layout.object)
        alike = layout.subjects_like_objects
        self.subjects = self.objects if alike else _Spellings(terms, layout.subject)
        self.joints: dict[int, Joints] = {}
        self.buffer = np.zeros(BUFFER_BYTES, np.uint8)

    def render(self, subjects: np.ndarray, predicate: int, objects: np.ndarray) -> Iterator[Piece]:
        """The bytes of a non-empty batch. A piece is valid until the next one is asked for."""
        if predicate not in self.joints:
            self.joints[predicate] = self.layout.joints(sound(self.terms[predicate]))
        self.count += len(subjects)
        large = self.count > KERNEL_AFTER and len(subjects) >= SHORTEST_KERNEL_BATCH
        if large and self.subjects.pack(subjects) and self.objects.pack(objects):
            yield from self.by_kernel(subjects, self.joints[predicate], objects)
        else:
            yield self.by_python(subjects, self.joints[predicate], objects)

    def by_python(self, subjects: np.ndarray, joints: Joints, objects: np.ndarray) -> bytes:
        middle, joiner, tail = joints
        first, last = self.subjects, self.objects
        numbers = subjects.tolist()
        rows = zip([-1, *numbers], numbers, objects.tolist(), strict=False)
        parts = [
            joiner + last[o] if joiner and s == before else f"{tail}{first[s]}{middle}{last[o]}"
            for before, s, o in rows
        ]
        parts[0] = parts[0].removeprefix(tail)
        return _encoded("".join([*parts, tail]))

    def by_kernel(
        self, subjects: np.ndarray, joints: Joints, objects: np.ndarray
    ) -> Iterator[Piece]:
        parts = [_encoded(part) for part in joints]
        joined = words_of(bytearray(b"".join(parts) + bytes(8)))
        # One signature, so that the kernel is compiled once.
        subjects, objects = (np.require(each, np.int32, ["C", "W"]) for each in (subjects, objects))
        row = 0
        while row < len(subjects):
            row, size = _fill(
                words_of(self.buffer),
                *(subjects, words_of(self.subjects.data), self.subjects.places),
                *(objects, words_of(self.objects.data), self.objects.places),
                *(joined, *map(len, parts), row),
                work=40 * (len(subjects) - row),
            )
            if size:
                yield self.buffer[:size].data
            else:
                self.buffer = with_room(self.buffer, 2 * len(self.buffer))
