"""Whatever is read without typer is read as typer reads it."""

import random
from functools import wraps

import pytest
import typer

from rulegen.cli import parse
from rulegen.cli.main import COMMANDS

VALUES = ["a.ttl", "-", "", "--", "-x", "--json", "--json=1", "b=c", "7", "-ofile", "--calc", "-h"]


@pytest.mark.parametrize("name", COMMANDS)
def test_plain_command_lines_mean_what_they_mean_to_typer(name, monkeypatch):
    command, calls = parse.command_named(name), []
    recorder = wraps(command)(lambda **values: calls.append(values))
    with monkeypatch.context() as patch:
        patch.setattr(parse, "command_named", lambda _: recorder)
        group = typer.main.get_command(parse.application([name], lambda _: None))
    flags = [flag for each in group.commands[name].params for flag in each.opts if flag[0] == "-"]
    rng, plain = random.Random(name), 0
    for _ in range(400):
        words = ["in.ttl"] * (rng.random() < 0.8) + ["-o", "out"] * (name == "index")
        for _ in range(rng.randint(0, 3)):
            flag, value = rng.choice(flags), rng.choice(VALUES)
            words += rng.choice([[flag], [flag, value], [f"{flag}={value}"], [value]])
        if (values := parse.plain_values(command, words)) is not None:
            group.main([name, *words], standalone_mode=False)
            assert calls.pop() == values, words
            plain += 1
    assert plain > 50 or name == "relate"  # Its --pair takes two values.
