"""The systems that can be measured, and what each can take."""

import shutil
from collections.abc import Callable, Mapping
from importlib.util import find_spec
from typing import Any, NamedTuple

from rulegen.bench.case import GRAPH, NETWORK, Case
from rulegen.errors import unknown
from rulegen.export.runners import REASONERS
from rulegen.reasoner.options import STYLES

ROWS = "sampled rows"  # a reference only


class System(NamedTuple):
    function: str  # in the worker
    family: str  # systems of one family share their method, and cannot confirm each other
    options: Mapping[str, Any] = {}
    locate: Callable[[], object] = lambda: True
    install: str = ""
    needs: str = ""  # NETWORK, "owl", "calculus" or nothing

    @property
    def is_ours(self) -> bool:
        return self.function.startswith("own:")

    @property
    def starts_cold(self) -> bool:
        return self.is_ours and self.function != "own:resident"

    def cannot_take(self, case: Case) -> str | None:
        if self.needs == NETWORK and case.kind != NETWORK:
            return "it takes only a constraint network"
        if self.needs == "owl" and not case.triples:
            return "it takes only OWL, with no calculus or SWRL rule"
        if self.needs == "calculus" and case.kind == GRAPH and not case.has_calculi:
            return "the input has no calculus"
        return None


def _owl(function: str, package: str) -> System:
    install = f"pip install {package}"
    return System(f"owl_peers:{function}", package, {}, lambda: find_spec(function), install, "owl")


SYSTEMS = {
    "native": System("own:library", "fused"),
    "resident": System("own:resident", "fused"),
    "command": System("own:command", "fused"),
    "no-fuse": System("own:library", "joins", {"fuse": False}),
    "linear": System("own:library", "joins", {"fuse": False, "style": "linear"}, needs="calculus"),
    "pc": System("own:library", "pc", {"engine": "pc"}, needs="calculus"),
    "gqr": System(
        "gqr:path_consistency",
        "gqr",
        locate=lambda: shutil.which("gqr"),
        install="build GQR, and put gqr on the PATH",
        needs=NETWORK,
    ),
    "owlrl": _owl("owlrl", "owlrl"),
    "reasonable": _owl("reasonable", "reasonable"),
    "sparq-rdf": _owl("sparq", "sparq-rdf"),
    ROWS: System("labels:sampled_rows", ROWS, needs=NETWORK),
} | {
    f"{name}:{style}" if style else name: System(
        "rule_peers:exported", name, {"reasoner": name, "style": style}, peer.locate, peer.install
    )
    for name, peer in REASONERS.items()
    for style in (None, *STYLES)
}


def read_systems(lists: list[str]) -> list[str]:
    """The names in lists such as `native,pc`, each once."""
    names = [name.strip().lower() for text in lists for name in text.split(",") if name.strip()]
    for name in names:
        if name not in SYSTEMS or name == ROWS:
            shown = (each for each in SYSTEMS if each != ROWS and (":" in name or ":" not in each))
            raise unknown("system", name, shown)
    return list(dict.fromkeys(names))


def default_systems(case: Case) -> list[str]:
    """Our engine, and those of its fast rivals that are installed and can take the case."""
    wanted = ("native", "pc", "gqr", "sparq-rdf", "reasonable")
    return [n for n in wanted if SYSTEMS[n].locate() and not SYSTEMS[n].cannot_take(case)]
