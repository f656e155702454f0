"""`rulegen generate`: a rule file for another reasoner."""

from dataclasses import replace
from typing import Annotated

from rulegen.cli.options import OUTPUT, argument, option, switch
from rulegen.cli.report import warn
from rulegen.files import STANDARD_STREAM, atomic_output
from rulegen.reasoner.options import Options

_TARGETS = "swrl, jena, n3, clingo, nemo, pydatalog, shacl, sparql, souffle, rdfox, graphdb, owl-dl"


def command(
    options: Options,
    files: Annotated[list[str] | None, argument("Ontologies and rules to include.")] = None,
    target: Annotated[
        str | None,
        option(
            "T",
            f"The language to write: {_TARGETS}.",
            "--target",
            "-t",
            autocompletion=lambda: _TARGETS.split(", "),
        ),
    ] = None,
    output: Annotated[
        str, option("OUT", "The file to write; else standard output.", *OUTPUT, show_default=False)
    ] = STANDARD_STREAM,
    style: Annotated[
        str | None, option("sowl|linear", "By default linear, where it is complete.")
    ] = None,
    vocabulary: Annotated[
        list[str] | None, option("NAME", "The properties to use, such as geosparql-sf. Repeatable.")
    ] = None,
    allow: Annotated[
        list[str] | None,
        option("SET", "A disjunction that data may state: geo:sfWithin, or b,m. Repeatable."),
    ] = None,
    with_facts: Annotated[bool, switch("--with-facts", "Include the data.")] = False,
    syntax: Annotated[
        str | None, option("NAME", "rdfxml, turtle, owlxml or text; by default OUT's extension.")
    ] = None,
    template: Annotated[str | None, option("FILE", "Your own jinja2 template.")] = None,
) -> None:
    """Write calculi, OWL axioms and rules in the language of another reasoner."""
    from rulegen.export.targets import syntax_for
    from rulegen.reasoner.generate import Request, generate_with_warnings

    if target and not syntax and not template:
        syntax = syntax_for(target, output)
    request = Request(target, syntax, template, vocabulary or (), allow or (), with_facts)
    text, warnings = generate_with_warnings(files or (), request, replace(options, style=style))
    warn(warnings)
    with atomic_output(output) as stream:
        stream.write(text.encode(errors="backslashreplace"))
