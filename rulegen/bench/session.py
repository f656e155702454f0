"""Measuring systems on cases: repeating the runs, and judging each answer."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from rulegen.bench import results as status
from rulegen.bench.answers import Answer, against_truth, differences
from rulegen.bench.case import NETWORK, Case
from rulegen.bench.process import Limits, NoResult, call
from rulegen.bench.results import Report, Result, Seconds
from rulegen.bench.systems import ROWS, systems
from rulegen.memory import in_units

# An answer that this many references contradict is wrong, and no more are run.
_OPINIONS = 2
_SHOWN_DIFFERENCES = 3


@dataclass(frozen=True)
class Settings:
    limits: Limits
    repeat: int = 3
    budget: float = 20.0  # no more repeats after this many seconds of them
    seed: int = 0
    quick: bool = False
    lubm: str | None = None
    us_admin: str | None = None


class _Run(NamedTuple):
    seconds: Seconds
    peak: int | None
    answer: Answer


@dataclass
class Session:
    settings: Settings
    folder: Path  # for the inputs that it makes
    tell: Callable[[str], None] = lambda message: None
    report: Report = field(default_factory=Report)

    def measure(self, case: Case, names: Sequence[str], cold: bool = False) -> dict[str, Result]:
        """Run each system, and add the results to the report. With `cold`, ours start cold too."""
        found = {
            name: Result(
                case.name, name, status.OK, "", "", case.series, case.size, case.unit, case.kind
            )
            for name in names
        }
        answers: dict[str, Answer | None] = {}
        for name, result in found.items():
            try:
                answers[name] = self._repeat(case, result, cold and systems()[name].starts_cold)
            except NoResult as failure:
                answers[name], result.status, result.detail = None, failure.status, failure.detail
        for result in found.values():
            if result.status == status.OK:
                self._judge(case, result, answers)
            if result.status != status.OK:
                result.runs, result.cold, result.peak = [], None, None
        self.report.merge(Report(results=list(found.values())))
        return found

    def probe(self, function: str, cold: bool = False, **arguments: Any) -> Any:
        """Call one of the functions in `probes`, in a process of its own."""
        return call(f"probes:{function}", arguments, self.settings.limits, cold)

    def _repeat(self, case: Case, result: Result, cold: bool) -> Answer:
        name, settings = result.system, self.settings
        self._require_possible(case, name)
        self.tell(f"{case.name} on {name}")
        runs = [self._run(case, name)]
        answers = [runs[0].answer]
        # Our first run may have compiled kernels. In a long run, that is lost in the rest.
        if systems()[name].is_ours and runs[0].seconds["reason"] < settings.budget / 2:
            runs = []
        while not runs or (len(runs) < settings.repeat and _spent(runs) < settings.budget):
            runs.append(self._run(case, name))
        if cold:
            first = self._run(case, name, cold=True)
            result.cold = first.seconds
            answers.append(first.answer)
        if any(answer != answers[0] for answer in [*answers, *(run.answer for run in runs)]):
            raise NoResult(status.WRONG, "its answer changed from one run to the next")
        result.runs = [run.seconds for run in runs]
        result.peak = max((run.peak for run in runs if run.peak), default=None)
        return answers[0]

    def _require_possible(self, case: Case, name: str) -> None:
        system = systems()[name]
        if reason := system.cannot_take(case):
            raise NoResult(status.UNSUITED, reason)
        if not system.locate():
            raise NoResult(status.MISSING, system.install)
        for earlier in self.report.results:
            if (
                case.series
                and (earlier.series, earlier.system) == (case.series, name)
                and earlier.size < case.size
                and earlier.status in (status.TIMED_OUT, status.OUT_OF_MEMORY)
            ):
                raise NoResult(status.SKIPPED, f"{earlier.status} on {earlier.workload}")

    def _run(self, case: Case, name: str, cold: bool = False) -> _Run:
        system, limits = systems()[name], self.settings.limits
        arguments = {"system": system.function, "case": asdict(case), "options": system.options}
        ran = call("worker:run_system", arguments, limits, cold)
        # A run can pass a limit and end between two looks at it.
        if sum(ran["seconds"].values()) > limits.seconds:
            raise NoResult(status.TIMED_OUT, f"over {limits.seconds:g} s")
        if (ran["peak"] or 0) > limits.memory:
            raise NoResult(status.OUT_OF_MEMORY, f"over {in_units(limits.memory)}")
        return _Run(ran["seconds"], ran["peak"], Answer(*ran["answer"]))

    def _judge(self, case: Case, result: Result, answers: dict[str, Answer | None]) -> None:
        """An answer is right if it fits the truth, and a reference of another family agrees."""
        answer, family = answers[result.system], systems()[result.system].family
        assert answer
        if fault := against_truth(answer, case):
            result.status, result.detail = status.WRONG, fault
            return
        faults: list[str] = []
        others = [name for name in case.references if systems()[name].family != family]
        for name in sorted(others, key=lambda name: name not in answers):
            if name not in answers:
                answers[name] = self._reference(case, name)
            reference = answers[name]
            if reference is None or against_truth(reference, case):
                continue
            differing = differences(answer, reference)
            told = f"against {name}: " + "; ".join([*differing.values()][:_SHOWN_DIFFERENCES])
            if not differing or (case.asked and differing.keys().isdisjoint(["", *case.asked])):
                truth = "truth, " if case.workload or case.counts else ""
                result.checked = truth + (f"{case.sample} {ROWS}" if name == ROWS else name)
                if answer.unseen and case.kind == NETWORK:
                    result.checked += " (base relations)"
                remarks = {
                    f"right on all that the queries ask, but {told}": differing,
                    "the input is inconsistent": answer.inconsistent,
                }
                result.detail = "; ".join(text for text, holds in remarks.items() if holds)
                return
            faults.append(told)
            if len(faults) == _OPINIONS:
                break
        result.status = status.WRONG if faults else status.UNVERIFIED
        result.detail = faults[0] if faults else f"no reference finished: {', '.join(others)}"

    def _reference(self, case: Case, name: str) -> Answer | None:
        try:
            self._require_possible(case, name)
            self.tell(f"{case.name} on {name}, as the reference")
            return self._run(case, name).answer
        except NoResult:
            return None


def _spent(runs: Sequence[_Run]) -> float:
    return sum(sum(run.seconds.values()) for run in runs)
