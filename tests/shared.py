"""The public test data, which lives beside the checkout and may be absent."""

from pathlib import Path

import pytest

SHARED = Path(__file__).parents[2] / "shared"
DATA = SHARED / "data"
CASES = SHARED / "cases"

needs_shared = pytest.mark.skipif(not DATA.is_dir(), reason="the public test data is absent")
