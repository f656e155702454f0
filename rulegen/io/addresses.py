"""Where an IRI leads: to the web, or to a file."""

import re
from pathlib import Path
from urllib.parse import unquote

from rulegen.logic.iris import components


def is_remote(iri: str) -> bool:
    return iri.lower().startswith(("http://", "https://"))


def local_path(iri: str) -> Path | None:
    """The file on this machine that an IRI names, if it names one."""
    scheme, authority, path, _, _ = components(iri)
    if scheme.lower() != "file:" or authority not in ("", "//", "//localhost"):
        return None
    path = unquote(path, errors="surrogateescape")
    return Path(path[1:] if re.match(r"/[A-Za-z]:/", path) else path)
