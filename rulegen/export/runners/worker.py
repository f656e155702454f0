"""Runs a reasoner that is a Python library, in a process that can be stopped and has no past.

Arguments: the reasoner, its rule file, and its input. That is a JSON list of the relations to read
for a Datalog reasoner, and N-Triples for the others. The result goes to standard output as JSON.
This file is run as a script, and imports nothing of rulegen.
"""

import json
import sys
from importlib import import_module
from pathlib import Path
from time import perf_counter
from typing import Any

Rows = dict[str, list[Any]]


def clingo(library: Any, rules: str, wanted: str) -> tuple[Rows, float]:
    control = library.Control(["--warn=none"])
    control.add("base", [], rules)
    control.ground([("base", [])])
    done = perf_counter()
    # A stratified program is solved by grounding: each atom that is left is a fact.
    rows: Rows = {}
    for name, arity in json.loads(wanted):
        atoms = (atom.symbol.arguments for atom in control.symbolic_atoms.by_signature(name, arity))
        rows[name] = [
            [each.number if each.type == library.SymbolType.Number else each.string for each in row]
            for row in atoms
        ]
    return rows, done


def nemo(library: Any, rules: str, wanted: str) -> tuple[Rows, float]:
    engine = library.NemoEngine(library.load_string(rules))
    engine.reason()
    done = perf_counter()

    def plain(value: Any) -> Any:
        if isinstance(value, library.NemoLiteral):
            return [value.value(), value.datatype(), value.language() or ""]
        return value

    names = (name for name, _ in json.loads(wanted))
    return {name: [list(map(plain, row)) for row in engine.result(name)] for name in names}, done


def pydatalog(library: Any, rules: str, wanted: str) -> tuple[Rows, float]:
    library.load(rules)
    # It keeps nothing between queries, so one query asks for every relation.
    arities = dict(json.loads(wanted))
    for name, arity in arities.items():
        pair, arguments = ("X_1, X_2", "X_1, X_2") if arity == 2 else ("X_1, X_1", "X_1")
        library.load(f"_wanted({name!r}, {pair}) <= {name}({arguments})")
    answer = library.ask("_wanted(X_0, X_1, X_2)")
    rows: Rows = {name: [] for name in arities}
    for name, *row in answer.answers if answer else ():
        rows[name].append(row[: arities[name]])
    return rows, perf_counter()


def pyshacl(library: Any, rules: str, data: str) -> tuple[str, float]:
    import rdflib

    rdflib.NORMALIZE_LITERALS = False
    graph = rdflib.Graph().parse(data=data, format="turtle")
    shapes = rdflib.Graph().parse(data=rules, format="turtle")
    library.validate(graph, shacl_graph=shapes, advanced=True, iterate_rules=True, inplace=True)
    done = perf_counter()
    return graph.serialize(format="nt"), done


def pyoxigraph(library: Any, rules: str, data: str) -> tuple[str, float]:
    store = library.Store()
    store.load(data, library.RdfFormat.N_TRIPLES)
    conflict = library.NamedNode("urn:rulegen:conflict")
    size = -1
    while size != (size := len(store)) and not any(store.quads_for_pattern(None, conflict, None)):
        store.update(rules)
    done = perf_counter()
    return "".join(f"{quad.triple} .\n" for quad in store), done


LIBRARIES = {
    "clingo": (clingo, "clingo"),
    "nemo": (nemo, "nmo_python"),
    "pydatalog": (pydatalog, "pyDatalog.pyDatalog"),
    "pyshacl": (pyshacl, "pyshacl"),
    "pyoxigraph": (pyoxigraph, "pyoxigraph"),
}

if __name__ == "__main__":
    run, module = LIBRARIES[sys.argv[1]]
    imported = import_module(module)
    texts = [Path(path).read_bytes().decode() for path in sys.argv[2:]]
    start = perf_counter()
    result, end = run(imported, *texts)
    print(json.dumps({"result": result, "seconds": end - start}))
