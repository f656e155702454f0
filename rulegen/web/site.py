"""All that the server knows. It is made once, and every worker starts with a copy."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from rulegen.files import display_name, read_text
from rulegen.query.sparql import parse_query
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner
from rulegen.web.names import Names
from rulegen.web.shapes import Shapes, find_shapes


class Site:
    """Files that end in .rq are the editor's examples. Conflicts are always set aside."""

    def __init__(self, files: Sequence[str], options: Options) -> None:
        self._made_from = files, options
        queries = [file for file in files if file.lower().endswith(".rq")]
        self.queries = {display_name(file): read_text(file) for file in queries}
        self.files = [file for file in files if file not in queries]
        self.reasoner = Reasoner.of(self.files, replace(options, keep_going=True))
        self.reasoner.clock.listener = None
        self.names = Names(self.reasoner)
        for name, text in self.queries.items():
            parse_query(text, self.reasoner.inputs.prefixes, name)

    @cached_property
    def shapes(self) -> Shapes:
        with self.reasoner.working():
            return find_shapes(self.reasoner.run.workspace, self.names)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker that cannot be forked reads the files itself."""
        return Site, self._made_from
