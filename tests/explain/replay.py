"""Checks on all that a knowledge base can be asked to justify."""

from rulegen.io.nodes import from_node, to_node
from rulegen.reasoner.run import is_inconsistent
from tests.explain.proof_checker import check_proof


def replay_facts(kb, limit=None):
    """Replay the proofs of inferred triples, and give the names of the rules that they use."""
    given, used = set(kb.reasoner.inputs.given.triples()), set()
    facts = sorted(tuple(map(from_node, triple)) for triple in kb.inferred)

    def holds(atom):
        return tuple(None if term[0] == "?" else to_node(term) for term in atom) in kb.graph

    for fact in facts[:: max(1, len(facts) // limit) if limit else 1]:
        explanation = kb.explain(list(map(to_node, fact)))
        assert explanation.holds, str(explanation)
        check_proof(explanation.proof, fact, given, kb.reasoner.inputs.rules, holds)
        used |= {step.by for step in explanation.proof.steps()}
    return used


def replay_conflicts(kb):
    """Replay each conflict from its own statements, and drop each of those in turn."""

    def conflicts(triples):
        return is_inconsistent(
            kb.reasoner.inputs.restricted_to(triples), kb.reasoner.options, kb.reasoner.selection
        )

    used = set()
    for conflict in kb.conflicts:
        triples = set(conflict.triples)
        check_proof(conflict.proof, None, triples, kb.reasoner.inputs.rules, lambda atom: False)
        assert conflict.minimal and conflicts(triples)
        for triple in triples:
            assert not conflicts(sorted(triples - {triple})), f"{triple} is not needed"
        used |= {step.by for step in conflict.proof.steps()}
    return used


def replay(kb, limit=None):
    return replay_conflicts(kb) if kb.conflicts else replay_facts(kb, limit)
