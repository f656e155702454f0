"""What a run of `rulegen bench` measures: the user's workloads and files, or a preset."""

from collections.abc import Sequence

from rulegen.bench import chronos, goals
from rulegen.bench.cases import read_cases
from rulegen.bench.session import Session
from rulegen.bench.systems import SYSTEMS, default_systems
from rulegen.errors import InputError, unknown

COLD = ("last", "all", "none")
DEFAULT_WORKLOADS = ("timeline(300)", "timeline(600)")
_SCALING_SIZES = (30, 100, 300, 1000, 2000)
_SCALING_SYSTEMS = ("native", "resident", "pc", "gqr", "clingo:sowl", "clingo:linear")
# Each preset's parts, which --only picks from.
PRESETS = {
    "chronos": tuple(chronos.EXPERIMENTS),
    "goals": tuple(goals.GROUPS),
    "scaling": ("timeline", "chain"),
}


def run_workloads(
    session: Session, arguments: Sequence[str], calculi: Sequence[str], on: list[str], cold: str
) -> None:
    cases = read_cases(session, arguments or DEFAULT_WORKLOADS, calculi)
    # Smaller ones first, so that a system that has run out of time is spared the larger ones.
    order = list(dict.fromkeys(case.series for case in cases))
    cases.sort(key=lambda case: (order.index(case.series), case.size if case.series else 0))
    for case in cases:
        is_cold = cold == "all" or (cold == "last" and case is cases[-1])
        session.measure(case, on or default_systems(case), is_cold)


def parts_of(preset: str, only: Sequence[str], on: Sequence[str]) -> list[str]:
    if preset not in PRESETS:
        raise unknown("preset", preset, PRESETS)
    if on and preset == "goals":
        raise InputError("each goal names its own systems", hint="leave out --on")
    wanted = [name.strip() for text in only for name in text.split(",") if name.strip()]
    for name in wanted:
        if name not in PRESETS[preset]:
            raise unknown(f"part of {preset}", name, PRESETS[preset])
    return list(dict.fromkeys(wanted or PRESETS[preset]))


def run_preset(session: Session, preset: str, parts: Sequence[str], on: list[str]) -> None:
    for part in parts:
        if preset == "goals":
            goals.run_group(session, part)
        elif preset == "chronos":
            chronos.run_experiment(session, part, on)
        else:
            sizes = _SCALING_SIZES[:2] if session.settings.quick else _SCALING_SIZES
            installed = [name for name in _SCALING_SYSTEMS if SYSTEMS[name].locate()]
            run_workloads(session, [f"{part}({n})" for n in sizes], [], on or installed, "none")
