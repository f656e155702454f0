"""All that the user gave, read and encoded: statements, rules, prefixes and networks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.load import load_calculus
from rulegen.clock import phase
from rulegen.errors import InputError, Span, did_you_mean
from rulegen.io.document import Document
from rulegen.io.load import Loaded, Source, Text, load_sources
from rulegen.logic.rules import Rule
from rulegen.logic.terms import (
    OWN,
    SWRL,
    WELL_KNOWN_PREFIXES,
    Term,
    Triple,
    iri,
    shorten,
    split_iri,
)
from rulegen.owl.outside_rl import outside_rl
from rulegen.reasoner.options import Options
from rulegen.storage.columns import distinct, groups
from rulegen.storage.dictionary import Dictionary
from rulegen.storage.store import Store, StoredStatements

# Node 7 of a .csp file is <urn:rulegen:node:7>.
NODE = f"{OWN}node:"


@dataclass
class Inputs:
    given: Store = field(default_factory=lambda: Store(Dictionary()))
    # Each source's name and its statements, as rows of three ids.
    sources: list[tuple[str, NDArray[Any]]] = field(default_factory=list)
    text_rules: list[Rule] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    imported: set[str] = field(default_factory=set)
    network_size: int = 0  # the nodes of a .csp file, which may have no edge
    load_warnings: list[str] = field(default_factory=list)
    lines: dict[tuple[Term, str], int] = field(default_factory=dict)  # by term and source
    checked: set[str] = field(default_factory=set)  # see index/recall.py
    # `interpret` fills in the rest.
    rules: list[Rule] = field(default_factory=list)  # all the user's, as far as they can run
    rules_read: int = 0
    warnings: list[str] = field(default_factory=list)
    outside_rl: bool = False

    @property
    def dictionary(self) -> Dictionary:
        return self.given.dictionary

    def add(self, document: Document) -> NDArray[Any]:
        ids = self.dictionary.intern_distinct(document.terms).astype(np.int32)
        rows = ids[document.triples]
        self.given.add(rows)
        self.sources.append((document.name, rows))
        for prefix, namespace in document.prefixes.items():
            self.prefixes.setdefault(prefix, namespace)
        return rows

    def restricted_to(self, triples: Iterable[Triple]) -> "Inputs":
        """The same rules with only some statements."""
        restricted = replace(self, given=Store(Dictionary()), sources=[], checked=set())
        restricted.add(Document.from_triples("", triples))
        return restricted

    def stated_terms(self) -> list[Term]:
        """The terms of the statements. The dictionary also has those of earlier runs."""
        used = np.zeros(len(self.dictionary), np.bool_)
        for key, table in self.given.tables.items():
            for subjects, objects in table.scan():
                used[subjects] = used[objects] = used[key.predicate] = True
        return list(compress(self.dictionary.terms, used.tolist()))

    def files_of(self, triples: Sequence[Triple]) -> list[str]:
        """For each statement, the first source that has it."""
        wanted = self.given.encode(triples)
        files: dict[tuple[int, ...], str] = {}
        is_subject = np.zeros(len(self.dictionary), np.bool_)
        is_subject[wanted[:, 0]] = True
        for name, rows in reversed(self.sources):
            near = rows[is_subject[rows[:, 0]]]
            files.update(
                (tuple(row), name) for row in near[np.isin(near[:, 2], wanted[:, 2])].tolist()
            )
        return [files.get(tuple(row), "") for row in wanted.tolist()]

    def place_of(self, term: Term) -> Span | None:
        """Where a term is first used, as far as that can be told."""
        from rulegen.io.locate import line_of

        for rule in self.rules:
            if any(term in atom.terms for atom in rule.body + rule.head):
                return rule.origin.span
        number = self.dictionary.find(term)
        name = next((name for name, rows in self.sources if (rows == number).any()), None)
        if name is None:
            return None
        if (term, name) not in self.lines:
            self.lines[term, name] = line_of(term, name)
        return Span(name, self.lines[term, name])

    def require_known(self, term: Term) -> None:
        """Refuse a name that the input does not have: most likely it is misspelt."""
        node = term[len(NODE) + 1 : -1] if term.startswith(NODE, 1) else ""
        if term in self.dictionary or (node.isdecimal() and int(node) < self.network_size):
            return
        name = shorten(term, WELL_KNOWN_PREFIXES | self.prefixes)
        raise InputError(f"the input does not mention {name}", hint=self.nearest(term))

    def nearest(self, term: Term) -> str | None:
        """A hint that names a term of the input which is spelt much like this one."""
        namespace, name = split_iri(term)
        siblings = (
            split_iri(each)[1] for each in self.dictionary.terms if each.startswith(namespace, 1)
        )
        return did_you_mean(name, islice(siblings, 20_000))

    def term(self, text: str) -> Term:
        """Read what a user typed: an IRI, a prefixed name, a literal, or a .csp node's number."""
        prefixes = WELL_KNOWN_PREFIXES | self.prefixes
        prefix, colon, local = text.partition(":")
        if text.isdecimal() and self.network_size:
            return iri(f"{NODE}{int(text)}")
        if text == "a":
            return iri(prefixes["rdf"] + "type")
        if text.startswith("_:") or (text.startswith("<") and text.endswith(">")):
            return text
        is_spelt_out = local.startswith("//") or iri(text) in self.dictionary
        if colon and prefix in prefixes and not is_spelt_out:
            return iri(prefixes[prefix] + local)
        if text[:1] in set('"+-0123456789') or text in ("true", "false"):
            from rulegen.syntax.parser import parse_constant

            return parse_constant(text, "the command line", prefixes)
        if is_spelt_out or prefix in ("urn", "mailto", "tag"):
            return iri(text)
        if not colon and "" in prefixes:
            return iri(prefixes[""] + text)
        cause = f"{text!r} is no IRI and has no prefix"
        hint = did_you_mean(prefix, prefixes) or "write the whole IRI, or use a prefix of the input"
        raise InputError(f"unknown prefix '{prefix}:' of {text}" if colon else cause, hint=hint)


def read_inputs(sources: Sequence[Source], options: Options) -> Inputs:
    """The inputs, with the one network that `options` picks if a .csp file has several."""
    with phase("load"):
        return inputs_of(load_sources(sources, fetch_imports=options.fetch_imports), options)


def inputs_of(loaded: Loaded, options: Options) -> Inputs:
    networks = read_networks(loaded.networks, options)
    if len(networks) > 1:
        hint = f"pick one with --network K, from 1 to {len(networks)}"
        raise InputError(f"there are {len(networks)} networks", Span(networks[0][0]), hint)
    return encode(loaded, networks, options)


def read_networks(texts: Sequence[Text], options: Options) -> list[tuple[str, Constraints]]:
    """Each network of the .csp files with its file's name, or just the one that is asked for."""
    if not texts:
        if options.network is not None:
            raise InputError("--network picks a network of a .csp file, and there is none")
        return []
    from rulegen.io import csp

    names = [name for name in dict.fromkeys(options.calculi) if name != "none"]
    if len(names) != 1:
        hint = "name just one, such as --calculus allen"
        raise InputError(
            "a .csp file does not say which calculus it is in", Span(texts[0].name), hint
        )
    calculus = load_calculus(names[0])
    networks = [
        (name, each) for name, text in texts for each in csp.read_networks(text, name, calculus)
    ]
    if options.network is None:
        return networks
    if not 1 <= options.network <= len(networks):
        cause = f"there is no network {options.network}: they count from 1 to {len(networks)}"
        raise InputError(cause, Span(texts[0].name))
    return [networks[options.network - 1]]


def encode(loaded: Loaded, networks: Sequence[tuple[str, Constraints]], options: Options) -> Inputs:
    inputs = Inputs(imported=loaded.imported, load_warnings=loaded.warnings)
    inputs.lines, inputs.checked = dict(loaded.lines), loaded.checked
    for name, network in networks:
        inputs.network_size = network.size
        inputs.add(network_document(name, network))
    for document in loaded.documents:
        inputs.add(document)
    for table in inputs.given.tables.values():
        table.forget_log()
    inputs.dictionary.read_values()
    inputs.dictionary.kinds()
    for name, text in loaded.rule_texts:
        with phase("startup"):
            from rulegen.syntax.parser import parse_rules
        parsed = parse_rules(text, name, inputs.prefixes)
        inputs.text_rules += parsed.rules
        inputs.prefixes = parsed.prefixes | inputs.prefixes
    interpret(inputs, options)
    return inputs


def interpret(inputs: Inputs, options: Options) -> None:
    """Find the rules among the statements, and warn of what cannot have its full effect."""
    inputs.warnings = list(inputs.load_warnings)
    _read_rules(inputs, options)
    unused = outside_rl(StoredStatements(inputs.given)) if options.profile == "rl" else []
    inputs.outside_rl = bool(unused)
    inputs.warnings += unused
    if ill_typed := inputs.dictionary.ill_typed:
        inputs.warnings.append(
            f"{len(ill_typed)} literal(s) are not valid for their datatype, and so have no value; "
            f"the first is {ill_typed[0][:200]}"
        )


def network_document(name: str, network: Constraints) -> Document:
    """A network as statements in our own vocabulary."""
    nodes = distinct(np.concatenate([network.left, network.right]))
    terms = [f"<{NODE}{node}>" for node in nodes.tolist()]
    triples = np.empty((len(network.labels), 3), np.int32)
    triples[:, 0], triples[:, 2] = (
        nodes.searchsorted(network.left),
        nodes.searchsorted(network.right),
    )
    for mask, rows in groups(network.labels):
        triples[rows, 1] = len(terms)
        terms.append(network.calculus.iri(mask))
    return Document(name, terms, triples, {"node": NODE})


def _read_rules(inputs: Inputs, options: Options) -> None:
    rules = list(inputs.text_rules)
    statements = StoredStatements(inputs.given)
    if any(f"<{SWRL}{name}>" in inputs.dictionary for name in ("Imp", "head", "body")):
        from rulegen.owl.swrl import read_swrl

        only = inputs.sources[0][0] if len(inputs.sources) == 1 else None
        rules += read_swrl(statements, lambda triple: only or inputs.files_of([triple])[0])
    inputs.rules, inputs.rules_read = [], len(rules)
    if rules:
        with phase("startup"):
            from rulegen.owl.safety import usable_rules
        inputs.rules, warnings = usable_rules(
            rules, skip_unsupported=options.skip_unsupported, statements=statements
        )
        inputs.warnings += warnings
