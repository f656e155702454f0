"""Calculi by name, and from users' files."""

import os
from dataclasses import replace
from pathlib import Path

from rulegen.calculus.model import Calculus, bits
from rulegen.errors import InputError, Span, unknown
from rulegen.files import read_saved, read_text
from rulegen.prepared import prepared
from rulegen.resources import RULES


@prepared
def builtin_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in (RULES / "calculi").glob("*.toml")))


def load_calculus(name_or_path: str | Path) -> Calculus:
    """A shipped calculus by name, or a user's own from a TOML file or a GQR .spec file.

    A calculus with a shipped one's name always has that one's relations, in the same order, so
    that the shipped vocabularies fit it.
    """
    name = str(name_or_path)
    if name.lower() in builtin_names():
        return _builtin(name.lower())
    if not os.path.exists(name) and not (os.sep in name or "." in name):
        if "," in name:
            hint = " ".join(f"--calculus {each.strip()}" for each in name.split(","))
            raise InputError(f"unknown calculus {name!r}", hint=f"name one at a time: {hint}")
        raise unknown("calculus", name, builtin_names())
    from rulegen.calculus.gqr_format import is_spec, read_spec
    from rulegen.calculus.toml_format import read_toml

    # Names are ASCII, so a legacy code page can only garble a comment: no warning is needed.
    text = read_saved(name, "a calculus", warnings=[])
    if is_spec(text):
        return _from_spec(read_spec(text, Path(name)))
    return _from_toml(read_toml(text, name), name)


def is_builtin(calculus: Calculus) -> bool:
    """Whether this is a shipped calculus with its shipped table."""
    return calculus.name in builtin_names() and calculus == _builtin(calculus.name)


@prepared
def _builtin(name: str) -> Calculus:
    from rulegen.calculus.toml_format import read_toml

    path = RULES / "calculi" / f"{name}.toml"
    # The tests check these tables, so that no run has to.
    return read_toml(read_text(path), str(path), check_laws=False)


def _from_toml(calculus: Calculus, file: str) -> Calculus:
    if calculus.name.lower() not in builtin_names():
        return calculus
    shipped = _builtin(calculus.name.lower())
    variant = _in_terms_of(shipped, calculus)
    if variant is None:
        raise InputError(
            f"{shipped.name} is the name of a shipped calculus with other relations",
            Span(file),
            "choose another name",
        )
    return variant


def _from_spec(calculus: Calculus) -> Calculus:
    for shipped in map(_builtin, builtin_names()):
        if _in_terms_of(shipped, calculus) == shipped:
            return shipped
    if calculus.name.lower() not in builtin_names():
        return calculus
    variant = _in_terms_of(_builtin(calculus.name.lower()), calculus)
    return variant or replace(calculus, name=f"gqr-{calculus.name}")


def _in_terms_of(shipped: Calculus, calculus: Calculus) -> Calculus | None:
    """`calculus` with the names and order of `shipped`, if they have the same relations."""
    has_our_names = set(calculus.relations) == set(shipped.relations)
    names = calculus.relations if has_our_names else calculus.csp_names
    try:
        masks = [shipped.mask([name]) for name in names]
    except InputError:
        return None
    if sorted(masks) != list(shipped.bases):
        return None
    order = [masks.index(base) for base in shipped.bases]

    def translate(mask: int) -> int:
        return sum(masks[index] for index in bits(mask))

    spelt_alike = calculus.csp_names == calculus.relations
    return replace(
        shipped,
        identity=translate(calculus.identity),
        converses=tuple(translate(calculus.converses[i]) for i in order),
        table=tuple(tuple(translate(calculus.table[i][j]) for j in order) for i in order),
        csp_names=shipped.csp_names if spelt_alike else tuple(calculus.csp_names[i] for i in order),
    )
