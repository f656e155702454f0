"""Rules read as axioms of DL-Lite(RCC8), and the arguments of `related`."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeGuard

from rulegen.errors import InputError, Span
from rulegen.logic.graph import connected
from rulegen.logic.rules import (
    ANSWER,
    RELATED,
    Atom,
    Call,
    Condition,
    Origin,
    Rule,
    arguments,
    name_of,
    variables,
)
from rulegen.logic.terms import (
    SAME_AS,
    THING,
    TYPE,
    Term,
    Triple,
    is_iri,
    is_literal,
    is_variable,
    shorten,
)
from rulegen.owl.axioms import Role, is_builtin_datatype
from rulegen.owl.swrl import DISABLED, MALFORMED
from rulegen.rewrite.model import terms_of
from rulegen.rewrite.relations import named_set, spatial_property
from rulegen.rewrite.tbox import OutsideLogic, Path, Related, TBox
from rulegen.syntax.printer import rule_text

RELATED_HINT = "write related(?x, ex:hasLake/loc, loc, TPP|NTPP)"


def stated_facts(rules: Iterable[Rule]) -> list[Triple]:
    return [atom for rule in rules if _states_facts(rule) for atom in rule.conclusions]


def read_rules(rules: Iterable[Rule], tbox: TBox, prefixes: Mapping[str, str]) -> None:
    """Add the axioms to `tbox`. Each other rule is named in a warning."""
    for rule in rules:
        if _states_facts(rule):
            continue
        if any(call.name in (DISABLED, MALFORMED) for call in rule.calls):
            tbox.leave_out(rule.origin, "it is disabled or malformed")
            continue
        axiom = Origin(_text(rule, prefixes), rule.origin.span)
        for part in _parts(rule):
            try:
                _read(rule.body, part, tbox, axiom)
            except OutsideLogic as reason:
                tbox.leave_out(axiom, reason)


def is_plain(condition: Condition) -> TypeGuard[Atom]:
    """Whether a condition is an atom of a named class or property."""
    if not isinstance(condition, Atom):
        return False
    if condition.predicate != TYPE:
        return is_iri(condition.predicate)
    return is_iri(condition.object) and not is_builtin_datatype(condition.object)


def related_parts(
    call: Call, location: Term, span: Span | None
) -> tuple[Term, tuple[Path, Path], int]:
    """The thing, the two paths and the relations of `related(?x, U1, U2, r)`."""
    if len(call.terms) != 4:
        raise InputError("related takes a thing, two paths and relations", span, RELATED_HINT)
    thing, first, second, relations = call.terms
    paths = _path(first, location, span), _path(second, location, span)
    return related_term(thing, span), paths, related_set(relations, span)


def related_term(text: str, span: Span | None) -> Term:
    if not (is_variable(text) or (is_iri(text) and text.index(">") == len(text) - 1)):
        raise InputError(f"related needs a variable or a name for {text}", span, RELATED_HINT)
    return text


def related_set(text: str, span: Span | None) -> int:
    known = spatial_property(text) if is_iri(text) else None
    return known.mask if known else named_set(text.split("|"), span)


def _path(text: str, location: Term, span: Span | None) -> Path:
    if text in ("loc", location):
        return None
    role, _, end = text.removeprefix("^").partition(">/")
    if not role.startswith("<") or end not in ("loc", location):
        cause = f"a path is loc, or one property and then /loc, and {text} is neither"
        raise InputError(cause, span, RELATED_HINT)
    return Role(f"{role}>", text.startswith("^"))


def _states_facts(rule: Rule) -> bool:
    return not rule.body and len(rule.conclusions) == len(rule.head) and not variables(rule.head)


def _parts(rule: Rule) -> list[list[Atom | Call]]:
    """The head in parts that share no variable beyond those of the body."""
    bound = set(variables(rule.body))
    return connected(rule.head, lambda each: set(variables([each])) - bound) or [[]]


def _read(
    conditions: tuple[Condition, ...], part: list[Atom | Call], tbox: TBox, axiom: Origin
) -> None:
    first = part[0] if part else None
    if isinstance(first, Call) and first.name == ANSWER:
        raise OutsideLogic("it is a query; pass it with -q or --query-file")
    if isinstance(first, Call) and first.name == RELATED and len(part) == 1:
        thing, paths, relations = related_parts(first, tbox.location, axiom.span)
        body = _concept(_atoms(conditions), thing)
        tbox.relate(Related(body, thing, paths, relations, axiom))
        return
    body, head = _atoms(conditions), _atoms(part)
    bound = terms_of(body)
    new = [term for term in terms_of(head) if term not in bound]
    if any(atom.predicate == SAME_AS for atom in body):
        raise OutsideLogic("different names are taken to be different things")
    if not head:
        tbox.deny(body, axiom)
    elif not all(map(is_variable, (*bound, *new))):
        raise OutsideLogic("an axiom cannot name a thing")
    elif head[0].predicate == SAME_AS and len(head) == 1:
        tbox.make_functional(_functional_role(body, head[0]), axiom)
    elif new:
        thing, role = _existential(head, new)
        classes = [name_of(atom) for atom in head if atom.is_class_atom]
        tbox.invent(_concept(body, thing), thing, role, classes, axiom)
    elif head[0].is_class_atom:
        tbox.include(_concept(body, head[0].subject), head[0], axiom)
    elif len(body) == 1 and len(terms_of(head)) == 2:
        tbox.include(body, head[0], axiom)
    else:
        raise OutsideLogic("a property can only follow from one other property of the same pair")


def _atoms(conditions: Sequence[Condition]) -> tuple[Atom, ...]:
    atoms = list(filter(is_plain, conditions))
    if len(atoms) < len(conditions):
        raise OutsideLogic("it has only classes and properties, and related as a conclusion")
    return tuple(dict.fromkeys(atoms))


def _concept(body: tuple[Atom, ...], thing: Term) -> tuple[Atom, ...]:
    """The body, if it asks only for classes of `thing` and for properties with any value."""
    body = tuple(atom for atom in body if name_of(atom) != THING) or body
    uses = Counter(term for atom in body for term in arguments(atom))
    others_free = all(is_variable(term) and (term == thing or n == 1) for term, n in uses.items())
    if not body or not others_free or any(arguments(atom).count(thing) != 1 for atom in body):
        raise OutsideLogic("a condition can only ask for one thing's classes and properties")
    return body


def _existential(head: tuple[Atom, ...], new: list[Term]) -> tuple[Term, Role]:
    match [atom for atom in head if not atom.is_class_atom]:
        case [link] if len(new) == 1 and link.subject != link.object and link.predicate != SAME_AS:
            is_inverse = link.subject in new
            return link.object if is_inverse else link.subject, Role(link.predicate, is_inverse)
    raise OutsideLogic("a new thing needs exactly one property that links it to the body")


def _functional_role(body: tuple[Atom, ...], same: Atom) -> Role:
    ends = set(arguments(same))
    starts = [term for term in terms_of(body) if term not in ends]
    if len(body) == len(ends) == 2 and len(starts) == 1:
        for role in (Role(name_of(body[0])), Role(name_of(body[0]), True)):
            if set(body) == {role.atom(starts[0], end) for end in ends}:
                return role
    raise OutsideLogic("sameAs can only say that a property is functional")


def _text(rule: Rule, prefixes: Mapping[str, str]) -> str:
    """The rule as text, with prefixes in its paths too."""

    def shortened(path: str) -> str:
        role, _, end = path.removeprefix("^").partition(">/")
        return "^" * (path[0] == "^") + f"{shorten(f'{role}>', prefixes)}/{shorten(end, prefixes)}"

    terms = (term for condition in (*rule.body, *rule.head) for term in condition.terms)
    paths = {term: shortened(term) for term in terms if ">/" in term and not is_literal(term)}
    return rule_text(rule.substitute(paths) if paths else rule, prefixes)
