"""The path-consistency backend as a peer: every label, and all that rests on the labels."""

from dataclasses import replace
from itertools import chain

import numpy as np

from rulegen import memory
from rulegen.compare.opinion import MAX_LISTED, Difference, Opinion
from rulegen.pc.sparse import find_conflict
from rulegen.qualitative.closure.edges import mask_type
from rulegen.reasoner.entailed import Entailed
from rulegen.reasoner.reasoner import Reasoner
from rulegen.reasoner.run import Run, evaluate
from rulegen.storage.columns import Column

# Path consistency is cubic. More work than one connected network of this size would take hours.
MAX_DENSE_NODES = 8000
# Relations from dates and shapes are not stored, and there can be far too many to go through.
MAX_SCANNED_PAIRS = 200_000_000


def opinion_of_pc(reasoner: Reasoner) -> Opinion:
    ours, opinion = reasoner.run, Opinion("pc")
    options = replace(ours.options, engine="pc", master=None)
    if too_large := next(filter(None, (_too_large(ours, name) for name in ours.networks)), None):
        opinion.notes.append(
            f"only the verdict is compared, by partial path consistency on the stated relations: "
            f"{too_large}"
        )
        stated = (each.constraints(each.stated())[1] for each in ours.networks.values())
        refuted = any(find_conflict(each) for each in stated if each.size)
        if ours.is_inconsistent and not refuted:
            # A conflict of OWL's, or one that only full path consistency finds.
            few = ours.inputs.restricted_to(reasoner.conflicts[-1].triples)
            refuted = evaluate(few, options, ours.selection).is_inconsistent
        opinion.verdicts(ours.is_inconsistent, refuted)
        return opinion
    theirs = evaluate(ours.inputs, options, ours.selection)
    if opinion.verdicts(ours.is_inconsistent, theirs.is_inconsistent):
        if not any(len(source.things) for source in ours.labels.values()):
            opinion.notes.append("no relation is stated, so path consistency has nothing to close")
        for name in ours.networks:
            _compare_labels(opinion, name, ours, theirs)
        _compare_output(opinion, ours, theirs)
    return opinion


def _too_large(run: Run, name: str) -> str | None:
    network, source = run.networks[name], run.labels[name]
    if not len(source.things):
        return None
    if source is network:
        sizes = np.bincount(network.closure.edges.roots).astype(np.float64)
        what = f"{int(sizes.max()):,} things are connected in {name}"
    else:  # Dates and shapes relate all pairs, and an interval brings two points.
        sizes = np.array([2.0 * len(source.things)])
        what = f"dates or shapes relate {len(source.things):,} things in {name}"
    if (sizes**3).sum() > MAX_DENSE_NODES**3:
        return f"{what}, and comparing every label takes cubic time"
    size = int((sizes**2).sum()) * (2 * mask_type(network.calculus).itemsize + 1)
    return None if memory.fits(size) else f"{what}, and a matrix of them does not fit in memory"


def _compare_labels(opinion: Opinion, name: str, ours: Run, theirs: Run) -> None:
    """Each of our informative pairs against pc's, and then pc's that we know nothing of."""
    calculus, terms = ours.networks[name].calculus, ours.workspace.dictionary.terms

    def note(subjects: Column, objects: Column, mine: Column, other: Column) -> None:
        rows = np.flatnonzero(mine != other)
        columns = (each[rows[:MAX_LISTED]].tolist() for each in (subjects, objects, mine, other))
        differences = (
            Difference("pc", (terms[a], terms[b]), calculus.describe(x), calculus.describe(y), name)
            for a, b, x, y in zip(*columns, strict=True)
        )
        opinion.differ(len(rows), differences)

    shared = 0
    for subjects, objects, masks in ours.labels[name].labelled():
        other = _labels(theirs, name, subjects, objects)
        note(subjects, objects, masks, other)
        opinion.labels += len(masks)
        shared += int((other != calculus.universal).sum())
    if shared != sum(len(masks) for *_, masks in theirs.labels[name].labelled()):
        for subjects, objects, masks in theirs.labels[name].labelled():
            mine = _labels(ours, name, subjects, objects)
            new = mine == calculus.universal
            note(subjects[new], objects[new], mine[new], masks[new])
            opinion.labels += int(new.sum())


def _labels(run: Run, name: str, subjects: Column, objects: Column) -> Column:
    find = run.workspace.same.find  # The two runs need not pick the same name for a thing.
    return run.labels[name].labels(find(subjects), find(objects))


def _compare_output(opinion: Opinion, ours: Run, theirs: Run) -> None:
    """All triples but those that only spell a label out."""
    mine, other = Entailed(ours), Entailed(theirs)
    terms = mine.dictionary.terms
    spelling_labels = {
        iri
        for name, network in chain(ours.networks.items(), theirs.networks.items())
        for iri, meaning in network.properties.items()
        if meaning.follows and meaning.asserts and ours.labels[name] is ours.networks[name]
    }
    skipped = []
    for key in sorted({*mine.keys(None), *other.keys(None)}):
        name = terms[key.predicate]
        if name in spelling_labels:
            continue
        if mine.relation(key).size() > MAX_SCANNED_PAIRS and key in ours.workspace.views:
            skipped.append(name)
            continue
        for is_ours, first, second in ((True, mine, other), (False, other, mine)):
            relation = second.relation(key)
            for rows in first.relation(key).scan():
                opinion.compare_rows(terms, key, rows, relation, is_ours)
    if skipped:
        opinion.notes.append(
            f"left out: {len(skipped)} properties with too many pairs, such as {skipped[0]}"
        )
