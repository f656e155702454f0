"""SPARQL over a knowledge base."""

from rulegen.errors import InputError
from rulegen.query.answer import Answer
from rulegen.query.functions import Context
from rulegen.query.limits import Budget, LimitExceeded, Limits
from rulegen.reasoner.reasoner import Reasoner

__all__ = ["Answer", "LimitExceeded", "Limits", "answer"]


def answer(
    reasoner: Reasoner,
    text: str,
    *,
    possible: bool = False,
    limits: Limits | None = None,
    name: str = "query",
) -> Answer:
    """Answer a query over all that is entailed. Its errors are placed in a file called `name`."""
    from rulegen.query.forms import execute
    from rulegen.query.sparql import parse_query
    from rulegen.reasoner.queried import Queried

    if not isinstance(text, str):
        raise InputError(f"a query is SPARQL text, not {type(text).__name__}")
    with reasoner.working():
        query = parse_query(text, reasoner.inputs.prefixes, name)
        if reasoner.run.is_inconsistent:
            conflict = reasoner.conflicts[-1]
            cause = f"the input is inconsistent ({conflict.rule}), so it entails every answer"
            raise InputError(
                "\n  ".join([cause, *conflict.statements]),
                hint="remove one of these statements, or reason with keep_going=True",
            )
        run = reasoner.asking(query.names).run
        graph, budget = Queried(run, possible), Budget(limits or Limits())
        context = Context(run, possible, budget.check)
        for warning in graph.unknown_names(query.names, query.prefixes):
            context.warn(warning)
        return execute(query, graph, context, budget)
