"""Answering queries by rewriting them: the package's entry point."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from rulegen.errors import InputError, Span, did_you_mean, unknown
from rulegen.io.document import Document
from rulegen.io.load import load_sources
from rulegen.io.terminal import printable
from rulegen.logic.rules import Predicate, Rule, predicate_of
from rulegen.logic.terms import GEO, TYPE, WELL_KNOWN_PREFIXES, Term, Triple, iri, is_iri, shorten
from rulegen.owl.swrl import read_swrl
from rulegen.rewrite.checks import Checker, Gap
from rulegen.rewrite.database import Database, connect
from rulegen.rewrite.mapping import read_mapping
from rulegen.rewrite.model import REGION, Query
from rulegen.rewrite.owl import read_owl
from rulegen.rewrite.queries import Question, parse_question, query_text
from rulegen.rewrite.relations import spatial_property, vocabulary_properties
from rulegen.rewrite.rule_text import read_rules, stated_facts
from rulegen.rewrite.sql import answers_sql, possible_answers_sql
from rulegen.rewrite.store import Store
from rulegen.rewrite.tables import FileTables, Tables, UserTables
from rulegen.rewrite.tbox import TBox
from rulegen.rewrite.theory import Theory
from rulegen.rewrite.views import DIALECTS, Target
from rulegen.syntax.parser import parse_rules

_MAX_DOUBTFUL_MATCHES = 100_000
_NAMED_IN_A_WARNING = 10


class Rewriting(NamedTuple):
    columns: list[str]
    members: list[Query]


@dataclass
class Outcome:
    """With conflicts, the knowledge base is unsatisfiable and there are no rows."""

    conflicts: list[str]
    rows: list[tuple[Term, ...]] = field(default_factory=list)
    # The other answers that spatially complete facts could give. None: too many to work out.
    doubtful: list[tuple[Term, ...]] | None = field(default_factory=list)
    decided: bool = True  # whether finding no conflict proves that there is a model
    warnings: list[str] = field(default_factory=list)


class QueryAnswerer:
    """The axioms of some files, with the files' facts or those of mapped tables."""

    def __init__(
        self, sources: Sequence[Any], location: str | None = None, mapping: str | None = None
    ) -> None:
        loaded = load_sources(sources)
        if loaded.networks:
            raise InputError("rewrite reads RDF and rule text", Span(loaded.networks[0].name))
        declared: dict[str, str] = {}
        for document in loaded.documents:
            declared = {**document.prefixes, **declared}
        rules: list[Rule] = []
        for name, text in loaded.rule_texts:
            parsed = parse_rules(text, name, declared)
            rules += parsed.rules
            declared = {**parsed.prefixes, **declared}
        self.prefixes = _with_well_known(declared)
        self._store = Store(loaded.documents)
        rules += read_swrl(self._store, partial(_file_stating, loaded.documents))
        self._store.add(stated_facts(rules))
        self._tbox = TBox(_location(location, self.prefixes))
        read_owl(self._store, self._tbox, self.prefixes)
        read_rules(rules, self._tbox, self.prefixes)
        self._theory = Theory(self._tbox)
        self.warnings = list(dict.fromkeys((*loaded.warnings, *self._tbox.warnings)))
        self._tables: Tables = FileTables()
        if mapping:
            self._tables, own = read_mapping(mapping, self.prefixes)
            self.prefixes = _with_well_known({**own, **declared})
            if unused := [shorten(n, self.prefixes) for n, _ in self._store.data_predicates()]:
                self.warnings.append(
                    f"facts come from the mapped tables; not used are the files' {_some(unused)}"
                )
        elif shape := self._store.point_or_line():
            self.warnings.append(
                f"{shorten(shape, self.prefixes)} is a point or a line, and rewrite takes every "
                "location for a region: answers that rest on its relations may be wrong"
            )

    @property
    def is_strongly_coupled(self) -> bool:
        return self._theory.strong is not None

    def close(self) -> None:
        self._store.close()

    def question(self, text: str, file: str = "query") -> Question:
        question = parse_question(text, file, self.prefixes, self._tbox.location)
        known = self._known_predicates()
        asked = (predicate_of(atom) for query in question.queries for atom in query.atoms)
        for name, arity in dict.fromkeys(each for each in asked if each not in known):
            kind, written = "class" if arity == 1 else "property", shorten(name, self.prefixes)
            alike = [other for other, n in sorted(known) if n == arity]
            alike += sorted(p.iri for p in vocabulary_properties().values() if p.asserts)
            hint = did_you_mean(written, (shorten(t, self.prefixes) for t in alike if t != name))
            self.warnings.append(
                f"no axiom or fact uses the {kind} {written}" + (f"; {hint}" if hint else "")
            )
        return question

    def rewrite(self, question: Question) -> Rewriting:
        return Rewriting(question.columns, self._theory.rewrite(question.queries))

    def ucq(self, rewriting: Rewriting) -> str:
        return "".join(f"{query_text(each, self.prefixes)}\n" for each in rewriting.members)

    def sql(self, rewriting: Rewriting, dialect: str = "sqlite") -> str:
        target = self._target(dialect, pretty=True)
        return answers_sql(target, rewriting.members, rewriting.columns) + ";\n"

    def checks_sql(self, dialect: str = "sqlite") -> str:
        """Statements that each have a row only if the knowledge base is unsatisfiable."""
        checks = Checker(self._theory, self._target(dialect, pretty=True), self.prefixes).checks()
        return "\n".join(f"-- {printable(each.subject)}\n{each.sql};\n" for each in checks)

    def run(self, rewriting: Rewriting | None = None, url: str | None = None) -> Outcome:
        """Check satisfiability, and answer the query if there is one."""
        if bool(url) != isinstance(self._tables, UserTables):
            raise InputError("running on a database takes both --database and --mapping")
        if not url:
            return self._run(rewriting, self._store.database(self._target("sqlite")))
        with closing(connect(url)) as database:
            return self._run(rewriting, database)

    def _run(self, rewriting: Rewriting | None, database: Database) -> Outcome:
        target = self._target(database.dialect)
        checker = Checker(self._theory, target, self.prefixes)
        outcome = Outcome(checker.conflicts(database), decided=not self._tbox.warnings)
        if outcome.conflicts:
            return outcome
        if rewriting:
            sql = answers_sql(target, rewriting.members, rewriting.columns)
            outcome.rows = self._decoded(database.rows(sql), rewriting)
        if gap := checker.gap(database):
            outcome.decided &= gap.only_rcc2
            if rewriting:
                outcome.doubtful = self._doubtful(rewriting, database, outcome.rows)
            if rewriting or not gap.only_rcc2:
                outcome.warnings.append(self._gap_warning(gap, outcome, bool(rewriting)))
            if owner := checker.related_owner(database):
                outcome.warnings.append(
                    f"{shorten(owner, self.prefixes)} has a location, but spatial facts name the "
                    "thing itself; loc sees only those that name its location"
                )
        return outcome

    def _doubtful(
        self, rewriting: Rewriting, database: Database, certain: list[tuple[Term, ...]]
    ) -> list[tuple[Term, ...]] | None:
        target = self._target(database.dialect)
        sql = possible_answers_sql(target, rewriting.members, _MAX_DOUBTFUL_MATCHES + 1)
        rows = database.rows(sql) if sql else []
        if len(rows) > _MAX_DOUBTFUL_MATCHES:
            return None
        return sorted(set(self._decoded(rows, rewriting)).difference(certain))

    def _gap_warning(self, gap: Gap, outcome: Outcome, has_query: bool) -> str:
        one, other = (shorten(term, self.prefixes) for term in gap.example)
        parts = [
            f"the facts are not spatially complete: {gap.open_pairs:,} of {gap.pairs:,} pairs of "
            f"regions have no single RCC-8 relation, such as {one} and {other}"
        ]
        if outcome.doubtful is None:
            parts.append("Any answer that needs the relation of such a pair may be missing")
        elif outcome.doubtful:
            rows = [" ".join(shorten(t, self.prefixes) for t in row) for row in outcome.doubtful]
            parts.append(f"These answers may be missing: {_some([row or 'true' for row in rows])}")
        elif has_query:
            parts.append("No answer to this query depends on those pairs")
        if not gap.only_rcc2:
            parts.append("A spatial conflict may have gone unseen")
        return ". ".join(parts)

    def _decoded(self, rows: list[tuple[Any, ...]], rewriting: Rewriting) -> list[tuple[Term, ...]]:
        if not rewriting.columns:
            return [()] if rows else []
        if isinstance(self._tables, FileTables):
            return sorted(rows)
        return sorted({tuple(map(self._tables.term, row)) for row in rows})

    def _known_predicates(self) -> set[Predicate]:
        tbox = self._tbox
        atoms = [atom for rule in tbox.rules for atom in (*rule.atoms, *rule.conclusions)]
        atoms += (atom for each in tbox.related for atom in (*each.body, *each.steps))
        known = {(REGION, 1), (tbox.location, 2), *map(predicate_of, atoms)}
        if isinstance(self._tables, UserTables):
            return known.union(self._tables.mapped)
        return known.union(self._store.predicates())

    def _target(self, dialect: str, pretty: bool = False) -> Target:
        dialect = "postgres" if dialect == "postgresql" else dialect
        if dialect not in DIALECTS:
            raise unknown("SQL dialect", dialect, DIALECTS)
        return Target(self._tables, dialect, self._theory.hierarchy, self._tbox.location, pretty)


def _file_stating(documents: list[Document], triple: Triple) -> str:
    return next(each.name for each in documents if triple[0] in each.terms)


def _with_well_known(declared: Mapping[str, str]) -> dict[str, str]:
    return {**declared, **WELL_KNOWN_PREFIXES} | dict(declared)


def _location(name: str | None, prefixes: Mapping[str, str]) -> Term:
    if name is None:
        return iri(f"{GEO}hasGeometry")
    prefix, colon, local = name.partition(":")
    if name and is_iri(name) and name.endswith(">"):
        location = name
    elif local.startswith("//") or prefix == "urn":
        location = iri(name)
    elif colon and prefix in prefixes:
        location = iri(prefixes[prefix] + local)
    else:
        hint = "write an IRI, or a name with one of the input's prefixes"
        raise InputError(f"--location {name!r} names no property", hint=hint)
    if spatial_property(location):
        raise InputError(f"--location {name} is a spatial relation, not a thing's location")
    if location == TYPE:
        raise InputError(f"--location {name} gives a thing's classes, not its location")
    return location


def _some(names: list[str]) -> str:
    more = len(names) - _NAMED_IN_A_WARNING
    return ", ".join(names[:_NAMED_IN_A_WARNING]) + (f" and {more:,} more" if more > 0 else "")
