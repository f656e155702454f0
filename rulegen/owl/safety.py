"""Which of the user's rules can run."""

from collections.abc import Container, Iterable, Sequence

from rulegen.engine import builtins
from rulegen.engine.builtins.model import MANY, Builtin
from rulegen.errors import InputError, did_you_mean
from rulegen.logic.rules import (
    ANSWER,
    DISTINCT,
    RELATED,
    Atom,
    Call,
    Condition,
    Not,
    Rule,
    arguments,
    name_of,
    variables,
)
from rulegen.logic.statements import Statements
from rulegen.logic.terms import SWRLB, Term, is_variable, literal_parts, shorten, split_iri
from rulegen.owl.data_ranges import data_range_call
from rulegen.owl.ontology import Ontology
from rulegen.owl.swrl import DISABLED, MALFORMED
from rulegen.syntax.printer import condition_text

_SKIP_HINT = "--skip-unsupported runs the other rules without this one"
_EQUAL = f"<{SWRLB}equal>"
# The engine runs `distinct` itself. This only describes its arguments.
_DISTINCT = Builtin(DISTINCT, range(2, 3))


def usable_rules(
    rules: Iterable[Rule], *, skip_unsupported: bool, statements: Statements
) -> tuple[list[Rule], list[str]]:
    """The rules to run, and warnings that name all the others.

    Atoms on registered built-ins and on datatypes, those of `statements` too, become calls.
    """
    ontology = Ontology(statements)
    usable, warnings, disabled, for_rewrite = [], [], [], []
    for rule in rules:
        called = {each.name for each in (*rule.body, *rule.head) if isinstance(each, Call)}
        if DISABLED in called:
            disabled.append(rule)
        elif called & {RELATED, ANSWER}:
            for_rewrite.append(rule)
        else:
            try:
                usable.append(_checked(rule, ontology))
            except InputError as error:
                if not skip_unsupported:
                    cause = f"rule {rule.origin.label!r}: {error.cause}"
                    raise InputError(cause, rule.origin.span, error.hint or _SKIP_HINT) from None
                warnings.append(f"skipped rule {_name(rule)}: {error.cause}")
    if disabled:
        warnings.append(_left_out(disabled, "swrla:isRuleEnabled is false"))
    if for_rewrite:
        reason = "only `rulegen rewrite` handles related(...) and answer(...)"
        warnings.append(_left_out(for_rewrite, reason))
    return usable, warnings


def is_ready(condition: Call | Not, bound: Container[Term], body: Sequence[Condition]) -> bool:
    """Whether a condition of `body` can be tried once these variables are bound."""
    unbound = _unbound(condition, bound, body)
    if isinstance(condition, Not):
        return not unbound
    return _builtin(condition).ready(tuple(term not in unbound for term in condition.terms))


def _unbound(
    condition: Call | Not, bound: Container[Term], body: Sequence[Condition]
) -> list[Term]:
    """Under `not`, a variable that occurs nowhere else needs no value."""
    free = [name for name in variables([condition]) if name not in bound]
    if isinstance(condition, Call):
        return free
    return [name for name in free if sum(name in each.terms for each in body) > 1]


def _bound_and_waiting(rule: Rule) -> tuple[set[Term], list[Call | Not]]:
    """The variables that the body binds, and the conditions that never become ready."""
    bound = set(variables(rule.atoms))
    waiting = [each for each in rule.body if not isinstance(each, Atom)]
    while ready := [each for each in waiting if is_ready(each, bound, rule.body)]:
        waiting = [each for each in waiting if each not in ready]
        bound.update(variables(each for each in ready if isinstance(each, Call)))
    return bound, waiting


def _without_assignments(rule: Rule) -> Rule:
    """Where only `swrlb:equal(?x, 5)` binds ?x, write 5 for ?x: the built-in only tests."""
    while True:
        bound, waiting = _bound_and_waiting(rule)
        equations = (each for each in waiting if isinstance(each, Call) and each.name == _EQUAL)
        assignments = [
            {name: value}
            for call in equations
            for name, value in (call.terms, call.terms[::-1])
            if is_variable(name) and name not in bound
            if value in bound or not is_variable(value)
        ]
        if not assignments:
            return rule
        rule = rule.substitute(assignments[0])


def _never_ready(waiting: list[Call | Not], bound: set[Term], rule: Rule) -> InputError:
    """Blame a variable that no waiting call could bind either, if there is one."""
    calls = [each for each in waiting if isinstance(each, Call)]
    results = {call.terms[0] for call in calls if _binds_first(call)}
    unbound = [(each, name) for each in waiting for name in _unbound(each, bound, rule.body)]
    condition, name = min(unbound, key=lambda each: each[1] in results)
    cause = f"{condition_text(condition)} needs {name}, which is never bound"
    return InputError(cause, hint=f"use {name} in a positive class or property atom of the body")


def _binds_first(call: Call) -> bool:
    return _builtin(call).ready(tuple(at > 0 for at in range(len(call.terms))))


def _checked(rule: Rule, ontology: Ontology) -> Rule:
    for each in rule.head:
        if call := each if isinstance(each, Call) else _registered_call(each):
            _builtin(call)
            hint = "compute in the body, and use the result in a class or property atom"
            raise InputError(f"the built-in {shorten(call.name)} stands in the head", hint=hint)
    rule = rule._replace(body=tuple(_resolved(each, ontology) for each in rule.body))
    rule = _without_assignments(rule)
    bound, waiting = _bound_and_waiting(rule)
    if waiting:
        raise _never_ready(waiting, bound, rule)
    for name in variables(rule.head):
        if name not in bound:
            hint = f"use {name} in a positive body atom"
            raise InputError(f"head variable {name} is never bound", hint=hint)
    return rule


def _resolved(condition: Condition, ontology: Ontology) -> Condition:
    if isinstance(condition, Call):
        return _checked_call(condition)
    negated = isinstance(condition, Not)
    atom = condition.atom if isinstance(condition, Not) else condition
    if call := _registered_call(atom):
        if negated:
            hint = "register a built-in that tests the opposite"
            raise InputError(f"'not' stands before the built-in {shorten(call.name)}", hint=hint)
        return _checked_call(call)
    if atom.is_class_atom and ontology.is_datatype(atom.object):
        return _checked_call(data_range_call(atom.subject, atom.object, ontology, negated=negated))
    return condition


def _registered_call(atom: Atom) -> Call | None:
    return Call(name_of(atom), arguments(atom)) if builtins.lookup(name_of(atom)) else None


def _checked_call(call: Call) -> Call:
    if call.name == MALFORMED:
        cause, *hints = (literal_parts(term)[0] for term in call.terms)
        raise InputError(cause, hint=hints[0] if hints else None)
    builtin = _builtin(call)
    if len(call.terms) not in builtin.arities:
        cause = f"{shorten(call.name)} takes {_amount(builtin.arities)}, not {len(call.terms)}"
        raise InputError(cause, hint="the result, if there is one, is the first argument")
    return Call(call.name, builtin.checked(call.terms))


def _builtin(call: Call) -> Builtin:
    if builtin := _DISTINCT if call.name == DISTINCT else builtins.lookup(call.name):
        return builtin
    namespace, local = split_iri(call.name)
    known = {split_iri(name)[1]: name for name in builtins.names()}
    if "sqwrl" in namespace:
        hint = f"ask SQWRL queries in SPARQL with `rulegen query`; {_SKIP_HINT}"
    elif local in known:
        hint = f"did you mean {shorten(known[local])}?"
    else:
        hint = did_you_mean(local, known) or f"define it with rulegen.builtin; {_SKIP_HINT}"
    raise InputError(f"unknown built-in {shorten(call.name)}", hint=hint)


def _amount(arities: range) -> str:
    least, most = arities[0], arities[-1]
    if least == most:
        return f"{least} argument{'s' * (least != 1)}"
    return f"{least} or more arguments" if most >= MANY else f"{least} to {most} arguments"


def _name(rule: Rule) -> str:
    label, span = rule.origin.label, rule.origin.span
    return f"{label!r} ({span})" if span else repr(label)


def _left_out(rules: list[Rule], reason: str) -> str:
    named = ", ".join(map(_name, rules))
    return f"{len(rules)} rule{'s' * (len(rules) > 1)} not run, because {reason}: {named}"
