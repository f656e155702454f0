"""Has Hatch compile the kernels into each wheel, and in place for an editable install."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class KernelHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        sys.path.insert(0, self.root)
        from kernel_build.build import ROOT, build

        if version == "editable":
            build(ROOT)
            return
        self._folder = TemporaryDirectory()  # It must last until the wheel is written.
        target = Path(self._folder.name)
        for path in build(target):
            build_data["force_include"][str(path)] = path.relative_to(target).as_posix()
            build_data.update(pure_python=False, infer_tag=True)
