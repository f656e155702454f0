"""Replays a proof step by step, with nothing of the engine, the compiler or their rule files.

The OWL rules are those of the W3C's OWL 2 Profiles, section 4.3, and RDF 1.1 Semantics. Literals
are read by rdflib. Helper facts prove nothing here: a step is checked against what they rest on.
"""

import operator
import re
from functools import reduce
from itertools import combinations

from rdflib import Literal

from rulegen.calculus.load import load_calculus
from rulegen.io.nodes import to_node
from rulegen.logic.terms import GEO, OWL, RDF, RDFS, TIME, XSD
from tests.explain import metric_checker
from tests.support import by_value


class InvalidProofError(AssertionError):
    pass


_RULES = """
eq-ref:  => x sameAs x
eq-sym: x sameAs y => y sameAs x
eq-trans: x sameAs y, y sameAs z => x sameAs z
eq-rep-s: s sameAs t, s p o => t p o
eq-rep-p: p sameAs q, s p o => s q o
eq-rep-o: o sameAs t, s p o => s p t
eq-diff1: x sameAs y, x differentFrom y =>
prp-dom rdfs2: p domain c, x p y => x type c
prp-rng rdfs3: p range c, x p y => y type c
prp-fp: p type FunctionalProperty, x p y, x p z => y sameAs z
prp-ifp: p type InverseFunctionalProperty, x p z, y p z => x sameAs y
prp-irp: p type IrreflexiveProperty, x p x =>
prp-symp: p type SymmetricProperty, x p y => y p x
prp-asyp: p type AsymmetricProperty, x p y, y p x =>
prp-trp: p type TransitiveProperty, x p y, y p z => x p z
prp-spo1 rdfs7: p subPropertyOf q, x p y => x q y
prp-eqp1: p equivalentProperty q, x p y => x q y
prp-eqp2: p equivalentProperty q, x q y => x p y
prp-pdw: p propertyDisjointWith q, x p y, x q y =>
prp-inv1: p inverseOf q, x p y => y q x
prp-inv2: p inverseOf q, x q y => y p x
prp-npa1: a sourceIndividual x, a assertionProperty p, a targetIndividual y, x p y =>
prp-npa2: a sourceIndividual x, a assertionProperty p, a targetValue y, x p y =>
cls-nothing2: x type Nothing =>
cls-com: c complementOf d, x type c, x type d =>
cls-svf1: r someValuesFrom c, r onProperty p, x p y, y type c => x type r
cls-svf2: r someValuesFrom Thing, r onProperty p, x p y => x type r
cls-avf: r allValuesFrom c, r onProperty p, x type r, x p y => y type c
cls-hv1: r hasValue y, r onProperty p, x type r => x p y
cls-hv2: r hasValue y, r onProperty p, x p y => x type r
cls-maxc1: r maxCardinality 0, r onProperty p, x type r, x p y =>
cls-maxc2: r maxCardinality 1, r onProperty p, x type r, x p y, x p z => y sameAs z
cls-maxqc1 cls-maxqc2: r maxQualifiedCardinality 0, r onProperty p, r onClass c, x type r, \
x p y, y type c =>
cls-maxqc3 cls-maxqc4: r maxQualifiedCardinality 1, r onProperty p, r onClass c, x type r, \
x p y, y type c, x p z, z type c => y sameAs z
cax-sco rdfs9: c subClassOf d, x type c => x type d
cax-eqc1: c equivalentClass d, x type c => x type d
cax-eqc2: c equivalentClass d, x type d => x type c
cax-dw: c disjointWith d, x type c, x type d =>
scm-cls: c type Class => c subClassOf c, c equivalentClass c, c subClassOf Thing, \
Nothing subClassOf c
scm-sco rdfs11: c subClassOf d, d subClassOf e => c subClassOf e
scm-eqc1: c equivalentClass d => c subClassOf d, d subClassOf c
scm-eqc2: c subClassOf d, d subClassOf c => c equivalentClass d
scm-op: p type ObjectProperty => p subPropertyOf p, p equivalentProperty p
scm-dp: p type DatatypeProperty => p subPropertyOf p, p equivalentProperty p
scm-spo rdfs5: p subPropertyOf q, q subPropertyOf r => p subPropertyOf r
scm-eqp1: p equivalentProperty q => p subPropertyOf q, q subPropertyOf p
scm-eqp2: p subPropertyOf q, q subPropertyOf p => p equivalentProperty q
scm-dom1: p domain c, c subClassOf d => p domain d
scm-dom2: q domain c, p subPropertyOf q => p domain c
scm-rng1: p range c, c subClassOf d => p range d
scm-rng2: q range c, p subPropertyOf q => p range c
scm-hv: c hasValue i, c onProperty p, d hasValue i, d onProperty q, p subPropertyOf q \
=> c subClassOf d
scm-svf1: c someValuesFrom y, c onProperty p, d someValuesFrom z, d onProperty p, \
y subClassOf z => c subClassOf d
scm-svf2: c someValuesFrom y, c onProperty p, d someValuesFrom y, d onProperty q, \
p subPropertyOf q => c subClassOf d
scm-avf1: c allValuesFrom y, c onProperty p, d allValuesFrom z, d onProperty p, \
y subClassOf z => c subClassOf d
scm-avf2: c allValuesFrom y, c onProperty p, d allValuesFrom y, d onProperty q, \
p subPropertyOf q => d subClassOf c
"""
# For rules about lists: the axiom that names the list l, and the rules that members m give.
_LIST_RULES = {
    "eq-diff2": ("a type AllDifferent, a members l", lambda m: _twos(m, "{0} sameAs {1} =>")),
    "eq-diff3": (
        "a type AllDifferent, a distinctMembers l",
        lambda m: _twos(m, "{0} sameAs {1} =>"),
    ),
    "prp-adp": (
        "a type AllDisjointProperties, a members l",
        lambda m: _twos(m, "x {0} y, x {1} y =>"),
    ),
    "cax-adc": (
        "a type AllDisjointClasses, a members l",
        lambda m: _twos(m, "x type {0}, x type {1} =>"),
    ),
    "prp-spo2": (
        "p propertyChainAxiom l",
        lambda m: [
            ", ".join(f"?{i} {q} ?{i + 1}" for i, q in enumerate(m)) + f" => ?0 p ?{len(m)}"
        ],
    ),
    "prp-key": (
        "c hasKey l, x type c, y type c",
        lambda m: [
            ", ".join(f"x {q} ?{i}, y {q} ?{i}" for i, q in enumerate(m)) + " => x sameAs y"
        ],
    ),
    "cls-int1": (
        "c intersectionOf l",
        lambda m: [", ".join(f"x type {d}" for d in m) + " => x type c"],
    ),
    "cls-int2": ("c intersectionOf l", lambda m: [f"x type c => x type {d}" for d in m]),
    "cls-uni": ("c unionOf l", lambda m: [f"x type {d} => x type c" for d in m]),
    "cls-oo": ("c oneOf l", lambda m: [f" => {x} type c" for x in m]),
    "scm-int": ("c intersectionOf l", lambda m: [f" => c subClassOf {d}" for d in m]),
    "scm-uni": ("c unionOf l", lambda m: [f" => {d} subClassOf c" for d in m]),
}
_INTERVALS = (
    "Before:b After:bi Meets:m MetBy:mi Overlaps:o OverlappedBy:oi Starts:s StartedBy:si During:d "
    "Contains:di Finishes:f FinishedBy:fi Equals:eq In:d_s_f Disjoint:b_bi"
)
_REGIONS = (
    "rcc8dc:DC rcc8ec:EC rcc8po:PO rcc8tpp:TPP rcc8ntpp:NTPP rcc8tppi:TPPi rcc8ntppi:NTPPi "
    "rcc8eq:EQ sfDisjoint:DC sfTouches:EC sfOverlaps:PO sfEquals:EQ sfWithin:TPP_NTPP_EQ "
    "sfContains:TPPi_NTPPi_EQ sfIntersects:EC_PO_TPP_NTPP_TPPi_NTPPi_EQ ehDisjoint:DC ehMeet:EC "
    "ehOverlap:PO ehEquals:EQ ehCoveredBy:TPP ehInside:NTPP ehCovers:TPPi ehContains:NTPPi"
)
_VOCABULARY = {
    f"<{start}{entry.split(':')[0]}>": f"<urn:rulegen:{calculus}#{entry.split(':')[1]}>"
    for start, calculus, entries in (
        (f"{TIME}interval", "allen", _INTERVALS),
        (GEO, "rcc8", _REGIONS),
    )
    for entry in entries.split()
}
_DIRECTIONS = {"N", "NE", "E", "SE", "S", "SW", "W", "NW"}
# Table 3 of the cross-consistency paper.
_COMPATIBLE = {(d, t) for d in _DIRECTIONS for t in ("DC", "EC", "PO")} | {
    ("O", t) for t in ("EQ", "PO", "TPP", "NTPP", "TPPi", "NTPPi")
}
_BUILTINS = {
    "equal": operator.eq,
    "notEqual": operator.ne,
    "lessThan": operator.lt,
    "lessThanOrEqual": operator.le,
    "greaterThan": operator.gt,
    "greaterThanOrEqual": operator.ge,
    "add": lambda total, *parts: total == sum(parts),
    "subtract": lambda result, a, b: result == a - b,
    "multiply": lambda result, *parts: result == reduce(operator.mul, parts),
    "stringConcat": lambda whole, *parts: whole == "".join(map(str, parts)),
    "stringLength": lambda length, text: length == len(text),
    "startsWith": str.startswith,
    "addYearMonthDurationToDate": lambda result, day, span: result == day + span,
    "addDayTimeDurationToDateTime": lambda result, moment, span: result == moment + span,
}
_NAMESPACES = dict.fromkeys(("type", "first", "rest", "nil"), RDF) | dict.fromkeys(
    ("domain", "range", "subClassOf", "subPropertyOf"), RDFS
)


def _word(word):
    if word.isdigit():
        return f'"{word}"^^<{XSD}integer>'
    if len(word) == 1:
        return f"?{word}"
    return word if word[0] in "<_?" else f"<{_NAMESPACES.get(word, OWL)}{word}>"


def _atoms(text):
    return [tuple(map(_word, atom.split())) for atom in text.split(", ") if atom.strip()]


def _rule(text):
    return tuple(map(_atoms, text.split("=>")))


def _twos(members, text):
    return [text.format(*two) for two in combinations(members, 2)]


_OWL = {
    name: _rule(line.split(":")[1])
    for line in _RULES.strip().splitlines()
    for name in line.split(":")[0].split()
}
TYPE, SAME, DIFFERENT, THING = map(_word, ("type", "sameAs", "differentFrom", "Thing"))


def _value(term):
    return by_value(to_node(term)) if term[0] == '"' else term


def _python(term):
    return to_node(term.replace("#dateTimeStamp>", "#dateTime>")).toPython()


def _is_helper(fact):
    hidden = (term for term in fact or () if term.startswith("<urn:rulegen:aux:"))
    return not all(map(metric_checker.HIDDEN_POINT.match, hidden))


class _Facts:
    """A step's premises. Where helper facts were passed through, sameAs among them counts too."""

    def __init__(self, step):
        self.triples, unvisited, seen = [], list(step.premises), set()
        while unvisited:
            premise = unvisited.pop()
            if premise not in seen:
                seen.add(premise)
                if _is_helper(premise.fact):
                    unvisited += premise.premises
                else:
                    self.triples.append(premise.fact)
        self._leaders = {}
        for premise in seen - set(step.premises):
            if premise.fact[1] == SAME and self.key(premise.fact[0]) != self.key(premise.fact[2]):
                self._leaders[self.key(premise.fact[0])] = self.key(premise.fact[2])

    def key(self, term):
        key = _value(term)
        while key in self._leaders:
            key = self._leaders[key]
        return key

    def unify(self, atom, triple, values):
        values = dict(values)
        for pattern, term in zip(atom, triple, strict=True):
            wanted = values.setdefault(pattern, term) if pattern[0] == "?" else pattern
            if self.key(wanted) != self.key(term):
                return None
        return values

    def matches(self, atoms, values, triples=None):
        if not atoms:
            yield values
            return
        ground = [values.get(term, term) for term in atoms[0]]
        if ground[1:] == [TYPE, THING] or (
            ground[1] == SAME and self.key(ground[0]) == self.key(ground[2])
        ):
            yield from self.matches(atoms[1:], values, triples)
        for triple in triples or self.triples:
            if (more := self.unify(atoms[0], triple, values)) is not None:
                yield from self.matches(atoms[1:], more, triples)

    def instances(self, rule, fact, values=None, triples=None):
        """The values under which a rule gives the fact, or a contradiction."""
        body, head = rule
        if (fact is None) != (not head):
            return
        for start in [self.unify(atom, fact, values or {}) for atom in head] or [values or {}]:
            if start is not None:
                yield from self.matches(body, start, triples)

    def readings(self, cell, depth=0):
        """The list's members. A cell has several if they are the same."""
        if cell == _word("nil"):
            yield []
        elif depth <= len(self.triples):
            links = self.matches(_atoms("c first m, c rest n"), {"?c": cell})
            for first, rest in dict.fromkeys((link["?m"], link["?n"]) for link in links):
                yield from ([first, *others] for others in self.readings(rest, depth + 1))

    def differences(self):
        pairs = [(s, o) for s, p, o in self.triples if p == DIFFERENT]
        for name in ("members", "distinctMembers"):
            for values in self.matches(_atoms(f"a type AllDifferent, a {name} l"), {}):
                pairs += (two for m in self.readings(values["?l"]) for two in combinations(m, 2))
        return [(a, DIFFERENT, b) for pair in pairs for a, b in (pair, pair[::-1])]


def _exists(things):
    return any(True for _ in things)


def _by_list_rule(step):
    facts, (axiom, rules) = _Facts(step), _LIST_RULES[step.by]
    return any(
        _exists(facts.instances(_rule(text), step.fact, values))
        for values in facts.matches(_atoms(axiom), {})
        for members in facts.readings(values["?l"])
        for text in rules(members)
    )


def _by_datatype_rule(step):
    def is_of(term, datatype):
        node, name = to_node(term), datatype[len(XSD) + 1 : -1]
        value = node.toPython() if isinstance(node, Literal) else None
        number = type(value) is int or type(value).__name__ == "Decimal"
        return {
            "integer": number and value == int(value),
            "nonNegativeInteger": number and value == int(value) >= 0,
            "decimal": number,
            "string": type(value) is str and not node.language,
        }[name]

    premises = [each.fact for each in step.premises]
    if step.by == "dt-eq":
        return step.fact[1] == SAME and _value(step.fact[0]) == _value(step.fact[2])
    if step.by == "dt-type2":
        return step.fact[1] == TYPE and is_of(step.fact[0], step.fact[2])
    if step.by == "dt-not-type":
        return any(p == TYPE and s[0] == '"' and not is_of(s, o) for s, p, o in premises)
    return step.fact is None and any(
        p == SAME and s[0] == o[0] == '"' and _value(s) != _value(o) for s, p, o in premises
    )


def _by_users_rule(step, rule, holds):
    facts = _Facts(step)
    shape = [tuple(atom) for atom in rule.atoms], [tuple(atom) for atom in rule.conclusions]
    for values in facts.instances(shape, step.fact, triples=facts.triples + facts.differences()):
        # The step names the values that only built-ins bind.
        claimed = [test for test in step.tests if hasattr(test, "name")]
        for call, made in zip(rule.calls, claimed, strict=True):
            values = values is not None and facts.unify(call.terms, made.terms, values)
            values = None if values is False else values
        if values is None:
            continue
        calls = [call.substitute(values) for call in rule.calls]
        if all(
            _BUILTINS[call.name[:-1].split("#")[1]](*(_python(t) for t in call.terms))
            for call in calls
        ) and not any(holds(tuple(atom.substitute(values))) for atom in rule.negated):
            return True
    return False


def label_of(fact):
    """(calculus, subject, object, base relations) of a triple that states a relation."""
    found = re.fullmatch(r"<urn:rulegen:(\w+)#(\w*)>", _VOCABULARY.get(fact[1], fact[1]))
    return found[1], fact[0], fact[2], set(found[2].split("_")) - {""}


def _by_calculus(step, name, how):
    calculus = load_calculus(name)
    index = calculus.relations.index
    labels = [label_of(each.fact) for each in step.premises]
    if any(label[0] != name for label in labels):
        return False
    labels = [label[1:] for label in labels]

    def names(mask):
        return {each for at, each in enumerate(calculus.relations) if mask >> at & 1}

    def converse(x, y, label):
        return y, x, set().union(*(names(calculus.converses[index(r)]) for r in label))

    if how == "search":
        return step.fact is None and not _solvable(calculus, labels, names, converse)
    if how == "identity":
        x, y, label = step.fact[0], step.fact[0], names(calculus.identity)
    elif how == "converse":
        x, y, label = converse(*labels[0])
    elif how == "composition":
        (x, via, first), (also, y, second) = labels
        cells = (calculus.table[index(r)][index(s)] for r in first for s in second)
        label = set().union(*map(names, cells)) if via == also else None
    elif how == "vocabulary" and not labels:
        x, y, label = step.fact[0], step.fact[2], set(calculus.relations)
    else:
        x, y = labels[0][:2]
        label = set.intersection(*(each[2] for each in labels))
        label = label if all(each[:2] == (x, y) for each in labels) else None
    if step.fact is None:
        return label == set()
    concluded = label_of(step.fact)
    return label is not None and concluded[:3] == (name, x, y) and label <= concluded[3]


def _solvable(calculus, labels, names, converse):
    """Whether each pair can get a base relation so that every triangle fits the table."""
    nodes = sorted({end for label in labels for end in label[:2]})
    allowed = {(x, y): set(calculus.relations) for x in nodes for y in nodes}
    for x, y, label in [*labels, *(converse(*each) for each in labels)]:
        allowed[x, y] &= label
    pairs = [(x, y) for at, y in enumerate(nodes) for x in nodes[:at]]
    index = calculus.relations.index

    def extend(chosen):
        if len(chosen) == len(pairs):
            return True
        y, z = pairs[len(chosen)]
        return any(
            extend(chosen | {(y, z): r})
            for r in allowed[y, z]
            if all(
                chosen[x, z] in names(calculus.table[index(chosen[x, y])][index(r)])
                for x in nodes[: nodes.index(y)]
            )
        )

    return extend({})


def _by_pair_bridge(step):
    (source, *pair, label), (target, *ends, concluded) = (
        label_of(each.fact) for each in (*step.premises, step)
    )
    table = _COMPATIBLE if source == "csd9" else {each[::-1] for each in _COMPATIBLE}
    image = {b for a, b in table if a in label}
    return {source, target} == {"csd9", "rcc8"} and pair == ends and image <= concluded


def _is_valid(step, given, rules, holds):
    if step.by == "given":
        return step.fact in given and not step.premises
    if any(premise.fact is None for premise in step.premises):
        return False
    if _is_helper(step.fact):
        return True
    if users := [rule for rule in rules if rule.origin.label == step.by]:
        return any(_by_users_rule(step, rule, holds) for rule in users)
    if step.by in _OWL:
        return _exists(_Facts(step).instances(_OWL[step.by], step.fact))
    if step.by in _LIST_RULES:
        return _by_list_rule(step)
    if step.by == "geometry" and step.fact is None:
        return _by_calculus(step, "rcc8", "disjoint")
    if step.by in metric_checker.STEPS:
        premises = [each.fact for each in step.premises]
        return metric_checker.STEPS[step.by](step.fact, premises, label_of)
    if step.by.startswith("dt-"):
        return _by_datatype_rule(step)
    if re.match("(csd9 to rcc8|rcc8 to csd9) bridge", step.by):
        return _by_pair_bridge(step)
    name, _, how = step.by.partition(" ")
    if how in (
        "identity",
        "converse",
        "composition",
        "intersection",
        "vocabulary",
        "disjoint",
        "search",
    ):
        return _by_calculus(step, name, how)
    return False


def check_proof(proof, conclusion, given, rules=(), holds=None):
    """`conclusion` is a triple, or None for a conflict. `holds` answers for negated atoms."""
    if proof.fact != conclusion:
        raise InvalidProofError(f"it proves {proof.fact}, not {conclusion}")
    done = set()
    for step in proof.steps():
        if not done.issuperset(step.premises):
            raise InvalidProofError(f"{step.fact} rests on itself")
        if not _is_valid(step, given, rules, holds):
            premises = "".join(f"\n  {each.fact}" for each in step.premises)
            raise InvalidProofError(f"{step.by!r} does not give {step.fact} from{premises}")
        done.add(step)
