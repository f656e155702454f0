"""The peers by name, and a run that is held against some of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rulegen.clock import phase
from rulegen.compare.opinion import Opinion
from rulegen.errors import InputError, unknown
from rulegen.io.load import Source
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner


def consult(
    sources: Sequence[Source],
    against: str | Iterable[str] | None,
    timeout: float | None,
    options: Options,
) -> tuple[Reasoner, list[Opinion]]:
    peers = _peers(against, options)
    if timeout is not None and not 0 < timeout < 1e6:
        raise InputError(f"the time-out must be between 0 and 1,000,000 seconds, not {timeout:g}")
    if options.engine in peers:
        options = replace(options, engine="native")  # Else it would be compared with itself.
    reasoner = Reasoner.of(sources, options)
    with reasoner.working():
        return reasoner, [_opinion(name, reasoner, timeout) for name in peers]


def _peers(against: str | Iterable[str] | None, options: Options) -> list[str]:
    """The peers' names. One that cannot run is refused before any work is done."""
    lists = [against] if isinstance(against, str) else against or ()
    names = [name.strip().lower() for each in lists for name in str(each).split(",")]
    peers = list(dict.fromkeys(filter(None, names))) or ["pc"]
    for name in peers:
        if name == "owlrl":
            from rulegen.compare.owlrl import require_owlrl

            require_owlrl(options.profile)
        elif name != "pc":
            from rulegen.export.runners import REASONERS

            if name not in REASONERS:
                raise unknown("reasoner", name, ["pc", "owlrl", *REASONERS])
            if not REASONERS[name].is_installed():
                hint = f"install it with: {REASONERS[name].install}"
                raise InputError(f"{name} is not installed", hint=hint)
    return peers


def _opinion(name: str, reasoner: Reasoner, timeout: float | None) -> Opinion:
    if name == "pc":
        with phase("startup"):
            from rulegen.compare.pc import opinion_of_pc
        return opinion_of_pc(reasoner)
    if name == "owlrl":
        from rulegen.compare.owlrl import opinion_of_owlrl

        return opinion_of_owlrl(reasoner, timeout)
    from rulegen.compare.external import opinion_of_external

    return opinion_of_external(name, reasoner, timeout)
