"""Cases from workloads' names and from users' files."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from uuid import uuid4

from rulegen.bench.answers import write_ntriples
from rulegen.bench.case import GRAPH, NETWORK, Case
from rulegen.bench.lubm import lubm_case
from rulegen.bench.session import Session
from rulegen.bench.systems import ROWS
from rulegen.bench.workloads import Workload, parse_workload
from rulegen.calculus.constraints import Constraints
from rulegen.calculus.load import load_calculus
from rulegen.errors import InputError
from rulegen.io.load import Loaded, load_sources
from rulegen.reasoner.inputs import encode, read_networks
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner

# Above this many nodes, path consistency is too slow a reference, and the output too long a file.
MAX_WRITTEN_NODES = 5000
SAMPLED_ROWS = 32
_REFERENCES = ["pc", "gqr", "native"]
# owlrl is the most complete of the OWL peers, and too slow for more statements than this.
_OWLRL_STATEMENTS = 20_000


def read_cases(session: Session, arguments: Sequence[str], calculi: Sequence[str]) -> list[Case]:
    """A case for each workload and for each network of a .csp file. Other files are one input."""
    cases, files = [], []
    for text in dict.fromkeys(arguments):
        if re.fullmatch(r"\s*\w+\s*\(.*", text) and not os.path.exists(text):
            cases.append(workload_case(session, text))
        else:
            files.append(text)
    return cases + (file_cases(session, files, calculi) if files else [])


def workload_case(session: Session, text: str) -> Case:
    settings = session.settings
    if "".join(text.split()).startswith("lubm("):
        match = re.fullmatch(r"lubm\(([1-9]\d{0,2})\)", "".join(text.split()))
        if not match:
            hint = "write it like lubm(10), with up to 999 copies"
            raise InputError(f"cannot read the workload {text!r}", hint=hint)
        return lubm_case(settings.lubm, int(match[1]), _new_file(session, ".nt"))
    workload = parse_workload(text, settings.seed)
    given, kind = workload.constraints, workload.name.partition("(")[0]
    case = _network_case(session, workload.name, given, given.calculus.name)
    if kind == "random":
        return replace(case, series=re.sub(r"\(\d+", "(n", workload.name))
    case = replace(case, series=kind, workload=workload.name, seed=settings.seed)
    if kind == "episodes":
        case = replace(case, size=len(given.left), unit="assertions")
    if given.size > MAX_WRITTEN_NODES and kind != "episodes":
        case = replace(case, sample=SAMPLED_ROWS, references=[ROWS])
    return case


def file_cases(session: Session, files: Sequence[str], calculi: Sequence[str]) -> list[Case]:
    """The files as a whole, and then the network of each calculus that they use."""
    for name in files:
        if name == "-" or (os.path.exists(name) and not os.path.isfile(name)):
            raise InputError(f"{name} is not a regular file, and a benchmark reads it many times")
    calculi = [os.path.abspath(name) if os.path.isfile(name) else name for name in calculi]
    options, loaded = Options(calculi=tuple(calculi)), load_sources(files)
    given = {load_calculus(name).name: name for name in calculi if name != "none"}
    networks, cases = read_networks(loaded.networks, options), []
    names = [name for name, _ in networks]
    for number, (name, network) in enumerate(networks, 1):
        title = name if names.count(name) == 1 else f"{name} #{names[:number].count(name)}"
        cases.append(_network_case(session, title, network, given[network.calculus.name]))
    rest = [name for name in files if all(name != text.name for text in loaded.networks)]
    if rest:
        cases += _graph_cases(session, rest, loaded, options, given)
    return cases


def _graph_cases(
    session: Session, files: list[str], loaded: Loaded, options: Options, given: dict[str, str]
) -> Iterator[Case]:
    reasoner = Reasoner(encode(loaded, [], options), options)
    for warning in reasoner.warnings:
        session.tell(f"warning: {warning}")
    name, size = " + ".join(Path(each).name for each in files), len(reasoner.inputs.given)
    paths, networks = [os.path.abspath(each) for each in files], reasoner.run.networks
    case = Case(name, GRAPH, paths, ["no-fuse", "native"], list(options.calculi), size)
    if networks:
        yield replace(case, references=["pc", "native"], has_calculi=True)
    elif reasoner.inputs.rules:
        yield replace(case, references=["clingo", *case.references])
    else:
        path = write_ntriples(_new_file(session, ".nt"), reasoner.inputs.given.triples())
        peers = ["owlrl", "sparq-rdf"][:: 1 if size <= _OWLRL_STATEMENTS else -1]
        yield replace(case, references=[peers[0], "native", peers[1]], triples=str(path))
    for calculus, network in networks.items():
        if len(network.things):
            edges, source = network.closure.edges.constraints(), given.get(calculus, calculus)
            yield _network_case(session, f"{name} ({calculus})", edges, source)


def _network_case(session: Session, name: str, given: Constraints, calculus: str) -> Case:
    path = _new_file(session, ".csp")
    Workload(name, given, None).write_csp(path)
    return Case(name, NETWORK, [str(path)], _REFERENCES, [calculus], given.size, unit="nodes")


def _new_file(session: Session, suffix: str) -> Path:
    return session.folder / f"{uuid4().hex}{suffix}"
