"""Parses and fuses the shipped rules and tables, and saves the results for `rulegen.prepared`."""

import pickle
import sys
from pathlib import Path

from rulegen import prepared
from rulegen.calculus.bridges import bridged_calculi
from rulegen.calculus.load import builtin_names, load_calculus
from rulegen.calculus.vocabulary import vocabularies
from rulegen.engine.fixpoint import Engine
from rulegen.engine.workspace import Workspace
from rulegen.owl.specialiser import Specialiser, shipped_rules
from rulegen.qualitative.closure.general import byte_tables
from rulegen.qualitative.fusion.planner import BlockFuser
from rulegen.qualitative.solvers import distributive_sets
from rulegen.resources import ONTOLOGIES, RULES
from rulegen.storage.dictionary import Dictionary
from rulegen.storage.store import Store

ROOT = Path(prepared.PATH).parents[1]
_PROTOCOL = 4  # With this one, every NumPy from 2.0 on reads the arrays of any other.


def prepare(target: Path) -> Path:
    """In the source tree the file also lists what it came from, so that an edit outdates it."""
    results: dict[str, object] = {}
    prepared.recorded = results
    _use_everything()
    modules = [each for name, each in sys.modules.items() if name.startswith("rulegen.")]
    sources = [Path(each.__file__) for each in modules if each.__file__]
    sources += [*RULES.glob("**/"), *RULES.rglob("*.*"), *ONTOLOGIES.glob("vocabularies/*")]
    sources.append(ONTOLOGIES / "vocabularies")
    changed_at = {str(path): path.stat().st_mtime_ns for path in sources if target == ROOT}
    pickled = {key: pickle.dumps(value, _PROTOCOL) for key, value in results.items()}
    path = target / Path(prepared.PATH).relative_to(ROOT)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(pickle.dumps((changed_at, pickled), _PROTOCOL))
    return path


def _use_everything() -> None:
    vocabularies()
    bridged_calculi()
    for path in RULES.glob("*.swrl"):
        shipped_rules(path.stem)
    for calculus in map(load_calculus, builtin_names()):
        byte_tables(calculus)
        if sets := distributive_sets(calculus, frozenset(calculus.bases)):
            _ = sets.tables.elimination_decides, sets.tables.can_conflict  # Both are cached.
    for profile in ("rl", "rdfs"):
        workspace = Workspace(Store(Dictionary()), equality=False)
        Engine(workspace, [Specialiser(workspace, profile, False, [])], BlockFuser(workspace)).run()
