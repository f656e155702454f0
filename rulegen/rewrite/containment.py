"""When one conjunctive query says no less than another, and unions without such members."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from rulegen.calculus.model import bits
from rulegen.logic.rules import Atom, Predicate, arguments, predicate_of
from rulegen.logic.terms import Term, is_variable
from rulegen.rewrite.hierarchy import Hierarchy
from rulegen.rewrite.limits import Budget
from rulegen.rewrite.model import Query, by_predicate, terms_of
from rulegen.rewrite.relations import ANY, EQ, converse


class _Target:
    """A query read as a small database, with all that the hierarchy adds to it."""

    def __init__(self, query: Query, hierarchy: Hierarchy, budget: Budget) -> None:
        self.query = query
        self.budget = budget
        closure = hierarchy.closure(query.atoms)
        budget.spend(len(closure))
        self.atoms = by_predicate(closure)
        self.labels: dict[tuple[Term, Term], int] = {}
        for left, right, relations in query.links:
            self.labels[left, right] = relations
            self.labels[right, left] = converse(relations)

    def answers(self, general: Query) -> bool:
        """Whether `general` has a match here that takes its head to this query's head."""
        self.budget.spend(len(general.atoms))
        values = _bind(general.head, self.query.head, {})
        return values is not None and self._extend(general, list(general.atoms), values)

    def _extend(self, general: Query, atoms: list[Atom], values: dict[Term, Term]) -> bool:
        for left, right, relations in general.links:
            ends = values.get(left, ""), values.get(right, "")
            if all(ends) and self.labels.get(ends, EQ if ends[0] == ends[1] else ANY) & ~relations:
                return False
        if not atoms:
            return True
        atom = next(
            (each for each in atoms if not values.keys().isdisjoint(arguments(each))), atoms[0]
        )
        rest = [each for each in atoms if each is not atom]
        for candidate in self.atoms.get(predicate_of(atom), ()):
            self.budget.spend(1)
            extended = _bind(arguments(atom), arguments(candidate), values)
            if extended is not None and self._extend(general, rest, extended):
                return True
        return False


def _bind(
    terms: tuple[Term, ...], images: tuple[Term, ...], values: dict[Term, Term]
) -> dict[Term, Term] | None:
    extended = dict(values)
    for term, image in zip(terms, images, strict=True):
        if extended.setdefault(term, image if is_variable(term) else term) != image:
            return None
    return extended


def core(query: Query, hierarchy: Hierarchy, budget: Budget) -> Query:
    """The query without the atoms that its other atoms make redundant."""
    implied = Counter(
        predicate_of(each) for atom in query.atoms for each in hierarchy.implied(atom)
    )
    budget.spend(implied.total())
    for atom in reversed(query.atoms):
        if implied[predicate_of(atom)] > 1:
            atoms = tuple(each for each in query.atoms if each != atom)
            terms = set(terms_of(atoms))
            links = tuple(link for link in query.links if terms.issuperset(link[:2]))
            smaller = query._replace(atoms=atoms, links=links)
            if _Target(smaller, hierarchy, budget).answers(query):
                query = smaller
    return query


class Union:
    """A union of conjunctive queries in which no member subsumes another."""

    def __init__(self, hierarchy: Hierarchy, budget: Budget) -> None:
        self._hierarchy = hierarchy
        self._budget = budget
        self._added: list[_Target] = []
        # Sets of members, as bit masks over `_added`.
        self._alive = 0
        self._implying: dict[Predicate, int] = defaultdict(int)
        # Each member is filed under one of its predicates, the rarest when it came.
        self._filed: dict[Predicate, int] = defaultdict(int)
        self._needs: list[frozenset[Predicate]] = []

    def __len__(self) -> int:
        return self._alive.bit_count()

    def __iter__(self) -> Iterator[Query]:
        """The members in the order in which they came, those added meanwhile included."""
        for index, target in enumerate(self._added):
            if self._alive >> index & 1:
                yield target.query

    def add(self, query: Query) -> None:
        target = _Target(core(query, self._hierarchy, self._budget), self._hierarchy, self._budget)
        if self._subsumes(target):
            return
        needs = list(dict.fromkeys(map(predicate_of, target.query.atoms)))
        narrower = self._alive
        for each in needs:
            narrower &= self._implying[each]
        for index in bits(narrower):
            if self._added[index].answers(target.query):
                self._alive ^= 1 << index
        bit = 1 << len(self._added)
        self._alive |= bit
        self._filed[min(needs, key=lambda each: self._implying[each].bit_count())] |= bit
        for each in target.atoms:
            self._implying[each] |= bit
        self._added.append(target)
        self._needs.append(frozenset(needs))

    def _subsumes(self, target: _Target) -> bool:
        candidates = 0
        for each in target.atoms:
            candidates |= self._filed.get(each, 0)
        indexes = bits(candidates & self._alive)
        self._budget.spend(len(indexes) // 8)
        present = set(target.atoms)
        return any(
            self._needs[index] <= present and target.answers(self._added[index].query)
            for index in indexes
        )
