"""What each construct of OWL 2 and of DL-safe rules is, and what it takes."""

import re
from functools import cache

from rulegen.errors import InputError, Span, did_you_mean
from rulegen.io.owl.tree import Argument, Node

# One letter for each sort of argument, so that a signature is a regular expression.
_SORTS = {
    "n": "IRI",
    "b": "anonymous individual",
    "l": "literal",
    "k": "number",
    "c": "class expression",
    "o": "inverse property",
    "d": "data range",
    "h": "property chain",
    "g": "(properties)",
    "e": "entity",
    "a": "annotation",
    "m": "import",
    "x": "axiom",
    "v": "variable",
    "t": "atom",
    "y": "Body",
    "z": "Head",
}
# The capitals stand for a choice of sorts.
_CHOICES = {
    "C": ("[nc]", "class"),
    "P": ("[no]", "object property"),
    "D": ("[nd]", "data range"),
    "I": ("[nb]", "individual"),
    "V": ("[nbl]", "value"),
    "S": ("[noh]", "property or chain"),
    "K": ("[nog]", "key properties"),
    "X": ("[nbv]", "individual or variable"),
    "Y": ("[lv]", "literal or variable"),
    "Z": ("[nblv]", "argument"),
    "A": ("[max]", "import, annotation or axiom"),
}
# By sort, then by signature. Lists may be shorter than the standard asks, as tools write them.
_CONSTRUCTS = {
    "c": {
        "C+": "ObjectIntersectionOf ObjectUnionOf",
        "C": "ObjectComplementOf",
        "I*": "ObjectOneOf",
        "PC": "ObjectSomeValuesFrom ObjectAllValuesFrom",
        "PI": "ObjectHasValue",
        "P": "ObjectHasSelf",
        "kPC?": "ObjectMinCardinality ObjectMaxCardinality ObjectExactCardinality",
        "n+D": "DataSomeValuesFrom DataAllValuesFrom",
        "nl": "DataHasValue",
        "knD?": "DataMinCardinality DataMaxCardinality DataExactCardinality",
    },
    "d": {
        "D+": "DataIntersectionOf DataUnionOf",
        "D": "DataComplementOf",
        "l*": "DataOneOf",
        "n(nl)+": "DatatypeRestriction",
    },
    "o": {"P": "ObjectInverseOf"},
    "h": {"P+": "ObjectPropertyChain"},
    "g": {"P*": ""},
    "e": {"n": "Class Datatype ObjectProperty DataProperty AnnotationProperty NamedIndividual"},
    "a": {"nV": "Annotation"},
    "m": {"n": "Import"},
    "x": {
        "e": "Declaration",
        "CC": "SubClassOf",
        "C+": "EquivalentClasses DisjointClasses",
        "nC+": "DisjointUnion",
        "SP": "SubObjectPropertyOf",
        "P+": "EquivalentObjectProperties DisjointObjectProperties",
        "PP": "InverseObjectProperties",
        "PC": "ObjectPropertyDomain ObjectPropertyRange",
        "P": "FunctionalObjectProperty InverseFunctionalObjectProperty ReflexiveObjectProperty "
        "IrreflexiveObjectProperty SymmetricObjectProperty AsymmetricObjectProperty "
        "TransitiveObjectProperty",
        "nn": "SubDataPropertyOf SubAnnotationPropertyOf AnnotationPropertyDomain "
        "AnnotationPropertyRange",
        "n+": "EquivalentDataProperties DisjointDataProperties",
        "nC": "DataPropertyDomain",
        "nD": "DataPropertyRange DatatypeDefinition",
        "n": "FunctionalDataProperty",
        "CK+": "HasKey",
        "I+": "SameIndividual DifferentIndividuals",
        "CI": "ClassAssertion",
        "PII": "ObjectPropertyAssertion NegativeObjectPropertyAssertion",
        "nIl": "DataPropertyAssertion NegativeDataPropertyAssertion",
        "nIV": "AnnotationAssertion",
        "n?yz": "DLSafeRule",
    },
    "y": {"t*": "Body"},
    "z": {"t*": "Head"},
    "v": {"n": "Variable IndividualVariable LiteralVariable"},
    "t": {
        "CX": "ClassAtom",
        "DY": "DataRangeAtom",
        "PXX": "ObjectPropertyAtom",
        "nXY": "DataPropertyAtom",
        "nZ*": "BuiltInAtom",
        "XX": "SameIndividualAtom DifferentIndividualsAtom",
    },
    "": {"n?n?A*": "Ontology"},
}
_GRAMMAR = {
    kind: (sort, signature)
    for sort, signatures in _CONSTRUCTS.items()
    for signature, kinds in signatures.items()
    for kind in kinds.split(" ")
}
_TERM_SORTS = {"<": "n", "_": "b", '"': "l"}


def check(node: Node, name: str) -> None:
    """Raise an InputError unless a tree is well formed."""
    if node.kind not in _GRAMMAR:
        hint = did_you_mean(node.kind, _GRAMMAR)
        raise InputError(f"OWL has no construct {node.kind!r}", Span(name, node.line), hint)
    for argument in node.arguments:
        if isinstance(argument, Node):
            check(argument, name)
    found = "".join(map(_sort, node.arguments))
    if not _pattern(node.kind).fullmatch(found):
        if node.kind == "Ontology":
            raise _stray(node, found, name)
        cause = f"{node.kind or '( )'} takes ({_describe(_GRAMMAR[node.kind][1])})"
        raise InputError(f"{cause}, not ({_describe(found[:8])})", Span(name, node.line))


def _stray(ontology: Node, found: str, name: str) -> InputError:
    """The error for the first thing in an ontology that is no axiom."""
    good = _pattern("Ontology").match(found)
    place = good.end() if good else 0
    stray = ontology.arguments[place]
    before = [each for each in ontology.arguments[: place + 1] if isinstance(each, Node)]
    what = stray.kind or "( )" if isinstance(stray, Node) else str(stray)[:80]
    line = (before[-1] if before else ontology).line
    return InputError(f"expected an axiom, and found {what}", Span(name, line))


def _sort(argument: Argument) -> str:
    if isinstance(argument, Node):
        return _GRAMMAR[argument.kind][0] or "!"
    return "k" if isinstance(argument, int) else _TERM_SORTS[argument[0]]


@cache
def _pattern(kind: str) -> re.Pattern[str]:
    sort, signature = _GRAMMAR[kind]
    pattern = "".join(_CHOICES[letter][0] if letter in _CHOICES else letter for letter in signature)
    if kind == "DLSafeRule":
        return re.compile(f"a*{pattern}".replace("n?", "n?a*"))
    return re.compile(f"a*{pattern}" if sort in ("x", "a") else pattern)


def _describe(signature: str) -> str:
    words = _SORTS | {letter: word for letter, (_, word) in _CHOICES.items()} | {"!": "ontology"}
    marks = {"+": "…", "*": "…", "?": " if any", "": ""}
    parts = re.findall(r"([A-Za-z!])\)?([+*?]?)", signature)
    return ", ".join(words[letter] + marks[mark] for letter, mark in parts)
