"""Reading files as people save them, and writing them whole or not at all."""

import codecs
from pathlib import Path

from rulegen.errors import InputError, Span


def read_text(path: str | Path) -> str:
    try:
        return Path(path).read_bytes().removeprefix(codecs.BOM_UTF8).decode()
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(str(error), Span(str(path))) from None
