import pytest

from rulegen.logic.iris import resolve, target

# Every example of RFC 3986, section 5.4.
BASE = "http://a/b/c/d;p?q"
NORMAL = {
    "g:h": "g:h",
    "g": "http://a/b/c/g",
    "./g": "http://a/b/c/g",
    "g/": "http://a/b/c/g/",
    "/g": "http://a/g",
    "//g": "http://g",
    "?y": "http://a/b/c/d;p?y",
    "g?y": "http://a/b/c/g?y",
    "#s": "http://a/b/c/d;p?q#s",
    "g#s": "http://a/b/c/g#s",
    "g?y#s": "http://a/b/c/g?y#s",
    ";x": "http://a/b/c/;x",
    "g;x": "http://a/b/c/g;x",
    "g;x?y#s": "http://a/b/c/g;x?y#s",
    "": "http://a/b/c/d;p?q",
    ".": "http://a/b/c/",
    "./": "http://a/b/c/",
    "..": "http://a/b/",
    "../": "http://a/b/",
    "../g": "http://a/b/g",
    "../..": "http://a/",
    "../../": "http://a/",
    "../../g": "http://a/g",
}
ABNORMAL = {
    "../../../g": "http://a/g",
    "../../../../g": "http://a/g",
    "/./g": "http://a/g",
    "/../g": "http://a/g",
    "g.": "http://a/b/c/g.",
    ".g": "http://a/b/c/.g",
    "g..": "http://a/b/c/g..",
    "..g": "http://a/b/c/..g",
    "./../g": "http://a/b/g",
    "./g/.": "http://a/b/c/g/",
    "g/./h": "http://a/b/c/g/h",
    "g/../h": "http://a/b/c/h",
    "g;x=1/./y": "http://a/b/c/g;x=1/y",
    "g;x=1/../y": "http://a/b/c/y",
    "g?y/./x": "http://a/b/c/g?y/./x",
    "g?y/../x": "http://a/b/c/g?y/../x",
    "g#s/./x": "http://a/b/c/g#s/./x",
    "g#s/../x": "http://a/b/c/g#s/../x",
    "http:g": "http:g",
}


@pytest.mark.parametrize(("reference", "expected"), (NORMAL | ABNORMAL).items())
def test_examples_of_the_rfc(reference, expected):
    assert target(reference, BASE) == resolve(reference, BASE) == expected


@pytest.mark.parametrize(
    ("reference", "base", "expected"),
    [  # By the algorithm of section 5.2.
        ("#", BASE, "http://a/b/c/d;p?q#"),
        ("?", BASE, "http://a/b/c/d;p?"),
        ("g", "http://a", "http://a/g"),
        ("#s", "urn:a:b#t", "urn:a:b#s"),
        ("#s", "http://a/b/../c", "http://a/b/../c#s"),
    ],
)
def test_empty_parts_and_other_bases(reference, base, expected):
    assert target(reference, base) == resolve(reference, base) == expected


def test_only_rdf_keeps_the_dots_of_an_absolute_iri():
    assert target("http://x/y/../z", BASE) == "http://x/z"
    assert resolve("http://x/y/../z", BASE) == "http://x/y/../z"
