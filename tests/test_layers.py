"""Imports point one way."""

import ast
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
    "clock errors files jit memory resources",
]
DEPTH = {name: depth for depth, line in enumerate(LAYERS) for name in line.split()}


def imports():
    """Each file's package, and the packages that it imports, lazily or not."""
    for path in sorted(PACKAGE.rglob("*.py")):
        package = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for name in node.names:
                    top, second, *_ = f"{prefix}{name.name}.".split(".")
                    if top == "rulegen" and second != package:
                        yield path, package, second if second in DEPTH else "__init__"


def test_no_package_imports_from_a_higher_layer():
    upward = [
        (str(path), used) for path, package, used in imports() if DEPTH[used] < DEPTH[package]
    ]
    assert upward == []


def test_no_packages_import_each_other():
    uses = {}
    for _, package, used in imports():
        uses.setdefault(package, set()).add(used)
    assert len(uses) > 15
    assert [group for group in components(uses) if len(group) > 1] == []


def test_path_consistency_is_independent_of_the_engine():
    crossing = {(package, used) for _, package, used in imports()} & {
        ("pc", "engine"),
        ("engine", "pc"),
    }
    assert crossing == set()
