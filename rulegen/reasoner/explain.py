"""Why a fact holds, down to given statements, or what is known if it does not."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from rulegen.calculus.vocabulary import Property, own_property
from rulegen.engine.operator import Operator
from rulegen.errors import did_you_mean
from rulegen.explain.explanation import Explanation
from rulegen.explain.lines import lines_of, without_repeats
from rulegen.explain.nearest import nearest_rule
from rulegen.explain.wording import Wording
from rulegen.logic.proof import GIVEN, Step
from rulegen.logic.terms import (
    OWL,
    OWN,
    RDF,
    RDFS,
    SAME_AS,
    THING,
    TYPE,
    WELL_KNOWN_PREFIXES,
    Term,
    Triple,
    is_blank,
    is_iri,
    split_iri,
)
from rulegen.reasoner.conflicts import Conflict
from rulegen.reasoner.reasoner import Reasoner
from rulegen.reasoner.run import Run, evaluate
from rulegen.storage.columns import column
from rulegen.syntax.printer import rule_text

__all__ = ["Explanation", "explain", "explain_conflict"]

# A proof with fewer steps is not worth another run.
_SHORT_PROOF = 6
_MAX_LISTED = 12


def explain(reasoner: Reasoner, fact: Triple) -> Explanation:
    """On inconsistent input, this explains the conflict instead."""
    if reasoner.run.is_inconsistent:
        return replace(explain_conflict(reasoner, reasoner.conflicts[-1]), fact=fact)
    reasoner = reasoner.asking(fact[1:])
    with reasoner.working():
        if reasoner.inputs.given.has(fact):
            proof = Step(fact, GIVEN)
        elif calculus := _says_nothing_in(reasoner.run, fact[1]):
            proof = Step(fact, f"{calculus} vocabulary")
        elif _holds(reasoner, fact):
            proof = _shortest_proof(reasoner, fact)
        else:
            return _why_not(reasoner, fact)
        return _with_proof(reasoner, proof, f"{_wording(reasoner).fact(fact)} holds")


def explain_conflict(reasoner: Reasoner, conflict: Conflict) -> Explanation:
    return _with_proof(reasoner, conflict.proof, f"the input is inconsistent ({conflict.rule})")


def _wording(reasoner: Reasoner) -> Wording:
    own = reasoner.inputs.prefixes
    return Wording(own | {k: v for k, v in WELL_KNOWN_PREFIXES.items() if k not in own})


def _with_proof(reasoner: Reasoner, proof: Step, headline: str) -> Explanation:
    proof = without_repeats(proof)
    support = proof.support()
    files = dict(zip(support, reasoner.inputs.files_of(support), strict=True))
    lines = lines_of(proof, files, _wording(reasoner))
    return Explanation(proof.fact, proof.fact is not None, headline, proof, lines)


def _meanings(run: Run, predicate: Term) -> Iterator[tuple[str, Property]]:
    """Each calculus that a property speaks of, and what it says there."""
    for name, network in run.networks.items():
        meaning = network.properties.get(predicate) or own_property(network.calculus, predicate)
        if meaning:
            yield name, meaning


def _says_nothing_in(run: Run, predicate: Term) -> str | None:
    """The calculus of a property that lists all its base relations, and so holds of any pair."""
    for name, network in run.networks.items():
        meaning = own_property(network.calculus, predicate)
        if meaning and meaning.mask == network.calculus.universal:
            return name
    return None


def _label(run: Run, calculus: str, subject: Term, object_: Term) -> int:
    ends = (column([run.workspace.id(term)]) for term in (subject, object_))
    return int(run.labels[calculus].labels(*ends)[0])


def _holds(reasoner: Reasoner, fact: Triple) -> bool:
    """Asked of the run without a trace, so that a fact that does not hold costs no second run."""
    run, workspace = reasoner.run, reasoner.run.workspace
    subject, object_ = map(workspace.id, fact[::2])
    ends = column([subject]), column([object_])
    if fact[1] == SAME_AS and workspace.has_equality:
        return bool(workspace.same.canonical(ends[0]) == workspace.same.canonical(ends[1]))
    key = workspace.canonical_key(workspace.store.key(workspace.intern(fact[1]), object_))
    if workspace.relation(key).contains(*ends)[0]:
        return True
    found = next(_meanings(run, fact[1]), None)
    if not found or fact[1] in run.networks[found[0]].properties:
        return False
    return not _label(run, found[0], fact[0], fact[2]) & ~found[1].mask


def _shortest_proof(reasoner: Reasoner, fact: Triple) -> Step:
    """The trace has each fact's first derivation. Its support alone often gives a shorter one."""
    run = reasoner.traced_run
    best = _prove(run, fact)
    assert best, f"the trace has no proof of {fact}"
    # Where absence counts, fewer statements could prove what the whole input does not.
    if any(job.writes() or isinstance(job, Operator) for job in run.engine.plan.negating):
        return best
    while (size := sum(1 for _ in best.steps())) > _SHORT_PROOF:
        inputs = run.inputs.restricted_to(best.support())
        again = _prove(evaluate(inputs, run.options, run.selection, trace=True), fact)
        if again is None or sum(1 for _ in again.steps()) >= size:
            break
        best = again
    return best


def _prove(run: Run, fact: Triple) -> Step | None:
    prover, found = run.prover(), next(_meanings(run, fact[1]), None)
    if not found or fact[1] in run.networks[found[0]].properties:
        proof = prover.prove(fact)
        return proof and without_repeats(proof)
    # A set that nothing in the input names has no view. It follows from the pair's label.
    calculus, mask = run.networks[found[0]].calculus, found[1].mask
    by = f"{calculus.name} vocabulary"
    ends = [run.workspace.id(term) for term in (fact[0], fact[2])]
    label = run.prove_label(found[0], ends[0], ends[1], mask)
    if label is None:
        tightest = calculus.iri(_label(run, found[0], fact[0], fact[2]))
        label = prover.prove((fact[0], tightest, fact[2]))
    if label is None or label.fact is None:
        return None
    weaker = Step((label.fact[0], fact[1], label.fact[2]), by, [label])
    return without_repeats(prover.complete(prover.replacing(weaker, fact, run.workspace.tick())))


def _why_not(reasoner: Reasoner, fact: Triple) -> Explanation:
    run, wording = reasoner.run, _wording(reasoner)
    subject, predicate, object_ = fact
    found = min(
        _meanings(run, predicate),
        key=lambda each: (
            _label(run, each[0], subject, object_).bit_count()
            / len(run.networks[each[0]].calculus.relations)
        ),
        default=None,
    )
    notes, relations, nearest = list(_unknown_names(reasoner, fact)), {}, None
    outcome = "does not follow"
    for name, source in run.labels.items():
        calculus, label = source.calculus, _label(run, name, subject, object_)
        is_asked = found is not None and found[0] == name
        if label == calculus.universal and not (found and is_asked and found[1].asserts):
            continue
        relations[name] = calculus.names(label)
        known = "unknown" if label == calculus.universal else calculus.describe(label)
        notes.append(f"in {name}, {wording.term(subject)} to {wording.term(object_)} is {known}")
        if found and is_asked:
            notes[-1] += f", and {wording.term(predicate)} needs {calculus.describe(found[1].mask)}"
            if not label & found[1].mask and found[1].asserts:
                outcome = "does not hold: it is ruled out"
            elif not label & ~found[1].mask:
                notes[-1] += ", of things that it applies to; even so, it may have to be stated"
    others = (each for each in _other_facts(reasoner, fact) if not is_blank(each[2]))
    notes += (f"known: {wording.fact(each)}" for each in islice(others, _MAX_LISTED))
    if attempt := nearest_rule(fact, run.workspace):
        origin = attempt.rule.origin
        met, failed = (list(map(wording.condition, some)) for some in attempt[1:])
        text = rule_text(attempt.rule, wording.prefixes)
        nearest = {"rule": str(origin), "rule_text": text, "met": met, "failed": failed}
        notes.append(f"the nearest rule is {origin}: {text}")
        notes += (f"  from the axiom {wording.fact(axiom)}" for axiom in origin.axioms)
        notes += [*(f"  holds: {each}" for each in met), *(f"  fails: {each}" for each in failed)]
    elif fact[1:] == (TYPE, THING):
        notes.append("tautologies are derived only with --axiomatic")
    elif not found:
        notes.append("no rule or axiom could conclude it")
    headline = f"{wording.fact(fact)} {outcome}"
    return Explanation(fact, False, headline, notes=notes, relations=relations, nearest=nearest)


def _unknown_names(reasoner: Reasoner, fact: Triple) -> Iterator[str]:
    inputs = reasoner.inputs
    known = {*inputs.stated_terms(), *reasoner.run.relations}
    known.update(t for rule in inputs.rules for each in rule.body + rule.head for t in each.terms)
    for term in dict.fromkeys(fact):
        if is_iri(term) and term not in known and not term.startswith((OWN, RDF, RDFS, OWL), 1):
            namespace, name = split_iri(term)
            siblings = sorted(split_iri(each)[1] for each in known if each.startswith(namespace, 1))
            hint = did_you_mean(name, siblings[:20_000])
            if namesake := min((t for t in known if t.endswith(f"#{name}>")), default=None):
                hint = f"did you mean {_wording(reasoner).term(namesake)}?"
            said = f"the input does not mention {_wording(reasoner).term(term)}"
            yield f"{said}; {hint}" if hint else said


def _other_facts(reasoner: Reasoner, fact: Triple) -> Iterator[Triple]:
    """The subject's classes, or else the pair's properties and the subject's other values."""
    facts, workspace = reasoner.entailed(), reasoner.run.workspace
    subject, predicate, object_ = map(workspace.intern, fact)
    for key in facts.keys(None):
        if (key.predicate == workspace.store.type) != (fact[1] == TYPE):
            continue
        name, relation = workspace.term(key.predicate), facts.relation(key)
        other = key.class_ if fact[1] == TYPE else object_
        if relation.contains(column([subject]), column([other]))[0]:
            yield fact[0], name, workspace.term(other)
        elif key.predicate == predicate and name != TYPE and name not in reasoner.run.relations:
            for _, values in relation.match(column([subject])):
                yield from ((fact[0], name, workspace.term(v)) for v in values[:3].tolist())
