"""How large a rewriting may get. Work is counted, not timed, so every machine refuses alike."""

from rulegen.errors import InputError

MAX_ATOMS = 48  # in a query; SQLite joins at most 64 tables
MAX_MEMBERS = 5_000  # conjunctive queries in a rewriting
MAX_CANDIDATES = 20_000  # the same, before subsumed ones are removed
MAX_STEPS = 500_000  # atoms tried while unifying and comparing queries


class Budget:
    """The work left for one rewriting."""

    def __init__(self, subject: str) -> None:
        self._subject = subject
        self._steps = MAX_STEPS

    def spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise self._refusal(f"it takes more than the limit of {MAX_STEPS:,} steps")

    def allow_members(self, count: int) -> None:
        if count > MAX_MEMBERS:
            raise self._refusal(f"it passes the limit of {MAX_MEMBERS:,} conjunctive queries")

    def allow_candidates(self, count: int) -> None:
        if count > MAX_CANDIDATES:
            raise self._refusal(
                f"it has {count:,} conjunctive queries before subsumed ones are removed, "
                f"and the limit is {MAX_CANDIDATES:,}"
            )

    def _refusal(self, reason: str) -> InputError:
        return InputError(
            f"the rewriting of {self._subject} is too large: {reason}",
            hint="use fewer atoms, or narrower classes and properties",
        )
