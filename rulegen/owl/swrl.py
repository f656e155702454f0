"""SWRL rules from their RDF form."""

import re
from collections.abc import Callable, Iterator, Sequence

from rulegen.errors import InputError, Span
from rulegen.logic import terms
from rulegen.logic.lists import list_members
from rulegen.logic.rules import Atom, Call, Origin, Rule
from rulegen.logic.statements import Statements
from rulegen.logic.terms import AUX, RDFS, SWRL, TYPE, Term, Triple, is_iri
from rulegen.owl.ontology import Ontology

# A rule that must not run has one of these calls as its whole body, so that it is still counted.
# `safety.usable_rules` reports it. MALFORMED's arguments are strings: the cause, and maybe a hint.
DISABLED = f"<{AUX}disabled>"
MALFORMED = f"<{AUX}malformed>"

_IMP = f"<{SWRL}Imp>"
_IS_ENABLED = "<http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled>"
# Where the OWL API puts variables. Files that were cut or merged often lack their declarations.
_VARIABLE_NAMESPACES = ("<urn:swrl#", "<urn:swrl:var#")
_EQUALITIES = {
    "SameIndividualAtom": terms.SAME_AS,
    "DifferentIndividualsAtom": terms.DIFFERENT_FROM,
}
_KINDS = ("Variable", "DatavaluedPropertyAtom", *_EQUALITIES)

Conjunction = tuple[Atom | Call, ...]


def read_swrl(statements: Statements, where: Callable[[Triple], str]) -> list[Rule]:
    """One rule for each swrl:Imp, the disabled and the malformed too: pass them to `usable_rules`.

    `where` gives the file that states a triple.
    """
    stated = {node: (node, TYPE, _IMP) for node in statements.instances(_IMP)}
    for part in (f"<{SWRL}head>", f"<{SWRL}body>"):
        for node, cell in statements.pairs(part):
            stated.setdefault(node, (node, part, cell))
    if not stated:
        return []
    typed = {kind: frozenset(statements.instances(f"<{SWRL}{kind}>")) for kind in _KINDS}
    ontology = Ontology(statements)
    return [
        Rule(
            *_RuleReader(ontology, typed).sides(node),
            Origin(_label(statements, node, number), Span(where(triple))),
        )
        for number, (node, triple) in enumerate(stated.items(), 1)
    ]


def _texts(statements: Statements, node: Term, predicate: Term) -> list[str]:
    literals = filter(terms.is_literal, statements.objects(node, predicate))
    return [" ".join(terms.literal_parts(each)[0].split()) for each in literals]


def _label(statements: Statements, node: Term, number: int) -> str:
    labels = filter(None, _texts(statements, node, f"<{RDFS}label>"))
    return min(labels, default=node[1:-1] if is_iri(node) else f"SWRL rule {number}")


class _RuleReader:
    def __init__(self, ontology: Ontology, typed: dict[str, frozenset[Term]]) -> None:
        self.ontology = ontology
        self.statements = ontology.statements
        self.typed = typed
        self.undeclared: set[Term] = set()
        self.variables: dict[Term, Term] = {}

    def sides(self, rule: Term) -> tuple[Conjunction, Conjunction]:
        if {"false", "0"} & {text.lower() for text in _texts(self.statements, rule, _IS_ENABLED)}:
            return (Call(DISABLED, ()),), ()
        try:
            self.undeclared = set(filter(is_iri, self.data_arguments(rule)))
            body, head = self.side(rule, "body"), self.side(rule, "head")
            if not body and not head:
                raise InputError("its body and head are both empty")
        except InputError as error:
            texts = filter(None, (error.cause, error.hint))
            return (Call(MALFORMED, tuple(map(terms.literal, texts))),), ()
        return body, head

    def data_arguments(self, rule: Term) -> Iterator[Term]:
        """Where only a literal or a variable may stand, a name is a variable, declared or not."""
        for cell in self.values(rule, "body"):
            for node in self.members(cell, "swrl:body"):
                if node in self.typed["DatavaluedPropertyAtom"]:
                    yield from self.values(node, "argument2")

    def side(self, rule: Term, name: str) -> Conjunction:
        """A named rule that two files both state has two lists here, with the same atoms."""
        versions = {
            tuple(self.atom(node, name == "head") for node in self.members(cell, f"swrl:{name}"))
            for cell in self.values(rule, name)
        }
        if not versions:
            raise InputError(f"it has no swrl:{name}", hint="an empty one is written as rdf:nil")
        if len(versions) > 1:
            raise InputError(f"it has more than one swrl:{name}", hint="do two rules share an IRI?")
        return versions.pop()

    def atom(self, node: Term, in_head: bool) -> Atom | Call:
        """An atom is known by its properties, since old files often leave out its type."""
        if self.values(node, "propertyPredicate"):
            return self.property_atom(node)
        if self.values(node, "classPredicate"):
            return Atom(self.argument(node, 1), TYPE, self.name(node, "classPredicate"))
        if self.values(node, "builtin"):
            arguments = self.members(self.only(node, "arguments"), "swrl:arguments")
            return Call(self.name(node, "builtin"), tuple(map(self.term, arguments)))
        if self.values(node, "dataRange"):
            from rulegen.owl.data_ranges import data_range_call

            value, data_range = self.argument(node, 1), self.name(node, "dataRange")
            if in_head:
                return Atom(value, TYPE, data_range)
            return data_range_call(value, data_range, self.ontology)
        for kind, predicate in _EQUALITIES.items():
            if node in self.typed[kind]:
                return Atom(self.argument(node, 1), predicate, self.argument(node, 2))
        hint = "an atom needs swrl:classPredicate, propertyPredicate, dataRange or builtin"
        raise InputError("one of its atoms is of no known kind", hint=hint)

    def property_atom(self, node: Term) -> Atom:
        first, second = self.argument(node, 1), self.argument(node, 2)
        if not (role := self.ontology.role(self.name(node, "propertyPredicate"))):
            raise InputError("a property atom has neither a property nor the inverse of one")
        return role.atom(first, second)

    def values(self, node: Term, name: str) -> Sequence[Term]:
        return self.statements.objects(node, f"<{SWRL}{name}>")

    def only(self, node: Term, name: str) -> Term:
        if len(found := self.values(node, name)) != 1:
            raise InputError(f"an atom has {'more than one' if found else 'no'} swrl:{name}")
        return found[0]

    def name(self, node: Term, name: str) -> Term:
        if terms.is_literal(term := self.only(node, name)):
            raise InputError(f"an atom has the literal {term[:60]} as its swrl:{name}")
        return term

    def members(self, cell: Term, role: str) -> list[Term]:
        if (members := list_members(self.statements, cell)) is None:
            hint = "each cell needs one rdf:first and one rdf:rest, and the last rest is rdf:nil"
            raise InputError(f"its {role} is not a well-formed list", hint=hint)
        return members

    def argument(self, node: Term, position: int) -> Term:
        return self.term(self.only(node, f"argument{position}"))

    def term(self, term: Term) -> Term:
        is_guessed = term in self.undeclared or term.startswith(_VARIABLE_NAMESPACES)
        if term not in self.typed["Variable"] and not is_guessed:
            return term
        if term not in self.variables:
            local = re.sub(r"\W", "_", terms.split_iri(term)[1]) if is_iri(term) else ""
            variable = f"?{local or 'v'}"
            while variable in self.variables.values():
                variable = f"{variable}_{len(self.variables)}"
            self.variables[term] = variable
        return self.variables[term]
