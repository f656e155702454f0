"""A calculus as a file states it, and the checks that it must pass to become one."""

import re
from dataclasses import dataclass, field
from itertools import product

from rulegen.calculus.model import Calculus
from rulegen.errors import InputError, Span, did_you_mean

# Masks are signed 64-bit numbers.
MAX_RELATIONS = 62

# "_" joins the relations of a set in an IRI, and rule languages want a letter first.
SAFE_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*")


@dataclass(frozen=True)
class Entry:
    """The relations that one place in a file names."""

    names: tuple[str, ...]
    span: Span


@dataclass
class Draft:
    name: str
    relations: Entry
    identity: Entry
    table_span: Span
    neutral: bool = True  # False if `identity` is merely reflexive
    converses: dict[str, Entry] = field(default_factory=dict)
    cells: dict[tuple[str, str], Entry] = field(default_factory=dict)

    def build(self) -> Calculus:
        """The calculus, if its tables are complete and name only its own relations."""
        relations, span = self.relations.names, self.relations.span
        if not 2 <= len(relations) <= MAX_RELATIONS:
            raise InputError(
                f"a calculus has from 2 to {MAX_RELATIONS} base relations, not {len(relations)}",
                span,
            )
        masks = {name: 1 << index for index, name in enumerate(relations)}

        def mask(entry: Entry, place: str) -> int:
            for name in entry.names:
                if name not in masks:
                    hint = did_you_mean(name, masks) or f"the relations are {', '.join(masks)}"
                    raise InputError(f"unknown relation {name!r} in {place}", entry.span, hint)
            return sum(masks[name] for name in set(entry.names))

        def single(entry: Entry, place: str) -> int:
            if len(entry.names) != 1:
                raise InputError(f"{place} must be one base relation", entry.span)
            return mask(entry, place)

        for name, entry in self.converses.items():
            mask(Entry((name,), entry.span), "the converses")
        for (r, s), entry in self.cells.items():
            if r not in masks or s not in masks:
                mask(Entry((r, s), entry.span), f"the cell {r} ∘ {s}")
        for name in relations:
            if name not in self.converses:
                raise InputError(f"the converse of {name} is missing", span)
        for r, s in product(relations, repeat=2):
            if (r, s) not in self.cells:
                hint = "list every relation in a cell about which nothing is known"
                raise InputError(f"the cell {r} ∘ {s} is missing", self.table_span, hint)
        return Calculus(
            self.name,
            relations,
            single(self.identity, "the identity"),
            tuple(single(self.converses[r], f"the converse of {r}") for r in relations),
            tuple(
                tuple(mask(self.cells[r, s], f"the cell {r} ∘ {s}") for s in relations)
                for r in relations
            ),
            relations,
        )

    def build_checked(self) -> Calculus:
        """The calculus, if it also obeys the laws that every reasoner here relies on."""
        calculus = self.build()
        self._check_converses()
        self._check_identity(calculus)
        self._check_reversal(calculus)
        self._check_universal(calculus)
        return calculus

    def _check_converses(self) -> None:
        for name, entry in self.converses.items():
            (converse,) = entry.names
            (back,) = self.converses[converse].names
            if back != name:
                raise InputError(
                    f"the converse of {name} is {converse}, but that of {converse} is {back}",
                    entry.span,
                    "converses come in pairs",
                )
        (identity,) = self.identity.names
        if self.converses[identity].names != (identity,):
            raise InputError(
                f"the identity {identity} must be its own converse", self.converses[identity].span
            )

    def _check_identity(self, calculus: Calculus) -> None:
        (identity,) = self.identity.names
        because = f"since {identity} holds between a thing and itself"
        for name in calculus.relations:
            for cell in ((identity, name), (name, identity)):
                names = set(self.cells[cell].names)
                if name not in names or (self.neutral and len(names) > 1):
                    verb = "be" if self.neutral else "include"
                    raise self._wrong(cell, f"it must {verb} {name}, {because}")
            there_and_back = (name, self.converses[name].names[0])
            if identity not in self.cells[there_and_back].names:
                raise self._wrong(there_and_back, f"it must include {identity}, {because}")

    def _check_reversal(self, calculus: Calculus) -> None:
        for (r, s), entry in self.cells.items():
            mirror = (self.converses[s].names[0], self.converses[r].names[0])
            other = self.cells[mirror]
            expected = calculus.converse(calculus.mask(other.names))
            if calculus.mask(entry.names) != expected:
                raise self._wrong(
                    (r, s),
                    f"the cell {' ∘ '.join(mirror)}, read backwards, "
                    f"gives {calculus.describe(expected)}",
                    f"one of the two is wrong; the other is at {other.span}",
                )

    def _check_universal(self, calculus: Calculus) -> None:
        for name, base in zip(calculus.relations, calculus.bases, strict=True):
            if lacking := calculus.universal & ~calculus.compose(base, calculus.universal):
                raise InputError(
                    f"no cell {name} ∘ … includes {calculus.names(lacking)[0]}",
                    self.cells[name, calculus.relations[0]].span,
                    "a relation followed by an unknown one must allow every relation",
                )

    def _wrong(self, cell: tuple[str, str], why: str, hint: str | None = None) -> InputError:
        entry = self.cells[cell]
        found = entry.names[0] if len(entry.names) == 1 else f"{{{', '.join(entry.names)}}}"
        return InputError(f"the cell {' ∘ '.join(cell)} is {found}, but {why}", entry.span, hint)
