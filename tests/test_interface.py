"""What users' scripts depend on. Something may be added here, but nothing changed or taken away."""

import inspect
import re
from pathlib import Path

import pytest
import typer

import rulegen
from rulegen.cli.main import COMMANDS
from rulegen.cli.parse import application
from rulegen.export.targets import TARGETS
from tests.support import cli

COMMON = """--calculus --profile --engine --no-fuse --style --no-geometry --no-bridge --keep-going
    --axiomatic --skip-unsupported --fetch-imports --network --max-memory --master"""
FLAGS = {
    "reason": f"""-o --output --inferred-only --only --omit --disjunctive --show --report --json
        {COMMON}""",
    "check": f"--decide --verdict-only --timeout --scenario --report --json {COMMON}",
    "relate": f"--pair --json {COMMON}",
    "explain": f"--fact --format --json {COMMON}",
    "query": f"-q --query --query-file --format --possible --json {COMMON}",
    "generate": f"""-t --target -o --output --vocabulary --allow --with-facts --syntax --template
        {COMMON}""",
    "compare": f"--against --timeout --json {COMMON}",
    "bench": """--on --preset --only --quick --repeat --budget --timeout --max-memory --cold --seed
        --calculus --lubm --us-admin --merge -o --output --plot --json""",
    "enrich": "-o --output --link --threshold --complete --base",
    "index": f"-o --output --report --json {COMMON}",
    "rewrite": """-q --query --query-file --show --run --format --json --database --mapping
        --dialect --location""",
    "serve": f"--port --host --allow-host --timeout --max-rows --workers {COMMON}",
}
FUNCTIONS = {
    "InputError": "(cause, span=None, hint=None)",
    "builtin": "(name, *, kind=None)",
    "compare": "(*sources, against='pc', timeout=None, **options)",
    "expand": "(graph, *sources, **options)",
    "generate": "(*sources, target=None, syntax=None, template=None, vocabulary=None, allow=None, "
    "with_facts=False, **options)",
    "reason": "(*sources, **options)",
}
METHODS = {
    "add": "(self, triples)",
    "explain": "(self, fact)",
    "query": "(self, sparql, *, possible=False)",
    "relation": "(self, a, b, calculus='')",
    "remove": "(self, triples)",
}
PROPERTIES = {"conflicts", "doubts", "graph", "inferred", "seconds", "verdict", "warnings"}
DOCS = Path(__file__).parents[1] / "docs"


@pytest.fixture(scope="module")
def options():
    commands = typer.main.get_command(application(COMMANDS, lambda wanted: None)).commands
    return {
        name: [each for each in command.params if each.opts[0].startswith("-")]
        for name, command in commands.items()
    }


def shape(function):
    empty = inspect.Parameter.empty
    bare = [p.replace(annotation=empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def test_commands_and_flags(options):
    found = {name: {flag for each in options[name] for flag in each.opts} for name in options}
    assert found == {name: set(flags.split()) for name, flags in FLAGS.items()}


def test_every_flag_has_help_and_names_its_value(options):
    for option in (each for some in options.values() for each in some):
        assert option.help.endswith("."), option.opts
        assert option.is_flag or option.metavar, option.opts


def test_a_flag_calls_its_value_the_same_everywhere(options):
    names = {}
    for option in (each for some in options.values() for each in some):
        names.setdefault(option.opts[0], set()).add(option.metavar)
    assert {flag: some for flag, some in names.items() if len(some) > 1} == {
        "--output": {"OUT", "DIR"},
        "--show": {"rules", "sql|ucq|checks"},
        "--only": {"P", "PART,..."},
        "--format": {"table|csv|tsv|json|xml", "text|json|dot"},
    }


@pytest.mark.parametrize("command", FLAGS)
def test_help_and_the_status_of_bad_usage(command):
    ran = cli(command, "-h")
    assert (ran.status, f"rulegen {command}" in ran.out) == (0, True)
    assert cli(command, "--no-such-flag").status == 2


def test_the_manual_has_every_flag():
    manual = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("*.md"))
    written = set(re.findall(r"--[a-z][a-z-]+", manual)) | {"--output", "--query"}
    assert set(re.findall(r"--[a-z][a-z-]+", " ".join(FLAGS.values()))) - written == set()


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("rulegen re", {"reason", "relate", "rewrite"}),
        ("rulegen check --k", {"--keep-going"}),
        ("rulegen check --calculus rcc", {"rcc2", "rcc3", "rcc5", "rcc8"}),
        ("rulegen reason --engine p", {"pc", "pydatalog"}),
        ("rulegen query --format c", {"csv"}),
        ("rulegen generate --target ", set(TARGETS)),
    ],
)
def test_shell_completion(monkeypatch, words, offered):
    monkeypatch.setenv("_RULEGEN_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", words)
    monkeypatch.setenv("COMP_CWORD", str(words.count(" ")))
    assert set(cli().out.split()) == offered


def test_the_package():
    assert set(rulegen.__all__) == {*FUNCTIONS, "KnowledgeBase"}
    assert {name: shape(getattr(rulegen, name)) for name in FUNCTIONS} == FUNCTIONS


def test_the_knowledge_base():
    members = {name: each for name, each in vars(rulegen.KnowledgeBase).items() if name[0] != "_"}
    assert {name for name, each in members.items() if isinstance(each, property)} == PROPERTIES
    assert {n: shape(each) for n, each in members.items() if inspect.isfunction(each)} == METHODS
