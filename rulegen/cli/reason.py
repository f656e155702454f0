"""`rulegen reason`: write the input and what follows from it."""

from typing import Annotated

from rulegen.cli import report
from rulegen.cli.options import Files, Json, RdfOutput, Report, option, switch
from rulegen.errors import InputError, unknown
from rulegen.files import require_folders
from rulegen.io.write import syntax_for
from rulegen.reasoner.options import Options
from rulegen.reasoner.output import Filter, write
from rulegen.reasoner.reasoner import Reasoner


def command(
    options: Options,
    files: Files,
    output: RdfOutput = "-",
    inferred_only: Annotated[bool, switch("--inferred-only", "Leave out the input.")] = False,
    only: Annotated[list[str] | None, option("P", "Write just this property. Repeatable.")] = None,
    omit: Annotated[list[str] | None, option("P", "Leave out this property. Repeatable.")] = None,
    disjunctive: Annotated[
        bool, switch("--disjunctive", "Add each pair's tightest set of relations.")
    ] = False,
    show: Annotated[str | None, option("rules", "Print the compiled program, by stratum.")] = None,
    report_file: Report = None,
    json: Json = False,
) -> None:
    """Write the input and all that follows from it."""
    if json and output == "-":
        raise InputError("--json needs -o OUT, because the triples would go to standard output too")
    if show not in (None, "rules"):
        raise unknown("thing to show", str(show), ["rules"])
    if show and json:
        raise InputError("--json and --show would both write to standard output")
    syntax_for(output)
    require_folders(output, report_file)
    reasoner = Reasoner.of(files, options)
    report.save_conflicts(reasoner, report_file)
    if show:
        from rulegen.reasoner.listing import program_lines

        report.show("\n".join(program_lines(reasoner.run)))
    report.stop_if_inconsistent(reasoner, json)
    if show and output == "-":
        report.finish(reasoner)
    wanted = Filter(inferred_only, only or (), omit or (), disjunctive)
    count = write(reasoner, output, wanted, report.tell)
    if json:
        report.show_json(report.as_json(reasoner, written=count))
    elif output != "-":
        unit = ("pair" if syntax_for(output) == "csp" else "triple") + "s" * (count != 1)
        report.tell(f"wrote {count:,} {unit} to {output} in {sum(reasoner.seconds.values()):.2f} s")
    report.finish(reasoner)
