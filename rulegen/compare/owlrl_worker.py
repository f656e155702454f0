"""Runs owlrl in a process of its own, because it changes how rdflib reads literals.

Arguments: the profile, and a JSON file of triples. The result goes to standard output as JSON.
"""

import json
import sys
from pathlib import Path


def main(profile: str, path: str) -> None:
    import owlrl
    from owlrl.Namespaces import ERRNS
    from rdflib import Graph

    from rulegen.io.nodes import from_node, to_node

    graph = Graph()
    for subject, predicate, object_ in json.loads(Path(path).read_bytes()):
        graph.add((to_node(subject), to_node(predicate), to_node(object_)))
    semantics = owlrl.OWLRL_Semantics if profile == "rl" else owlrl.RDFS_Semantics
    owlrl.DeductiveClosure(semantics).expand(graph)
    errors = sorted(map(str, graph.objects(None, ERRNS.error)))
    triples = [list(map(from_node, triple)) for triple in graph]
    print(json.dumps({"errors": errors, "triples": triples}))


if __name__ == "__main__":
    main(*sys.argv[1:])
