"""Proofs from the trace of a run. Each fact's first derivation rests only on earlier facts."""

from collections import defaultdict, deque
from itertools import chain
from typing import NamedTuple

from rulegen.engine.equality import Equality
from rulegen.engine.workspace import Attached, Workspace
from rulegen.logic.lists import list_readings
from rulegen.logic.proof import GIVEN, Step
from rulegen.logic.rules import WHOLE_LIST
from rulegen.logic.terms import FIRST, NIL, REST, SAME_AS, Term, Triple, is_literal
from rulegen.storage.columns import column, pack, positions, unpack
from rulegen.storage.store import Key

# By cell and predicate: each value that a list has had there, and when it came.
_Cells = dict[tuple[Term, Term], list[tuple[int, Term]]]


class _LinksBefore(NamedTuple):
    cells: _Cells
    moment: int
    preferred: set[Term]

    def objects(self, subject: Term, predicate: Term) -> list[Term]:
        values = [value for moment, value in self.cells[subject, predicate] if moment < self.moment]
        preferred = [value for value in values if value in self.preferred]
        return preferred or values if predicate == FIRST else values


class Prover:
    def __init__(self, workspace: Workspace, equality: Equality | None) -> None:
        assert workspace.trace is not None
        self._workspace = workspace
        self._trace = workspace.trace
        self._replaced = equality.replaced if equality else {}
        self._stored: dict[Triple, tuple[int, Step] | None] = {}
        self._lists: dict[tuple[Triple, ...], Step] = {}
        self._cells: _Cells | None = None
        self._links: dict[int, list[tuple[int, int, Triple]]] | None = None

    def prove(self, fact: Triple) -> Step | None:
        now = self._workspace.tick()
        found = self._last_step(fact, now)
        # A property that no rule reads is only another name for its leader's table.
        if not found and (leader := self._leader(fact[1], now)) != fact[1]:
            by_leader = self._last_step((fact[0], leader, fact[2]), now)
            same = Step((leader, SAME_AS, fact[1]), before=now)
            found = by_leader and Step(fact, "eq-rep-p", [same, by_leader])
        return found and self.complete(found)

    def complete(self, root: Step) -> Step:
        """Prove every open step below a step."""
        holder = Step(None, "holder", [root])
        unfinished, seen = [holder], set()
        while unfinished:
            step = unfinished.pop()
            for number, premise in enumerate(step.premises):
                if premise.fact and premise.fact[1] == WHOLE_LIST and not premise.by:
                    premise = step.premises[number] = self._list(premise.fact, premise.before, step)
                while premise.fact and not premise.by:
                    found = self._last_step(premise.fact, premise.before)
                    assert found, f"the trace has no proof of {premise.fact}"
                    premise = step.premises[number] = found
                if premise not in seen:
                    seen.add(premise)
                    unfinished.append(premise)
        return holder.premises[0]

    def _last_step(self, fact: Triple, before: int) -> Step | None:
        workspace = self._workspace
        subject, predicate, object_ = fact
        stored = self._first_derivation(fact)
        if stored and stored[0] < before:
            return stored[1]
        if predicate == SAME_AS and workspace.has_equality:
            return self._same(subject, object_, before)
        then = self._leader(subject, before), predicate, self._leader(object_, before)
        if then != fact:
            return (
                self.replacing(Step(then, before=before), fact, before)
                if self._last_step(then, before)
                else None
            )
        key = workspace.store.key(workspace.intern(predicate), workspace.intern(object_))
        one, other = (workspace.term(self._value(term)) for term in (subject, object_))
        for attached in self._likeliest_first(workspace.views.get(key, []), one, other):
            if found := self._from_view(attached, one, other, before):
                return self.replacing(found, fact, before)
        respelt = (
            self._respelt(key, fact, before) if is_literal(object_) or is_literal(subject) else None
        )
        return respelt and self.replacing(respelt, fact, before)

    def _likeliest_first(
        self, views: list[Attached], subject: Term, object_: Term
    ) -> list[Attached]:
        """Looking for a proof that does not exist costs far more than asking for the pair."""
        if len(views) < 2:
            return views
        ends = [column([self._workspace.id(term)]) for term in (subject, object_)]
        return sorted(views, key=lambda each: not each.view.contains(*ends)[0])

    def _first_derivation(self, fact: Triple) -> tuple[int, Step] | None:
        if fact not in self._stored:
            self._stored[fact] = self._look_up(fact)
        return self._stored[fact]

    def _look_up(self, fact: Triple) -> tuple[int, Step] | None:
        workspace = self._workspace
        if workspace.given.has(fact):
            return 0, Step(fact, GIVEN)
        subject, predicate, object_ = map(workspace.intern, fact)
        row = pack(column([subject]), object_)
        for moment, keys, rows, cause in self._trace.get(
            workspace.store.key(predicate, object_), ()
        ):
            if (at := positions(keys, row)[0]) >= 0:
                return moment, self.replacing(cause(int(rows[at]), moment), fact, moment)
        return None

    def replacing(self, step: Step, fact: Triple, before: int) -> Step:
        """From a step to the same fact about things that are the same."""
        for position, rule in ((0, "eq-rep-s"), (2, "eq-rep-o")):
            assert step.fact
            if step.fact[position] != fact[position]:
                same = Step((step.fact[position], SAME_AS, fact[position]), before=before)
                replaced = (fact[0], fact[1], step.fact[2]) if position == 0 else fact
                step = Step(replaced, rule, [same, step])
        return step

    def _leader(self, term: Term, before: int) -> Term:
        number = self._workspace.intern(term)
        while number in self._replaced and self._replaced[number][1] < before:
            number = self._replaced[number][0]
        return self._workspace.term(number)

    def _value(self, term: Term) -> int:
        return int(self._workspace.dictionary.by_value(column([self._workspace.intern(term)]))[0])

    def _rows(self, key: Key) -> list[tuple[int, Triple]]:
        """Every row that a table ever had, and when it came."""
        terms = self._workspace.dictionary.terms
        batches = [(0, self._workspace.given.table(key).keys())]
        batches += [(each.moment, each.keys) for each in self._trace.get(key, ())]
        return [
            (moment, (terms[subject], terms[key.predicate], terms[object_]))
            for moment, keys in batches
            for subject, object_ in zip(*(ids.tolist() for ids in unpack(keys)), strict=True)
        ]

    def _respelt(self, key: Key, fact: Triple, before: int) -> Step | None:
        def alike(one: Term, other: Term) -> bool:
            return one == other or (is_literal(one) and self._value(one) == self._value(other))

        for moment, row in self._rows(key):
            if moment < before and alike(row[0], fact[0]) and alike(row[2], fact[2]):
                return Step(row, before=before)
        return None

    def _same(self, one: Term, other: Term, before: int) -> Step | None:
        """By a shortest path of rows of equality."""
        start, goal = self._value(one), self._value(other)
        if start == goal:
            return Step((one, SAME_AS, other), "eq-ref" if one == other else "dt-eq")
        if self._links is None:
            self._links = defaultdict(list)
            for moment, row in self._rows(self._workspace.key(SAME_AS)):
                ends = self._value(row[0]), self._value(row[2])
                self._links[ends[0]].append((moment, ends[1], row))
                self._links[ends[1]].append((moment, ends[0], row))
        reached: dict[int, Step | None] = {start: None}
        queue = deque([start])
        while queue and goal not in reached:
            node = queue.popleft()
            for moment, neighbour, row in self._links[node]:
                if moment < before and neighbour not in reached:
                    link = Step(row, before=moment + 1)
                    if self._value(row[0]) != node:
                        link = Step(row[::-1], "eq-sym", [link])
                    reached[neighbour] = self._chained(one, reached[node], link)
                    queue.append(neighbour)
        last = reached.get(goal)
        if last and last.fact and last.fact[2] != other:
            return self._chained(one, last, Step((last.fact[2], SAME_AS, other), "dt-eq"))
        return last

    def _chained(self, start: Term, path: Step | None, link: Step) -> Step:
        assert link.fact
        end = path.fact[2] if path and path.fact else start
        if end != link.fact[0]:
            path = self._chained(start, path, Step((end, SAME_AS, link.fact[0]), "dt-eq"))
        return Step((start, SAME_AS, link.fact[2]), "eq-trans", [path, link]) if path else link

    def _from_view(
        self, attached: Attached, subject: Term, object_: Term, before: int
    ) -> Step | None:
        if not attached.rule or not attached.source:
            intern = self._workspace.intern
            return attached.view.explain(intern(subject), intern(object_), before)
        head, body = attached.rule.conclusions[0], attached.rule.atoms[0]
        values = {head.subject: subject, head.object: object_}
        source = self._from_view(attached.source, values[body.subject], values[body.object], before)
        if source is None:
            return None
        step = Step.applying(attached.rule, values, 0, before)
        step.premises[-1] = source
        return step

    def _list(self, fact: Triple, before: int, user: Step) -> Step:
        """The list's links. A member with several names has the one that `user` knows it by."""
        if self._cells is None:
            self._cells = defaultdict(list)
            for link in (FIRST, REST):
                for moment, (cell, _, value) in self._rows(self._workspace.key(link)):
                    self._cells[cell, link].append((moment, value))
        named = {term for step in (user, *user.premises) for term in step.fact or ()}
        readings = list_readings(_LinksBefore(self._cells, before, named), fact[0])
        cells = max(readings, key=lambda each: len(named.intersection(chain(*each))), default=[])
        rests = [cell for cell, _ in cells[1:]] + [NIL]
        links = [
            link
            for (cell, member), rest in zip(cells, rests, strict=False)
            for link in ((cell, FIRST, member), (cell, REST, rest))
        ]
        premises = [Step(link, before=before) for link in links]
        return self._lists.setdefault((fact, *links), Step(fact, "list", premises))
