"""Digests of what a system concluded, which do not depend on the order of its output."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from rulegen.bench.case import Case
from rulegen.logic.terms import OWL, RDF, RDFS, SAME_AS, SWRL, TYPE, XSD, Triple, split_iri

_RESERVED = tuple(f"<{namespace}" for namespace in (RDF, RDFS, OWL, XSD, SWRL))


class Answer(NamedTuple):
    digests: dict[str, list[int]]  # for each kind of fact, how many there are and their hash
    inconsistent: bool = False
    untrue: int = 0  # labels that leave out the real relation
    unseen: tuple[str, ...] = ()  # the kinds of fact that this system's output does not show


INCONSISTENT = Answer({}, inconsistent=True)


def of_triples(triples: Iterable[Triple]) -> Answer:
    """The facts about named things, by class and property.

    Reasoners differ in how much of the schema they repeat, in their blank nodes and in how they
    spell a value, all within their rights. So the first two are left out, and any literal is equal.
    """
    facts: defaultdict[str, set[str]] = defaultdict(set)
    for s, p, o in triples:
        if s[0] != "<" or o[0] == "_":
            continue
        if p == TYPE:
            if o[0] == "<" and not o.startswith(_RESERVED):
                facts[o].add(s)
        elif not p.startswith(_RESERVED) or (p == SAME_AS and s != o):
            facts[p].add(s + o if o[0] == "<" else s)
    return Answer({kind: [len(each), _hash(each)] for kind, each in facts.items()})


def _hash(facts: set[str]) -> int:
    text = "\n".join(sorted(facts)).encode(errors="replace")
    return int.from_bytes(blake2b(text, digest_size=8).digest())


def read_ntriples(path: Path) -> Iterator[Triple]:
    with open(path, encoding="utf-8", errors="replace", newline="\n") as lines:
        for line in lines:
            s, p, rest = line.split(" ", 2)
            yield s, p, rest[:-3]


def write_ntriples(path: Path, triples: Iterable[Triple]) -> Path:
    with open(path, "w", encoding="utf-8", newline="\n") as out:
        out.writelines(f"{s} {p} {o} .\n" for s, p, o in triples)
    return path


def against_truth(answer: Answer, case: Case) -> str | None:
    """How the answer contradicts what is known of the case, if it does."""
    if answer.inconsistent and (case.workload or case.counts):
        return "it finds a conflict, and there is none"
    if answer.untrue:
        return f"{answer.untrue:,} labels leave out the true relation"
    for kind, count in case.counts.items():
        if (found := answer.digests.get(kind, [0])[0]) != count:
            return f"{_short(kind)}: {found:,} facts, not the published {count:,}"
    return None


def differences(answer: Answer, reference: Answer) -> dict[str, str]:
    """Each kind of fact on which two answers differ, and how."""
    if answer.inconsistent != reference.inconsistent:
        return {"": "it finds a conflict" if answer.inconsistent else "it misses the conflict"}
    found = {}
    kinds = {*answer.digests, *reference.digests}.difference(answer.unseen, reference.unseen)
    for kind in sorted(kinds):
        own, other = (each.digests.get(kind, [0, 0]) for each in (answer, reference))
        if own != other:
            how = "but not the same" if own[0] == other[0] else f"not {other[0]:,}"
            found[kind] = f"{_short(kind)}: {own[0]:,} facts, {how}"
    return found


def _short(kind: str) -> str:
    return split_iri(kind)[1] or kind if kind.startswith("<") else kind
