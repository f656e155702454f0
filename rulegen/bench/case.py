"""What a worker process is told: an input to measure, and the settings of the run."""

from dataclasses import dataclass, field
from typing import NamedTuple

NETWORK, GRAPH = "network", "graph"


class Limits(NamedTuple):
    seconds: float
    memory: int  # resident bytes, of the process and its children together


class Settings(NamedTuple):
    limits: Limits
    repeat: int = 3
    budget: float = 20.0  # no more repeats after this many seconds of them
    seed: int = 0
    quick: bool = False
    lubm: str | None = None
    us_admin: str | None = None


@dataclass(frozen=True)
class Case:
    name: str
    kind: str  # NETWORK: one .csp file. GRAPH: RDF and rules.
    files: list[str]
    references: list[str]  # the systems whose answer may confirm another's, best first
    calculi: list[str] = field(default_factory=list)  # as --calculus takes them
    size: int = 0  # nodes or statements
    series: str = ""  # cases of one series are one plot
    unit: str = ""  # what `size` counts
    # A network that describes real things, as the arguments of `parse_workload`.
    workload: str = ""
    seed: int = 0
    sample: int = 0  # not 0: the closure is too large to write, and this many rows are checked
    # A graph as one N-Triples file, if OWL 2 RL is all that it needs.
    triples: str = ""
    has_calculi: bool = False
    counts: dict[str, int] = field(default_factory=dict)  # the published members of some classes
    asked: list[str] = field(default_factory=list)  # if any, just these decide right and wrong
