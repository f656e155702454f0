"""SPARQL over a knowledge base."""

from typing import TYPE_CHECKING

from rulegen.errors import InputError
from rulegen.query.answer import Answer
from rulegen.query.functions import Context
from rulegen.query.limits import Budget, LimitExceeded, Limits

if TYPE_CHECKING:
    from rdflib.query import Result

    from rulegen.api.knowledge import KnowledgeBase

__all__ = ["Answer", "LimitExceeded", "Limits", "answer", "rdflib_result"]


def answer(
    knowledge: "KnowledgeBase",
    text: str,
    *,
    possible: bool = False,
    limits: Limits | None = None,
    name: str = "query",
) -> Answer:
    """Answer a query over all that is entailed. Its errors are placed in a file called `name`."""
    from rulegen.api.queried import Queried
    from rulegen.query.forms import execute
    from rulegen.query.sparql import parse_query

    if not isinstance(text, str):
        raise InputError(f"a query is SPARQL text, not {type(text).__name__}")
    with knowledge._working():
        query = parse_query(text, knowledge._inputs.prefixes, name)
        if knowledge._run.is_inconsistent:
            conflict = knowledge.conflicts[-1]
            cause = f"the input is inconsistent ({conflict.rule}), so it entails every answer"
            raise InputError(
                "\n  ".join([cause, *conflict.statements]),
                hint="remove one of these statements, or reason with keep_going=True",
            )
        graph, budget = Queried(knowledge._run, possible), Budget(limits or Limits())
        context = Context(knowledge._run, possible, budget.check)
        for warning in graph.strangers(query.names, query.prefixes):
            context.warn(warning)
        return execute(query, graph, context, budget)


def rdflib_result(knowledge: "KnowledgeBase", sparql: str, *, possible: bool = False) -> "Result":
    from rulegen.query.rdflib_result import as_result

    return as_result(answer(knowledge, sparql, possible=possible))
