"""`rulegen compare`: a second opinion."""

import sys
from typing import Annotated

from rulegen.api.compare import Comparison
from rulegen.cli import report
from rulegen.cli.options import Files, Json, option
from rulegen.compare.peers import consult
from rulegen.reasoner.options import Options


def command(
    options: Options,
    files: Files,
    against: Annotated[
        list[str] | None,
        option(
            "NAME,...",
            "pc, owlrl, pydatalog, clingo, nemo, eye, jena, pellet, hermit, pyshacl or "
            "pyoxigraph. Repeatable.",
            show_default="pc",
        ),
    ] = None,
    timeout: Annotated[float | None, option("SECONDS", "The limit for each peer but pc.")] = None,
    json: Json = False,
) -> None:
    """Hold the answers against another reasoner's. The exit status is 1 if they differ."""
    result = Comparison(*consult(files, against, timeout, options))
    report.warn(result.reasoner.warnings)
    if json:
        report.show_json(report.as_json(result.reasoner, **result.as_json()))
    else:
        report.show(str(result))
    sys.exit(0 if result.agree else 1)
