"""Rules over triples of prefixed names, matched in the plainest way. Numbers are Python's."""

from typing import NamedTuple

TYPE, SAME = "rdf:type", "owl:sameAs"


class Rule(NamedTuple):
    """A condition is a triple, ("not", triple), or a test's name and a tuple of its arguments."""

    body: tuple
    head: tuple = ()


def _rules(text):
    def side(part):
        return tuple(tuple(atom.split()) for atom in part.split(",") if atom.strip())

    return [Rule(*map(side, line.split("=>"))) for line in text.strip().splitlines()]


# From the tables of the W3C's OWL 2 Profiles, for the axioms that the random inputs have.
OWL = _rules("""
    ?x owl:sameAs ?y => ?y owl:sameAs ?x
    ?x owl:sameAs ?y, ?y owl:sameAs ?z => ?x owl:sameAs ?z
    ?s owl:sameAs ?t, ?s ?p ?o => ?t ?p ?o
    ?p owl:sameAs ?q, ?s ?p ?o => ?s ?q ?o
    ?o owl:sameAs ?t, ?s ?p ?o => ?s ?p ?t
    ?x owl:differentFrom ?y, ?x owl:sameAs ?y =>
    ?p rdfs:domain ?c, ?x ?p ?y => ?x rdf:type ?c
    ?p rdfs:range ?c, ?x ?p ?y => ?y rdf:type ?c
    ?p rdf:type owl:FunctionalProperty, ?x ?p ?y, ?x ?p ?z => ?y owl:sameAs ?z
    ?p rdf:type owl:InverseFunctionalProperty, ?x ?p ?z, ?y ?p ?z => ?x owl:sameAs ?y
    ?p rdf:type owl:SymmetricProperty, ?x ?p ?y => ?y ?p ?x
    ?p rdf:type owl:TransitiveProperty, ?x ?p ?y, ?y ?p ?z => ?x ?p ?z
    ?p rdf:type owl:AsymmetricProperty, ?x ?p ?y, ?y ?p ?x =>
    ?p rdfs:subPropertyOf ?q, ?x ?p ?y => ?x ?q ?y
    ?p owl:equivalentProperty ?q, ?x ?p ?y => ?x ?q ?y
    ?p owl:equivalentProperty ?q, ?x ?q ?y => ?x ?p ?y
    ?p owl:inverseOf ?q, ?x ?p ?y => ?y ?q ?x
    ?p owl:inverseOf ?q, ?x ?q ?y => ?y ?p ?x
    ?c rdfs:subClassOf ?d, ?x rdf:type ?c => ?x rdf:type ?d
    ?c owl:equivalentClass ?d, ?x rdf:type ?c => ?x rdf:type ?d
    ?c owl:equivalentClass ?d, ?x rdf:type ?d => ?x rdf:type ?c
    ?c owl:disjointWith ?d, ?x rdf:type ?c, ?x rdf:type ?d =>
    ?c rdfs:subClassOf ?d, ?d rdfs:subClassOf ?e => ?c rdfs:subClassOf ?e
    ?c owl:equivalentClass ?d => ?c rdfs:subClassOf ?d, ?d rdfs:subClassOf ?c
    ?c rdfs:subClassOf ?d, ?d rdfs:subClassOf ?c => ?c owl:equivalentClass ?d
    ?p rdfs:subPropertyOf ?q, ?q rdfs:subPropertyOf ?r => ?p rdfs:subPropertyOf ?r
    ?p owl:equivalentProperty ?q => ?p rdfs:subPropertyOf ?q, ?q rdfs:subPropertyOf ?p
    ?p rdfs:subPropertyOf ?q, ?q rdfs:subPropertyOf ?p => ?p owl:equivalentProperty ?q
    ?p rdfs:domain ?c, ?c rdfs:subClassOf ?d => ?p rdfs:domain ?d
    ?q rdfs:domain ?c, ?p rdfs:subPropertyOf ?q => ?p rdfs:domain ?c
    ?p rdfs:range ?c, ?c rdfs:subClassOf ?d => ?p rdfs:range ?d
    ?q rdfs:range ?c, ?p rdfs:subPropertyOf ?q => ?p rdfs:range ?c
""")


def is_variable(term):
    return isinstance(term, str) and term[0] == "?"


def is_literal(term):
    return not isinstance(term, str) or term[0] == '"'


class Facts:
    """A set of triples, with each triple also under every pattern that it matches."""

    def __init__(self, triples=()):
        self.triples, self._under = set(), {}
        self.update(triples)

    def update(self, triples):
        new = set(triples) - self.triples
        self.triples |= new
        for s, p, o in new:
            for pattern in ((a, b, c) for a in (s, None) for b in (p, None) for c in (o, None)):
                self._under.setdefault(pattern, []).append((s, p, o))
        return bool(new)

    def find(self, s=None, p=None, o=None):
        return self._under.get((s, p, o), ())

    def pairs(self, predicate):
        return [(s, o) for s, _, o in self.find(p=predicate)]

    def members(self, class_):
        return {s for s, _, _ in self.find(None, TYPE, class_)}

    def names(self, thing):
        return frozenset({thing, *(o for _, _, o in self.find(thing, SAME))})


def matches(atoms, facts, values):
    """Each thing is owl:sameAs itself. That needs one known end, so such atoms come last."""
    if not atoms:
        yield values
        return
    atom = min(atoms, key=lambda each: _wait(each, values))
    rest = [each for each in atoms if each is not atom]
    s, p, o = (values.get(term) if is_variable(term) else term for term in atom)
    found = facts.find(s, p, o)
    if atom[1] == SAME and (s, o) != (None, None):
        known = o if s is None else s
        found = {*found, (known, SAME, known)} if o in (None, known) else found
    for fact in found:
        more = dict(values)
        if all(
            more.setdefault(a, b) == b for a, b in zip(atom, fact, strict=True) if is_variable(a)
        ):
            yield from matches(rest, facts, more)


def _wait(atom, values):
    unknown = sum(is_variable(term) and term not in values for term in atom)
    return 4 if atom[1] == SAME and unknown == 2 else unknown


def instances(rule, facts, assumed):
    """The values under which a body holds. Negative conditions ask `assumed`, or with None fail."""
    atoms = [each for each in rule.body if len(each) == 3]
    tests = [each for each in rule.body if len(each) == 2]
    for values in matches(atoms, facts, {}):
        if all(_passes(name, terms, values, facts, assumed) for name, terms in tests):
            yield values


def _passes(name, terms, values, facts, assumed):
    if name == "not":
        return assumed is not None and next(matches([terms], assumed, values), None) is None
    one, other = (values.get(term, term) for term in terms)
    if name in ("distinct", "swrlb:notEqual"):
        return assumed is not None and other not in assumed.names(one)
    assert name == "swrlb:lessThan"
    return isinstance(one, int) and isinstance(other, int) and one < other
