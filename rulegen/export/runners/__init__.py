"""Run an external reasoner on the rule file that rulegen generates for it."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from rulegen.calculus.model import Calculus
from rulegen.errors import InputError, unknown
from rulegen.export.assemble import Source, with_named_blanks
from rulegen.export.render import context_of, render
from rulegen.export.rule_file import RuleFile, rule_file
from rulegen.export.runners import commands, libraries
from rulegen.export.runners.process import Job, Outcome
from rulegen.export.selection import Choices
from rulegen.export.targets import find_target
from rulegen.logic.rules import Rule
from rulegen.logic.terms import Triple, is_auxiliary


class Reasoner(NamedTuple):
    target: str
    suffix: str
    install: str  # the command that installs it
    locate: Callable[[], object]
    run: Callable[[Job, RuleFile], Outcome]
    one_file: bool = False  # it takes the facts in the rule file

    def is_installed(self) -> bool:
        return bool(self.locate())


def _library(target: str, suffix: str, package: str, module: str, datalog: bool) -> Reasoner:
    run = libraries.run_on_relations if datalog else libraries.run_on_triples
    locate = partial(find_spec, module)
    return Reasoner(target, suffix, f"pip install {package}", locate, run, one_file=datalog)


def _owl_reasoner(run: Callable[[Job, RuleFile], Outcome]) -> Reasoner:
    install = "pip install owlready2==0.48 && apt install default-jre-headless"
    return Reasoner("swrl", ".owl", install, commands.owlready_folder, run, one_file=True)


_JENA = "apt install libapache-jena-java default-jre-headless"
REASONERS = {
    "clingo": _library("clingo", ".lp", "clingo", "clingo", datalog=True),
    "nemo": _library("nemo", ".rls", "nemo-python", "nmo_python", datalog=True),
    "pydatalog": _library("pydatalog", ".dl", "pyDatalog", "pyDatalog", datalog=True),
    "pyshacl": _library("shacl", ".ttl", "pyshacl", "pyshacl", datalog=False),
    "pyoxigraph": _library("sparql", ".ru", "pyoxigraph", "pyoxigraph", datalog=False),
    "eye": Reasoner("n3", ".n3", "apt install eye", commands.eye_command, commands.run_eye),
    "jena": Reasoner("jena", ".rules", _JENA, commands.jena_jars, commands.run_jena),
    "pellet": _owl_reasoner(commands.run_pellet),
    "hermit": _owl_reasoner(commands.run_hermit),
}


def run_reasoner(
    name: str,
    calculi: Sequence[Calculus],
    rules: Sequence[Rule],
    facts: Iterable[Triple],
    style: str | None = None,
    vocabulary: Sequence[str] = (),
    timeout: float | None = 600,
    bridge: bool = True,
) -> Outcome:
    """The facts and all that a reasoner derives from them, on the real classes and properties.

    `rules` are those beside the calculi's and the bridges'. Relations come out in `vocabulary` (by
    default GeoSPARQL's rcc8*, OWL-Time or our own) and in each one that the input uses. They
    include the identity of each related thing with itself.
    """
    if name not in REASONERS:
        raise unknown("reasoner", name, REASONERS)
    reasoner = REASONERS[name]
    if not reasoner.is_installed():
        raise InputError(f"{name} is not installed", hint=f"install it with: {reasoner.install}")
    source, blanks = with_named_blanks(Source(rules, list(facts)))
    vocabularies = [vocabulary] if isinstance(vocabulary, str) else vocabulary
    choices = Choices(calculi, style, vocabularies, bridge=bridge)
    file = rule_file(find_target(reasoner.target), choices, source, reasoner.one_file, None)
    with TemporaryDirectory(prefix="rulegen-") as folder:
        job = Job(name, Path(folder, f"rules{reasoner.suffix}"), source.facts, timeout)
        job.write(job.rules.name, render(file.target.template, context_of(file)))
        outcome = reasoner.run(job, file)
    helpers = {each.term for each in file.relations if each.role == "helper"}
    back = {new: old for old, new in blanks.items()}
    triples = frozenset(
        (back.get(s, s), p, back.get(o, o))
        for s, p, o in outcome.triples.union(source.facts)
        if p not in helpers and not any(map(is_auxiliary, (s, p, o)))
    )
    return outcome._replace(triples=triples)
