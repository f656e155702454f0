"""One random input, given to rulegen in each way that must not matter, against the oracle.

python -m tests.oracle.trial 0 20000
"""

import random
import re
import sys
from collections import Counter
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from rulegen import InputError
from tests.oracle import space, time
from tests.oracle.inputs import random_input, rule_text, spelt
from tests.oracle.meaning import INCONSISTENT, UNDEFINED, meaning
from tests.oracle.rules import SAME, is_literal
from tests.support import PREFIXES, inspected, write

_SF = "@prefix sf: <http://www.opengis.net/ont/sf#> .\n"
_SHORT = {iri: prefix for prefix, iri in re.findall(r"@prefix (\w*:) <(.*)>", PREFIXES + _SF)}
_REFLEXIVE = {SAME, *space.PROPERTIES, *time.ORDERS, *time.DISJUNCTIONS}
_REFLEXIVE |= {"rdfs:subClassOf", "rdfs:subPropertyOf"}
_REFLEXIVE |= {"owl:equivalentClass", "owl:equivalentProperty"}


def _plain(term):
    if number := re.fullmatch(r'"([+\d.]+)"\^\^.*', term):
        return int(Decimal(number[1]))
    return re.sub(r"<(.*[#/])(.*)>", lambda found: _SHORT[found[1]] + found[2], term)


def _visible(outcome):
    """Valid RDF, without tautologies."""
    if isinstance(outcome, str):
        return outcome
    valid = (each for each in outcome if not is_literal(each[0]) and not is_literal(each[1]))
    return {(s, p, o) for s, p, o in valid if s != o or p not in _REFLEXIVE}


def _outcome(make):
    try:
        reasoner = make().reasoner
    except InputError as error:
        assert "undefined" in error.cause, error
        return UNDEFINED
    if reasoner.run.is_inconsistent:
        return INCONSISTENT
    terms = reasoner.inputs.dictionary.terms
    return {
        tuple(_plain(terms[number]) for number in (subject, predicate, object_))
        for subjects, predicate, objects in reasoner.entailed().batches()
        for subject, object_ in zip(subjects.tolist(), objects.tolist(), strict=True)
    }


class Trial:
    def __init__(self, seed, folder):
        self.given, self.folder = random_input(seed), folder
        self.rng = random.Random(seed)
        self.expected = _visible(meaning(*self.given))

    def statements(self, triples):
        """In any order and spelling, and each owl:sameAs either way round."""
        rng = self.rng
        turned = (t[::-1] if t[1] == SAME and rng.random() < 0.5 else t for t in triples)
        return rng.sample([tuple(spelt(term, rng) for term in t) for t in turned], len(triples))

    def reason(self, statements, **options):
        rules = self.rng.sample(self.given.rules, len(self.given.rules))
        data = "".join(f"{' '.join(each)} .\n" for each in statements)
        text = "".join(f"{rule_text(rule, self.rng)}\n" for rule in rules)
        files = write(self.folder, "data.ttl", _SF + data), write(self.folder, "rules.swrl", text)
        return inspected(*files, **options)

    def updated(self):
        """Start without some statements and with some others. An undefined start is skipped."""
        statements = self.statements(self.given.triples)
        cut = len(statements) - self.rng.randint(1, 2)
        others = set(random_input(self.rng.random()).triples) - set(self.given.triples)
        others = [each for each in sorted(others, key=str) if each[::-1] not in self.given.triples]
        extra = self.statements(self.rng.sample(others, min(len(others), self.rng.randint(0, 2))))
        try:
            kb = self.reason(statements[:cut] + extra)
            changes = [(kb.add, statements[cut:]), (kb.remove, extra)]
            (first, some), (last, rest) = self.rng.sample(changes, 2)
            first(some)
        except InputError:
            return self.reason(statements)
        last(rest)
        return kb

    def explained(self):
        """It can also say why: for a conflict, or for some of what follows."""
        kb = self.reason(self.statements(self.given.triples))
        inferred = [] if kb.conflicts else sorted(kb.inferred)
        for fact in self.rng.sample(inferred, min(3, len(inferred))):
            assert kb.explain(fact).holds, fact
        return kb

    def faults(self):
        """What each way of reasoning gets wrong, with the files that it had."""

        def afresh(**options):
            return lambda: self.reason(self.statements(self.given.triples), **options)

        ways = {
            "afresh": afresh(),
            "in another order": self.explained,
            "--no-fuse": afresh(fuse=False),
            "--engine pc": afresh(engine="pc"),
            "updated": self.updated,
        }
        for name, make in ways.items():
            if (found := _visible(_outcome(make))) != self.expected:
                files = (path.read_text() for path in sorted(self.folder.iterdir()))
                text = "".join(each.removeprefix(PREFIXES).removeprefix(_SF) for each in files)
                yield f"{name}: {_difference(found, self.expected)}\n{text}"


def _difference(found, expected):
    if isinstance(found, set) and isinstance(expected, set):
        extra, missing = (sorted(s, key=str)[:6] for s in (found - expected, expected - found))
        return f"extra {extra}, missing {missing}"
    return f"{kind_of(found)}, not {kind_of(expected)}"


def kind_of(outcome):
    return outcome if isinstance(outcome, str) else "consistent"


if __name__ == "__main__":
    tally = Counter()
    with TemporaryDirectory() as scratch:
        for number in range(*map(int, sys.argv[1:])):
            trial = Trial(number, Path(scratch))
            try:
                fault = next(trial.faults(), None)
            except Exception as error:
                fault = repr(error)
            tally[kind_of(trial.expected)] += 1
            if fault:
                tally["wrong"] += 1
                print(f"seed {number}, {fault}", flush=True)
    print(dict(tally))
    sys.exit(bool(tally["wrong"]))
