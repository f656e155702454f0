"""All that the server knows. It is made once, and every worker starts with a copy."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from rulegen.api.knowledge import KnowledgeBase
from rulegen.api.options import Options
from rulegen.files import display_name, read_text
from rulegen.query.sparql import parse_query
from rulegen.web.names import Names
from rulegen.web.shapes import Shapes, find_shapes


class Site:
    """Files that end in .rq are the editor's examples. Conflicts are always set aside."""

    def __init__(self, files: Sequence[str], options: Options) -> None:
        self._made_from = files, options
        queries = [file for file in files if file.lower().endswith(".rq")]
        self.queries = {display_name(file): read_text(file) for file in queries}
        self.files = [file for file in files if file not in queries]
        self.knowledge = KnowledgeBase._of(self.files, replace(options, keep_going=True))
        self.knowledge._clock.listener = None
        self.names = Names(self.knowledge)
        for name, text in self.queries.items():
            parse_query(text, self.knowledge._inputs.prefixes, name)

    @cached_property
    def shapes(self) -> Shapes:
        with self.knowledge._working():
            return find_shapes(self.knowledge._run.workspace, self.names)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker that cannot be forked reads the files itself."""
        return Site, self._made_from
