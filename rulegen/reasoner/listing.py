"""The compiled program of a run as rule text, by stratum. Operators appear as comments."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from rulegen.engine.operator import Operator
from rulegen.logic.strata import Node, Wildcard
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, shorten
from rulegen.reasoner.run import Run
from rulegen.storage.store import Key
from rulegen.syntax.printer import labelled_rule, prefix_lines

_MAX_NAMED = 8


def program_lines(run: Run) -> Iterator[str]:
    plan, workspace = run.engine.plan, run.workspace
    prefixes = WELL_KNOWN_PREFIXES | run.inputs.prefixes

    def listed(verb: str, nodes: Iterable[Node]) -> list[str]:
        names = list(dict.fromkeys(map(name, nodes)))
        if len(names) > _MAX_NAMED:
            names[_MAX_NAMED:] = [f"and {len(names) - _MAX_NAMED:,} more"]
        return [f"#   {verb} {', '.join(names)}"] if names else []

    def name(node: Node) -> str:
        if isinstance(node, Key):
            return shorten(workspace.name_of(node), prefixes)
        return node.value if isinstance(node, Wildcard) else str(getattr(node, "name", ""))

    yield from prefix_lines(prefixes)
    stratum, cyclic, shown = plan.graph.stratum, plan.unstratified(), set()
    jobs = sorted(plan.jobs, key=lambda job: (stratum[job], plan.jobs[job]))
    for number, (_, group) in enumerate(groupby(jobs, stratum.get)):
        members = list(group)
        note = ", which negates within a recursion" * any(job in cyclic for job in members)
        yield f"\n# Stratum {number}{note}"
        for job in members:
            if isinstance(job, Operator):
                reads, negates, writes = plan.graph.jobs[job]
                yield f"# operator: {job.name}"
                yield from listed("reads", reads) + listed("negates", negates)
                yield from listed("writes", [*writes, *map(workspace.key, job.views())])
            for rule in job.rules if isinstance(job, Operator) else [job.rule]:
                if rule not in shown:
                    shown.add(rule)
                    yield labelled_rule(rule, prefixes)
    if entailed := [rule for rule in workspace.rules if rule not in shown]:
        yield "\n# Entailed by an operator, and so not run"
        yield from (labelled_rule(rule, prefixes) for rule in entailed)
