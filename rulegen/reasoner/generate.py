"""From some inputs and a target to the text of a rule file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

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
from rulegen.reasoner.options import Options

if TYPE_CHECKING:
    from rulegen.io.load import Source

_MEASURED = (f"<{GEO}asWKT>", f"<{GEO}asGeoJSON>", f"<{GEO}asGML>", f"<{TIME}inXSD")


class Request(NamedTuple):
    """What `generate` takes beyond the options that all commands share."""

    target: str | None = None
    syntax: str | None = None
    template: str | None = None
    vocabularies: Sequence[str] = ()
    allow: Sequence[str] = ()
    with_facts: bool = False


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
        from rulegen.reasoner.program import program_of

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
