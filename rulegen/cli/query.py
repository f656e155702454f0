"""`rulegen query`: answer SPARQL over the input and all that follows from it."""

import sys
from io import BytesIO
from typing import TYPE_CHECKING, Annotated

from rulegen.cli import report
from rulegen.cli.options import Files, option, switch
from rulegen.cli.progress import bar
from rulegen.cli.question import Format, JsonFormat, QueryFile, query_text, results_format
from rulegen.io.document import Document
from rulegen.query.results import write_boolean, write_rows
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner
from rulegen.storage.columns import groups

if TYPE_CHECKING:
    from rulegen.query.answer import Answer

# The RDF syntax that CONSTRUCT and DESCRIBE print in each format.
_SYNTAXES = {"table": "ttl", "csv": "", "tsv": "", "json": "jsonld", "xml": "rdf"}


def command(
    options: Options,
    files: Files,
    query: Annotated[str | None, option("TEXT", "The query.", "--query", "-q")] = None,
    query_file: QueryFile = None,
    format: Format = "table",
    possible: Annotated[
        bool, switch("--possible", "Match the relations that are not ruled out.")
    ] = False,
    json: JsonFormat = False,
) -> None:
    """Answer a SPARQL query over the input and all that follows from it."""
    from rulegen.query.sparql import parse_query
    from rulegen.reasoner.queries import answer

    format = results_format(format, json)
    text, name = query_text(query, query_file, files)
    reasoner = Reasoner.of(files, options)
    parse_query(text, reasoner.inputs.prefixes, name)  # A bad query matters more than a conflict.
    report.stop_if_inconsistent(reasoner)
    told = reasoner.warnings
    found = answer(reasoner, text, possible=possible, name=name)
    report.warn(each for each in (*found.warnings, *reasoner.warnings) if each not in told)
    bar.hide()
    with reasoner.working("write"):
        _print(found, format)
    report.finish(reasoner)


def _print(found: "Answer", format: str) -> None:
    if found.kind == "ask":
        write_boolean(sys.stdout, format, found.boolean)
    elif found.kind == "select":
        write_rows(sys.stdout, format, found.variables, found.stream(), found.prefixes)
    elif not _SYNTAXES[format]:
        write_rows(sys.stdout, format, ["subject", "predicate", "object"], found.stream())
    else:
        _print_rdf(found, _SYNTAXES[format])
    sys.stdout.flush()


def _print_rdf(found: "Answer", syntax: str) -> None:
    from rulegen.io.write import write_rdf

    document = Document.from_triples("", found.triples)
    subjects, predicates, objects = document.triples.T.astype("int64")
    batches = ((subjects[rows], name, objects[rows]) for name, rows in groups(predicates))
    out = BytesIO()
    write_rdf(out, syntax, document.terms, batches, found.prefixes)
    sys.stdout.write(out.getvalue().decode())
