"""Rule files for other reasoners."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any, NamedTuple

from rulegen.api.options import Options
from rulegen.calculus.load import load_calculus
from rulegen.calculus.model import Calculus
from rulegen.errors import InputError
from rulegen.export import assemble
from rulegen.export.owl_dl import owl_dl_context
from rulegen.export.render import context_of, render, render_users
from rulegen.export.rule_file import rule_file
from rulegen.export.selection import Choices, named_vocabularies
from rulegen.export.targets import NEUTRAL, OWL_DL, TARGETS, find_target
from rulegen.logic.terms import GEO, TIME

if TYPE_CHECKING:
    from rulegen.rdf.load import Source

_MEASURED = (f"<{GEO}asWKT>", f"<{GEO}asGeoJSON>", f"<{GEO}asGML>", f"<{TIME}inXSD")


class Request(NamedTuple):
    """What `generate` takes beyond the options that all commands share."""

    target: str | None = None
    syntax: str | None = None
    template: str | None = None
    vocabularies: Sequence[str] = ()
    allow: Sequence[str] = ()
    with_facts: bool = False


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


def generate_with_warnings(
    sources: Sequence["Source"], request: Request, options: Options
) -> tuple[str, list[str]]:
    if request.target is None and request.template is None:
        raise InputError("name a target", hint=f"--target takes {', '.join(TARGETS)}")
    if request.with_facts and not sources:
        raise InputError("--with-facts needs a FILE to take them from")
    target = NEUTRAL if request.target is None else find_target(request.target, request.syntax)
    options = options.with_saved(sources)
    source, calculi, messages = _read(sources, request, options)
    choices = Choices(calculi, options.style, request.vocabularies, request.allow, options.bridge)
    if target.name == OWL_DL:
        context, skipped = owl_dl_context(target, choices, source, options.skip_unsupported)
    else:
        file = rule_file(target, choices, source, request.with_facts, options.skip_unsupported)
        context, skipped = context_of(file), list(file.skipped)
    if request.template is not None:
        return render_users(request.template, context), messages + skipped
    return render(target.template, context), messages + skipped


def _read(
    sources: Sequence["Source"], request: Request, options: Options
) -> tuple[assemble.Source, list[Calculus], list[str]]:
    calculi = [load_calculus(name) for name in options.calculi if name.lower() != "none"]
    source, messages = assemble.Source(), []
    if sources:
        from rulegen.api.program import program_of

        program = program_of(sources, replace(options, style=None, fuse=True))
        source = assemble.Source(program.rules, program.facts, program.prefixes)
        calculi, messages = [*calculi, *program.calculi], list(program.warnings)
        if program.calculi and any(fact[1].startswith(_MEASURED) for fact in program.facts):
            messages.append(
                "a rule file takes no relations from shapes or dates: "
                "write those with `rulegen reason` first"
            )
    by_name = {calculus.name: calculus for calculus in reversed(calculi)}
    for name in request.vocabularies:
        found = named_vocabularies(name)
        if found and by_name.keys().isdisjoint(c for each in found for c in each.calculi):
            by_name[found[0].calculi[0]] = load_calculus(found[0].calculi[0])
    if not by_name and not sources:
        hint = "choose a calculus, as in --calculus allen, or give a FILE"
        raise InputError("there are no rules to write", hint=hint)
    return source, [by_name[name] for name in sorted(by_name)], messages


def _listed(names: str | Iterable[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())
