"""Which of the user's rules can run, and in what order their atoms can."""

from collections import Counter
from collections.abc import Iterable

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
    variables,
)
from rulegen.logic.statements import Statements
from rulegen.logic.terms import SWRLB, SWRLM, Term, is_variable, literal_parts, shorten, split_iri
from rulegen.owl.axioms import is_builtin_datatype
from rulegen.owl.data_ranges import data_range_call
from rulegen.owl.ontology import Ontology
from rulegen.owl.swrl import DISABLED, MALFORMED
from rulegen.syntax.printer import condition_text

_SKIP_HINT = "--skip-unsupported runs the other rules without this one"
_EQUAL = f"<{SWRLB}equal>"
# The engine runs `distinct` itself. This only describes its arguments.
_DISTINCT = Builtin(DISTINCT, range(2, 3))


def usable_rules(
    rules: Iterable[Rule], *, skip_unsupported: bool, statements: Statements | None = None
) -> tuple[list[Rule], list[str]]:
    """The rules to run, and warnings that name all the others.

    Atoms on registered built-ins and on datatypes become calls. With `statements`, so do atoms on
    the datatypes that they define.
    """
    ontology = None if statements is None else Ontology(statements)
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


def ordered_body(rule: Rule) -> tuple[Condition, ...]:
    """The body with its atoms as written, and each call and `not` as early as it is ready.

    A call waits for every variable that an atom binds. It then compares by value, where a join on
    its result would miss that 2 equals 2.0E0.
    """
    ordered, waiting = _schedule(rule)
    if waiting:
        raise _never_ready(waiting, set(variables(ordered)), _uses(rule))
    return tuple(ordered)


def _uses(rule: Rule) -> Counter[Term]:
    """In how many conditions each variable occurs."""
    return Counter(name for each in rule.body for name in variables([each]))


def _schedule(rule: Rule) -> tuple[list[Condition], list[Call | Not]]:
    """The conditions that can run, in order, and those that never become ready."""
    atoms = rule.atoms
    waiting = [each for each in rule.body if not isinstance(each, Atom)]
    if not waiting:
        return list(atoms), []
    uses = _uses(rule)
    from_atoms = set(variables(atoms))
    bound: set[Term] = set()

    def is_ready(condition: Call | Not) -> bool:
        free = set(variables([condition])) - bound
        if isinstance(condition, Not):
            return all(uses[name] == 1 for name in free)
        pattern = tuple(term not in free for term in condition.terms)
        return free.isdisjoint(from_atoms) and _builtin(condition).ready(pattern)

    ordered: list[Condition] = []
    for atom in (None, *atoms):
        if atom is not None:
            ordered.append(atom)
            bound.update(atom.terms)
        while (ready := next(filter(is_ready, waiting), None)) is not None:
            waiting.remove(ready)
            ordered.append(ready)
            bound.update(ready.terms)
    return ordered, waiting


def _without_assignments(rule: Rule) -> Rule:
    """Where only `swrlb:equal(?x, 5)` binds ?x, write 5 for ?x: the built-in only tests."""
    while True:
        ordered, waiting = _schedule(rule)
        bound = set(variables(ordered))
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


def _never_ready(waiting: list[Call | Not], bound: set[Term], uses: Counter[Term]) -> InputError:
    """Blame a variable that no waiting call could bind either, if there is one."""
    calls = [each for each in waiting if isinstance(each, Call)]
    results = {call.terms[0] for call in calls if _binds_first(call)}
    unbound = [
        (condition, name)
        for condition in waiting
        for name in variables([condition])
        if name not in bound and (isinstance(condition, Call) or uses[name] > 1)
    ]
    condition, name = min(unbound, key=lambda each: each[1] in results)
    cause = f"{condition_text(condition)} needs {name}, which is never bound"
    return InputError(cause, hint=f"use {name} in a positive class or property atom of the body")


def _binds_first(call: Call) -> bool:
    return _builtin(call).ready(tuple(at > 0 for at in range(len(call.terms))))


def _checked(rule: Rule, ontology: Ontology | None) -> Rule:
    for each in rule.head:
        if call := each if isinstance(each, Call) else _registered_call(each):
            _builtin(call)
            hint = "compute in the body, and use the result in a class or property atom"
            raise InputError(f"the built-in {shorten(call.name)} stands in the head", hint=hint)
    rule = rule._replace(body=tuple(_resolved(each, ontology) for each in rule.body))
    rule = _without_assignments(rule)
    ordered_body(rule)
    bound = set(variables((*rule.atoms, *rule.calls)))
    for name in variables(rule.head):
        if name not in bound:
            hint = f"use {name} in a positive body atom"
            raise InputError(f"head variable {name} is never bound", hint=hint)
    return rule


def _resolved(condition: Condition, ontology: Ontology | None) -> Condition:
    if isinstance(condition, Call):
        return _checked_call(condition)
    negated = isinstance(condition, Not)
    atom = condition.atom if isinstance(condition, Not) else condition
    if call := _registered_call(atom):
        if negated:
            hint = "register a built-in that tests the opposite"
            raise InputError(f"'not' stands before the built-in {shorten(call.name)}", hint=hint)
        return _checked_call(call)
    is_datatype = ontology.is_datatype if ontology else is_builtin_datatype
    if atom.is_class_atom and is_datatype(atom.object):
        call = data_range_call(atom.subject, atom.object, ontology, negated=negated)
        return _checked_call(call)
    return condition


def _registered_call(atom: Atom) -> Call | None:
    if atom.is_class_atom:
        call = Call(atom.object, (atom.subject,))
    else:
        call = Call(atom.predicate, (atom.subject, atom.object))
    return call if builtins.lookup(call.name) else None


def _checked_call(call: Call) -> Call:
    if call.name == MALFORMED:
        cause, *hints = (literal_parts(term)[0] for term in call.terms)
        raise InputError(cause, hint=hints[0] if hints else None)
    builtin = _builtin(call)
    if not builtin.accepts(len(call.terms)):
        cause = f"{shorten(call.name)} takes {_amount(builtin.arities)}, not {len(call.terms)}"
        raise InputError(cause, hint="the result, if there is one, is the first argument")
    if builtin.check:
        builtin.check(tuple(None if is_variable(term) else term for term in call.terms))
    if call.name == f"<{SWRLM}eval>":
        from rulegen.engine.builtins.formulas import arranged

        return Call(call.name, arranged(call.terms))
    return call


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
