"""`vector.narrow` as LLVM vector instructions, which LLVM maps to whatever the processor has.

Left to the auto-vectoriser, Numba's 64-bit arithmetic and overlap checks cost several times more.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from rulegen.engine.kernels.vector import VECTOR_BYTES


@intrinsic
def _narrow(_: Any, rows: Any, target: Any, source: Any, by_bit: Any, which: Any) -> Any:
    bits = rows.dtype.bitwidth
    lanes = VECTOR_BYTES * 8 // bits
    vector = ir.VectorType(ir.IntType(bits), lanes)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def row_of(position: int, index: Any) -> tuple[Any, Any]:
            array = context.make_array(signature.args[position])(
                context, builder, arguments[position]
            )
            width = builder.extract_value(array.shape, 1)
            return builder.gep(array.data, [builder.mul(index, width)]), width

        def spread(value: Any) -> Any:
            first = builder.insert_element(vector(None), value, ir.IntType(32)(0))
            return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), lanes)(None))

        written, width = row_of(0, arguments[1])
        read, _ = row_of(0, arguments[2])
        table, _ = row_of(3, arguments[4])
        images = [spread(builder.load(builder.gep(table, [width.type(b)]))) for b in range(bits)]
        written, read = (builder.bitcast(row, vector.as_pointer()) for row in (written, read))
        with cgutils.for_range(builder, builder.udiv(width, width.type(lanes))) as loop:
            labels = builder.load(builder.gep(read, [loop.index]), align=1)
            union = vector(None)
            for bit, image in enumerate(images):
                has_bit = builder.icmp_unsigned(
                    "!=", builder.and_(labels, vector([1 << bit] * lanes)), vector(None)
                )
                union = builder.or_(union, builder.select(has_bit, image, vector(None)))
            place = builder.gep(written, [loop.index])
            builder.store(builder.and_(builder.load(place, align=1), union), place, align=1)
        return context.get_dummy_value()

    return types.void(rows, types.intp, types.intp, by_bit, types.intp), generate


def narrow(rows, target, source, by_bit, which):  # type: ignore[no-untyped-def]
    # Numba wants both signatures alike, annotations included.
    def call(rows, target, source, by_bit, which):  # type: ignore[no-untyped-def]
        _narrow(rows, target, source, by_bit, which)

    return call
