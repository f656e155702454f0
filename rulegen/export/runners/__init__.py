"""Run an external reasoner on the rule file that rulegen generates for it."""

from collections.abc import Callable, Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from rulegen.calculus.model import Calculus
from rulegen.errors import InputError, unknown
from rulegen.export.assemble import Source, blank_names, renamed
from rulegen.export.render import context_of, render
from rulegen.export.rule_file import RuleFile, rule_file
from rulegen.export.runners import commands, libraries
from rulegen.export.runners.process import Job, Outcome, ReasonerError, ReasonerTimeoutError
from rulegen.export.selection import Choices
from rulegen.export.targets import find_target
from rulegen.logic.rules import Rule
from rulegen.logic.terms import Triple, is_auxiliary

__all__ = ["REASONERS", "Outcome", "ReasonerError", "ReasonerTimeoutError", "run_reasoner"]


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
    return Reasoner(
        target, suffix, f"pip install {package}", lambda: find_spec(module), run, datalog
    )


_OWLREADY = "pip install owlready2==0.48 && apt install default-jre-headless"
_JENA = "apt install libapache-jena-java default-jre-headless"
REASONERS = {
    "clingo": _library("clingo", ".lp", "clingo", "clingo", datalog=True),
    "nemo": _library("nemo", ".rls", "nemo-python", "nmo_python", datalog=True),
    "pydatalog": _library("pydatalog", ".dl", "pyDatalog", "pyDatalog", datalog=True),
    "pyshacl": _library("shacl", ".ttl", "pyshacl", "pyshacl", datalog=False),
    "pyoxigraph": _library("sparql", ".ru", "pyoxigraph", "pyoxigraph", datalog=False),
    "eye": Reasoner("n3", ".n3", "apt install eye", commands.eye_command, commands.run_eye),
    "jena": Reasoner("jena", ".rules", _JENA, commands.jena_jars, commands.run_jena),
    "pellet": Reasoner(
        "swrl", ".owl", _OWLREADY, commands.owlready_folder, commands.run_pellet, True
    ),
    "hermit": Reasoner(
        "swrl", ".owl", _OWLREADY, commands.owlready_folder, commands.run_hermit, True
    ),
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
    source = Source(rules, list(facts))
    blanks = blank_names(source)
    source = renamed(source, blanks)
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
