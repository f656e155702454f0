"""Has Hatch put the kernels and tables in each wheel, or in place for an editable install."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Prebuild(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        sys.path.insert(0, self.root)
        from prebuild.kernels import compile_kernels
        from prebuild.tables import ROOT, prepare

        self._folder = TemporaryDirectory()  # It must last until the wheel is written.
        target = ROOT if version == "editable" else Path(self._folder.name)
        modules = compile_kernels(target)
        paths = [*modules, prepare(target)]
        if target != ROOT:
            build_data["force_include"] |= {str(p): p.relative_to(target).as_posix() for p in paths}
            build_data.update(pure_python=not modules, infer_tag=bool(modules))
