"""The worked examples of sections 2.2 and 2.3 of the CSD-9/RCC-8 cross-consistency paper."""

import pytest

from tests.support import cli, write

BOTH = ("--calculus", "csd9", "--calculus", "rcc8", "--json")
ENGINES = pytest.mark.parametrize("engine", ["native", "pc"])


def data(folder, text):
    return write(folder, "places.ttl", f"@prefix csd9: <urn:rulegen:csd9#> . {text}")


@ENGINES
@pytest.mark.parametrize(
    ("text", "calculus", "bridged", "alone"),
    [
        (":a csd9:N :b . :b csd9:NE :c .", "csd9", "N NE", "N NE"),
        (":a rcc8:EC :b . :b rcc8:NTPPi :c .", "rcc8", "DC", "DC"),
        (":c csd9:N :a .", "csd9", "S", "S"),
        (":a rcc8:NTPPi :c .", "csd9", "O", "N NE E SE S SW W NW O"),
        (":a csd9:NW :c .", "rcc8", "DC EC PO", "DC EC PO TPP NTPP TPPi NTPPi EQ"),
        (":a csd9:SE_O :c; rcc8:DC :c .", "csd9", "SE", "SE O"),
        (":a rcc8:PO :c .", "csd9", "N NE E SE S SW W NW O", "N NE E SE S SW W NW O"),
    ],
)
def test_what_follows(tmp_path, engine, text, calculus, bridged, alone):
    command = ("relate", data(tmp_path, text), "--pair", ":a", ":c", "--engine", engine, *BOTH)
    for flags, expected in (((), bridged), (("--no-bridge",), alone)):
        known = cli(*command, *flags).json["relations"][calculus]
        assert known == expected.split()


@ENGINES
def test_a_city_cannot_contain_one_that_it_lies_northwest_of(tmp_path, engine):
    path = data(tmp_path, ":sf csd9:NW :sd; rcc8:TPPi :sd . :la csd9:NW :sd .")
    ran = cli("check", path, "--engine", engine, *BOTH)
    assert ran.status == 1 and len(ran.json["conflicts"][0]["statements"]) == 2
    assert cli("check", path, "--engine", engine, "--no-bridge", *BOTH).status == 0
