"""Bridge rules against the bridges' tables and real intervals."""

from itertools import combinations, product

from rulegen.calculus.bridges import pair_bridges
from rulegen.calculus.load import load_calculus
from rulegen.calculus.model import bits
from rulegen.calculus.vocabulary import own_property
from rulegen.qualitative.bridges import BEGINNING, END, bridge_rules
from tests.qualitative.test_linear import evaluate


def test_pair_rules_give_the_image_of_every_label():
    for bridge in pair_bridges():
        first, second = load_calculus(bridge.first), load_calculus(bridge.second)
        rules = bridge_rules([first, second])
        ways = ((first, bridge.forward, second), (second, bridge.backward, first))
        for source, images, target in ways:
            for label in range(1, source.universal):
                expected, found = 0, target.universal
                for position in bits(label):
                    expected |= images[position]
                for rule in rules:
                    read = own_property(source, rule.body[0].predicate)
                    if read and not label & ~read.mask:
                        found &= own_property(target, rule.head[0].predicate).mask
                assert found == expected


def test_the_order_of_endpoints_decides_the_relation_of_proper_intervals():
    allen, point = load_calculus("allen"), load_calculus("point")
    rules = [rule for rule in bridge_rules([allen, point]) if not rule.atoms[0].is_class_atom]
    spans = {"b": (0, 1), "m": (0, 2), "o": (0, 3), "fi": (0, 5), "di": (0, 6), "s": (2, 3)}
    spans |= {"eq": (2, 5), "d": (3, 4), "instant": (3, 3)}
    facts = [
        (x, p, t) for x, span in spans.items() for p, t in zip((BEGINNING, END), span, strict=True)
    ]
    facts += [(a, point.iri(point.mask(["lt"])), b) for a, b in combinations(range(7), 2)]
    facts += [(a, point.iri(point.identity), a) for a in range(7)]
    found = dict.fromkeys(spans, allen.universal)
    for (predicate, pairs), name in product(evaluate(rules, facts).items(), spans):
        if (name, "eq") in pairs:
            found[name] &= own_property(allen, predicate).mask
    assert found.pop("instant") == allen.universal
    assert all(
        mask & allen.mask([name]) and mask != allen.universal for name, mask in found.items()
    )
    assert [allen.names(found[name]) for name in ("b", "m", "eq")] == [("b",), ("m",), ("eq",)]
