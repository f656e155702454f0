import random
from dataclasses import replace

import numpy as np
import pytest

from rulegen.calculus.closure import compose_all
from rulegen.calculus.load import load_calculus
from rulegen.calculus.tractable import tractable_sets, why_undecided
from rulegen.pc.dense import close
from tests.pc.networks import PAIRS_OF_FOUR, four, solutions

# With the empty set, which Ligozat's count of 141 for directions leaves out.
SIZES = {
    "rcc8": [148, 158, 160],
    "rcc5": [28],
    "allen": [868],
    "cardinal": [142],
    "point": [8],
    "rcc3": [8],
    "rcc2": [4],
}


@pytest.mark.parametrize("name", SIZES)
def test_sets_are_subalgebras_of_the_published_sizes(name):
    calculus = load_calculus(name)
    sets = [tractable.members for tractable in tractable_sets(calculus)]
    assert [members.sum() for members in sets] == SIZES[name]
    for members in sets:
        masks = np.flatnonzero(members)
        assert members[[*calculus.bases, calculus.universal]].all()
        assert members[[calculus.converse(mask) for mask in masks.tolist()]].all()
        assert members[masks[:, None] & masks].all()
        assert members[compose_all(calculus, masks, masks)].all()


@pytest.mark.parametrize("name", SIZES)
def test_path_consistency_equals_brute_force_on_them(name):
    rng = random.Random(name)
    for tractable in tractable_sets(load_calculus(name)):
        masks = np.flatnonzero(tractable.members)[1:]
        small = masks[np.bitwise_count(masks) <= 5].tolist()
        for _ in range(200):
            labels = rng.choices(small, k=len(PAIRS_OF_FOUR))
            assert (close(four(name, labels)).conflict is None) == bool(
                len(solutions(name, labels))
            )


@pytest.mark.parametrize(
    ("name", "labels", "reason"),
    [
        ("allen", [], None),
        ("allen", ["b m", "d s f", "o"], None),
        ("allen", ["b m", "b bi"], "ORD-Horn, and {b, bi} is not"),
        ("rcc8", ["TPP NTPP EQ", "DC EC"], None),
        ("rcc8", ["NTPP EQ"], None),
        ("rcc8", ["NTPP EQ", "TPP TPPi"], "Ĥ8, C8 or Q8, and {TPP, TPPi} is not"),
        ("rcc8", ["NTPP EQ", "EC TPP"], "none of these holds all of {EC, TPP} and {NTPP, EQ}"),
        ("rcc5", ["PP PPi"], "{PP, PPi} is not"),
        ("point", ["lt gt"], None),
        ("cardinal", ["N E"], "{N, E} is not"),
        ("cone9", ["N"], "does not decide cone9"),
        ("csd9", ["N"], "does not decide csd9"),
    ],
)
def test_reasons(name, labels, reason):
    calculus = load_calculus(name)
    found = why_undecided(calculus, (calculus.mask(label.split()) for label in labels))
    assert found is None if reason is None else reason in found


def test_a_changed_table_is_not_taken_for_the_shipped_one():
    point = load_calculus("point")
    changed = replace(point, table=((7, 1, 7), (1, 2, 4), (7, 4, 7)))
    assert "not known to decide" in why_undecided(changed, [1])
