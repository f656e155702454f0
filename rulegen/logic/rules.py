"""The intermediate representation: atoms, rules and where they came from."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from rulegen.errors import Span
from rulegen.logic.terms import AUX, TYPE, Term, Triple, is_variable


class Atom(NamedTuple):
    """A triple pattern. `Person(?x)` is `?x rdf:type Person`. Any position may be a variable."""

    subject: Term
    predicate: Term
    object: Term

    @property
    def terms(self) -> tuple[Term, ...]:
        return self

    @property
    def is_class_atom(self) -> bool:
        return self.predicate == TYPE and not is_variable(self.object)

    def substitute(self, values: Mapping[Term, Term]) -> "Atom":
        return Atom(*(values.get(term, term) for term in self))


class Call(NamedTuple):
    """A built-in, such as `swrlb:add(?sum, ?a, ?b)`."""

    name: Term
    terms: tuple[Term, ...]

    def substitute(self, values: Mapping[Term, Term]) -> "Call":
        return Call(self.name, tuple(values.get(term, term) for term in self.terms))


class Not(NamedTuple):
    """Holds when its atom does not follow. A variable that occurs only here means "any"."""

    atom: Atom

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.atom

    def substitute(self, values: Mapping[Term, Term]) -> "Not":
        return Not(self.atom.substitute(values))


Condition = Atom | Call | Not

# Two terms that are not the same term. Unlike owl:differentFrom, it needs no evidence.
DISTINCT = f"<{AUX}distinct>"
# The atoms of rule text that only `rewrite` understands. Their terms may be paths and sets.
RELATED = f"<{AUX}related>"
ANSWER = f"<{AUX}answer>"
# Among a rule's axioms, (head, WHOLE_LIST, rdf:nil) stands for all the triples of a list.
WHOLE_LIST = f"<{AUX}wholeList>"


class Origin(NamedTuple):
    """Why a rule exists."""

    label: str  # "cax-sco", "rcc8 chain: TPP ∘ EC", or the user's name for the rule
    span: Span | None = None
    axioms: tuple[Triple, ...] = ()  # the statements that it was specialised to

    def __str__(self) -> str:
        return f"{self.label} ({self.span})" if self.span else self.label


class Rule(NamedTuple):
    """`body -> head`. An empty head signals inconsistency; an empty body states facts."""

    body: tuple[Condition, ...]
    head: tuple[Atom | Call, ...]
    origin: Origin

    @property
    def atoms(self) -> tuple[Atom, ...]:
        """The positive atoms of the body."""
        return tuple(each for each in self.body if isinstance(each, Atom))

    @property
    def calls(self) -> tuple[Call, ...]:
        return tuple(each for each in self.body if isinstance(each, Call))

    @property
    def negated(self) -> tuple[Atom, ...]:
        return tuple(each.atom for each in self.body if isinstance(each, Not))

    @property
    def conclusions(self) -> tuple[Atom, ...]:
        """The atoms of the head. Only `related` and `answer` are calls there."""
        return tuple(each for each in self.head if isinstance(each, Atom))

    def substitute(self, values: Mapping[Term, Term]) -> "Rule":
        return Rule(
            tuple(each.substitute(values) for each in self.body),
            tuple(each.substitute(values) for each in self.head),
            self.origin,
        )


def variables(conditions: Iterable[Condition]) -> list[Term]:
    """The variables of some atoms, in order of first use."""
    terms = (term for condition in conditions for term in condition.terms)
    return list(dict.fromkeys(term for term in terms if is_variable(term)))


# A name and an arity: one IRI may name both a class and a property.
Predicate = tuple[Term, int]


def atom_of(name: Term, *terms: Term) -> Atom:
    """`name(x)` or `name(x, y)`."""
    return Atom(terms[0], TYPE, name) if len(terms) == 1 else Atom(terms[0], name, terms[1])


# The rewriter's inner loops call the next two, so they spell out `is_class_atom`.
def predicate_of(atom: Atom) -> Predicate:
    _, predicate, value = atom
    return (value, 1) if predicate == TYPE and value[0] != "?" else (predicate, 2)


def arguments(atom: Atom) -> tuple[Term, ...]:
    subject, predicate, value = atom
    return (subject,) if predicate == TYPE and value[0] != "?" else (subject, value)


def name_of(atom: Atom) -> Term:
    """The atom's class or property."""
    return predicate_of(atom)[0]
