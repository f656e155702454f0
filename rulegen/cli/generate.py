"""`rulegen generate`: a rule file for another reasoner."""

from typing import Annotated

import typer

from rulegen.cli.report import tell
from rulegen.files import STANDARD_STREAM, atomic_output
from rulegen.reasoner.options import Options

_TARGETS = "swrl, jena, n3, clingo, nemo, pydatalog, shacl, sparql, souffle, rdfox, graphdb, owl-dl"


def _option(*names: str, metavar: str, help: str) -> typer.models.OptionInfo:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


def command(
    options: Options,
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE", help="Ontologies and rules to include.", show_default=False),
    ] = None,
    target: Annotated[
        str | None,
        typer.Option(
            "--target",
            "-t",
            metavar="T",
            help=f"The language to write: {_TARGETS}.",
            autocompletion=lambda: _TARGETS.split(", "),
        ),
    ] = None,
    output: Annotated[
        str,
        _option("--output", "-o", metavar="OUT", help="The file to write; else standard output."),
    ] = STANDARD_STREAM,
    style: Annotated[
        str | None, _option(metavar="sowl|linear", help="By default linear, where it is complete.")
    ] = None,
    vocabulary: Annotated[
        list[str] | None,
        _option(metavar="NAME", help="The properties to use, such as geosparql-sf. Repeatable."),
    ] = None,
    allow: Annotated[
        list[str] | None,
        _option(
            metavar="SET",
            help="A disjunction that data may state: geo:sfWithin, or b,m. Repeatable.",
        ),
    ] = None,
    with_facts: Annotated[bool, typer.Option("--with-facts", help="Include the data.")] = False,
    syntax: Annotated[
        str | None,
        _option(metavar="NAME", help="rdfxml, turtle, owlxml or text; by default OUT's extension."),
    ] = None,
    template: Annotated[
        str | None, _option(metavar="FILE", help="Your own jinja2 template.")
    ] = None,
) -> None:
    """Write calculi, OWL axioms and rules in the language of another reasoner."""
    from dataclasses import replace

    from rulegen.export.targets import syntax_for
    from rulegen.reasoner.generate import Request, generate_with_warnings

    if target and not syntax and not template:
        syntax = syntax_for(target, output)
    request = Request(target, syntax, template, vocabulary or (), allow or (), with_facts)
    text, warnings = generate_with_warnings(files or (), request, replace(options, style=style))
    for warning in warnings:
        tell(f"warning: {warning}")
    with atomic_output(output) as stream:
        stream.write(text.encode(errors="backslashreplace"))
