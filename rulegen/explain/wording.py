"""Facts in words. Helper terms never reach the output, but proofs pass through them."""

import re
from collections.abc import Mapping
from urllib.parse import unquote

from rulegen.logic.rules import DISTINCT, WHOLE_LIST, Atom, Condition, Not
from rulegen.logic.terms import AUX, OWN, TYPE, Term, Triple, iri, is_auxiliary, shorten, split_iri
from rulegen.syntax.printer import condition_text

_PHRASES = {
    WHOLE_LIST: "{0} is a whole list",
    f"<{AUX}cellOf>": "{0} is a cell of the list {1}",
    f"<{AUX}differentCell>": "{0} is a cell of {1}, a list of different things",
    f"<{AUX}item>": "the list cell {0} holds {1}",
    f"<{AUX}inClassOf>": "{0} is in the class that the list cell {1} holds",
    f"<{AUX}differs>": "{0} differs from {1}",
    f"<{AUX}Value>": "{0} is a data value",
    f"<{AUX}NamedValue>": "{0} is a data value that has a name",
    f"<{AUX}NotRegion>": "{0} is a point or a line",
    DISTINCT: "{0} is not {1}",
    f"<{AUX}call:inDatatype>": "{0} is a value of {1}",
    f"<{AUX}call:notInDatatype>": "{0} is no value of {1}",
}
_HIDDEN_POINT = re.compile(rf"<{AUX}(beginning|end)-of:(.+)>")
# A long list's rule is cut into pieces, each of which records how far it got.
_PIECE = re.compile(rf"<{AUX}(inAll|path|agree)_[0-9a-f]+_(\d+)>")
_PIECES = {
    "inAll": "{0} is in the first {count} classes of the intersection",
    "path": "the first {count} properties of the chain lead from {0} to {1}",
    "agree": "{0} and {1} agree on the first {count} properties of the key",
}


class Wording:
    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self.prefixes = prefixes

    def term(self, term: Term) -> str:
        if not is_auxiliary(term):
            return shorten(term, self.prefixes)
        if point := _HIDDEN_POINT.fullmatch(term):
            owner = unquote(point[2])
            return f"(the {point[1]} of {self.term(owner if owner[0] == '_' else iri(owner))})"
        return f"[{term[len(AUX) + 1 : -1].replace(':', ' ')}]"

    def fact(self, fact: Triple | None) -> str:
        if fact is None:
            return "a contradiction"
        subject, object_ = self.term(fact[0]), self.term(fact[2])
        name = fact[2] if fact[1] == TYPE else fact[1]
        if name in _PHRASES:
            return _PHRASES[name].format(subject, object_)
        if piece := _PIECE.fullmatch(name):
            return _PIECES[piece[1]].format(subject, object_, count=int(piece[2]) + 1)
        return f"{subject} {self._predicate(fact[1])} {object_}"

    def condition(self, condition: Condition) -> str:
        if isinstance(condition, Atom):
            return self.fact(condition[:3])
        if isinstance(condition, Not):
            return f"not {self.condition(condition.atom)}"
        if condition.name in _PHRASES:
            return _PHRASES[condition.name].format(*map(self.term, condition.terms))
        return condition_text(condition, self.prefixes)

    def _predicate(self, predicate: Term) -> str:
        namespace, local = split_iri(predicate)
        if namespace.startswith(OWN) and namespace.endswith("#") and "_" in local:
            return f"{namespace[len(OWN) : -1]}:{{{local.replace('_', ', ')}}}"
        return "a" if predicate == TYPE else self.term(predicate)
