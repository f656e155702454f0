"""`rulegen index`: save a knowledge base, for the other commands to read in place of its files."""

from typing import Annotated

import typer

from rulegen.cli import report
from rulegen.cli.options import Files, Json, Report
from rulegen.reasoner.options import Options


def command(
    files: Files,
    output: Annotated[
        str,
        typer.Option(
            "--output",
            "-o",
            metavar="DIR",
            help="A new or empty folder, or an earlier index.",
            show_default=False,
        ),
    ],
    report_file: Report = None,
    json: Json = False,
    *,
    options: Options,
) -> None:
    """Check the input and save it as Parquet. Every command takes DIR in place of FILE."""
    from rulegen.reasoner.indexing import Indexing

    indexing = Indexing(files, options, output)
    reasoner = indexing.reasoner
    report.save_conflicts(reasoner, report_file)
    report.stop_if_inconsistent(reasoner, json)
    count = indexing.save()
    if json:
        report.show_json(report.as_json(reasoner, written=count))
    else:
        seconds = sum(reasoner.seconds.values())
        report.tell(f"indexed {count:,} statements in {output} in {seconds:.2f} s")
    report.finish(reasoner)
