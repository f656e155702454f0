"""`rulegen rewrite`: a query as SQL that gives its certain answers."""

import sys
from contextlib import closing
from typing import TYPE_CHECKING, Annotated

from rulegen.cli.options import argument, option, switch
from rulegen.cli.progress import bar
from rulegen.cli.question import Format, JsonFormat, QueryFile, query_text, results_format
from rulegen.cli.report import tell, warn
from rulegen.errors import InputError, unknown
from rulegen.query.results import write_boolean, write_rows

if TYPE_CHECKING:
    from rulegen.rewrite.answerer import QueryAnswerer, Rewriting

_SHOWN = ("sql", "ucq", "checks")


def command(
    files: Annotated[list[str], argument("RDF, OWL or rule text.")],
    query: Annotated[
        str | None, option("TEXT", "Rule text with answer(...), or SPARQL.", "--query", "-q")
    ] = None,
    query_file: QueryFile = None,
    show: Annotated[str | None, option("|".join(_SHOWN), "What to print; by default sql.")] = None,
    run: Annotated[bool, switch("--run", "Run the SQL on the files' facts.")] = False,
    format: Format = "table",
    json: JsonFormat = False,
    database: Annotated[
        str | None, option("URL", "Run it, read-only, on sqlite://, duckdb:// or postgresql://.")
    ] = None,
    mapping: Annotated[
        str | None, option("FILE", "Which rows of your tables state which facts.")
    ] = None,
    dialect: Annotated[str | None, option("sqlite|duckdb|postgres", "Of the printed SQL.")] = None,
    location: Annotated[str | None, option("P", "What loc means, if not geo:hasGeometry.")] = None,
) -> None:
    """Rewrite a query to SQL, to answer it in a database and for things that no fact names.

    Without a query, check satisfiability.
    """
    from rulegen.rewrite.answerer import QueryAnswerer
    from rulegen.rewrite.database import dialect_of

    format = results_format(format, json)
    if show is not None and show not in _SHOWN:
        raise unknown("thing to show", show, _SHOWN)
    if run and show:
        raise InputError("--show prints instead of running; leave out --show or --run")
    runs = run or (database is not None and not show)
    if (database is None and runs and mapping) or (database is not None and not mapping):
        raise InputError("--database and --mapping go together", hint="see docs/rewrite.md")
    if database is not None:
        dialect = dialect or dialect_of(database)
    is_asked = query is not None or query_file is not None
    if json and not (runs and is_asked):
        raise InputError("--json prints answers, so it needs a query, and --run or --database")
    text, source = query_text(query, query_file, files) if is_asked else (None, "")
    if text is None and show in ("sql", "ucq"):
        raise InputError(f"--show {show} needs a query", hint="give one with -q or --query-file")

    with closing(QueryAnswerer(files, location, mapping)) as answerer:
        question = None if text is None else answerer.question(text, source)
        bar.hide()
        warn(answerer.warnings)
        if runs and question and answerer.is_strongly_coupled:
            # The query will be refused, but whether there is a model can still be told.
            _require_satisfiable(answerer.run(None, database).conflicts)
        rewriting = answerer.rewrite(question) if question and show != "checks" else None
        if runs:
            _run(answerer, rewriting, database, format)
        elif rewriting is None:
            sys.stdout.write(answerer.checks_sql(dialect or "sqlite"))
        elif show == "ucq":
            sys.stdout.write(answerer.ucq(rewriting))
        else:
            sys.stdout.write(answerer.sql(rewriting, dialect or "sqlite"))


def _run(
    answerer: "QueryAnswerer", rewriting: "Rewriting | None", url: str | None, format: str
) -> None:
    outcome = answerer.run(rewriting, url)
    _require_satisfiable(outcome.conflicts)
    warn(outcome.warnings)
    if rewriting is None:
        print("satisfiable" if outcome.decided else "no-conflict-found")
    elif rewriting.columns:
        write_rows(sys.stdout, format, rewriting.columns, outcome.rows, answerer.prefixes)
    else:
        write_boolean(sys.stdout, format, bool(outcome.rows))


def _require_satisfiable(conflicts: list[str]) -> None:
    for conflict in conflicts:
        tell(f"unsatisfiable: {conflict}")
    if conflicts:
        sys.exit(1)
