"""Text from the input must not steer the terminal."""

import re

# Controls, line separators, and the marks that reorder text on a screen.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")


def printable(text: str, keep: str = "") -> str:
    """Escape all that a terminal would act on, but for `keep`. JSON and Turtle read the escapes."""
    return _UNPRINTABLE.sub(
        lambda found: found[0] if found[0] in keep else f"\\u{ord(found[0]):04X}", text
    )
