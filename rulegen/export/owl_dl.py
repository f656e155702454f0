"""An RCC-8 network as class axioms of OWL 2 DL, which are consistent exactly if it is.

This is Katz and Cuenca Grau's translation, which Stocker and Sirin measure in "PelletSpatial"
(2009). A region is a class of points. With R reflexive and transitive, ∀R.X is the interior of X
and ∃R.X its closure.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from rulegen.calculus.load import load_calculus
from rulegen.errors import InputError
from rulegen.export.assemble import Source, select_all, with_named_blanks
from rulegen.export.dialects.base import Unsupported, one_line
from rulegen.export.render import header
from rulegen.export.rule_file import Refusals
from rulegen.export.selection import Choices, entailed
from rulegen.export.targets import Target
from rulegen.logic.terms import OWN, SAME_AS, Term, Triple, is_literal, shorten

_OWL = ("eq-", "cls-", "dt-")
NAMESPACE = f"{OWN}space#"
_NEAR, _REACHES, _ORIGIN = (f"{NAMESPACE}{name}" for name in ("R", "reaches", "origin"))


class Concept(NamedTuple):
    kind: str  # "class", "not", "and", "or", "all" or "some"
    iri: str = ""  # of the class, or of the property that is restricted
    operands: tuple["Concept", ...] = ()


class Axiom(NamedTuple):
    kind: str  # "subclass", "equivalent" or "member"
    left: Concept  # for a member, its `iri` names the individual
    right: Concept


def _not(concept: Concept) -> Concept:
    return Concept("not", operands=(concept,))


def _both(*concepts: Concept) -> Concept:
    distinct = tuple(dict.fromkeys(concepts))
    return Concept("and", operands=distinct) if len(distinct) > 1 else distinct[0]


def _interior(concept: Concept) -> Concept:
    return Concept("all", _NEAR, (concept,))


def _closure(concept: Concept) -> Concept:
    return Concept("some", _NEAR, (concept,))


def _meaning(
    name: str, x: Concept, y: Concept
) -> tuple[list[tuple[Concept, Concept]], list[Concept]]:
    """The inclusions that a base relation demands, and the sets that must have a point."""
    if name.endswith("i"):
        return _meaning(name[:-1], y, x)
    x_only, y_only = _both(x, _not(y)), _both(y, _not(x))
    meanings = {
        "DC": ([(x, _not(y))], []),
        "EC": ([(_interior(x), _not(_interior(y)))], [_both(x, y)]),
        "PO": ([], [_both(_interior(x), _interior(y)), x_only, y_only]),
        "TPP": ([(x, y)], [_both(x, _closure(_not(y))), y_only]),
        "NTPP": ([(x, _interior(y))], [y_only]),
        "EQ": ([(x, y), (y, x)], []),
    }
    return meanings[name]


def _somewhere(name: str, x: Concept, y: Concept) -> Concept:
    """A base relation as a class of the origin, so that a disjunction can choose among them."""
    inclusions, inhabited = _meaning(name, x, y)
    laws = [Concept("or", operands=(_not(part), whole)) for part, whole in inclusions]
    return _both(
        *(Concept("all", _REACHES, (law,)) for law in laws),
        *(Concept("some", _REACHES, (each,)) for each in inhabited),
    )


class _Translation:
    def __init__(self) -> None:
        self.groups: list[tuple[str, list[Axiom]]] = []
        self.regions: dict[Term, Concept] = {}
        self.points: list[str] = []
        self.disjunctive = False

    def _point_in(self, concept: Concept) -> Axiom:
        self.points.append(f"{NAMESPACE}point{len(self.points) + 1}")
        return Axiom("member", Concept("class", self.points[-1]), concept)

    def _region(self, term: Term) -> Concept:
        if term not in self.regions:
            region = self.regions[term] = Concept("class", term[1:-1])
            regular = Axiom("equivalent", region, _closure(_interior(region)))
            label = f"{shorten(term)} is the closure of its interior, and not empty"
            self.groups.append((one_line(label), [regular, self._point_in(region)]))
        return self.regions[term]

    def add(self, triple: Triple, names: tuple[str, ...]) -> None:
        x, y = self._region(triple[0]), self._region(triple[2])
        if len(names) == 1:
            inclusions, inhabited = _meaning(names[0], x, y)
            axioms = [Axiom("subclass", *pair) for pair in inclusions]
            axioms += map(self._point_in, inhabited)
        else:
            self.disjunctive = True
            choice = Concept("or", operands=tuple(_somewhere(name, x, y) for name in names))
            axioms = [Axiom("member", Concept("class", _ORIGIN), choice)]
        self.groups.append((one_line(" ".join(map(shorten, triple))), axioms))


def owl_dl_context(
    target: Target, choices: Choices, source: Source, skip_unsupported: bool
) -> tuple[dict[str, Any], list[str]]:
    """The template's context, and warnings."""
    rcc8 = load_calculus("rcc8")
    if others := [each.name for each in choices.calculi if each != rcc8]:
        hint = "use --calculus rcc8, or another target"
        raise InputError(f"owl-dl translates RCC-8 only, not {', '.join(others)}", hint=hint)
    source, _ = with_named_blanks(source)
    (selection,), _ = select_all(Choices([rcc8], None, choices.vocabularies), source)
    masks = {each.iri: each.mask for each in selection.properties if each.asserts}
    refusals, translation = Refusals(target.name), _Translation()
    dialect = target.dialect({}, (), ())

    def translate(triple: Triple) -> None:
        if any(is_literal(dialect.value(term).term) for term in triple):
            raise Unsupported("a literal is no region")
        translation.add(triple, rcc8.names(masks.get(triple[1], rcc8.identity)))

    network = [fact for fact in source.facts if fact[1] in masks]
    if not network:
        hint = "give a FILE that states relations such as geo:rcc8ec"
        raise InputError("owl-dl translates a network, and the input has none", hint=hint)
    network += [fact for fact in source.facts if fact[1] == SAME_AS]
    refusals.attempt(translate, network)
    for rule in source.rules:
        stating = (atom for atom in rule.conclusions if atom.predicate in masks)
        if not all(entailed(atom, rule, rcc8, selection.properties) for atom in stating):
            refusals.add(rule, "it translates stated relations only; run `rulegen reason` first")
    warnings = refusals.settle(skip_unsupported)
    # OWL's own rules stand for statements that are counted already, or for none.
    users = [r for r in source.rules if not r.origin.axioms and not r.origin.label.startswith(_OWL)]
    if rest := len(source.facts) - len(network) + len(users):
        warnings.append(f"owl-dl holds the network only, not {rest} other statements and rules")
    context = {
        "target": target.name,
        "header": header(_about(len(translation.regions), warnings)),
        "groups": translation.groups,
        "regions": [each.iri for each in translation.regions.values()],
        "points": translation.points,
        "near": _NEAR,
        "reaches": _REACHES if translation.disjunctive else "",
        "origin": _ORIGIN,
    }
    return context, warnings


def _about(regions: int, warnings: list[str]) -> Iterator[str]:
    yield f"Generated by rulegen for owl-dl: an RCC-8 network of {regions} regions as class axioms."
    yield "The ontology is consistent exactly if the network is."
    yield "Run: java -jar HermiT.jar -k FILE, or open it in Protégé and start a reasoner."
    yield from (f"Note: {each}" for each in warnings)
