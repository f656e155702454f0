"""The four query forms: from solutions to an answer."""

from dataclasses import replace

import numpy as np

from rulegen.engine.join import Bindings
from rulegen.errors import InputError
from rulegen.logic.terms import is_blank, is_iri, is_variable
from rulegen.query.algebra import UNNAMED, Basic, Query
from rulegen.query.answer import Answer
from rulegen.query.evaluate import Evaluator
from rulegen.query.functions import Context
from rulegen.query.ids import UNBOUND, Graph, Ids
from rulegen.query.limits import Budget
from rulegen.query.solutions import Solutions, collected, column_of, only, without_repeats
from rulegen.storage.columns import column, concatenate, distinct

_TRIPLE = ("?s", "?p", "?o")
_ABOUT = Basic((_TRIPLE,))


def execute(query: Query, graph: Graph, context: Context, budget: Budget) -> Answer:
    evaluator = Evaluator(graph, context, budget, query.base)
    try:
        answer = _answer(query, evaluator, budget)
    except RecursionError:
        raise InputError("the query has too many parts, or is nested too deeply") from None
    answer.prefixes, answer.warnings = dict(query.prefixes), list(context.warnings)
    return answer


def _answer(query: Query, evaluator: Evaluator, budget: Budget) -> Answer:
    select, spell = query.select, evaluator.ids.spell
    if query.form == "ASK":
        first = replace(select, order=(), limit=0 if select.limit == 0 else 1)
        return Answer("ask", boolean=any(batch.size for batch in evaluator.select(first)))
    if query.form == "SELECT":
        table = collected(evaluator.select(select), budget.give)
        columns = [column_of(table, name) for name in select.variables]
        names = [name[1:] for name in select.variables]
        return Answer("select", names, size=table.size, columns=columns, spell=spell)
    if query.form == "CONSTRUCT":
        # In CONSTRUCT WHERE, a blank node of the pattern is a new one in the template too.
        triples = _instances(query, evaluator.select(select), evaluator.ids)
    else:
        triples = _descriptions(query, evaluator, budget)
    table = without_repeats(collected(map(without_repeats, triples), budget.hold))
    budget.give(table.size)
    columns = [column_of(table, name) for name in _TRIPLE]
    return Answer("construct", size=table.size, columns=columns, spell=spell)


def _instances(query: Query, batches: Solutions, ids: Ids) -> Solutions:
    terms = dict.fromkeys(term for triple in query.template for term in triple)
    for batch in batches:
        values = {}
        for term in terms:
            if term.startswith(UNNAMED):
                values[term] = column(ids.new_blank() for _ in range(batch.size))
            elif is_variable(term):
                values[term] = column_of(batch, term)
            else:
                values[term] = np.full(batch.size, ids.of(term))
        if not terms:
            continue
        # Row by row, so that the triples of one solution stay together.
        subjects, predicates, objects = (
            np.stack([values[triple[at]] for triple in query.template], axis=1).ravel()
            for at in range(3)
        )
        iris = [n for n in distinct(predicates).tolist() if n != UNBOUND and is_iri(ids.term(n))]
        valid = np.isin(predicates, iris) & ~ids.are_literals(subjects)
        valid &= (subjects != UNBOUND) & (objects != UNBOUND)
        columns = dict(zip(_TRIPLE, (subjects, predicates, objects), strict=True))
        yield Bindings(len(valid), columns).take(valid)


def _descriptions(query: Query, evaluator: Evaluator, budget: Budget) -> Solutions:
    """All that is said of each thing, and of the blank nodes that this leads to."""
    ids, variables = evaluator.ids, [term for term in query.described if is_variable(term)]
    solutions = evaluator.select(query.select) if variables else iter(())
    table = collected((only(batch, variables) for batch in solutions), budget.hold)
    constants = column(ids.of(term) for term in query.described if not is_variable(term))
    things = distinct(concatenate([constants, *table.columns.values()]))
    things = seen = things[things != UNBOUND]
    while len(things):
        objects = []
        for batch in evaluator.evaluate(_ABOUT, Bindings(len(things), {"?s": things})):
            objects.append(batch.columns["?o"])
            yield only(batch, _TRIPLE)
        new = np.setdiff1d(concatenate(objects), seen)
        things = column(number for number in new.tolist() if is_blank(ids.term(number)))
        seen = np.union1d(seen, things)
