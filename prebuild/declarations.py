"""From the annotations of a kernel to Cython's types."""

from typing import Any, NamedTuple, TypeVar, get_args, get_origin

import numpy as np

from rulegen.kernel import Text

_SCALARS = {int: "int64_t", bool: "bint", float: "double", np.uint64: "uint64_t", None: "void"}


class ArrayType(NamedTuple):
    item: Any  # a scalar type of NumPy's, or the type variable `Label`
    dimensions: int
    is_constant: bool = False

    @property
    def is_fused(self) -> bool:
        return isinstance(self.item, TypeVar)

    @property
    def is_convertible(self) -> bool:
        """A mask's width chooses the compiled form, and text may come as `bytes`."""
        return not self.is_fused and self.item is not np.uint8

    def __str__(self) -> str:
        name = self.item.__name__
        item = name if self.is_fused else "uint8_t" if name == "bool" else f"{name}_t"
        return f"{'const ' * self.is_constant}{item}[{':, ' * (self.dimensions - 1)}::1]"


def declared(annotation: Any, is_constant: bool = False) -> ArrayType | str:
    if annotation in (bytes, Text):
        return ArrayType(np.uint8, 1, is_constant=True)
    if get_origin(annotation) is np.ndarray:
        shape, dtype = get_args(annotation)
        return ArrayType(get_args(dtype)[0], len(get_args(shape)), is_constant)
    if get_origin(annotation) is tuple:
        return f"({', '.join(str(declared(each)) for each in get_args(annotation))})"
    if annotation not in _SCALARS:
        raise TypeError(f"a kernel cannot have the type {annotation}")
    return _SCALARS[annotation]
