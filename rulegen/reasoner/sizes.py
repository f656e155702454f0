"""How large an output will be, known before it is made."""

import shutil
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

from rulegen.errors import InputError, Span
from rulegen.io.write import syntax_for
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, shorten
from rulegen.memory import in_units
from rulegen.reasoner.entailed import Entailed
from rulegen.reasoner.reasoner import Reasoner
from rulegen.storage.store import Key

VERY_MANY_TRIPLES = 5_000_000
_SAMPLED_ROWS = 32


def estimated_sizes(facts: Entailed, keys: Iterable[Key]) -> Counter[int]:
    """About how many triples each predicate has, from a few rows of the views that may be large."""
    workspace, sizes = facts.workspace, Counter[int]()
    for key in keys:
        table = workspace.store.table(key)
        sizes[key.predicate] += table.size()
        for view, _, _ in workspace.views.get(key, ()):
            things = view.things()
            if view.size() > VERY_MANY_TRIPLES // 2:
                sample = things[:: max(1, len(things) // _SAMPLED_ROWS)]
                sizes[key.predicate] += (
                    sum(len(rows) for rows, _ in view.match(sample)) * len(things) // len(sample)
                )
        if workspace.same.merged and table.size():
            counts = (
                workspace.same.counts(subjects) * workspace.same.counts(objects)
                for subjects, objects in table.scan()
            )
            sizes[key.predicate] += sum(int(each.sum()) for each in counts) - table.size()
    return sizes


def announce(
    reasoner: Reasoner, sizes: Counter[int], path: str, tell: Callable[[str], None]
) -> None:
    """Say that an output is very large, and refuse one that the disk cannot take."""
    total = sizes.total()
    if total < VERY_MANY_TRIPLES:
        return
    terms, prefixes = (
        reasoner.inputs.dictionary.terms,
        WELL_KNOWN_PREFIXES | reasoner.inputs.prefixes,
    )
    largest, count = sizes.most_common(1)[0]
    sample = terms[:: max(1, len(terms) // 1000)]
    is_long = syntax_for(path) in ("nt", "nq")
    spelt = [*(sample if is_long else (shorten(term, prefixes) for term in sample))]
    size = total * (
        2 * sum(map(len, spelt)) // len(spelt) + (len(terms[largest]) if is_long else 0) + 5
    )
    size //= 10 if path.lower().endswith(".gz") else 1
    amount = f"about {_rounded(total):,} triples ({in_units(size)})"
    advice = (
        f"--omit {shorten(terms[largest], prefixes)} leaves out {100 * count // total}% of them"
    )
    folder = Path(path).resolve().parent
    is_file = path != "-" and folder.is_dir() and (Path(path).is_file() or not Path(path).exists())
    if is_file and size > (free := shutil.disk_usage(folder).free):
        raise InputError(
            f"the closure has {amount}, and the disk has {in_units(free)} free", Span(path), advice
        )
    tell(f"writing {amount}; {advice}")


def _rounded(count: int) -> int:
    return round(count, 2 - len(str(count)))
