"""Adds to kernels what Cython needs to make plain C loops of them: types, constants and `nogil`."""

import ast
import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from textwrap import indent
from typing import Any, NamedTuple

import numpy as np

from prebuild.declarations import ArrayType, declared
from rulegen.kernel import Kernel

_PRELUDE = """\
import numpy as np
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

ctypedef fused Label:
    uint8_t
    uint16_t
    uint32_t
    uint64_t

cdef extern from "rulegen/kernel.h":
    ctypedef struct Array:
        char *data
        int64_t rows, columns, item_size

cdef object converted = np.ascontiguousarray
"""
_CASTS = {"int": "<int64_t>", "np.uint64": "<uint64_t>"}
_ALLOCATIONS = ("np.empty", "np.zeros", "np.ones", "np.full")


class Callee(NamedTuple):
    name: str
    parameters: list[ArrayType | str]
    is_intrinsic: bool


class Module:
    """The Cython source of some kernels, and of all that they call."""

    def __init__(self, kernels: Iterable[Kernel[..., Any]], checked: bool) -> None:
        self.headers: set[Path] = set()
        self._parts = [_PRELUDE]
        self._raises = "except *" if checked else "noexcept"
        self._callees: dict[Callable[..., Any], Callee] = {}
        self._tables: dict[bytes, str] = {}
        for each in kernels:
            text = _Function(each.function, self).as_kernel(each.symbol)
            self._parts.append(text)

    def __str__(self) -> str:
        return "\n\n".join(self._parts)

    def table(self, data: bytes) -> str:
        if data not in self._tables:
            name = self._tables[data] = f"table_{len(self._tables)}"
            self._parts.append(f"cdef const uint8_t[::1] {name} = {data!r}")
        return self._tables[data]

    def callee(self, function: Callable[..., Any]) -> Callee:
        if function not in self._callees:
            is_intrinsic = getattr(function, "is_intrinsic", False)
            self._callees[function] = (self._intrinsic if is_intrinsic else self._helper)(function)
        return self._callees[function]

    def _helper(self, function: Callable[..., Any]) -> Callee:
        helper = _Function(function, self)
        name = f"{function.__name__}_{len(self._callees)}"
        parameters = [helper.types[each] for each in helper.parameters]
        listed = ", ".join(f"{helper.types[each]} {each}" for each in helper.parameters)
        head = f"cdef inline {_result(function)} {name}({listed}) {self._raises} nogil:"
        self._parts.append(_block(head, [*helper.locals(), *map(ast.unparse, helper.body)]))
        return Callee(name, parameters, is_intrinsic=False)

    def _intrinsic(self, function: Callable[..., Any]) -> Callee:
        header = function.__module__.replace(".", "/") + ".h"
        self.headers.add(Path(header))
        parameters = list(_parameters(function, _written(_parse(function))).values())
        listed = ", ".join("Array" if isinstance(each, ArrayType) else each for each in parameters)
        signature = f"{_result(function)} {function.__name__}({listed})"
        self._parts.append(_block(f'cdef extern from "{header}" nogil:', [signature]))
        return Callee(function.__name__, parameters, is_intrinsic=True)


class _Function(ast.NodeTransformer):
    """A variable is a 64-bit integer, unless it is annotated or is given a new array."""

    def __init__(self, function: Callable[..., Any], module: Module) -> None:
        self._module, self._globals = module, function.__globals__
        tree = _parse(function)
        self._written = _written(tree)
        self.types = _parameters(function, self._written)
        self.parameters = list(self.types)
        for node in ast.walk(tree):
            self._declare(node)
        self.body = [self.visit(each) for each in tree.body[bool(ast.get_docstring(tree)) :]]
        self.types |= _parameters(function, self._written)  # Its callees write some too.

    def locals(self) -> list[str]:
        return [f"cdef {each} {n}" for n, each in self.types.items() if n not in self.parameters]

    def as_kernel(self, name: str) -> str:
        """It converts the arrays that it only reads, and releases the GIL from its first loop."""
        parameters, lines = [], self.locals()
        for each in self.parameters:
            type_ = self.types[each]
            if isinstance(type_, ArrayType) and type_.is_constant and type_.is_convertible:
                parameters.append(f"given_{each}")
                lines += [
                    f"cdef {type_} {each} = converted(given_{each}, np.{type_.item.__name__})"
                ]
            else:
                parameters.append(f"{type_} {each}")
        is_loop = [isinstance(each, ast.For | ast.While) for each in self.body]
        first = is_loop.index(True) if any(is_loop) else 0
        last = len(self.body) - isinstance(self.body[-1], ast.Return)
        loops = [_WithGil().visit(each) for each in self.body[first:last]]
        released = [_with("nogil", loops)] if loops else []
        lines += map(ast.unparse, [*self.body[:first], *released, *self.body[last:]])
        return _block(f"def {name}({', '.join(parameters)}):", lines)

    def _declare(self, node: ast.AST) -> None:
        match node:
            case ast.AnnAssign(ast.Name(name), annotation):
                self.types[name] = declared(self._evaluate(annotation))
            case ast.Assign([ast.Name(name)], ast.Call(function, [shape, *_, dtype])) if (
                ast.unparse(function) in _ALLOCATIONS
            ):
                like = isinstance(dtype, ast.Attribute) and self._array(dtype.value)
                dimensions = len(shape.elts) if isinstance(shape, ast.Tuple) else 1
                self.types[name] = ArrayType(
                    like.item if like else self._evaluate(dtype), dimensions
                )
            case ast.Name(name, ast.Store()):
                self.types.setdefault(name, "int64_t")

    def _evaluate(self, node: ast.expr) -> Any:
        return eval(ast.unparse(node), self._globals)

    def _array(self, node: ast.expr) -> ArrayType | None:
        type_ = self.types.get(node.id) if isinstance(node, ast.Name) else None
        return type_ if isinstance(type_, ArrayType) else None

    def _as_object(self, node: ast.expr) -> ast.expr:
        """NumPy's own array in place of Cython's view of it."""
        return ast.Attribute(node, "base") if self._array(node) else self.visit(node)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        value = None if node.id in self.types else self._globals.get(node.id)
        if isinstance(value, bytes):
            return ast.Name(self._module.table(value))
        if isinstance(value, np.uint64):
            return ast.Name(f"{value}ULL")
        return ast.Name(f"({value}LL)") if isinstance(value, int) else node

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        """C would give `1 << n` 32 bits."""
        return ast.Name(f"{node.value}LL") if type(node.value) is int else node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.stmt:
        assert node.value
        return ast.Assign([node.target], self.visit(node.value), lineno=node.lineno)

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        if (array := self._array(node.value)) and node.attr == "itemsize":
            return ast.Name(f"<int64_t>sizeof({_first_item(ast.unparse(node.value), array)})")
        value = node.value if node.attr == "shape" else self._as_object(node.value)
        return ast.Attribute(value, node.attr)

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        is_slice = any(isinstance(each, ast.Slice) for each in ast.walk(node.slice))
        value = self._as_object(node.value) if is_slice else self.visit(node.value)
        return ast.Subscript(value, self.visit(node.slice))

    def visit_Return(self, node: ast.Return) -> ast.stmt:
        if isinstance(node.value, ast.Tuple):
            return ast.Return(ast.Tuple(list(map(self._as_object, node.value.elts))))
        return ast.Return(node.value and self._as_object(node.value))

    def visit_Call(self, node: ast.Call) -> ast.AST:
        name = ast.unparse(node.func)
        if name in _CASTS:
            return ast.Call(ast.Name(_CASTS[name]), [self.visit(node.args[0])], [])
        if not inspect.isfunction(self._globals.get(name)):
            return self.generic_visit(node)
        callee = self._module.callee(self._globals[name])
        arguments = []
        for argument, parameter in zip(node.args, callee.parameters, strict=True):
            text = ast.unparse(self.visit(argument))
            if isinstance(parameter, ArrayType) and not parameter.is_constant:
                self._written.add(text)
            if isinstance(parameter, ArrayType) and callee.is_intrinsic:
                text = _as_struct(text, parameter)
            arguments.append(ast.Name(text))
        return ast.Call(ast.Name(callee.name), list(arguments), [])


class _WithGil(ast.NodeTransformer):
    """Takes the GIL back for each statement that returns or uses NumPy."""

    def visit(self, node: ast.AST) -> Any:
        if not isinstance(node, ast.Return | ast.Assign | ast.Expr):
            return self.generic_visit(node)
        is_python = any(isinstance(e, ast.Attribute) and e.attr != "shape" for e in ast.walk(node))
        return _with("gil", [node]) if is_python or isinstance(node, ast.Return) else node


def _parse(function: Callable[..., Any]) -> ast.FunctionDef:
    (tree,) = ast.parse(inspect.getsource(function)).body
    assert isinstance(tree, ast.FunctionDef)
    return tree


def _written(tree: ast.AST) -> set[str]:
    items = (each for each in ast.walk(tree) if isinstance(each, ast.Subscript))
    return {ast.unparse(each.value) for each in items if isinstance(each.ctx, ast.Store)}


def _parameters(function: Callable[..., Any], written: set[str]) -> dict[str, ArrayType | str]:
    annotations = inspect.get_annotations(function).items()
    return {
        name: declared(each, name not in written) for name, each in annotations if name != "return"
    }


def _result(function: Callable[..., Any]) -> str:
    return str(declared(inspect.get_annotations(function)["return"]))


def _first_item(name: str, array: ArrayType) -> str:
    return f"{name}[{', '.join('0' * array.dimensions)}]"


def _as_struct(name: str, array: ArrayType) -> str:
    item, rows = _first_item(name, array), f"{name}.shape[0]" if array.dimensions > 1 else 1
    return f"Array(<char *>&{item}, {rows}, {name}.shape[{array.dimensions - 1}], sizeof({item}))"


def _with(context: str, body: list[ast.stmt]) -> ast.stmt:
    return ast.With([ast.withitem(ast.Name(context))], body, lineno=0)


def _block(head: str, lines: Iterable[str]) -> str:
    return "\n".join([head, *(indent(line, "    ") for line in lines)])
