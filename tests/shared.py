"""The public test data, which lives beside the checkout and may be absent."""

from pathlib import Path

import pytest

SHARED = Path(__file__).parents[2] / "shared"
DATA = SHARED / "data"
# These were written for this project, so they are part of it.
CASES = Path(__file__).parent / "conformance" / "cases"

needs_shared = pytest.mark.skipif(not DATA.is_dir(), reason="the public test data is absent")
