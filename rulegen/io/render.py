"""From batches of term numbers to the bytes of a layout."""

from collections.abc import Callable, Iterator

import numpy as np

from rulegen.errors import InputError
from rulegen.io.kernels.triples import write_triples
from rulegen.io.kernels.words import SLACK
from rulegen.io.layouts import NTriples, sound
from rulegen.logic.terms import Term
from rulegen.storage.columns import distinct, with_room

BUFFER_BYTES = 1 << 19


def _encoded(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError as error:
        near = text[max(0, error.start - 30) : error.end + 30]
        raise InputError(f"RDF cannot hold the lone surrogate in {near!r}") from None


class _Spellings:
    """Each term's spelling in one role. A term is spelt when it is first written."""

    def __init__(self, terms: list[Term], spell: Callable[[Term], str]) -> None:
        self._terms, self._spell = terms, spell
        self._is_spelt = np.zeros(0, np.bool_)
        self._size = 0
        self.places = np.zeros((0, 2), np.int64)
        self.text = np.zeros(SLACK, np.uint8)

    def add(self, numbers: np.ndarray) -> None:
        self._is_spelt = with_room(self._is_spelt, len(self._terms))
        is_spelt = self._is_spelt.take(numbers)
        if is_spelt.all():
            return
        new = distinct(numbers[~is_spelt])
        spelt = map(self._spell, map(sound, map(self._terms.__getitem__, new.tolist())))
        block = np.frombuffer(_encoded("\0".join([*spelt, ""])), np.uint8)
        ends = np.flatnonzero(block == 0)
        lengths = np.diff(ends, prepend=-1) - 1
        self.text = with_room(self.text, self._size + len(block) + SLACK)
        self.text[self._size : self._size + len(block)] = block
        self.places = with_room(self.places, len(self._terms))
        self.places[new, 0], self.places[new, 1] = self._size + ends - lengths, lengths
        self._is_spelt[new] = True
        self._size += len(block)


class Renderer:
    def __init__(self, layout: NTriples, terms: list[Term]) -> None:
        self.count = 0
        self._layout, self._terms = layout, terms
        self._objects = _Spellings(terms, layout.object)
        alike = layout.subjects_like_objects
        self._subjects = self._objects if alike else _Spellings(terms, layout.subject)
        self._joints: dict[int, list[bytes]] = {}
        self._buffer = np.empty(BUFFER_BYTES, np.uint8)

    def render(
        self, subjects: np.ndarray, predicate: int, objects: np.ndarray
    ) -> Iterator[memoryview]:
        """The bytes of a non-empty batch. A piece is valid until the next one is asked for."""
        if predicate not in self._joints:
            spelt = self._layout.joints(sound(self._terms[predicate]))
            self._joints[predicate] = list(map(_encoded, spelt))
        middle, joiner, tail = self._joints[predicate]
        joints = middle + joiner + tail + bytes(SLACK)
        subjects, objects = (np.ascontiguousarray(each, np.int64) for each in (subjects, objects))
        self._subjects.add(subjects)
        self._objects.add(objects)
        self.count += len(subjects)
        row = 0
        while row < len(subjects):
            row, size = write_triples(
                self._buffer,
                *(subjects, self._subjects.text, self._subjects.places),
                *(objects, self._objects.text, self._objects.places),
                joints,
                *(len(middle), len(joiner), len(tail), row),
            )
            if size:
                yield self._buffer[:size].data
            else:
                self._buffer = with_room(self._buffer, 2 * len(self._buffer))
