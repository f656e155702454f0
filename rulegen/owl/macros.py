"""The `rl:` atoms of the OWL rules, which read lists while a rule is specialised."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from rulegen.logic.lists import Cell, list_readings
from rulegen.logic.rules import WHOLE_LIST, Atom, Call, Rule
from rulegen.logic.statements import Statements
from rulegen.logic.terms import AUX, FIRST, NIL, TYPE, Term, Triple, is_variable

MACROS = {
    f"<{AUX}call:{name}>": name
    for name in ("member", "twoOfShort", "long", "inAll", "path", "agree", "datatype")
}

# Up to this length a list of disjoint things gets a rule for each pair.
SHORT_LIST = 20
# A longer conjunction is cut into rules of about this many atoms.
_ATOMS_A_RULE = 8


class ListExpander:
    def __init__(self, statements: Statements, datatypes: Sequence[Term]) -> None:
        self._statements = statements
        self._datatypes = datatypes
        self._readings: dict[Term, list[list[Cell]]] = {}

    def expand(self, rule: Rule) -> Iterator[Rule]:
        """The rules that a rule stands for once its lists are known."""
        macro = next((call for call in rule.calls if call.name in MACROS), None)
        if macro is None:
            yield rule
            return
        rest = rule._replace(body=tuple(each for each in rule.body if each is not macro))
        for expanded in self._expand(MACROS[macro.name], macro, rest):
            yield from self.expand(expanded)

    def _expand(self, name: str, macro: Call, rule: Rule) -> Iterator[Rule]:
        head = macro.terms[0]
        if name == "datatype":
            chosen = (each for each in self._datatypes if is_variable(head) or each == head)
            yield from (rule.substitute({head: each}) for each in chosen)
            return
        if head not in self._readings:
            self._readings[head] = list(list_readings(self._statements, head))
        for cells in self._readings[head]:
            yield from self._expand_list(name, macro, rule, cells)

    def _expand_list(self, name: str, macro: Call, rule: Rule, cells: list[Cell]) -> Iterator[Rule]:
        head, *arguments = macro.terms
        if name == "member":
            for cell in cells:
                yield _citing(rule.substitute(dict(zip(arguments, cell, strict=True))), head, cell)
        elif name == "twoOfShort" and len(cells) <= SHORT_LIST:
            for one, other in combinations(cells, 2):
                values = dict(zip(arguments, (one[1], other[1]), strict=True))
                yield _citing(rule.substitute(values), head, one, other)
        elif name == "long" and len(cells) > SHORT_LIST:
            yield rule
        elif name in ("inAll", "path", "agree") and cells:
            members = [member for _, member in cells]
            yield from _conjunction(
                _with_axioms(rule, (head, WHOLE_LIST, NIL)), name, macro, members
            )


def _with_axioms(rule: Rule, *axioms: Triple) -> Rule:
    return rule._replace(origin=rule.origin._replace(axioms=rule.origin.axioms + axioms))


def _citing(rule: Rule, head: Term, *cells: Cell) -> Rule:
    members = ((cell, FIRST, member) for cell, member in cells)
    return _with_axioms(rule, *members, (head, WHOLE_LIST, NIL))


def _conjunction(rule: Rule, name: str, macro: Call, members: list[Term]) -> Iterator[Rule]:
    """Add an atom or two for each member, cutting a long body into a sequence of rules."""
    from hashlib import sha256  # It loads OpenSSL, which most runs can do without.

    x, y = macro.terms[1], macro.terms[-1]
    digest = sha256(repr((rule.origin.axioms, members)).encode()).hexdigest()[:16]
    body = list(rule.body)
    last = len(members) - 1
    for number, member in enumerate(members):
        start, end = x if number == 0 else f"?v{number}", y if number == last else f"?v{number + 1}"
        if name == "inAll":
            body.append(Atom(x, TYPE, member))
        elif name == "path":
            body.append(Atom(start, member, end))
        else:
            body += [Atom(x, member, f"?v{number}"), Atom(y, member, f"?v{number}")]
        if len(body) >= _ATOMS_A_RULE and number < last:
            part = f"<{AUX}{name}_{digest}_{number}>"
            carried = {
                "inAll": Atom(x, TYPE, part),
                "path": Atom(x, part, end),
                "agree": Atom(x, part, y),
            }[name]
            yield Rule(tuple(body), (carried,), rule.origin)
            body = [carried]
    yield rule._replace(body=tuple(body))
