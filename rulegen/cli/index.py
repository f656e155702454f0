"""`rulegen index`: save the input, for the other commands to read in place of its files."""

from typing import Annotated

from rulegen.cli import report
from rulegen.cli.options import OUTPUT, Files, Json, Report, option
from rulegen.reasoner.options import Options


def command(
    options: Options,
    files: Files,
    output: Annotated[str, option("DIR", "A new or empty folder, or an earlier index.", *OUTPUT)],
    report_file: Report = None,
    json: Json = False,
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
