"""The alternating fixpoint: lower and upper bounds on what is true, narrowed in turns."""

from collections.abc import Callable, Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

from rulegen.engine.workspace import Workspace
from rulegen.logic.terms import SAME_AS
from rulegen.storage.columns import Column
from rulegen.storage.store import Key

Model = TypeVar("Model")
# A model's facts, and those of its tables that are compared.
Contents = tuple[Workspace, Iterable[Key]]


class Bounds(NamedTuple, Generic[Model]):
    lower: Model
    upper: Model
    are_equal: bool


def alternate(
    lower: Model,
    least_model: Callable[[Model, bool], Model],
    contents: Callable[[Model], Contents],
    is_final: Callable[[Model], bool] = lambda lower: False,
) -> Bounds[Model]:
    """Start from facts that are surely true, and go on until the bounds meet or stop moving.

    `least_model(earlier, is_upper)` judges negative conditions by `earlier`. Against a lower bound
    that gives an upper one, and the other way round (Van Gelder, 1989).
    """

    def covers(one: Model, other: Model) -> bool:
        return next(missing(contents(one)[0], contents(other)), None) is None

    last: Bounds[Model] | None = None
    while True:
        upper = least_model(lower, True)
        lower = least_model(upper, False)
        bounds = Bounds(lower, upper, covers(lower, upper))
        if bounds.are_equal or is_final(lower):
            return bounds
        if last:
            narrows = covers(lower, last.lower) and covers(last.upper, upper)
            if not narrows or (covers(last.lower, lower) and covers(upper, last.upper)):
                return bounds
        last = bounds


def missing(workspace: Workspace, contents: Contents) -> Iterator[tuple[Key, Column, Column]]:
    """The rows of some contents that a workspace lacks, with their tables."""
    (other, keys), find = contents, workspace.same.find
    if other.same is not workspace.same:
        leaders, members = other.same.aliases()
        if (apart := find(leaders) != find(members)).any():
            yield workspace.key(SAME_AS), members[apart], leaders[apart]
    for key in keys:
        relation = workspace.relation(workspace.canonical_key(key))
        for subjects, objects in other.store.table(key).scan():
            if (lacking := ~relation.contains(find(subjects), find(objects))).any():
                yield key, subjects[lacking], objects[lacking]
