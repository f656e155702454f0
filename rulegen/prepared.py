"""Results that the build has worked out: the shipped rules and tables, parsed and fused."""

import os
import pickle
from collections.abc import Callable
from functools import cache, lru_cache, wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

PATH = os.path.join(os.path.dirname(__file__), "prepared.pickle")
# The build sets this, to be told of each call and its result.
recorded: dict[str, object] | None = None


def prepared(function: Function) -> Function:
    """Cache a function that depends only on the text of its arguments and on shipped files."""

    @lru_cache(maxsize=128)
    @wraps(function)
    def call(*arguments: object) -> object:
        key = f"{function.__module__}.{function.__name__}{arguments}"
        if recorded is not None:
            return recorded.setdefault(key, function(*arguments))
        return pickle.loads(stored()[key]) if key in stored() else function(*arguments)

    return cast(Function, call)


@cache
def stored() -> dict[str, bytes]:
    """Nothing, if this is a checkout and a file that the results came from has changed."""
    try:
        with open(PATH, "rb") as file:
            changed_at, results = pickle.load(file)
        is_current = all(os.stat(path).st_mtime_ns == time for path, time in changed_at.items())
    except (OSError, EOFError, pickle.UnpicklingError):
        return {}
    return results if is_current else {}
