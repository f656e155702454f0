"""The spatial components of a run."""

from typing import TYPE_CHECKING

from rulegen.api.inputs import Inputs
from rulegen.api.options import Options
from rulegen.engine.component import Component

if TYPE_CHECKING:
    from rulegen.api.run import Run
    from rulegen.api.selection import Selection


def select(selection: "Selection", inputs: Inputs, options: Options) -> None:
    """Switch on the calculi and vocabularies that the input calls for."""


def components(run: "Run") -> list[Component]:
    return []
