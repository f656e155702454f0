"""What one peer makes of the input, and where that differs from what rulegen does."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from rulegen.logic.terms import Term, Triple
from rulegen.reasoner.entailed import Entailed
from rulegen.reasoner.run import Run
from rulegen.storage.columns import Column, concatenate, pack, unpack
from rulegen.storage.relation import Relation
from rulegen.storage.store import Key, Store

# All differences are counted, and this many for each peer are listed.
MAX_LISTED = 1000
ENTAILED, NOT_ENTAILED = "entailed", "not entailed"


@dataclass(frozen=True)
class Difference:
    """`terms` are a triple, or a pair in `calculus`. Without any, it is about the verdict."""

    against: str
    terms: tuple[Term, ...]
    ours: str
    theirs: str
    calculus: str | None = None

    @property
    def kind(self) -> str:
        return {0: "verdict", 2: "pair", 3: "triple"}[len(self.terms)]

    def __str__(self) -> str:
        return self.text(str)

    def text(self, spelt: Callable[[Term], str]) -> str:
        about = " ".join(map(spelt, self.terms)) or "the verdict"
        within = f" in {self.calculus}" if self.calculus else ""
        return f"{about}{within}: rulegen says {self.ours}, {self.against} says {self.theirs}"

    def as_json(self) -> dict[str, Any]:
        return {"kind": self.kind, **vars(self), "terms": list(self.terms)}


@dataclass
class Opinion:
    against: str
    labels: int = 0  # how many were compared
    triples: int = 0
    count: int = 0  # of differences
    differences: list[Difference] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was left out

    @property
    def agree(self) -> bool:
        return not self.count

    def as_json(self) -> dict[str, Any]:
        return {
            "agree": self.agree,
            "labels": self.labels,
            "triples": self.triples,
            "differences": self.count,
            "notes": self.notes,
        }

    def differ(self, count: int, differences: Iterable[Difference]) -> None:
        self.count += count
        self.differences += islice(differences, MAX_LISTED - len(self.differences))

    def verdicts(self, ours: bool, theirs: bool) -> bool:
        """Compare who finds a conflict. Gives whether neither does, and so there is more to see."""
        if ours != theirs:
            said = ["inconsistent" if each else "no conflict" for each in (ours, theirs)]
            self.differ(1, [Difference(self.against, (), said[0], said[1])])
        elif ours:
            self.notes.append("both find the input inconsistent")
        return not (ours or theirs)

    def compare_rows(
        self, terms: list[Term], key: Key, rows: Sequence[Column], other: Relation, is_ours: bool
    ) -> None:
        """Count some of one side's triples, and note those that the other side lacks."""
        alone = np.flatnonzero(~other.contains(*rows))
        self.triples += len(rows[0]) if is_ours else len(alone)
        ours, theirs = (ENTAILED, NOT_ENTAILED) if is_ours else (NOT_ENTAILED, ENTAILED)
        triples = ((terms[rows[0][k]], terms[key.predicate], terms[rows[1][k]]) for k in alone)
        self.differ(len(alone), (Difference(self.against, each, ours, theirs) for each in triples))


def compare_triples(
    opinion: Opinion,
    run: Run,
    triples: Iterable[Triple],
    compared: Callable[[Key, Column, Column], Any],
) -> None:
    """Hold a peer's triples against our output, literals by value. `compared` masks the rows."""
    facts, dictionary = Entailed(run), run.workspace.dictionary
    theirs = Store(dictionary)
    theirs.add(theirs.encode(sorted(triples)))
    for key in sorted({*facts.keys(None), *theirs.tables}):
        ours, table = facts.relation(key), theirs.table(key)
        table.settle()
        # What we would not write anyway: tautologies, and triples that are not RDF.
        rows = table.keys()
        named = facts.named(key, *map(run.workspace.same.find, unpack(rows)))
        shown = concatenate([pack(*pairs) for pairs in named])
        rows = rows[np.isin(_by_value(run, rows), _by_value(run, shown))]
        for is_ours, batches, other in ((True, ours.scan(), table), (False, [unpack(rows)], ours)):
            for subjects, objects in batches:
                kept = np.broadcast_to(compared(key, subjects, objects), len(subjects))
                if kept.any():
                    pairs = subjects[kept], objects[kept]
                    opinion.compare_rows(dictionary.terms, key, pairs, other, is_ours)


def _by_value(run: Run, rows: Column) -> Column:
    return pack(*map(run.workspace.dictionary.by_value, unpack(rows)))
