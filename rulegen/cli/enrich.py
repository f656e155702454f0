"""`rulegen enrich`: from shapes to a compact network of relations."""

from typing import Annotated

from rulegen.cli import report
from rulegen.cli.options import RdfOutput, argument, option, switch
from rulegen.errors import InputError, Span
from rulegen.files import require_folders
from rulegen.io.write import syntax_for
from rulegen.reasoner.enrich import THRESHOLD, enrich


def command(
    files: Annotated[list[str], argument("RDF with shapes, or GeoJSON.")],
    output: RdfOutput = "-",
    link: Annotated[
        bool, switch("--link", "Match places across the files by position and name.")
    ] = False,
    threshold: Annotated[
        float, option("SCORE", "How alike the names of linked places must be.")
    ] = THRESHOLD,
    complete: Annotated[
        bool, switch("--complete", "Let DC follow of all regions that are apart.")
    ] = False,
    base: Annotated[
        str | None, option("IRI", "What goes before the ids of GeoJSON features.")
    ] = None,
) -> None:
    """Write a compact network of the relations that shapes give their features."""
    if syntax_for(output) == "csp":
        raise InputError(
            "enrich writes RDF", Span(output), "rulegen reason makes a .csp file of it"
        )
    require_folders(output)
    result = enrich(files, link=link, threshold=threshold, complete=complete, base=base)
    report.warn(result.warnings)
    count = result.write(output)
    if output != "-":
        linked = f", with {len(result.links):,} links," if link else ""
        report.tell(
            f"wrote {count:,} triples about {result.features:,} features{linked} to {output}"
        )
