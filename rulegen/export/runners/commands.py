"""The reasoners that are programs: EYE, Jena, Pellet and HermiT."""

import os
import re
import shutil
import zipfile
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

from rulegen.export.dialects.base import CONFLICT
from rulegen.export.rule_file import RuleFile
from rulegen.export.runners.process import Finished, Job, Outcome
from rulegen.logic.terms import (
    OWL,
    TYPE,
    XSD_STRING,
    Term,
    Triple,
    iri,
    literal,
    statement,
    unescape,
)

_DEBIAN_JARS = Path("/usr/share/java")
_JENA_NEEDS = """jena-cmds jena-core jena-arq jena-base jena-iri slf4j-api slf4j-nop commons-cli
    commons-codec commons-compress commons-csv commons-io commons-lang3 dexx.collection guava gson
    httpclient httpcore httpclient-cache jsonld-java titanium-json-ld jakarta.json-api jackson-core
    jackson-databind jackson-annotations protobuf thrift commons-logging"""
_JAVA = ("java", "-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-Xss16m", "-XX:+UseSerialGC")


def ntriples(triples: Iterable[Triple]) -> str:
    return "".join(f"{statement(triple)}\n" for triple in triples)


def outcome_of(turtle: str, seconds: float) -> Outcome:
    from pyoxigraph import RdfFormat, parse

    quads = parse(turtle, RdfFormat.TURTLE, lenient=True)
    triples = frozenset((str(q.subject), str(q.predicate), str(q.object)) for q in quads)
    return Outcome(triples, any(triple[1] == CONFLICT for triple in triples), seconds)


def eye_command() -> str | None:
    return shutil.which("eye.pvm") or shutil.which("eye")


def run_eye(job: Job, file: RuleFile) -> Outcome:
    data = job.write("data.ttl", ntriples(job.facts))
    options = ("--quiet", "--nope", "--pass-only-new")
    finished = job.execute(eye_command() or "eye", *options, job.rules, data)
    if "inference_fuse" in finished.output + finished.errors and finished.status == 2:
        return Outcome(frozenset(), True, finished.seconds)
    if finished.status or "** ERROR **" in finished.errors:
        raise job.failure(finished)
    return outcome_of(finished.output, finished.seconds)


def jena_jars() -> list[Path]:
    """Apache's own distribution if JENA_HOME names one, and otherwise Debian's packages."""
    if not shutil.which("java"):
        return []
    if home := os.environ.get("JENA_HOME"):
        return sorted(Path(home, "lib").glob("*.jar"))
    jars = [_DEBIAN_JARS / f"{name}.jar" for name in _JENA_NEEDS.split()]
    return [jar for jar in jars if jar.exists()] if jars[0].exists() else []


def jena_classpath(folder: Path) -> str:
    """Debian's Jena looks for its message files under another name than its jar gives them."""
    jars = jena_jars()
    for jar in (each for each in jars if each.name == "jena-core.jar"):
        with zipfile.ZipFile(jar) as archive:
            names = [name for name in archive.namelist() if name.endswith(".properties")]
            archive.extractall(folder, names)
    return os.pathsep.join(map(str, [*jars, folder / "org/apache/jena/ext"]))


def run_jena(job: Job, file: RuleFile) -> Outcome:
    data = job.write("data.ttl", ntriples(job.facts))
    command = ("-cp", jena_classpath(job.rules.parent), "jena.RuleMap", "-il", "TTL")
    finished = job.execute(*_JAVA, *command, "-ol", "N-TRIPLE", job.rules, data.as_uri())
    if finished.status or "Exception" in finished.errors:
        raise job.failure(finished)
    return outcome_of(finished.output, finished.seconds)


def owlready_folder() -> Path | None:
    """Where the owlready2 package keeps Pellet and HermiT, if it and Java are installed."""
    spec = find_spec("owlready2")
    return Path(spec.origin).parent if spec and spec.origin and shutil.which("java") else None


def dl_classpath(reasoner: str) -> str:
    folder = (owlready_folder() or Path()) / reasoner
    patches = [folder] if reasoner == "hermit" else []
    return os.pathsep.join(map(str, [*patches, *sorted(folder.glob("*.jar"))]))


def run_pellet(job: Job, file: RuleFile) -> Outcome:
    command = ("-cp", dl_classpath("pellet"), "pellet.Pellet", "realize", "--loader", "Jena")
    options = ("--ignore-imports", "--infer-prop-values", "--infer-data-prop-values")
    finished = job.execute(*_JAVA, *command, *options, job.rules)
    if "Ontology is inconsistent" in finished.errors:
        return Outcome(frozenset(), True, finished.seconds)
    if finished.status or "Ignoring rule" in finished.errors:
        raise job.failure(finished)
    return _found(_pellet_triples(finished.output, job), finished)


def _pellet_triples(output: str, job: Job) -> Iterable[Triple]:
    for s, p, o in re.findall(r"^PROPINST: (\S+) (\S+) (\S+)\r?$", output, re.MULTILINE):
        yield _pellet_iri(s), _pellet_iri(p), _pellet_iri(o)
    value = re.compile(
        r"^DATAPROPVAL: (\S+) (\S+) literal\((.*?),([^,\s]*),(\S*)\)\r?$", re.M | re.S
    )
    stated = {fact[:2] for fact in job.facts}
    for s, p, text, language, datatype in value.findall(output):
        # It garbles empty text and what it escapes, so there the stated value has to do.
        if (text == "()" or "\\" in text) and (_pellet_iri(s), _pellet_iri(p)) in stated:
            continue
        plain = datatype.endswith("PlainLiteral") or datatype == "()"
        read = literal(unescape(text), XSD_STRING if plain else datatype, language.strip("()"))
        yield _pellet_iri(s), _pellet_iri(p), read
    above: list[tuple[int, list[str]]] = []
    tree = re.compile(r"^( +)(\S+(?: = \S+)*)(?: - \((.*)\))?\r?$", re.MULTILINE)
    for indent, classes, members in tree.findall(value.sub("", output)):
        above = [each for each in above if each[0] < len(indent)]
        above.append((len(indent), classes.split(" = ")))
        for member in filter(None, members.split(", ")):
            yield from ((iri(member), TYPE, iri(name)) for _, names in above for name in names)


def _pellet_iri(text: str) -> Term:
    return iri(unescape(text))


def run_hermit(job: Job, file: RuleFile) -> Outcome:
    command = ("-cp", dl_classpath("hermit"), "org.semanticweb.HermiT.cli.CommandLine")
    finished = job.execute(*_JAVA, *command, "-c", "-I", "-Y", job.rules.as_uri())
    if "Inconsistent ontology" in finished.output + finished.errors:
        return Outcome(frozenset(), True, finished.seconds)
    if finished.status or "It all went pear-shaped" in finished.errors:
        raise job.failure(finished)
    return _found(_hermit_triples(finished.output), finished)


def _hermit_triples(output: str) -> Iterable[Triple]:
    for thing, class_ in re.findall(r"^Type\( (<\S+>) (<\S+>) \)", output, re.MULTILINE):
        yield thing, TYPE, class_
    listed = r"^(<\S+>) \(known instances:(.*?)\| *possible instances:"
    for predicate, pairs in re.findall(listed, output, re.MULTILINE):
        yield from ((s, predicate, o) for s, o in re.findall(r"\((<\S+>), (<\S+?>)\)", pairs))


def _found(triples: Iterable[Triple], finished: Finished) -> Outcome:
    trivial = (f"<{OWL}Thing>", f"<{OWL}topObjectProperty>", f"<{OWL}topDataProperty>")
    kept = (each for each in triples if each[1] not in trivial and each[2] not in trivial)
    return Outcome(frozenset(kept), False, finished.seconds)
