"""Shrinking a set for as long as it keeps a property."""

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def shrink(
    items: Sequence[Item], holds: Callable[[list[Item]], bool], chunk: int = 1
) -> list[Item]:
    """A subset for which `holds`, and from which no single item can go if `holds` is monotone.

    It tries to drop `chunk` items at a time, then half as many. Start high if few are needed.
    """
    kept = list(items)
    while chunk:
        start = 0
        while start < len(kept):
            rest = kept[:start] + kept[start + chunk :]
            if holds(rest):
                kept = rest
            else:
                start += chunk
        chunk //= 2
    return kept
