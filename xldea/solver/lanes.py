"""Eight floats at a time, for compiled code.

The simplex's loops are too short for the compiler's own vectoriser, whose set-up costs more than
they do. These few operations map straight to LLVM vectors, which it fits to any processor. The
arrays they touch must be contiguous and padded to a whole number of lanes.
"""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from xldea.arrays import Floats
from xldea.compiled import compiled_step

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def padded(count: int) -> int:
    return -(-count // LANES) * LANES


def aligned_zeros(*shape: int) -> Floats:
    """An array that starts on a cache line, so that no load straddles two."""
    size = int(np.prod(shape))
    memory = np.zeros(size + LANES)
    offset = -memory.ctypes.data // memory.itemsize % LANES
    return memory[offset : offset + size].reshape(shape)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


def _vector(builder: Any, value: Any) -> Any:
    """Lanes as they are, or a float repeated across them."""
    if value.type == _VECTOR:
        return value
    index = ir.IntType(32)
    single = builder.insert_element(_VECTOR(ir.Undefined), value, index(0))
    return builder.shuffle_vector(single, single, ir.VectorType(index, LANES)(None))


@intrinsic  # type: ignore[untyped-decorator]
def load(_: Any, array: Any, start: Any) -> Any:
    """The eight numbers from position `start` of an array, counted as if it were flat."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return _lanes(array, types.intp), emit


@intrinsic  # type: ignore[untyped-decorator]
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, array, *values[:2])
        builder.store(_vector(builder, values[2]), address, align=8)

    return types.void(array, types.intp, lanes), emit


@intrinsic  # type: ignore[untyped-decorator]
def spread(_: Any, number: Any) -> Any:
    return _lanes(types.float64), lambda _, builder, __, values: _vector(builder, values[0])


@intrinsic  # type: ignore[untyped-decorator]
def if_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """In each lane, `then if left < right else otherwise`. Any argument may be a float."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        left, right, then, otherwise = (_vector(builder, value) for value in values)
        return builder.select(builder.fcmp_ordered("<", left, right), then, otherwise)

    return _lanes(left, right, then, otherwise), emit


@intrinsic  # type: ignore[untyped-decorator]
def largest(_: Any, lanes: Any) -> Any:
    """The largest lane, where none is NaN."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [_VECTOR])
        name = f"llvm.vector.reduce.fmax.v{LANES}f64"
        function = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(function, values, fastmath=("nnan",))

    return types.float64(_lanes), emit


@intrinsic  # type: ignore[untyped-decorator]
def total(_: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        parts = (builder.extract_element(values[0], cgutils.int32_t(k)) for k in range(LANES))
        return reduce(builder.fadd, parts)

    return types.float64(_lanes), emit


@intrinsic  # type: ignore[untyped-decorator]
def _first_equal(_: Any, lanes: Any, number: Any) -> Any:
    """The first lane that equals the number, or LANES."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        equal = builder.fcmp_ordered("==", values[0], _vector(builder, values[1]))
        place = builder.cttz(builder.bitcast(equal, ir.IntType(LANES)), cgutils.false_bit)
        return builder.zext(place, cgutils.intp_t)

    return types.intp(_lanes, types.float64), emit


@compiled_step
def place_of(number: float, array: Floats, begin: int, end: int) -> int:
    """Where a number first stands in part of an array, or -1."""
    for j in range(begin, end, LANES):
        lane = _first_equal(load(array, j), number)
        if lane < LANES:
            return j + lane
    return -1


def _define(function: Callable[..., Any], instruction: str) -> None:
    """Let an operator take lanes on the left, and lanes or a float on the right."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = (_vector(builder, value) for value in values)
        return getattr(builder, instruction)(*vectors, flags=("contract",))

    def result_type(left: Any, right: Any) -> Any:
        return _lanes if left == _lanes and right in (_lanes, types.float64) else None

    type_callable(function)(lambda _: result_type)
    lower_builtin(function, _LanesType, types.Any)(emit)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
