"""XPath's functions on strings, where `str` has none like them."""

import math
import re

from rulegen.datatypes.arithmetic import round_half_up
from rulegen.datatypes.numbers import to_double
from rulegen.datatypes.values import Value, number


def substring(text: str, start: Value, length: Value | None = None) -> str:
    """Positions count characters from 1."""
    first = round_half_up(to_double(number(start)))
    end = math.inf if length is None else first + round_half_up(to_double(number(length)))
    if not first < end:
        return ""
    low, high = (int(min(max(each - 1, 0), len(text))) for each in (first, end))
    return text[low:high]


def before(text: str, part: str) -> str:
    return text[: max(text.find(part), 0)]


def after(text: str, part: str) -> str:
    return text.partition(part)[2] if part else text


def translate(text: str, old: str, new: str) -> str:
    # Backwards, so that a character's first place in `old` decides.
    places = reversed(range(len(old)))
    return text.translate({ord(old[at]): new[at : at + 1] for at in places})


def normalize_space(text: str) -> str:
    return re.sub("[ \t\r\n]+", " ", text).strip(" ")


def language_matches(tag: str, wanted: str) -> bool:
    """The basic filtering of RFC 4647."""
    return bool(tag) if wanted == "*" else f"{tag}-".lower().startswith(f"{wanted}-".lower())
