"""Rule files for other reasoners."""

import warnings
from collections.abc import Iterable
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

from rulegen.reasoner.generate import Request, generate_with_warnings
from rulegen.reasoner.options import Options

if TYPE_CHECKING:
    from rulegen.io.load import Source


def generate(
    *sources: "Source",
    target: str | None = None,
    syntax: str | None = None,
    template: str | PathLike[str] | None = None,
    vocabulary: str | Iterable[str] | None = None,
    allow: str | Iterable[str] | None = None,
    with_facts: bool = False,
    **options: Any,
) -> str:
    """The text of a rule file for another reasoner.

        rulegen.generate(calculi=["allen"], target="n3")

    With `sources` (paths and rdflib graphs), their OWL axioms and SWRL rules come too. The keywords
    are the flags of `rulegen generate`, and its warnings are Python's. See docs/targets.md.
    """
    path = None if template is None else fspath(template)
    request = Request(target, syntax, path, _listed(vocabulary), _listed(allow), with_facts)
    text, messages = generate_with_warnings(sources, request, Options.from_keywords(options))
    for message in messages:
        warnings.warn(message, stacklevel=2)
    return text


def _listed(names: str | Iterable[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())
