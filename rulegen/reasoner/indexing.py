"""Making an index: the input is checked first, and then saved with what the check found."""

from collections.abc import Sequence

from rulegen.clock import phase
from rulegen.io.index.options import KEPT
from rulegen.io.index.recall import fingerprint
from rulegen.io.index.write import require_replaceable, write_index
from rulegen.io.load import load_sources
from rulegen.reasoner.inputs import inputs_of
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner


class Indexing:
    def __init__(self, files: Sequence[str], options: Options, folder: str) -> None:
        require_replaceable(folder)
        self._folder = folder
        self._options = options
        with phase("load"):
            self._loaded = load_sources(files, fetch_imports=options.fetch_imports)
            inputs = inputs_of(self._loaded, options)
        self.reasoner = Reasoner(inputs, options)

    def save(self) -> int:
        """Gives the number of statements. The caller ensures that no conflict is open."""
        loaded, options, run = self._loaded, self._options, self.reasoner.run
        assert not run.is_inconsistent
        with self.reasoner.working("write"):
            loaded.lines = run.inputs.lines
            loaded.checked = {
                fingerprint(network.constraints(network.stated())[1])
                for network in run.networks.values()
                if network.closure.method == "eliminate"
            }
            kept = {name: getattr(options, name) for name in KEPT}
            write_index(self._folder, loaded, options.calculi, kept)
        return len(run.inputs.given)
