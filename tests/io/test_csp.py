import io
import re
import shutil
import subprocess

import numpy as np
import pytest

from rulegen.bench.workloads import random_network
from rulegen.calculus.load import builtin_names, load_calculus
from rulegen.errors import InputError
from rulegen.io.csp import read_networks, write_network
from rulegen.pc.dense import close
from tests.pc.networks import cyclic_calculus, edges_of

POINT = load_calculus("point")
LT, EQ, GT = POINT.bases


def written(calculus, size, *batches):
    out = io.BytesIO()
    write_network(out, calculus, size, batches)
    return out.getvalue().decode()


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_reads_several_networks(newline):
    text = (
        "\ufeff# a note (é).\n2 #first\n 0  1 ( < = )\n\n1\t2(>) # why\n1 1 (=)\n2 0 ( )\n.\n\n"
        "0\n.\n1\n1 0 ( LT gt )"
    )
    networks = read_networks(text.replace("\n", newline), "a.csp", POINT)
    assert [(each.size, edges_of(each)) for each in networks] == [
        (3, [(0, 1, LT | EQ), (1, 2, GT), (1, 1, EQ), (2, 0, 0)]),
        (1, []),
        (2, [(1, 0, LT | GT)]),
    ]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 0, "no network"),
        ("0 1 ( < )\n", 1, "expected the header"),
        ("1 1, 2\n", 1, "expected the header"),
        ("-1\n", 1, "expected the header"),
        ("1\n.\n0 1 ( < )\n", 3, "expected the header"),
        ("1\n0 1 ( < )\n1\n", 3, "expected a constraint"),
        ("1\n0 1 ( <", 2, "expected a constraint"),
        ("1\n0 1 <\n", 2, "expected a constraint"),
        ("1\n0 -1 ( < )\n", 2, "expected a constraint"),
        ("1\n0 1 ( < ) 1 0 ( < )\n", 2, "expected a constraint"),
        ("1\n\n0 2 ( < )\n", 3, "a node above 1"),
        (f"1\n0 {2**64} ( < )\n", 2, "a node above 1"),
        ("1\n0 1 ( <= )\n", 2, "unknown point relation '<='"),
        ("1\n0 1 (l)\n", 2, "unknown point relation 'l'"),
        ("1\n0 1 ( ≤ )\n", 2, "unknown point relation '≤'"),
        ("1\n.\n999999999\n0 1 ( < )\n.\n", 3, "claims 1,000,000,000 nodes"),
        ("9" * 5000, 1, "claims too many nodes"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_errors_name_the_line(text, line, cause):
    with pytest.raises(InputError) as caught:
        read_networks(text, "a.csp", POINT)
    assert cause in caught.value.cause
    assert (caught.value.span.file, caught.value.span.line) == ("a.csp", line)


def test_writes_gqrs_names():
    rcc8 = load_calculus("rcc8")
    masks = np.array([rcc8.mask(["DC", "TPPi"]), rcc8.identity], np.uint8)
    batch = (np.array([0, 9]), np.array([10, 10]), masks)
    nothing = tuple(column[:0] for column in batch)
    assert written(rcc8, 11, nothing, batch) == "10 # rcc8\n0 10 ( DC TPPI )\n9 10 ( EQ )\n.\n"


@pytest.mark.parametrize(
    ("calculus", "lines"),
    [*((load_calculus(name), 50) for name in builtin_names()), (cyclic_calculus(62), 30_000)],
    ids=lambda value: getattr(value, "name", value),
)
def test_round_trip(calculus, lines):
    random = np.random.default_rng(0)
    left, right = random.integers(12_000, size=(2, lines))
    masks = random.integers(calculus.universal + 1, size=lines)
    (read,) = read_networks(written(calculus, 12_000, (left, right, masks)), "a.csp", calculus)
    assert read.size == 12_000
    assert np.array_equal([read.left, read.right, read.labels], [left, right, masks])


@pytest.mark.skipif(not shutil.which("gqr"), reason="gqr is not installed")
@pytest.mark.parametrize("name", ["allen", "rcc8", "rcc5", "point", "cardinal"])
def test_gqr_reads_our_file_and_prints_our_closure(name, tmp_path):
    calculus = load_calculus(name)
    workload = random_network(40, 2, 0.6 * len(calculus.relations), name)
    workload.write_csp(tmp_path / "a.csp")
    command = ["gqr", "pc", "-C", name.replace("cardinal", "cd"), "-S", tmp_path / "a.csp"]
    printed = subprocess.run(command, capture_output=True, text=True).stdout
    lines = [line for line in printed.splitlines() if re.match(r"\s*\d+\s+\d+\s+\(", line)]
    (theirs,) = read_networks("\n".join(["39", *lines]), "gqr", calculus)
    ours = close(workload.constraints).labels
    informative = np.triu(ours != calculus.universal, 1)
    assert len(theirs.labels) >= informative.sum() >= 30
    assert (ours[theirs.left, theirs.right] == theirs.labels).all()
