"""The project's goals for speed and memory, in groups that can be run singly."""

from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

from rulegen.bench.case import Case
from rulegen.bench.cases import file_cases, workload_case
from rulegen.bench.figure import Figure, Figures, against, in_seconds
from rulegen.bench.process import NoResult
from rulegen.bench.results import OK, Result
from rulegen.bench.session import Session
from rulegen.bench.systems import SYSTEMS
from rulegen.calculus.load import load_calculus
from rulegen.memory import in_units
from rulegen.qualitative.solvers import CalculusProgram

# Each has `measure(folder, settings) -> Figures`, which runs in a worker.
_MODULES = ("rewriting", "dates", "bridges", "search", "queries", "scale")
_COMPILE_AND_REASON = ("compile", "reason")


def run_group(session: Session, group: str) -> None:
    """What cannot be measured becomes a figure with no value, and the other groups go on."""
    session.tell(f"goals: {group}")
    figures = session.report.goals[group] = []
    try:
        for figure in GROUPS[group](session):
            # The goals are set for the full sizes.
            is_quick = session.settings.quick
            figures.append(figure._replace(at_least=None, at_most=None) if is_quick else figure)
    except NoResult as failure:
        name = f"the rest of {group}" if figures else group
        figures.append(Figure(name, None, detail=str(failure)))


def ratio(name: str, slow: Result, fast: Result, phases: tuple[str, ...], **goal: Any) -> Figure:
    """One system's median time over another's, in some phases or with none in all."""
    if absent := _absent(slow, fast):
        return Figure(name, None, detail=absent, **goal)
    parts = [
        f"{each.system} {in_seconds(each.seconds(*phases))} (n={len(each.runs)})"
        for each in (slow, fast)
    ]
    if phases == ("reason",):
        parts[1] += f" after {in_seconds(fast.seconds('compile'))} of compiling"
    parts += [f"{each.system}: {each.detail}" for each in (slow, fast) if each.detail]
    value = slow.seconds(*phases) / fast.seconds(*phases)
    return Figure(name, value, detail="; ".join(parts), **goal)


def _absent(*results: Result) -> str:
    return "; ".join(f"{r.system}: {r.status}: {r.detail}" for r in results if r.status != OK)


def _rival() -> str:
    return "gqr" if SYSTEMS["gqr"].locate() else "pc"


def _startup(session: Session) -> Figures:
    times = session.call("probes:start_up", repeat=1 if session.settings.quick else 21)
    title = "check on ten triples"
    yield against(f"{title}, against importing numpy", times["later"], times["imports"], at_most=2)
    yield against(f"{title}, first against later", times["first"], times["later"], at_most=1.2)


def _closure(session: Session) -> Figures:
    quick, rival = session.settings.quick, _rival()
    n, cuts = (150, "2,3") if quick else (2000, "3,3,4")
    # The least that is acceptable, the aim, and the aim for the whole command.
    for name, floor, aim, whole in (
        (f"chain({n})", 100, 2000, 100),
        (f"timeline({n})", 100, 2000, 100),
        (f"admin({cuts})", 100, 500, 15),
        (f"scatter({n})", None, 500, None),
    ):
        names = ["native", rival, *(["command"] if whole else [])]
        found = session.measure(workload_case(session, name), names)
        title = f"closure of {name} against {rival}"
        figure = ratio(title, found[rival], found["native"], ("reason",), at_least=aim)
        yield figure
        if floor:
            yield figure._replace(name=f"{title}, the floor", at_least=floor, detail="the same run")
        if whole:
            title = f"the whole command on {name}, .csp to .csp, against {rival}"
            yield ratio(title, found[rival], found["command"], (), at_least=whole)


def _us_admin(session: Session) -> Figures:
    path, rival = session.settings.us_admin, _rival()
    title = f"closure of us-admin against {rival}"
    cases = file_cases(session, [path], []) if path else []
    regions = [case for case in cases if case.calculi == ["rcc8"]]
    if not regions:
        yield Figure(title, None, at_least=2000, detail="give its RCC-8 relations with --us-admin")
        return
    rival = "pc" if session.settings.quick else rival  # The file has no small size.
    found = session.measure(regions[0], ["native", rival])
    title = f"closure of us-admin against {rival}"
    yield ratio(title, found[rival], found["native"], ("reason",), at_least=2000)


def _random(session: Session) -> Figures:
    n, rival = 60 if session.settings.quick else 500, _rival()
    # Dense, but not so dense that a conflict ends the work early.
    for name in (f"random({n},12,6.5)", f"random({n},12,4,rcc8)"):
        found = session.measure(workload_case(session, name), ["native", rival])
        title = f"{name} against {rival}"
        yield ratio(title, found[rival], found["native"], ("reason",), at_least=3)


def _large(session: Session) -> Figures:
    case = workload_case(session, "admin(3,3,3)" if session.settings.quick else "admin(3,6,6)")
    ours = session.measure(case, ["native"])["native"]
    time = Figure(f"closure of {case.name} against filling a byte matrix", None, at_most=15)
    allowed = 2 * case.size**2 / 1e6 + 300
    peak = Figure(f"peak memory for the closure of {case.name}", None, "MB", at_most=allowed)
    if absent := _absent(ours):
        yield from (each._replace(detail=absent) for each in (time, peak))
        return
    closing, filling = ours.seconds("reason"), session.call("probes:fill", size=case.size)
    detail = f"{in_seconds(closing)} against {in_seconds(filling)}, for {case.size:,} regions"
    yield time._replace(value=closing / filling, detail=detail)
    yield peak._replace(value=ours.peak and ours.peak / 1e6, detail="2 bytes a pair plus 300 MB")


def _rules(session: Session) -> Figures:
    allen, peers = load_calculus("allen"), ("clingo", "nemo")
    linear, sowl = (len(CalculusProgram(allen, allen.bases, s).rules) for s in ("linear", "sowl"))
    title = "Allen's linear rules, as a share of the sowl rules"
    yield Figure(title, linear / sowl, at_most=1 / 3, detail=f"{linear} against {sowl}")
    small, large = (f"timeline({n})" for n in ((15, 25) if session.settings.quick else (150, 300)))
    names = [f"{peer}:{style}" for peer in peers for style in ("sowl", "linear")]
    found = session.measure(workload_case(session, small), names)
    for peer in peers:
        styles = found[f"{peer}:sowl"], found[f"{peer}:linear"]
        yield ratio(f"linear against sowl rules on {peer}, {small}", *styles, (), at_least=5)
    found = session.measure(workload_case(session, large), ["native", *names[::2]])
    for peer in peers:
        title, slow = f"{large} against {peer} on the sowl rules", found[f"{peer}:sowl"]
        yield ratio(title, slow, found["native"], ("reason",), at_least=1000)


def _lubm(session: Session) -> Figures:
    case = _lubm_case(session, 10)
    found = session.measure(case, ["native", "command", "sparq-rdf", "reasonable"])
    ours, peers = found["native"], [found["sparq-rdf"], found["reasonable"]]
    title = f"{case.name}, compile and reason, against"
    figure = ratio(f"{title} sparq-rdf", peers[0], ours, _COMPILE_AND_REASON, at_least=4)
    yield figure
    yield figure._replace(name=f"{figure.name}, the floor", at_least=2, detail="the same run")
    yield ratio(f"{title} reasonable", peers[1], ours, _COMPILE_AND_REASON, at_least=10)
    for peer in peers:
        title = f"{case.name}, peak memory against {peer.system}"
        if ours.peak and peer.peak:
            yield against(title, ours.peak, peer.peak, in_units, at_most=1)
        else:
            yield Figure(title, None, at_most=1, detail=_absent(ours, peer))
    # A peer without a time might have been the fastest, so then there is no figure.
    fastest = min(peers, key=lambda peer: peer.seconds() if peer.runs else 0)
    title = f"{case.name}, file to file, against the fastest peer"
    yield ratio(title, fastest, found["command"], (), at_least=3)


def _owlrl(session: Session) -> Figures:
    case = _lubm_case(session, 1)
    title = "lubm(1), compile and reason, against owlrl"
    if session.settings.quick:
        yield Figure(title, None, at_least=100, detail="LUBM has no size that owlrl does quickly")
        return
    found = session.measure(case, ["native", "owlrl"])
    yield ratio(title, found["owlrl"], found["native"], _COMPILE_AND_REASON, at_least=100)


def _updates(session: Session) -> Figures:
    case = _lubm_case(session, 10)
    times = session.call("probes:updates", file=case.triples, repeat=session.settings.repeat)
    for change, doing in (("add", "adding"), ("remove", "removing")):
        title = f"{doing} ten facts on {case.name}, against reasoning afresh"
        yield against(title, times[change], times["afresh"], unit="%", at_most=5)


def _lubm_case(session: Session, copies: int) -> Case:
    if not session.settings.lubm:
        raise NoResult("no data", "give LUBM's folder with --lubm")
    return workload_case(session, f"lubm({1 if session.settings.quick else copies})")


def _medians(session: Session, probe: str, **arguments: Any) -> dict[str, float]:
    runs = [session.call(f"probes:{probe}", **arguments) for _ in range(session.settings.repeat)]
    return {name: median(run[name] for run in runs) for name in runs[0]}


def _writing(session: Session) -> Figures:
    times = _medians(session, "writing", intervals=500 if session.settings.quick else 4473)
    title = f"writing {times['triples']:,.0f} triples against cp of the result"
    size, listing = in_units(times["bytes"]), in_seconds(times["reason"])
    note = f", for {size}; listing the triples took {listing}"
    yield against(title, times["write"], times["cp"], note=note, at_most=5)


def _growth(session: Session) -> Figures:
    """Four times the size may take half as much again as the job itself grows."""
    for shape, words, full, power in (
        ("clique", "a sameAs clique", 10_000, 1),
        ("list", "a list", 10_000, 1),
        ("chain", "a subclass chain", 2000, 2),  # Its closure has n²/2 subclass axioms.
    ):
        size = full // 10 if session.settings.quick else full
        small, large = (_medians(session, "growth", shape=shape, size=n) for n in (size // 4, size))
        for measure, name, spelt in (("seconds", "time", in_seconds), ("peak", "memory", in_units)):
            title = f"{name} to check {words} of {size:,} against {size // 4:,}"
            yield against(title, large[measure], small[measure], spelt, at_most=1.5 * 4**power)


def _module(session: Session, name: str) -> Figures:
    yield from session.call("worker:run_part", part=name, settings=session.settings)


GROUPS: dict[str, Callable[[Session], Figures]] = {
    "startup": _startup,
    "closure": _closure,
    "us-admin": _us_admin,
    "random": _random,
    "large": _large,
    "rules": _rules,
    "lubm": _lubm,
    "owlrl": _owlrl,
    "updates": _updates,
    "writing": _writing,
    "growth": _growth,
    **{name: partial(_module, name=name) for name in _MODULES},
}
