"""Each way in which a kernel can run gives the same: every vector path, compiled or interpreted."""

import os
import random
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pytest

import rulegen
from rulegen import kernel
from rulegen.bench.workloads import parse_workload
from rulegen.calculus.load import load_calculus
from rulegen.io import native
from rulegen.io.kernels.networks import write_constraints
from rulegen.pc import dense
from rulegen.qualitative.closure.general import general_matrix
from rulegen.qualitative.closure.paths import MIN_DENSE_NODES
from rulegen.qualitative.kernels import vector
from rulegen.storage.union_find import component_roots
from tests.pc.networks import cyclic_calculus, network, random_edges
from tests.support import cli

PACKAGE = Path(rulegen.__file__).parent
EXAMPLES = PACKAGE.parent / "ontologies" / "examples"
# Labels of 8, 16, 32 and 64 bits.
CALCULI = [load_calculus("rcc8"), load_calculus("allen"), cyclic_calculus(21), cyclic_calculus(62)]


@pytest.fixture(params=[0, 256, 512], ids=["portable", "AVX2", "AVX-512"])
def vectors(request):
    modules = vector.use_vectors, dense.use_vectors
    if {use(request.param) for use in modules} != {request.param}:
        pytest.skip("this processor lacks those instructions")
    yield
    for use in modules:
        use(512)


def by_definition(given):
    """Path consistency on Python's integers."""
    calculus, nodes = given.calculus, range(given.size)
    labels = [[calculus.identity if i == j else calculus.universal for j in nodes] for i in nodes]
    for i, j, mask in np.transpose([given.left, given.right, given.labels]).tolist():
        labels[i][j] &= mask
        labels[j][i] &= calculus.converse(mask)
    earlier = None
    while earlier != (earlier := repr(labels)):
        for i, j, k in ((i, j, k) for i in nodes for j in nodes for k in nodes):
            if calculus.universal not in (labels[i][j], labels[j][k]):
                labels[i][k] &= calculus.compose(labels[i][j], labels[j][k])
    return labels if all(map(all, labels)) else None


@pytest.mark.parametrize("calculus", CALCULI, ids=lambda calculus: calculus.name)
def test_each_vector_path_composes_as_the_table_does(calculus, vectors):
    rng, closed = random.Random(0), 0
    labels = [sum(rng.sample(calculus.bases, rng.randint(1, 3))) for _ in range(40)]
    # Past 64 nodes a row has more than one vector, and a remainder.
    for size, count in [(5, 5)] * 6 + [(7, 6)] * 4 + [(67, 25)]:
        given = network(calculus, size, random_edges(rng, size, count, labels))
        expected = by_definition(given)
        matrix, conflict = general_matrix(given)
        assert (None if conflict else matrix[:, :size].tolist()) == expected
        second = dense.close(given)
        assert (None if second.conflict else second.labels.tolist()) == expected
        closed += expected is not None
    assert closed >= 3


def test_the_widest_vectors_are_the_default():
    flags = Path("/proc/cpuinfo").read_text().split() if sys.platform == "linux" else None
    if flags is None:
        pytest.skip("needs Linux's list of processor features")
    widest = 512 if "avx512bw" in flags else 256 if "avx2" in flags else 0
    assert vector.use_vectors(512) == dense.use_vectors(512) == widest


def test_interpreted_kernels_give_what_compiled_ones_do(tmp_path, monkeypatch):
    monkeypatch.setattr(native, "LARGE_BYTES", 1)
    names = {"dense": f"timeline({MIN_DENSE_NODES})", "walked": "chain(9)", "any": "random(9,4,6)"}
    for file, name in names.items():
        parse_workload(name).write_csp(tmp_path / f"{file}.csp")
    out = tmp_path / "out"
    allen = "--calculus", "allen"
    commands = [
        *(("reason", tmp_path / f"{file}.csp", *allen, "-o", f"{out}.csp") for file in names),
        ("explain", tmp_path / "walked.csp", *allen, "--fact", "0", "time:intervalBefore", "3"),
        ("reason", EXAMPLES / "flood.ttl", EXAMPLES / "flood.swrl", "-o", f"{out}.nt"),
        ("reason", f"{out}.nt", EXAMPLES / "timeline.ttl", "-o", f"{out}.ttl"),
    ]

    def results():
        for command in commands:
            ran = cli(*command)
            assert ran.status == 0, ran.err
            yield Path(command[-1]).read_bytes() if "-o" in command else ran.out

    compiled = list(results())
    monkeypatch.setattr(kernel.Kernel, "__call__", kernel.Kernel.interpreted)
    assert list(results()) == compiled


def test_the_kernels_here_are_compiled():
    for each in (component_roots, dense.use_vectors):
        assert type(each.implementation).__name__ == "cython_function_or_method"


def test_an_edited_kernel_is_interpreted_with_one_warning(monkeypatch):
    monkeypatch.setattr(kernel, "checksum", lambda module: 0)
    monkeypatch.setattr(kernel, "_warn", kernel.cache(kernel._warn.__wrapped__))
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        for edited in map(kernel.Kernel, [component_roots.function] * 2):
            assert edited(3, np.array([2]), np.array([1])).tolist() == [0, 1, 1]
    assert ["make kernels" in str(each.message) for each in said] == [True]


def test_kernels_load_from_a_zip_file_with_no_home(tmp_path):
    with zipfile.ZipFile(tmp_path / "rulegen.zip", "w") as archive:
        for path in (*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.so")):
            archive.write(path, path.relative_to(PACKAGE.parent))
    script = """import numpy as np
from rulegen.storage import union_find
print(".zip" in union_find.__file__, union_find.component_roots(3, np.array([2]), np.array([1])))"""
    environment = os.environ | {"PYTHONPATH": "rulegen.zip", "HOME": "/nonexistent"}
    command = [sys.executable, "-W", "error", "-c", script]
    ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (ran.stdout, ran.stderr) == ("True [0 1 1]\n", "")


@pytest.mark.skipif("RULEGEN_BOUNDS_CHECKED" not in os.environ, reason="run by make test-bounds")
def test_a_checked_build_catches_an_index_out_of_bounds():
    for node in (3, -1):
        with pytest.raises(IndexError):
            component_roots(3, np.array([node]), np.array([0]))
    with pytest.raises(IndexError):  # This one is in a function that the kernel calls.
        write_constraints(np.zeros(99, np.uint8), [7], [7], [0], bytes(99), [0, 1], 1)
