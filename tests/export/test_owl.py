"""The OWL targets in each syntax, as the OWL API (Protégé's library) and HermiT see them."""

import re
import subprocess
from itertools import product
from pathlib import Path

import rulegen
from rulegen.calculus.load import load_calculus
from rulegen.export.runners.commands import dl_classpath, ntriples
from tests.export import networks

SYNTAXES = ("rdfxml", "turtle", "owlxml")
RCC8 = load_calculus("rcc8")


def generate(folder, edges, **options):
    data = folder / "data.nt"
    data.write_text(ntriples(networks.triples(RCC8, edges)))
    return rulegen.generate(data, profile="none", **options)


def check(folder, texts):
    networks.require("hermit")
    paths = [folder / f"{number}.owl" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    command = ["java", "-cp", dl_classpath("hermit"), Path(__file__).with_name("Check.java")]
    done = subprocess.run([*command, *paths], capture_output=True, text=True, timeout=120)
    if "jdk.compiler" in done.stderr:
        networks.missing("javac is not installed: apt install default-jdk-headless")
    assert not done.returncode, done.stderr
    return done.stdout.splitlines()


def test_swrl_is_owl_2_dl_and_has_every_rule(tmp_path):
    texts, expected = [], []
    for syntax, (edges, verdict) in product(
        SYNTAXES,
        [
            (networks.consistent_edges("rcc8", 4), "true"),
            (networks.inconsistent_edges("rcc8"), "false"),
        ],
    ):
        texts.append(generate(tmp_path, edges, target="swrl", syntax=syntax, with_facts=True))
        expected.append(f"{verdict} {re.search('([0-9]+) rules', texts[-1])[1]} []")
    assert check(tmp_path, texts) == expected


def test_owl_dl_gives_the_verdict_of_path_consistency(tmp_path):
    """Path consistency decides base relations, and these disjunctions too."""
    bases = RCC8.bases
    cases = [[(0, r, 1), (0, s, 1)] for at, r in enumerate(bases) for s in bases[at:]]
    cases += [[(0, r, 0)] for r in bases]
    cases += [[(0, r, 1), (1, s, 2), (0, t, 2)] for r, s, t in list(product(bases, repeat=3))[::13]]
    within = RCC8.mask(["TPP", "NTPP", "EQ"])
    cases += [[(0, within, 1), (0, r, 1)] for r in bases]
    texts = [
        generate(tmp_path, edges, target="owl-dl", syntax=SYNTAXES[at % 3])
        for at, edges in enumerate(cases)
    ]
    verdicts = [networks.labels(RCC8, edges) is not None for edges in cases]
    assert check(tmp_path, texts) == [f"{str(verdict).lower()} 0 []" for verdict in verdicts]
