"""Imports point one way, and no file uses another's private members."""

import ast
import re
from pathlib import Path

import rulegen
from rulegen.logic.graph import components

PACKAGE = Path(rulegen.__file__).parent
# A package may import from its own line and from those below it.
LAYERS = [
    "__main__",
    "cli web bench",
    "__init__ api",
    "compare",
    "reasoner",
    "query export rewrite spark explain",
    "io",
    "owl time geometry",
    "qualitative",
    "engine pc",
    "storage syntax",
    "logic calculus datatypes",
    "clock errors files kernel memory prepared resources",
]
DEPTH = {name: depth for depth, line in enumerate(LAYERS) for name in line.split()}
# A named tuple's methods are public, and Spark has no other way to tell whether it is running.
NOT_PRIVATE = {"_replace", "_asdict", "_fields", "_active_spark_context"}


def module_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


TREES = {module_of(p): ast.parse(p.read_text(encoding="utf-8")) for p in PACKAGE.rglob("*.py")}


def imported(tree, modules):
    """The modules that a file imports: at its top, in functions, or only for their types."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names if each.name in modules)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names = (f"{node.module}.{each.name}" for each in node.names)
            yield from filter(
                modules.__contains__, (n if n in modules else node.module for n in names)
            )


def cycles(graph):
    return [sorted(group) for group in components(graph) if len(group) > 1]


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in NOT_PRIVATE


def foreign_privates(tree):
    """The private names that a file imports, or uses without defining them. Inherited ones too."""
    nodes = list(ast.walk(tree))
    own = {
        n.name
        for n in nodes
        if isinstance(n, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef)
    }
    for node in nodes:
        if isinstance(getattr(node, "ctx", None), ast.Store):
            is_own = isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "self"
            own.add(node.attr if is_own else getattr(node, "id", ""))
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute)} - own
    used |= {each.name for n in nodes if isinstance(n, ast.ImportFrom) for each in n.names}
    return sorted(filter(is_private, used))


def defined_privates(class_):
    methods = {each.name for each in class_.body if isinstance(each, ast.FunctionDef)}
    stored = (n for n in ast.walk(class_) if isinstance(getattr(n, "ctx", None), ast.Store))
    return set(filter(is_private, methods | {getattr(node, "attr", "") for node in stored}))


FILES = {module: set(imported(tree, TREES)) for module, tree in TREES.items()}
PACKAGES = {}
for module, used in FILES.items():
    package, *others = (f"{each}.__init__".split(".")[1] for each in (module, *used))
    PACKAGES.setdefault(package, set()).update(set(others) - {package})


def test_no_package_imports_from_a_higher_layer():
    assert set(PACKAGES) == set(DEPTH)
    assert [(p, q) for p, used in PACKAGES.items() for q in used if DEPTH[q] < DEPTH[p]] == []


def test_no_packages_import_each_other():
    assert cycles(PACKAGES) == []


def test_no_files_import_each_other():
    assert cycles(FILES) == []


def test_no_file_uses_the_private_members_of_another():
    assert {name: found for name, tree in TREES.items() if (found := foreign_privates(tree))} == {}


def test_no_class_overrides_the_private_members_of_a_class_in_another_file():
    classes = [(m, n) for m, t in TREES.items() for n in ast.walk(t) if isinstance(n, ast.ClassDef)]
    overridden = [
        (module, class_.name, name)
        for module, class_ in classes
        for home, base in classes
        if home in FILES[module] and base.name in map(ast.unparse, class_.bases)
        for name in defined_privates(class_) & defined_privates(base)
    ]
    assert overridden == []


def test_the_checks_see_hidden_imports_and_private_members():
    late = "def f():\n    from a import b\nif TYPE_CHECKING:\n    import c"
    assert set(imported(ast.parse(late), {"a.b", "c"})) == {"a.b", "c"}
    uses = "from a import _b\nkb._run.x = other._own\nself._own = self._inherited\nkb._set = 1"
    assert foreign_privates(ast.parse(uses)) == ["_b", "_inherited", "_run", "_set"]


def test_path_consistency_shares_only_the_tables():
    assert PACKAGES["pc"] <= {"calculus", *LAYERS[-1].split()}
    assert "pc" not in PACKAGES["engine"]


def test_the_engine_knows_no_calculus_no_shapes_and_no_owl():
    assert PACKAGES["engine"] <= {"storage", "logic", "datatypes", *LAYERS[-1].split()}
    for path in (PACKAGE / "engine").rglob("*.py"):
        words = re.findall(
            r"(?i)\b(?:rcc|allen|shape|region|owl)", path.read_text(encoding="utf-8")
        )
        assert words == [], path
