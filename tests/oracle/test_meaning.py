"""A seeded share of the random inputs. trial.py runs any number of them."""

import pytest

from tests.oracle.trial import Trial

pytest.importorskip("shapely")


@pytest.mark.parametrize("seed", range(100))
def test_the_engine_equals_the_oracle(seed, tmp_path):
    assert next(Trial(seed, tmp_path).faults(), None) is None
