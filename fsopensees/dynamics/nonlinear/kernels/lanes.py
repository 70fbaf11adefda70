"""A number for each of several cases, as one value that kernels add and multiply like a float.

Numba vectorises short loops only now and then, and never the power function. This type is LLVM's own
vector, so each operation on it is a vector instruction on any processor. Kernels reach arrays through
bare pointers, which check no bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH

VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_FUSED = ("contract",)


class _Lanes(types.Type):
    pass


LANES = _Lanes("Lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR))


def operation(name: Any, count: int, build: Callable[..., Any], result: Any = LANES) -> Any:
    """Let kernels call `name` on `count` values, of which any may be a float that serves every lane."""

    def typed(*kinds: Any) -> Any:
        fits = LANES in kinds and all(kind in (LANES, types.float64) for kind in kinds)
        return result if fits else None

    typers = [lambda a: typed(a), lambda a, b: typed(a, b), None, lambda a, b, c, d: typed(a, b, c, d)]
    type_callable(name)(lambda context: typers[count - 1])

    def lowered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return build(builder, *(v if v.type == VECTOR else _spread(builder, v) for v in values))

    for first in range(count):  # the first argument that has lanes
        rest = [types.Any] * (count - first - 1)
        lower_builtin(name, *[types.float64] * first, _Lanes, *rest)(lowered)
    return name


def named(count: int, result: Any = LANES) -> Callable[[Callable[..., Any]], Any]:
    """Make an operation of a function that builds its instructions."""
    return lambda build: operation(build, count, build, result)


def _spread(builder: Any, value: Any) -> Any:
    first = builder.insert_element(VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _absolute(builder: Any, x: Any) -> Any:
    function = ir.FunctionType(VECTOR, [VECTOR])
    return builder.call(get_or_insert_function(builder.module, function, f"llvm.fabs.v{WIDTH}f64"), [x])


for _names, _instruction in {
    (operator.add, operator.iadd): ir.IRBuilder.fadd,
    (operator.sub, operator.isub): ir.IRBuilder.fsub,
    (operator.mul, operator.imul): ir.IRBuilder.fmul,
    (operator.truediv,): ir.IRBuilder.fdiv,
}.items():
    for _name in _names:
        operation(_name, 2, lambda builder, a, b, make=_instruction: make(builder, a, b, flags=_FUSED))
operation(abs, 1, _absolute)


@named(4)
def if_less(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


@named(2)
def larger(builder: Any, a: Any, b: Any) -> Any:
    """It is b where either is not a number."""
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@named(2)
def smaller(builder: Any, a: Any, b: Any) -> Any:
    """It is b where either is not a number."""
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@named(2, types.boolean)
def all_less(builder: Any, a: Any, b: Any) -> Any:
    bits = ir.IntType(WIDTH)
    return builder.icmp_unsigned("==", builder.bitcast(builder.fcmp_ordered("<", a, b), bits), bits(-1))


@intrinsic
def every(typing: Any, value: Any) -> Any:
    """A float in every lane. A value that has lanes already stays as it is."""
    if value == LANES:
        return LANES(LANES), lambda context, builder, signature, values: values[0]
    return LANES(types.float64), lambda context, builder, signature, values: _spread(builder, values[0])


def _pointer(array: Any, kind: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        return builder.bitcast(data, context.get_value_type(signature.return_type))

    return types.CPointer(kind)(array), build


@intrinsic
def vectors(typing: Any, array: Any) -> Any:
    """A pointer to the vectors of an array from `packed`."""
    return _pointer(array, LANES)


@intrinsic
def numbers(typing: Any, array: Any) -> Any:
    """A pointer to the numbers of a contiguous array."""
    return _pointer(array, array.dtype)


@intrinsic
def lane_by_lane(typing: Any, pointer: Any) -> Any:
    """A pointer to vectors, as one to their numbers."""
    return types.CPointer(types.float64)(
        pointer
    ), lambda context, builder, signature, values: builder.bitcast(
        values[0], context.get_value_type(signature.return_type)
    )


@intrinsic
def beyond(typing: Any, pointer: Any, count: Any) -> Any:
    """The pointer that lies `count` items further on."""
    return pointer(pointer, types.intp), lambda context, builder, _, values: builder.gep(
        values[0], values[1:]
    )
