"""Semi-naive rounds on the cluster, and the exchange of rows with the driver's tables."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from rulegen.engine.join import Bindings, solve
from rulegen.engine.task import RuleTask
from rulegen.engine.workspace import Workspace, untraced
from rulegen.errors import InputError
from rulegen.spark.facts import VIOLATED, Facts, Rows
from rulegen.spark.joins import Body, Joins, Variant
from rulegen.spark.parquet import read_columns
from rulegen.spark.session import Cluster
from rulegen.spark.sources import Sources
from rulegen.spark.stored import attach_results
from rulegen.storage.columns import groups, unpack
from rulegen.storage.store import Key, Store

# A round takes about a second at least, so the driver's own limit on this would come too late.
MAX_INVENTING_ROUNDS = 100


class Rounds:
    def __init__(self, cluster: Cluster, workspace: Workspace) -> None:
        self.workspace = workspace
        self.facts = Facts(cluster, workspace)
        self.count = 0
        self._sources = Sources(self.facts)
        self._bodies: dict[RuleTask, Body] = {}
        self._seen: dict[RuleTask, int] = {}  # the batches before this one have been joined
        self._inventing = Counter[RuleTask]()
        self._shared = Store(workspace.dictionary)  # the driver's rows that the cluster has too
        self._sent: dict[Key, int] = {}  # how far into each table's log
        self._fetched: dict[Key, int] = {}  # up to which batch
        self._derived: set[Key] = set()
        self._merged = 0

    def body(self, task: RuleTask) -> Body:
        if task not in self._bodies or self._bodies[task].filters is not task.filters:
            self._bodies[task] = Body(task)
        return self._bodies[task]

    def run(self, tasks: Sequence[RuleTask]) -> bool:
        """Join all that is new to some rules. Tells whether anything came of it."""
        if not tasks:
            return False
        facts = self.facts
        with facts.cluster.job(f"round {self.count + 1} of the rules"):
            self._send()
            tables = [self._sources.tables(self.body(task)) for task in tasks]
            variants = [
                (number, variant)
                for number, (task, read) in enumerate(zip(tasks, tables, strict=True))
                if read or task not in self._seen
                for variant in self._sources.variants(
                    self.body(task), read, self._seen.get(task, 0)
                )
            ]
            self._seen.update(dict.fromkeys(tasks, facts.end))
            self.count += bool(variants)
            batch = facts.add(self._new_facts(tasks, variants))
        for key in batch.counts if batch else ():
            if key.predicate != VIOLATED:
                self._derived.add(key)
                self.workspace.store.table(key)  # The planner and wildcards go by the tables.
        for _, rows in facts.download(batch, [Key(VIOLATED)]) if batch else ():
            self.workspace.violate(str(tasks[int(rows.min()) >> 32].rule.origin))
        return bool(batch or self.workspace.violation)

    def fetch(self, keys: set[Key]) -> bool:
        """Bring some of the driver's tables up to date. Tells whether they got any rows."""
        workspace, got_rows = self.workspace, False
        for batch in self.facts.batches:
            stale = (k for k in keys & self._derived if self._fetched.get(k, 0) <= batch.number)
            for key, rows in self.facts.download(batch, stale):
                self._shared.table(key).add(rows)
                rows = rows[~workspace.store.table(key).has(rows)]
                workspace.add(key, rows, untraced)
                got_rows |= bool(len(rows))
        self._fetched.update(dict.fromkeys(keys, self.facts.end))
        return got_rows

    def finish(self, on_driver: set[Key]) -> None:
        """Make the workspace show the rows that only the cluster has."""
        with self.facts.cluster.job("sorting the result"):
            if self._derived:
                self._send()
            if keys := (self._derived & self.facts.counts.keys()) - on_driver:
                attach_results(self.facts, keys)

    def _send(self) -> None:
        facts, same = self.facts, self.workspace.same
        facts.add(facts.upload(self._unsent()))
        if same.merged > self._merged:
            self._merged = same.merged
            if facts.end > 1:
                facts.rewrite()
                self._sources.forget_views()
                store, find = self.workspace.store, same.find_one
                self._derived |= {
                    store.key(k.predicate, find(k.class_))
                    for k in self._derived
                    if k.predicate == store.type
                }
                for key in self._derived:
                    store.table(key)

    def _unsent(self) -> Iterator[Rows]:
        bases = set(self.workspace.base_relations.values())
        for key, table in self.workspace.store.tables.items():
            position = table.settle()
            if position != self._sent.get(key, 0) and key not in bases:
                self._sent[key] = position
                shared, rows = self._shared.table(key), table.keys()
                rows = rows[~shared.has(rows)]
                shared.add(rows)
                subjects, objects = unpack(rows)
                yield subjects, key.predicate, objects

    def _new_facts(
        self, tasks: Sequence[RuleTask], variants: list[tuple[int, Variant]]
    ) -> Path | None:
        facts, by_value = self.facts, self.workspace.dictionary.by_value
        joins, matches = Joins(by_value), Joins(by_value)
        width = max((1 + len(variant.body.variables) for _, variant in variants), default=0)
        for number, variant in variants:
            if variant.body.left:
                matches.add_matches(variant, number, width)
            else:
                joins.add_conclusions(variant, number)
        queries = [joins.sql()] if joins else []
        if matches:
            # New values get their ids, and so their place in the output, in this order.
            folder = facts.save(f"SELECT DISTINCT * FROM ({matches.sql()}) ORDER BY ALL", "matches")
            if computed := facts.upload(self._computed(tasks, folder, width)):
                queries.append(f"SELECT * FROM {facts.table([computed])}")
        if not queries:
            return None
        found = f"({' UNION ALL '.join(queries)})"
        if self._merged and (matches or any(v.body.task.has_wildcard for _, v in variants)):
            found = f"({facts.with_leaders(found)})"
        heads = {head.predicate for number, _ in variants for head in tasks[number].heads}
        listed = ", ".join(map(str, [VIOLATED, *heads]))
        narrowed = "" if any(isinstance(p, str) for p in heads) else f" WHERE p IN ({listed})"
        return facts.save(
            f"SELECT * FROM (SELECT DISTINCT * FROM {found}) found "
            f"LEFT ANTI JOIN (SELECT s, p, o FROM {facts.since()}{narrowed}) known USING (s, p, o) "
            "SORT BY p, s, o",
            "round",
        )

    def _computed(self, tasks: Sequence[RuleTask], folder: Path, width: int) -> Iterator[Rows]:
        """Run built-ins on the matches that Spark has found, and give the rules' conclusions."""
        workspace, inventors = self.workspace, set()
        for numbers, *columns in read_columns(folder, [f"v{at}" for at in range(width)]):
            for number, rows in groups(numbers):
                task, known = tasks[number], len(workspace.dictionary)
                body = self.body(task)
                values = {v: ids[rows] for v, ids in zip(body.variables, columns, strict=False)}
                for bound in solve(body.left, workspace, Bindings(len(rows), values)):
                    if not task.heads:
                        yield np.array([number]), VIOLATED, np.array([0])
                    for _, key, keys, _ in task.conclusions(bound):
                        subjects, objects = unpack(keys)
                        yield subjects, key.predicate, objects
                if len(workspace.dictionary) > known and any(c.recursive for c in task.calls):
                    inventors.add(task)
        self._inventing.update(inventors)
        for task, rounds in self._inventing.most_common(1):
            if rounds > MAX_INVENTING_ROUNDS:
                raise InputError(
                    f"rule {task.rule.origin.label!r} keeps making new values from its own "
                    f"results; the limit on Spark is {MAX_INVENTING_ROUNDS} rounds",
                    task.rule.origin.span,
                    "bound the values, or use --engine native",
                )
