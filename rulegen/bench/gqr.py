"""GQR's path consistency as a system under test. This runs in a worker."""

import os
import subprocess
from pathlib import Path
from time import sleep

from rulegen.bench.answers import INCONSISTENT, Answer
from rulegen.bench.case import Case
from rulegen.bench.labels import of_file
from rulegen.bench.worker import Ran, peak_memory
from rulegen.calculus.load import load_calculus
from rulegen.calculus.model import Calculus, bits
from rulegen.clock import Clock
from rulegen.errors import InputError

# Those of GQR's own calculi whose tables are ours.
_SHIPPED = ("allen", "rcc8", "rcc5", "point")
_NAME = "calculus"


def path_consistency(case: Case, folder: Path) -> Ran:
    """GQR's own "processing time" includes reading and printing.

    But it prints a line as each phase ends, so the phases are timed by when those lines arrive.
    """
    name, data = case.calculi[0], os.environ.get("GQR_DATA_DIR", "")
    if not (name in _SHIPPED and data and Path(data, f"{name}.spec").is_file()):
        write_spec(load_calculus(name), folder)
        name, data = _NAME, str(folder)
    output, clock, verdict, said = folder / "out.csp", Clock(), b"", b""
    clock.switch("compile")
    with subprocess.Popen(
        ["gqr", "pc", "-C", name, "-S", case.files[0]],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | {"GQR_DATA_DIR": data},
    ) as process:
        assert process.stdout
        for said in process.stdout:
            if b"Calculus ground time" in said:
                clock.switch("load")
            elif b"CSP ground time" in said:
                clock.switch("reason")
            elif said.startswith(b"#") and said.endswith((b": 0\n", b": 1\n")):
                clock.switch("write")
                verdict = said[-2:-1]
                break
        peak = peak_memory(process.pid)
        with open(output, "wb") as out:
            while chunk := process.stdout.read1(1 << 20):  # type: ignore[attr-defined]
                out.write(chunk)
                if len(chunk) < 1 << 14:
                    sleep(0.0005)  # GQR flushes each line, and waking us for each would slow it.
    seconds = clock.read()
    if not verdict:
        raise InputError(f"gqr gave no verdict: {said.decode(errors='replace')}")

    def answer() -> Answer:
        output.write_bytes(output.read_bytes().rpartition(b"CSPs processing time")[0])
        return of_file(output, case)

    return Ran(answer if verdict == b"1" else lambda: INCONSISTENT, seconds, peak)


def write_spec(calculus: Calculus, folder: Path) -> None:
    """The calculus in GQR's files. Its queue takes the relations of least weight first."""
    if calculus.identity.bit_count() != 1:
        raise InputError(f"GQR needs an identity relation, and {calculus.name} has none")
    names = calculus.csp_names or calculus.relations

    def spelt(mask: int) -> str:
        return " ".join(names[bit] for bit in bits(mask))

    rows = list(zip(names, calculus.table, calculus.converses, strict=True))
    texts = {
        "comp": [
            f"{name} : {other} :: ( {spelt(mask)} )"
            for name, row, _ in rows
            for other, mask in zip(names, row, strict=True)
        ],
        "conv": [f"{name} :: {spelt(converse)}" for name, _, converse in rows],
        # As van Beek and Manchak weigh a relation: by how much its compositions leave open.
        "weights": [
            f"{name} {max(1, round(sum(mask.bit_count() for mask in row) / len(row)))}"
            for name, row, _ in rows
        ],
        "spec": [
            f"comp_table_file {_NAME}.comp",
            f"converse_file {_NAME}.conv",
            f"weights {_NAME}.weights",
            f"identity {spelt(calculus.identity)}",
            f"calculus_size {len(names)}",
        ],
    }
    for suffix, lines in texts.items():
        (folder / f"{_NAME}.{suffix}").write_text("\n".join(lines) + "\n", "utf-8")
