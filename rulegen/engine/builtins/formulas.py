"""swrlm:eval: a formula in doubles, such as `swrlm:eval(?area, "pi * r^2", ?r)`.

The formula's names take the arguments in order of first use. `_arranged` puts a rule's variables
in that order, so that each name means the variable of that name.
"""

import ast
import math
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from rulegen.datatypes.numbers import to_double
from rulegen.datatypes.values import Value, number
from rulegen.engine.builtins.arithmetic import ieee
from rulegen.engine.builtins.model import MANY, function, string, value_of
from rulegen.errors import InputError, unknown
from rulegen.logic.terms import SWRLM, Term, is_variable

MAX_TOKENS = 300

_TOKEN = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|\??[^\W\d]\w*|\S"
_CONSTANTS = {"pi": math.pi, "e": math.e}
_OPERATORS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Mod: np.fmod,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_TRIGONOMETRY = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_FUNCTIONS: dict[str, Any] = {
    **{name: getattr(np, name) for name in (*_TRIGONOMETRY, "sqrt", "exp", "abs", "floor", "ceil")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in (*_TRIGONOMETRY, "tan2")},
    "ln": np.log,
    "log": np.log10,
    "pow": np.power,
    "mod": np.fmod,
    "min": np.minimum,
    "max": np.maximum,
}

Compute = Callable[[Mapping[str, float]], float]


class _Formula(NamedTuple):
    names: tuple[str, ...]  # in order of first use
    compute: Compute


def _arranged(terms: tuple[Term, ...]) -> tuple[Term, ...]:
    """The arguments of a swrlm:eval atom, with its variables in the formula's order."""
    result, formula, *given = terms
    if not isinstance(text := value_of(formula), str):
        return terms
    names = _parse(text).names
    wanted = [f"?{name}" for name in names if name not in _CONSTANTS or f"?{name}" in given]
    if set(wanted) <= set(given):
        return (result, formula, *wanted)
    if any(is_variable(term) and term[1:] in names for term in given):
        missing = next(name for name in wanted if name not in given)
        raise InputError(f"the formula uses {missing[1:]}, but {missing} is not an argument")
    _parameters(names, len(given))
    return terms


def _parameters(names: tuple[str, ...], count: int) -> list[str]:
    """The names that take arguments. `pi` and `e` do so only if there are arguments to spare."""
    parameters = list(names)
    for constant in _CONSTANTS:
        if len(parameters) > count and constant in parameters:
            parameters.remove(constant)
    if len(parameters) != count:
        raise InputError(f"the formula has {len(parameters)} names but {count} values for them")
    return parameters


def _evaluate(text: Value, *arguments: Value) -> float:
    formula = _parse(string(text))
    operands = (to_double(number(each)) for each in arguments)
    given = zip(_parameters(formula.names, len(arguments)), operands, strict=True)
    return formula.compute(_CONSTANTS | dict(given))


@lru_cache(maxsize=256)
def _parse(text: str) -> _Formula:
    """Python's parser supplies the precedence. It sees only tokens that we wrote ourselves."""
    tokens = [token.lstrip("?") or token for token in re.findall(_TOKEN, text)]
    if len(tokens) > MAX_TOKENS:
        raise InputError(f"the formula has more than {MAX_TOKENS} symbols")
    source: list[str] = []
    after_operand = False
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        is_number = re.match(r"\.?[0-9]", token) is not None
        is_name = not is_number and re.match(r"\w", token) is not None
        is_call = is_name and following == "("
        if is_call and token not in _FUNCTIONS:
            raise unknown("function", token, _FUNCTIONS)
        if after_operand and (is_number or is_name or token == "("):
            source.append("*")  # as in `2 pi r`
        if is_name:
            source.append(f"name{tokens.index(token)}")
        elif is_number:
            source.append(repr(float(token)).replace("inf", "1e999"))
        else:
            source.append({"^": "**"}.get(token, token if token in "+-*/%()," else "$"))
        after_operand = is_number or token == ")" or (is_name and not is_call)
    names: list[str] = []
    try:
        compute = _compile(ast.parse(" ".join(source), mode="eval").body, tokens, names)
    except (SyntaxError, MemoryError, RecursionError):
        hint = "use numbers, names, + - * / % ^, brackets and functions such as sqrt(x)"
        raise InputError(f"cannot read the formula {text[:60]!r}", hint=hint) from None
    return _Formula(tuple(dict.fromkeys(names)), compute)


def _compile(node: ast.expr, tokens: list[str], names: list[str]) -> Compute:
    def spelling(name: str) -> str:
        return tokens[int(name.removeprefix("name"))]

    match node:
        case ast.Constant(float(constant)):
            return lambda values: constant
        case ast.Name(name):
            names.append(variable := spelling(name))
            return lambda values: values[variable]
        case ast.BinOp(left, operator, right):
            operation, operands = _OPERATORS[type(operator)], [left, right]
        case ast.UnaryOp(sign, operand):
            operation, operands = _OPERATORS[type(sign)], [operand]
        case ast.Call(ast.Name(name), operands, []) if spelling(name) in _FUNCTIONS:
            operation = _FUNCTIONS[spelling(name)]
        case _:
            raise SyntaxError
    if len(operands) != operation.nin:
        raise SyntaxError
    parts = [_compile(each, tokens, names) for each in operands]
    return lambda values: ieee(operation, *[part(values) for part in parts])


BUILTINS = (function(f"<{SWRLM}eval>", _evaluate, 2, MANY)._replace(checked=_arranged),)
