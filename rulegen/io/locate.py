"""Finding the line on which a file uses a term, for a message about it."""

import os
import re

from rulegen.errors import InputError
from rulegen.files import read_text
from rulegen.logic.terms import Term, split_iri

_MAX_SEARCHED_BYTES = 200 << 20


def line_of(term: Term, file: str) -> int:
    """The first line with the term's local name after a separator, or 0."""
    try:
        if not os.path.isfile(file) or os.path.getsize(file) >= _MAX_SEARCHED_BYTES:
            return 0
        text = read_text(file)
    except (InputError, OSError):
        return 0
    found = re.search(rf"[:#/;<]{re.escape(split_iri(term)[1])}(?![\w-])", text)
    return text.count("\n", 0, found.start()) + 1 if found else 0
