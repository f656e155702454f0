import pytest

from rulegen.calculus.load import is_builtin, load_calculus
from rulegen.errors import InputError
from tests.shared import DATA, needs_shared

RANK = """\
name = "rank"
relations = ["below", "level", "above"]
identity = "level"
[converses]
below = "above"
level = "level"
above = "below"
[composition.below]
below = "below"
level = ["below"]
above = "*"
[composition.level]
below = 'below'
level = 'level'
above = 'above'
[composition.above]
below = "below level above"
level = "above"
above = "above"
"""

SPEC = {
    "my order.spec": "# A partial order\ncomp_table_file t.comp\nconverse_file t.conv\n"
    "identity =\ncalculus_size 4\n",
    "t.conv": "= :: =\n< :: >\n> :: <\nn_c :: n_c\n",
    "t.comp": "".join(f"= : {r} :: ( {r} )\n" for r in ("=", "<", ">", "n_c"))
    + "".join(f"{r} : = :: ({r})\n" for r in ("<", ">", "n_c"))
    + "< : < :: ( < )\n> : > :: ( > )\n< : n_c :: ( < n_c )\nn_c : < :: ( < n_c )\n"
    + "> : n_c :: ( > n_c )\nn_c : > :: ( > n_c )\n"
    + "".join(f"{cell} :: ( = < > n_c )\n" for cell in ("< : >", "> : <", "n_c : n_c")),
}


def load_toml(folder, text, encoding="utf-8"):
    (folder / "rank.txt").write_bytes(text.encode(encoding))
    return load_calculus(folder / "rank.txt")


def load_spec(folder, old="", new=""):
    assert any(old in text for text in SPEC.values())
    for name, text in SPEC.items():
        (folder / name).write_text(text.replace(old, new))
    return load_calculus(folder / "my order.spec")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_a_users_toml(tmp_path, encoding):
    rank = load_toml(tmp_path, f"# Café\n{RANK}".replace("\n", "\r\n"), encoding)
    assert (rank.name, rank.identity, rank.converses) == ("rank", 2, (4, 2, 1))
    assert rank.table == ((1, 1, 7), (1, 2, 4), (7, 4, 4))


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ('name = "rank"', "name = rank", 1, "not valid TOML"),
        ('name = "rank"', "", 0, "name is missing"),
        ('"rank"', "3", 1, "name must be a string"),
        ('"rank"', '"a> <b"', 1, "cannot name a calculus"),
        ('"rank"', '"allen"', 0, "name of a shipped calculus"),
        ("identity", "identitty", 3, "unknown key 'identitty'"),
        ('["below", "level"', '["be_low", "level"', 2, "'be_low' cannot name a relation"),
        ('["below", "level"', '["Level", "level"', 2, "listed twice"),
        ('["below", "level"', '[1, "level"', 2, "must name relations"),
        ('"above"]', '"above"' + "".join(f',"r{i}"' for i in range(60)) + "]", 2, "not 63"),
        ('identity = "level"', 'identity = "below"', 5, "must be its own converse"),
        ('identity = "level"', 'identity = "below level"', 3, "must be one base relation"),
        ('below = "above"\n', "", 2, "converse of below is missing"),
        ('above = "below"\n', 'above = "above"\n', 5, "but that of above is above"),
        ('above = "*"\n', "", 0, "the cell below ∘ above is missing"),
        ('above = "*"', 'above = "bellow"', 11, "'bellow' in the cell below ∘ above"),
        ('above = "*"', 'aloft = "*"', 11, "'aloft' in the cell below ∘ aloft"),
        ('above = "*"', 'above = "below above"', 11, "below ∘ above is {below, above}, but it"),
        ('["below"]', '["below", "level"]', 10, "below ∘ level is {below, level}, but it must be"),
        ('below = "below"\n', 'below = "*"\n', 9, "the cell above ∘ above, read backwards"),
        ('above = "*"', 'above = "level"', 9, "no cell below ∘ … includes above"),
        ("[converses]", '[csp]\nbelow = "level"\n[converses]', 5, "already names another"),
        ("[converses]", '[csp]\nbelow = "a)"\n[converses]', 5, "cannot stand in a .csp file"),
    ],
)
def test_toml_errors_name_the_place(tmp_path, old, new, line, cause):
    assert old in RANK
    with pytest.raises(InputError) as caught:
        load_toml(tmp_path, RANK.replace(old, new, 1))
    assert cause in caught.value.cause
    assert caught.value.span.line == line


def test_a_shipped_name_keeps_the_shipped_order(tmp_path):
    text = RANK.replace("rank", "point").replace("level", "eq")
    assert is_builtin(load_toml(tmp_path, text.replace("below", "gt").replace("above", "lt")))


def test_a_gqr_spec(tmp_path):
    order = load_spec(tmp_path)
    assert (order.name, order.relations) == ("my-order", ("eq", "lt", "gt", "nxc"))
    assert order.csp_names == ("=", "<", ">", "n_c")
    assert order.names(order.compose(order.mask(["<"]), order.mask(["n_c"]))) == ("lt", "nxc")


def test_safe_names_stay_distinct(tmp_path):
    order = load_spec(tmp_path, "n_c", "lt")
    assert order.relations == ("eq", "lt2", "gt", "lt")
    assert [order.mask([name]) for name in order.csp_names] == [1, 2, 4, 8]


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ("file t.comp", "file u.comp", "order.spec:2", "there is no file"),
        ("size 4", "size 5", "order.spec:5", "calculus_size is 5"),
        ("identity =\n", "", "order.spec", "identity is missing"),
        ("< :: >\n", "< : >\n", "t.conv:2", "expected a line"),
        ("< : < :: ( < )\n", "", "t.comp", "the cell < ∘ < is missing"),
        ("< : < :: ( < )", "< : < :: ( < > )", "t.comp:8", "the cell < ∘ < is {<, >}"),
        ("> : > :: ( > )", "< : < :: ( < )", "t.comp:9", "given twice"),
    ],
)
def test_spec_errors_name_the_place(tmp_path, old, new, place, cause):
    with pytest.raises(InputError) as caught:
        load_spec(tmp_path, old, new)
    assert cause in caught.value.cause
    assert str(caught.value.span).endswith(place)


@pytest.mark.parametrize(
    ("name", "message"), [("alen", "did you mean allen"), ("no/such.toml", "no such file")]
)
def test_unknown_calculus(name, message):
    with pytest.raises(InputError, match=message):
        load_calculus(name)


@needs_shared
@pytest.mark.parametrize("name", ["allen", "rcc8", "rcc5", "point", "cd"])
def test_gqrs_specs_are_the_shipped_calculi(name):
    shipped = load_calculus("cardinal" if name == "cd" else name)
    assert load_calculus(DATA / "networks" / "gqr" / f"{name}.spec") == shipped


@needs_shared
def test_opra1():
    opra = load_calculus(DATA / "networks" / "gqr" / "opra1.spec")
    assert (len(opra.relations), opra.describe(opra.identity)) == (20, "sx0")
    assert opra.describe(opra.converse(opra.mask(["3_2"]))) == "r2x3"
