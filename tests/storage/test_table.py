"""A table against a Python set."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.storage.columns import column, pack, unpack
from rulegen.storage.table import Table

pairs = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), max_size=8)


def keys_of(rows):
    return pack(*np.array(rows, np.int64).reshape(-1, 2).T)


def rows_of(keys):
    return sorted(zip(*(ids.tolist() for ids in unpack(keys)), strict=True))


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(st.booleans(), pairs), max_size=10))
def test_adding_removing_and_matching(changes):
    table, expected, ids = Table(lambda ids: ids), set(), column([3, 0, 3, 5])
    for adds, rows in changes:
        position = table.settle()
        if adds:
            table.add(keys_of(rows))
            table.settle()
            assert rows_of(table.since(position)) == sorted(set(rows) - expected)
            expected |= set(rows)
        else:
            table.remove(np.unique(keys_of(rows)))
            expected -= set(rows)
        assert (rows_of(table.keys()), table.size()) == (sorted(expected), len(expected))
        for end in (0, 1):
            found = [
                pair for batch in table.match(ids, bool(end)) for pair in zip(*batch, strict=True)
            ]
            wanted = [(k, row[1 - end]) for k in range(4) for row in expected if row[end] == ids[k]]
            assert sorted(found) == sorted(wanted)


def test_a_reader_that_missed_a_removal_still_gets_every_later_row():
    table = Table(lambda ids: ids)
    table.add(keys_of([(0, 0)]))
    position = table.settle()
    table.remove(keys_of([(0, 0)]))
    table.forget_log()
    for row in [(1, 1), (2, 2)]:
        table.add(keys_of([row]))
        table.settle()
    assert rows_of(table.since(position)) == [(1, 1), (2, 2)]
