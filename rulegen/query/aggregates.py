"""GROUP BY, aggregates, and the ranks that ORDER BY sorts on."""

import numpy as np

from rulegen.datatypes.arithmetic import add, divide, multiply
from rulegen.datatypes.comparison import classes, ranks
from rulegen.datatypes.numbers import Number
from rulegen.datatypes.values import term_of
from rulegen.engine.join import Bindings
from rulegen.logic.terms import Term, literal
from rulegen.query.algebra import UNNAMED, Aggregate, Group, variables_of
from rulegen.query.expressions import Expressions
from rulegen.query.functions import ExpressionError
from rulegen.query.ids import UNBOUND, Ids
from rulegen.query.limits import Budget
from rulegen.query.operators.arithmetic import limited
from rulegen.query.operators.comparison import sort_key, value_of
from rulegen.query.operators.kinds import lexical_form
from rulegen.query.operators.strings import check_length
from rulegen.query.solutions import column_of
from rulegen.storage.columns import Column, column, distinct, groups, starts_of_runs


def term_ranks(values: Column, ids: Ids) -> Column:
    """Each term's place in ORDER BY's order. Equal values share one, and unbound comes first."""
    known = distinct(values)
    keys = [sort_key(term) if term else (0, "", "") for term in ids.spell(known)]
    return ranks(keys).astype(np.int64)[known.searchsorted(values)]


def variables_read(node: Group) -> list[str]:
    names = set(node.keys)
    for aggregate in node.aggregates:
        if aggregate.argument is not None:
            names |= variables_of(aggregate.argument)
        elif aggregate.distinct:
            names.update(_named(node))
    return sorted(names)


def _named(node: Group) -> list[str]:
    return [name for name in node.inner.scope if not name.startswith(UNNAMED)]


class Grouping:
    def __init__(
        self, node: Group, table: Bindings, ids: Ids, expressions: Expressions, budget: Budget
    ) -> None:
        self._node = node
        self._table = table
        self._ids = ids
        self._expressions = expressions
        self._budget = budget
        self._keys = {name: column_of(table, name) for name in node.keys}
        self._firsts, self._owners = classes(list(self._keys.values()), table.size)
        # Without GROUP BY there is one group, even of no solutions.
        self._size = len(self._firsts) if node.keys else 1

    def solutions(self) -> Bindings:
        columns = {name: ids[self._firsts] for name, ids in self._keys.items()}
        columns |= {name: self._aggregated(each) for each, name in self._node.aggregates.items()}
        return Bindings(self._size, columns)

    def _aggregated(self, aggregate: Aggregate) -> Column:
        owners, table = self._owners, self._table
        if aggregate.argument is None:
            if aggregate.distinct:
                columns = [column_of(table, name) for name in _named(self._node)]
                owners = owners[classes([owners, *columns], table.size)[0]]
            return self._counted(owners)
        values = self._expressions.values(aggregate.argument, table)
        if aggregate.distinct:
            rows = classes([owners, values], table.size)[0]
            owners, values = owners[rows], values[rows]
        if aggregate.name in ("SUM", "AVG", "GROUP_CONCAT"):
            return self._folded(aggregate, owners, values)
        owners, values = owners[values != UNBOUND], values[values != UNBOUND]
        if aggregate.name == "COUNT":
            return self._counted(owners)
        places = term_ranks(values, self._ids)
        order = np.lexsort((-places if aggregate.name == "MAX" else places, owners))
        best = order[starts_of_runs(owners[order])]
        result = np.full(self._size, UNBOUND)
        result[owners[best]] = values[best]
        return result

    def _counted(self, owners: Column) -> Column:
        counts = np.bincount(owners, minlength=self._size) if self._keys else column([len(owners)])
        known = distinct(counts)
        ids = column(self._ids.of(term_of(count)) for count in known.tolist())
        return ids[known.searchsorted(counts)]

    def _folded(self, aggregate: Aggregate, owners: Column, values: Column) -> Column:
        joins = aggregate.name == "GROUP_CONCAT"
        result = np.full(self._size, self._ids.of(term_of("" if joins else 0)))
        for owner, rows in groups(owners):
            self._budget.check()
            members = values[rows]
            try:
                if members.min() == UNBOUND:
                    raise ExpressionError
                term = self._joined(aggregate, members) if joins else self._sum(aggregate, members)
                result[owner] = self._ids.of(term)
            except ExpressionError:
                result[owner] = UNBOUND
        return result

    def _joined(self, aggregate: Aggregate, members: Column) -> Term:
        texts = {each: lexical_form(self._ids.term(each)) for each in distinct(members).tolist()}
        parts = list(map(texts.__getitem__, members.tolist()))
        check_length(sum(map(len, parts)) + len(parts) * len(aggregate.separator))
        return literal(aggregate.separator.join(parts))

    def _sum(self, aggregate: Aggregate, members: Column) -> Term:
        total: Number = 0
        known, counts = np.unique(members, return_counts=True)
        for each, count in zip(known.tolist(), counts.tolist(), strict=True):
            part = limited(multiply(value_of(self._ids.term(each)), count))
            total = limited(add(total, part))
        return term_of(limited(divide(total, len(members))) if aggregate.name == "AVG" else total)
