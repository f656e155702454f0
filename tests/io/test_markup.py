from xml.etree.ElementTree import ParseError, fromstring

import pytest

from rulegen.errors import InputError
from rulegen.io.markup import escape_xml


def test_a_parser_reads_back_the_same_text():
    text = "<a b=\"c\" d='e'>&amp; ]]> {0} \r é\x85\U0001f701"
    element = fromstring(f'<e a="{escape_xml(text)}">{escape_xml(text)}</e>')
    assert element.text == element.get("a") == text


@pytest.mark.parametrize("code", [*range(0x21), 0x7F, 0xD800, 0xDFFF, 0xFFFD, 0xFFFE, 0xFFFF])
def test_refuses_just_what_a_parser_refuses(code):
    try:
        fromstring(f"<e>&#{code};</e>")
    except ParseError:
        with pytest.raises(InputError, match=rf"U\+{code:04X}"):
            escape_xml(chr(code))
    else:
        assert fromstring(f"<e>{escape_xml(chr(code))}</e>").text == chr(code)
