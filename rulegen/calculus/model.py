"""A calculus: base relations, and the tables that compose and reverse them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import and_

from rulegen.errors import Span, unknown
from rulegen.logic.terms import OWN, Term


@dataclass(frozen=True)
class Calculus:
    """A set of base relations is a bit mask, with bit i for `relations[i]`."""

    name: str
    relations: tuple[str, ...]
    identity: int  # what holds between a thing and itself
    converses: tuple[int, ...]  # the mask of each base relation's converse
    table: tuple[tuple[int, ...], ...]  # the mask of base i followed by base j
    # Other spellings, such as GQR's "<" for Allen's "b". `.csp` files are written with these.
    csp_names: tuple[str, ...] = field(default=(), compare=False)

    @property
    def universal(self) -> int:
        return (1 << len(self.relations)) - 1

    @property
    def bases(self) -> tuple[int, ...]:
        return tuple(1 << index for index in range(len(self.relations)))

    @property
    def namespace(self) -> str:
        return f"{OWN}{self.name}#"

    def compose(self, left: int, right: int) -> int:
        result = 0
        for i in bits(left):
            row = self.table[i]
            for j in bits(right):
                result |= row[j]
        return result

    def converse(self, mask: int) -> int:
        return sum(self.converses[i] for i in bits(mask))

    def meet(self, masks: Iterable[int]) -> int:
        return reduce(and_, masks, self.universal)

    def names(self, mask: int) -> tuple[str, ...]:
        """The base relations of a set, in table order."""
        return tuple([name for i, name in enumerate(self.relations) if mask >> i & 1])

    def mask(self, names: Iterable[str], span: Span | None = None) -> int:
        result = 0
        for name in names:
            found = self._by_name.get(name) or self._by_lower_name.get(name.lower())
            if found is None:
                raise unknown(f"{self.name} relation", name, self.relations, span)
            result |= found
        return result

    def iri(self, mask: int) -> Term:
        """The set as a property of our own vocabulary, such as `urn:rulegen:rcc8#DC_EC`."""
        return f"<{self.namespace}{'_'.join(self.names(mask))}>"

    def describe(self, mask: int) -> str:
        """`DC` for a base relation, `{DC, EC}` for any other set."""
        names = self.names(mask)
        return names[0] if len(names) == 1 else f"{{{', '.join(names)}}}"

    def _repr_html_(self) -> str:
        """The composition table, with each relation's converse."""
        from html import escape

        def cell(mask: int) -> str:
            text = "any" if mask == self.universal else " ".join(self.names(mask))
            return f"<td>{escape(text)}</td>"

        names = [escape(name) for name in self.relations]
        head = "".join(f"<th>{name}</th>" for name in (*names, "converse"))
        rows = "".join(
            f"<tr><th>{name}</th>{''.join(map(cell, (*row, converse)))}</tr>"
            for name, row, converse in zip(names, self.table, self.converses, strict=True)
        )
        return (
            f'<table class="rulegen-calculus"><caption><b>{escape(self.name)}</b>: '
            "from a <i>row</i> b and b <i>column</i> c follows a <i>cell</i> c</caption>"
            f"<thead><tr><th>∘</th>{head}</tr></thead><tbody>{rows}</tbody></table>"
        )

    @cached_property
    def _by_name(self) -> dict[str, int]:
        spellings = (self.csp_names, self.relations)
        return {name: 1 << i for names in spellings for i, name in enumerate(names)}

    @cached_property
    def _by_lower_name(self) -> dict[str, int]:
        return {name.lower(): mask for name, mask in self._by_name.items()}


def bits(mask: int) -> list[int]:
    """The positions of the bits that are set."""
    positions = []
    while mask:
        lowest = mask & -mask
        positions.append(lowest.bit_length() - 1)
        mask ^= lowest
    return positions
