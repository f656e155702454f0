"""A seeded share of the random inputs. trial.py runs any number of them."""

import pytest

from tests.oracle.trial import Trial

pytest.importorskip("shapely")

# A helper class under a variable one; a conflict that a round went past; a respelt literal.
ONCE_WRONG = [1241, 1780, 2690]


@pytest.mark.parametrize("seed", [*range(100), *ONCE_WRONG])
def test_the_engine_equals_the_oracle(seed, tmp_path):
    assert next(Trial(seed, tmp_path).faults(), None) is None
