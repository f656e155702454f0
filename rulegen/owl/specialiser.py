"""From OWL and RDFS axioms to rules: each template is specialised to the axioms present."""

from collections.abc import Iterable
from typing import NamedTuple

from rulegen.engine.operator import Operator, Tier
from rulegen.engine.task import RuleTask
from rulegen.engine.workspace import Workspace
from rulegen.logic.rules import Atom, Not, Origin, Rule, variables
from rulegen.logic.strata import Wildcard
from rulegen.logic.terms import (
    AUX,
    DIFFERENT_FROM,
    FIRST,
    NIL,
    NOTHING,
    OWL,
    RDF,
    RDFS,
    REST,
    SAME_AS,
    SWRL,
    THING,
    TYPE,
    XSD,
    Term,
    is_variable,
    split_iri,
)
from rulegen.owl.macros import MACROS, ListExpander
from rulegen.prepared import prepared
from rulegen.resources import RULES
from rulegen.storage.store import Key, StoredStatements

PROFILES = {"rl": "owl2rl", "rdfs": "rdfs", "none": None}

# What these rules say about the schema adds nothing about the data that the other rules would not
# give anyway. Specialising to it would turn a chain of n subclasses into n² rules.
REDUNDANT = {
    *("scm-cls", "scm-sco", "scm-eqc1", "scm-eqc2", "scm-op", "scm-dp", "scm-spo", "scm-eqp1"),
    *("scm-eqp2", "scm-dom1", "scm-dom2", "scm-rng1", "scm-rng2", "scm-hv", "scm-int", "scm-uni"),
    *("rdfs5", "rdfs11"),
}
# The predicates that redundant rules write, and the base relation that has what others wrote.
_BASE_RELATIONS = {
    f"<{namespace}{name}>": f"<{AUX}axiom:{name}>"
    for namespace, names in (
        (RDFS, ("subClassOf", "subPropertyOf", "domain", "range")),
        (OWL, ("equivalentClass", "equivalentProperty")),
    )
    for name in names
}
_DIFFERS = f"<{AUX}differs>"
_NOTHING_RULE = Rule((Atom("?x", TYPE, NOTHING),), (), Origin("cls-nothing2"))


@prepared
def shipped_rules(name: str) -> tuple[Rule, ...]:
    """The rules of a file in rules/. They are known by their labels, so they carry no place."""
    from rulegen.syntax.parser import parse_rules

    text = (RULES / f"{name}.swrl").read_text(encoding="utf-8")
    return tuple(
        rule._replace(origin=Origin(rule.origin.label)) for rule in parse_rules(text, name).rules
    )


class _Template(NamedTuple):
    axioms: tuple[Atom, ...]
    rest: Rule
    matcher: RuleTask


class Specialiser(Operator):
    """Adds the profile's rules and the user's to the program, and more whenever axioms follow."""

    name = "the OWL specialiser"
    tier = Tier.SPECIALISING

    def __init__(
        self, workspace: Workspace, profile: str, axiomatic: bool, own_rules: Iterable[Rule]
    ) -> None:
        super().__init__(workspace)
        self._templates: list[_Template] = []
        self._loaded: set[str] = set()
        self._lists_seen: object = None
        self._datatypes = _datatypes(workspace, everything=axiomatic) if profile == "rl" else []
        workspace.redundant |= REDUNDANT
        workspace.base_relations |= {
            workspace.key(p): workspace.key(base) for p, base in _BASE_RELATIONS.items()
        }
        workspace.constant(NIL)
        if name := PROFILES[profile]:
            self._load(name)
            if axiomatic:
                self._load(f"{name}-axiomatic")
        if profile == "rl" and f"<{SWRL}propertyPredicate>" in workspace.dictionary:
            self._load("swrl-declarations")
        if axiomatic and profile == "rl":
            self._load("thing")
        self._add([_NOTHING_RULE, *map(self._reading_difference, own_rules)])

    def writes(self) -> list[Wildcard]:
        return [Wildcard.RELATION] if self._templates else []

    def reads(self) -> list[Key]:
        for template in self._templates:
            template.matcher.refresh()
        keys = (
            pattern.key for template in self._templates for pattern in template.matcher.patterns
        )
        return [*dict.fromkeys(filter(None, keys)), *map(self.workspace.key, (FIRST, REST))]

    def update(self) -> None:
        workspace = self.workspace
        lists = [workspace.store.table(workspace.key(link)).settle() for link in (FIRST, REST)]
        if lists != self._lists_seen:
            self._lists_seen = lists
            for template in self._templates:
                if template.rest.calls:
                    template.matcher.start_over()
        expander = ListExpander(StoredStatements(workspace.store), self._datatypes)
        terms = workspace.dictionary.terms
        for axioms, rest, matcher in self._templates:  # `_add` may append to them.
            matcher.refresh()
            for bound in matcher.new_bindings():
                columns = [
                    [terms[number] for number in ids.tolist()] for ids in bound.columns.values()
                ]
                for row in sorted(zip(*columns, strict=True)) if columns else [()]:
                    values = dict(zip(bound.columns, row, strict=True))
                    cited = tuple(atom.substitute(values)[:3] for atom in axioms)
                    rule = rest.substitute(values)._replace(
                        origin=Origin(rest.origin.label, None, cited)
                    )
                    self._add(expander.expand(rule))

    def _load(self, name: str) -> None:
        if name in self._loaded:
            return
        self._loaded.add(name)
        for rule in shipped_rules(name):
            axioms = tuple(atom for atom in rule.atoms if _is_axiom(atom))
            has_macro = any(call.name in MACROS for call in rule.calls)
            if not has_macro and len(axioms) in (0, len(rule.body)):
                self.workspace.add_rules([rule])
                continue
            on_bases = tuple(
                atom._replace(predicate=_BASE_RELATIONS.get(atom.predicate, atom.predicate))
                for atom in axioms
            )
            matcher = RuleTask(Rule(on_bases, (), rule.origin), self.workspace)
            matcher.wanted.update(variables(axioms))
            rest = rule._replace(body=tuple(each for each in rule.body if each not in axioms))
            self._templates.append(_Template(axioms, rest, matcher))

    def _add(self, rules: Iterable[Rule]) -> None:
        self.workspace.add_rules([_as_constraint(self._without_thing(rule)) for rule in rules])

    def _without_thing(self, rule: Rule) -> Rule:
        """Everything is an owl:Thing, so that atom matters only where no other binds its term."""
        if not any(atom[1:] == (TYPE, THING) for atom in rule.atoms):
            return rule
        others = [atom for atom in rule.atoms if atom[1:] != (TYPE, THING)]
        bound = variables(others)
        needed = [
            a
            for a in rule.atoms
            if a in others or (is_variable(a.subject) and a.subject not in bound)
        ]
        if len(needed) > len(others):
            self._load("thing")
        return rule._replace(
            body=tuple(c for c in rule.body if c in needed or not isinstance(c, Atom))
        )

    def _reading_difference(self, rule: Rule) -> Rule:
        """A differentFrom atom also matches the other direction, and owl:AllDifferent."""
        if all(atom.predicate != DIFFERENT_FROM for atom in rule.atoms + rule.negated):
            return rule
        self._load("different")
        renamed = {DIFFERENT_FROM: _DIFFERS}
        return rule._replace(
            body=tuple(c.substitute(renamed) if isinstance(c, Atom | Not) else c for c in rule.body)
        )


def is_reserved(term: Term) -> bool:
    """Whether a term is of the languages themselves. The rules know such terms by their names."""
    return term.startswith((RDF, RDFS, OWL, XSD), 1)


def _as_constraint(rule: Rule) -> Rule:
    """To conclude owl:Nothing is to signal a contradiction."""
    concludes_nothing = any(atom[1:] == (TYPE, NOTHING) for atom in rule.conclusions)
    return rule._replace(head=()) if concludes_nothing else rule


def _is_axiom(atom: Atom) -> bool:
    name = atom.object if atom.predicate == TYPE else atom.predicate
    about_data = name in (SAME_AS, DIFFERENT_FROM, THING, NOTHING)
    return not about_data and split_iri(name)[0] in (RDF, RDFS, OWL)


def _datatypes(workspace: Workspace, everything: bool) -> list[Term]:
    """The datatypes of OWL 2 RL that the input names outside its literals."""
    return [name for name in _all_datatypes() if everything or name in workspace.dictionary]


@prepared
def _all_datatypes() -> list[Term]:
    from rulegen.datatypes import DATATYPES

    return sorted(DATATYPES)
