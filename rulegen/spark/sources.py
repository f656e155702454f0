"""What each atom of a rule reads on the cluster: tables, and the rows of views."""

from collections.abc import Sequence
from itertools import count

from rulegen.engine.join import Pattern
from rulegen.engine.view import View
from rulegen.spark.facts import VIOLATED, Facts
from rulegen.spark.joins import Body, Source, Variant
from rulegen.storage.store import NO_CLASS, Key


class Sources:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._workspace = facts.workspace
        self._numbers = count(VIOLATED - 1, -1)
        self._stand_ins: dict[tuple[View, int, Key | None], Key] = {}

    def forget_views(self) -> None:
        self._stand_ins.clear()

    def tables(self, body: Body) -> list[dict[Key, int]]:
        """For each atom, the tables with rows that it reads, and the predicate that each means."""
        views = dict(enumerate(body.task.views))
        return [
            self._tables(body, pattern, views.get(at, ()) if pattern.key else None)
            for at, pattern in enumerate(body.patterns)
        ]

    def variants(self, body: Body, tables: list[dict[Key, int]], seen: int) -> list[Variant]:
        """The joins that find the matches with a row from batch `seen` or a later one."""
        facts = self._facts
        if not all(tables):
            return []
        recent = [
            {key: name for key, name in each.items() if facts.latest[key] >= seen}
            for each in tables
        ]
        if tables and not any(recent):
            return []
        whole = list(map(self._source, body.patterns, tables))
        negated = [self._source(each, self._tables(body, each, None)) for each in body.task.negated]
        if not tables or seen <= facts.batches[0].number:
            sizes = [sum(facts.counts[key] for key in each) for each in tables]
            return [Variant(body, sizes.index(min(sizes)) if sizes else 0, whole, negated)]
        variants = []
        for at, (pattern, new) in enumerate(zip(body.patterns, recent, strict=True)):
            if new:
                sources = [*whole[:at], self._source(pattern, new, seen), *whole[at + 1 :]]
                variants.append(Variant(body, at, sources, negated))
        return variants

    def _tables(self, body: Body, pattern: Pattern, views: Sequence[View] | None) -> dict[Key, int]:
        workspace = self._workspace
        if pattern.key:
            keys = [pattern.key]
        elif isinstance(pattern.predicate, int):
            keys = workspace.keys(pattern.predicate)
        elif _is_named_elsewhere(pattern.predicate, body):
            keys = list(dict.fromkeys([*workspace.store.tables, *workspace.views]))
        else:
            keys = workspace.keys(None)
        tables = {key: key.predicate for key in keys}
        for key in keys:
            shown = (each.view for each in workspace.views.get(key, ())) if views is None else views
            for view in shown:
                # One view may be unfolded to several predicates, and a wildcard needs it for each.
                tables[self._stand_in(view, key if pattern.key is None else None)] = key.predicate
        return {key: name for key, name in tables.items() if key in self._facts.counts}

    def _stand_in(self, view: View, of: Key | None) -> Key:
        """The table that has a view's rows as they are now."""
        state = view, view.version(), of
        if state not in self._stand_ins:
            key = self._stand_ins[state] = Key(next(self._numbers))
            self._facts.add(self._facts.upload((s, key.predicate, o) for s, o in view.scan()))
        return self._stand_ins[state]

    def _source(self, pattern: Pattern, tables: dict[Key, int], seen: int = 0) -> Source:
        rows = self._facts.since(seen)
        if isinstance(pattern.predicate, int):
            return Source(rows, sorted({key.predicate for key in tables} or {pattern.predicate}))
        listed = ", ".join(f"({k.predicate}L, {k.class_}L, {name}L)" for k, name in tables.items())
        return Source(
            f"(SELECT s, k.name p, o, sv, ov FROM {rows} JOIN "
            f"(VALUES {listed or f'({VIOLATED}L, 0L, 0L)'}) k(stored, class, name) ON p = k.stored "
            f"AND k.class = if(p = {self._workspace.store.type}, o, {NO_CLASS}))",
            [None],
        )


def _is_named_elsewhere(variable: str, body: Body) -> bool:
    """A predicate that another atom names may be one that no wildcard ranges over."""
    return any(
        variable in (pattern.subject, pattern.object) for pattern in body.patterns if pattern.key
    )
