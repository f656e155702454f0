"""Measuring systems on cases: repeating the runs, and judging each answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rulegen.bench import results as status
from rulegen.bench.answers import Answer, against_truth, differences
from rulegen.bench.case import NETWORK, Case, Settings
from rulegen.bench.process import NoResult, call, require_within
from rulegen.bench.results import Report, Result
from rulegen.bench.systems import ROWS, SYSTEMS
from rulegen.bench.worker import Run

# An answer that this many references contradict is wrong, and no more are run.
_OPINIONS = 2
_SHOWN_DIFFERENCES = 3
_STOPPED = status.TIMED_OUT, status.OUT_OF_MEMORY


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
                answers[name] = self._repeat(case, result, cold and SYSTEMS[name].starts_cold)
            except NoResult as failure:
                answers[name], result.status, result.detail = None, failure.status, failure.detail
        for result in found.values():
            if result.status == status.OK:
                self._judge(case, result, answers)
            if result.status != status.OK:
                result.runs, result.cold, result.peak = [], None, None
        self.report.merge(Report(results=list(found.values())))
        return found

    def call(self, function: str, **arguments: Any) -> Any:
        """What `module:name` returns, in a process of its own."""
        return call(function, arguments, self.settings.limits)

    def _repeat(self, case: Case, result: Result, cold: bool) -> Answer:
        name, settings = result.system, self.settings
        self._require_possible(case, name)
        self.tell(f"{case.name} on {name}")
        first = self._run(case, name)
        # Our first run may have compiled kernels. In a long run, that is lost in the rest.
        is_warm_up = SYSTEMS[name].is_ours and first.seconds["reason"] < settings.budget / 2
        runs = [] if is_warm_up else [first]
        while not runs or (len(runs) < settings.repeat and _spent(runs) < settings.budget):
            runs.append(self._run(case, name))
        cold_runs = [self._run(case, name, cold=True)] if cold else []
        if any(run.answer != first.answer for run in runs + cold_runs):
            raise NoResult(status.WRONG, "its answer changed from one run to the next")
        result.runs = [run.seconds for run in runs]
        result.peak = max((run.peak for run in runs if run.peak), default=None)
        result.cold = cold_runs[0].seconds if cold else None
        return first.answer

    def _require_possible(self, case: Case, name: str) -> None:
        system = SYSTEMS[name]
        if reason := system.cannot_take(case):
            raise NoResult(status.UNSUITED, reason)
        if not system.locate():
            raise NoResult(status.MISSING, system.install)
        for earlier in self.report.results if case.series else ():
            is_smaller = earlier.series == case.series and earlier.size < case.size
            if is_smaller and earlier.system == name and earlier.status in _STOPPED:
                raise NoResult(status.SKIPPED, f"{earlier.status} on {earlier.workload}")

    def _run(self, case: Case, name: str, cold: bool = False) -> Run:
        system, limits = SYSTEMS[name], self.settings.limits
        arguments = {"system": system.function, "case": case, "options": system.options}
        run: Run = call("worker:run_system", arguments, limits, cold)
        # A run can pass a limit and end between two looks at it.
        require_within(limits, _spent([run]), run.peak or 0)
        return run

    def _judge(self, case: Case, result: Result, answers: dict[str, Answer | None]) -> None:
        """An answer is right if it fits the truth, and a reference of another family agrees."""
        answer, family = answers[result.system], SYSTEMS[result.system].family
        assert answer
        if fault := against_truth(answer, case):
            result.status, result.detail = status.WRONG, fault
            return
        faults: list[str] = []
        others = [name for name in case.references if SYSTEMS[name].family != family]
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


def _spent(runs: Sequence[Run]) -> float:
    return sum(sum(run.seconds.values()) for run in runs)
