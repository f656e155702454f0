"""Writing what a knowledge base entails, a batch at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from rulegen.clock import phase
from rulegen.errors import InputError, Span, did_you_mean
from rulegen.files import atomic_output
from rulegen.io.write import syntax_for, write_rdf
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, shorten
from rulegen.qualitative.closure.rows import Labelled
from rulegen.qualitative.network import Labels, LabelView, Network
from rulegen.reasoner.entailed import Batch, Entailed
from rulegen.reasoner.inputs import NODE
from rulegen.reasoner.reasoner import Reasoner
from rulegen.reasoner.sizes import announce, estimated_sizes
from rulegen.storage.columns import column, groups
from rulegen.storage.dictionary import AUXILIARY
from rulegen.storage.store import Key

Item = TypeVar("Item")


@dataclass(frozen=True)
class Filter:
    inferred_only: bool = False
    only: Sequence[str] = ()
    omit: Sequence[str] = ()
    disjunctive: bool = False


def write(reasoner: Reasoner, path: str, wanted: Filter, tell: Callable[[str], None]) -> int:
    """Write to a file, or with '-' to standard output. Gives the number of triples or pairs."""
    syntax = syntax_for(path)
    with reasoner.working("write"):
        if syntax == "csp":
            return _write_network(reasoner, path, wanted)
        reasoner = reasoner.asking(map(reasoner.term, wanted.only))
        facts = reasoner.entailed(wanted.inferred_only)
        only, omit = (
            _properties(reasoner, facts, names, tell) for names in (wanted.only, wanted.omit)
        )

        def passes(predicate: int) -> bool:
            return predicate not in omit and (not only or predicate in only)

        listed = (
            [key for number in only for key in facts.keys(number)] if only else facts.keys(None)
        )
        keys = [key for key in listed if passes(key.predicate)]
        with phase("reason"):
            announce(reasoner, estimated_sizes(facts, keys), path, tell)
        batches: Iterator[Batch] = (batch for key in keys for batch in _batches(facts, key))
        if wanted.disjunctive:
            batches = _with_tightest_sets(batches, facts, {key.predicate for key in keys}, passes)
        prefixes = WELL_KNOWN_PREFIXES | reasoner.inputs.prefixes
        with atomic_output(path) as out:
            return write_rdf(out, syntax, facts.dictionary.terms, batches, prefixes)


def _batches(facts: Entailed, key: Key) -> Iterator[Batch]:
    """A network counts its own reasoning, and reading its labels is writing. Other views infer."""
    views = facts.workspace.views.get(key, ())
    only_labels = all(isinstance(attached.view, LabelView) for attached in views)
    return facts.batches([key]) if only_labels else _reasoned(facts.batches([key]))


def _labelled(source: Labels) -> Labelled:
    return source.labelled() if isinstance(source, Network) else _reasoned(source.labelled())


def _reasoned(items: Iterable[Item]) -> Iterator[Item]:
    """Count the time that it takes to make each item as reasoning."""
    source = iter(items)
    while True:
        with phase("reason"):
            item = next(source, None)
        if item is None:
            return
        yield item


def _properties(
    reasoner: Reasoner, facts: Entailed, names: Sequence[str], tell: Callable[[str], None]
) -> list[int]:
    chosen = list(dict.fromkeys(map(reasoner.term, names)))
    workspace = facts.workspace
    known = {workspace.term(key.predicate) for key in (*workspace.store.tables, *workspace.views)}
    for term in chosen:
        if term not in known and not term.startswith("<urn:rulegen:"):
            prefixes = WELL_KNOWN_PREFIXES | reasoner.inputs.prefixes
            hint = did_you_mean(
                shorten(term, prefixes), (shorten(each, prefixes) for each in known)
            )
            tell(f"warning: no statement has the property {term}" + (f"; {hint}" if hint else ""))
    return [workspace.intern(term) for term in chosen]


def _with_tightest_sets(
    batches: Iterator[Batch], facts: Entailed, written: set[int], passes: Callable[[int], bool]
) -> Iterator[Batch]:
    """Add each informative pair's label, unless its property has been written already."""
    yield from batches
    workspace = facts.workspace
    for network in facts.run.labels.values():
        for subjects, objects, masks in _labelled(network):
            for mask, rows in groups(masks):
                predicate = workspace.intern(network.calculus.iri(mask))
                if predicate not in written and passes(predicate):
                    for pairs in facts.named(Key(predicate), subjects[rows], objects[rows]):
                        yield pairs[0], predicate, pairs[1]


def _write_network(reasoner: Reasoner, path: str, wanted: Filter) -> int:
    from rulegen.io.csp import write_network
    from rulegen.io.kernels.networks import upper_pairs

    networks = [each for each in reasoner.run.labels.values() if len(each.things)]
    networks = networks or list(reasoner.run.labels.values())
    if len(networks) != 1:
        found = " and ".join(each.calculus.name for each in networks) or "none"
        hint = "pick one with --calculus none --calculus NAME"
        raise InputError(
            f"a .csp file holds one calculus, and the input has {found}", Span(path), hint
        )
    if wanted.only or wanted.omit or wanted.inferred_only:
        raise InputError(
            "a .csp file has every informative pair, so it cannot be filtered", Span(path)
        )
    network, terms = networks[0], reasoner.inputs.dictionary.terms
    things = network.things[reasoner.inputs.dictionary.kinds()[network.things] != AUXILIARY]
    names = [terms[thing] for thing in things.tolist()]
    size = reasoner.inputs.network_size
    if size and all(name.startswith(NODE, 1) for name in names):
        numbers = column(int(name[len(NODE) + 1 : -1]) for name in names)
    else:
        numbers, size = np.argsort(np.argsort(names)), len(names)
    number_of = np.full(len(terms), -1)
    number_of[things] = numbers
    count = 0

    def pairs() -> Labelled:
        nonlocal count
        for subjects, objects, masks in _labelled(network):
            left, right, labels = upper_pairs(number_of, subjects, objects, masks)
            count += len(left)
            yield left, right, labels

    with atomic_output(path) as out:
        write_network(out, network.calculus, size, pairs())
    return count
