import json
import sys
import unicodedata

import pytest

from rulegen.cli.report import show, show_json, tell

# Unicode's Bidi_Control property.
BIDI = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
CONTROLS = [
    each
    for each in map(chr, range(sys.maxunicode + 1))
    if unicodedata.category(each) in ("Cc", "Zl", "Zp")
]
STEERING = "".join(sorted({*BIDI, *CONTROLS} - {"\n", "\t"}))


@pytest.mark.parametrize("write", [show, tell, show_json])
def test_nothing_that_steers_a_terminal_is_printed(capsys, write):
    write(STEERING)
    printed = "".join(capsys.readouterr())
    assert r"\u202E" in printed and not set(printed) & set(STEERING)


def test_layout_and_letters_are_kept(capsys):
    show("a\tb\n  שלום é 🜁")
    assert capsys.readouterr().out == "a\tb\n  שלום é 🜁\n"


def test_json_keeps_its_value(capsys):
    value = {STEERING: [f"\\{each}\n" for each in STEERING]}
    show_json(value)
    assert json.loads(capsys.readouterr().out) == value
