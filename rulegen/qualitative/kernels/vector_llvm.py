"""`vector.narrow` as LLVM vector instructions.

Where the processor can look bytes or words up in a register, each four bits of a label index a
table of sixteen unions. Elsewhere each bit selects its image, which any vector unit can do.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from rulegen.qualitative.kernels.vector import VECTOR_BYTES

# By processor feature and bits of a label: the instruction that looks up, and its lanes.
_LOOK_UPS = {
    ("+avx512bw", 8): ("llvm.x86.avx512.pshuf.b.512", 64),
    ("+avx512bw", 16): ("llvm.x86.avx512.permvar.hi.512", 32),
    ("+avx2", 8): ("llvm.x86.avx2.pshuf.b", 32),
}


class _Lanes:
    """Writes the instructions for one vector of labels."""

    def __init__(self, builder: Any, bits: int, count: int) -> None:
        self.builder = builder
        self.count = count
        self.type = ir.VectorType(ir.IntType(bits), count)

    def constant(self, value: int) -> Any:
        return self.type([value] * self.count)

    def spread(self, value: Any) -> Any:
        first = self.builder.insert_element(self.type(None), value, ir.IntType(32)(0))
        from_first = ir.VectorType(ir.IntType(32), self.count)(None)
        return self.builder.shuffle_vector(first, first, from_first)

    def union_by_selects(self, labels: Any, images: list[Any]) -> Any:
        builder, zero = self.builder, self.type(None)
        union = zero
        for bit, image in enumerate(images):
            has_bit = builder.icmp_unsigned(
                "!=", builder.and_(labels, self.constant(1 << bit)), zero
            )
            union = builder.or_(union, builder.select(has_bit, image, zero))
        return union

    def composer(self, images: list[Any], look_up: str | None) -> Callable[[Any], Any]:
        """A function that writes the union of the images of some labels' bits."""
        builder = self.builder
        if look_up is None:
            return lambda labels: self.union_by_selects(labels, images)
        signature = ir.FunctionType(self.type, [self.type, self.type])
        instruction = cgutils.get_or_insert_function(builder.module, signature, look_up)
        nibbles = self.type([lane % 16 for lane in range(self.count)])
        shifts = range(0, len(images), 4)
        tables = [self.union_by_selects(nibbles, images[shift : shift + 4]) for shift in shifts]

        def compose(labels: Any) -> Any:
            union = self.type(None)
            for shift, table in zip(shifts, tables, strict=True):
                index = builder.and_(builder.lshr(labels, self.constant(shift)), self.constant(15))
                union = builder.or_(union, builder.call(instruction, [table, index]))
            return union

        return compose


@intrinsic
def _narrow(_: Any, rows: Any, target: Any, source: Any, by_bit: Any, which: Any) -> Any:
    bits = rows.dtype.bitwidth

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def row_of(position: int, index: Any) -> tuple[Any, Any]:
            array = context.make_array(signature.args[position])(
                context, builder, arguments[position]
            )
            width = builder.extract_value(array.shape, 1)
            return builder.gep(array.data, [builder.mul(index, width)]), width

        features = context.codegen().magic_tuple()[2].split(",")
        usable = (
            each for (name, size), each in _LOOK_UPS.items() if name in features and size == bits
        )
        look_up, count = next(usable, (None, VECTOR_BYTES * 8 // bits))
        lanes = _Lanes(builder, bits, count)
        written, width = row_of(0, arguments[1])
        read, _ = row_of(0, arguments[2])
        table, _ = row_of(3, arguments[4])
        images = [builder.load(builder.gep(table, [width.type(bit)])) for bit in range(bits)]
        compose = lanes.composer([lanes.spread(image) for image in images], look_up)
        written, read = (builder.bitcast(row, lanes.type.as_pointer()) for row in (written, read))
        with cgutils.for_range(builder, builder.udiv(width, width.type(count))) as loop:
            union = compose(builder.load(builder.gep(read, [loop.index]), align=1))
            place = builder.gep(written, [loop.index])
            builder.store(builder.and_(builder.load(place, align=1), union), place, align=1)
        return context.get_dummy_value()

    return types.void(rows, types.intp, types.intp, by_bit, types.intp), generate


def narrow(rows, target, source, by_bit, which):  # type: ignore[no-untyped-def]
    # Numba wants both signatures alike, annotations included.
    def call(rows, target, source, by_bit, which):  # type: ignore[no-untyped-def]
        _narrow(rows, target, source, by_bit, which)  # type: ignore[call-arg]

    return call
