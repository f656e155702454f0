"""One program from the calculi, the bridges and the input, in the shape that a target needs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from rulegen.calculus.vocabulary import own_property
from rulegen.export.dialects.datalog import given, stated_as
from rulegen.export.grounding import patterns, relation_of
from rulegen.export.selection import (
    Choices,
    Selection,
    allowed_properties,
    entailed,
    name_among,
    select,
    vocabulary_properties,
)
from rulegen.export.written import Relation
from rulegen.logic.rules import Atom, Call, Origin, Rule, arguments, atom_of, name_of
from rulegen.logic.terms import OWN, Term, Triple, is_auxiliary, is_blank, is_variable, split_iri
from rulegen.qualitative.bridges import bridge_rules

BLANK = f"{OWN}blank:"


@dataclass(frozen=True)
class Source:
    """What the user's files hold."""

    rules: Sequence[Rule] = ()
    facts: Sequence[Triple] = ()
    prefixes: Mapping[str, str] = field(default_factory=dict)


def with_named_blanks(source: Source) -> tuple[Source, dict[Term, Term]]:
    """Also gives the names. In a rule, a blank node would be a variable or an error."""
    terms = [term for rule in source.rules for each in rule.body + rule.head for term in each.terms]
    terms += [term for fact in source.facts for term in fact]
    blanks = dict.fromkeys(term for term in terms if is_blank(term))
    names = {term: f"<{BLANK}b{number}>" for number, term in enumerate(blanks, 1)}
    if not names:
        return source, names
    rules = []
    for rule in source.rules:
        axioms = tuple(Atom(*axiom).substitute(names) for axiom in rule.origin.axioms)
        rules.append(rule.substitute(names)._replace(origin=rule.origin._replace(axioms=axioms)))
    facts = [(names.get(s, s), p, names.get(o, o)) for s, p, o in source.facts]
    return Source(rules, facts, source.prefixes), names


def select_all(choices: Choices, source: Source) -> tuple[list[Selection], list[Rule]]:
    """The selection for each calculus, and the bridges between them on its properties."""
    stated = {fact[1] for fact in source.facts}
    used = stated | {each.predicate for rule in source.rules for each in patterns(rule)}
    properties, allowed = vocabulary_properties(choices, used), allowed_properties(choices)
    bridges = bridge_rules(choices.calculi) if choices.bridge else []
    names = {
        own.iri: name_among(properties[calculus], calculus, own.mask)
        for calculus in choices.calculi
        for rule in bridges
        for each in patterns(rule)
        if (own := own_property(calculus, each.predicate))
    }
    bridges = [rule.substitute(names) for rule in bridges]
    rules = [*bridges, *source.rules]
    selections = [
        select(calculus, choices.style, properties[calculus], allowed[calculus], stated, rules)
        for calculus in choices.calculi
    ]
    return selections, bridges


def into_given(rule: Rule, selections: Sequence[Selection]) -> Rule:
    """Have a rule state the relations that it concludes, so that the calculus takes them up."""
    stating: dict[Atom | Call, Atom] = {
        atom: as_given(atom)
        for atom, selection in product(rule.conclusions, selections)
        if any(each.iri == atom.predicate for each in selection.inputs)
        and not entailed(atom, rule, selection.calculus, selection.properties)
    }
    return rule._replace(head=tuple(stating.get(each, each) for each in rule.head))


def as_given(atom: Atom) -> Atom:
    return atom_of(given(name_of(atom)), *arguments(atom))


def reading_rules(
    rules: Iterable[Rule], facts: Iterable[Triple], selections: Sequence[Selection]
) -> Iterator[Rule]:
    """From `given_p` to `p`, for each class and property that no calculus does this for."""
    properties = {(each.iri, 2) for selection in selections for each in selection.properties}
    relations = {relation_of(each) for rule in rules for each in patterns(rule)} - properties
    relations = {(term, arity) for term, arity in relations if not is_auxiliary(term)}
    relations |= {relation_of(fact) for fact in facts}
    inputs = [each for selection in selections for each in selection.inputs]
    relations |= {(each.iri, 2) for each in inputs if not each.follows}
    relations -= {(each.iri, 2) for each in inputs if each.follows}
    for term, arity in sorted(relations):
        atom = atom_of(term, *("?x", "?y")[:arity])
        yield Rule((as_given(atom),), (atom,), Origin(f"reads: {split_iri(term)[1]}"))


def relations_of(
    rules: Iterable[Rule], facts: Iterable[Triple], selections: Sequence[Selection]
) -> list[Relation]:
    """Every class and property: those of the calculi, then the others by name."""
    first = [(each.iri, 2) for selection in selections for each in selection.properties]
    found = {relation_of(each) for rule in rules for each in patterns(rule)}
    found |= {relation_of(fact) for fact in facts}
    found |= {(stated, arity) for term, arity in found if (stated := stated_as(term))}
    sets = tuple(f"<{selection.calculus.namespace}" for selection in selections)
    relations = []
    for term, arity in dict.fromkeys([*first, *sorted(found)]):
        helper = is_auxiliary(term) or (term.startswith(sets) and (term, arity) not in first)
        role = "given" if stated_as(term) else "helper" if helper else "public"
        if not is_variable(term):
            relations.append(Relation(term, term, arity, role))
    return relations
