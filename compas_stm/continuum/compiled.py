"""How kernels are compiled, and a SIMD type for them.

`Lanes` holds WIDTH consecutive numbers of an array, and adds, subtracts and multiplies like a single number.
Kernels that use it are as fast on every version of LLVM, where auto-vectorisation varies fourfold.
With NUMBA_BOUNDSCHECK=1, loads and stores are checked like any other index.
"""

from __future__ import annotations

import operator
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8

_OPTIONS = {"fastmath": True, "error_model": "numpy", "nogil": True}

#: A kernel, compiled once and cached on disk.
kernel: Any = numba.njit(cache=True, **_OPTIONS)

#: A piece of a kernel.
inline: Any = numba.njit(forceinline=True, **_OPTIONS)


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), WIDTH))


def _pointer(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    array = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck:
        for end in (start, builder.add(start, start.type(WIDTH - 1))):
            cgutils.do_boundscheck(context, builder, end, array.nitems)
    lanes = context.get_value_type(Lanes(array_type.dtype))
    return builder.bitcast(builder.gep(array.data, [start]), lanes.as_pointer())


def _pick(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), list(lanes)))


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """array.flat[start : start + WIDTH] of a contiguous array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, array, *args), align=4)

    return Lanes(array.dtype)(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, start: Any, values: Any) -> Any:
    """array.flat[start : start + WIDTH] = values"""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _pointer(context, builder, array, *args[:2]), align=4)

    return types.void(array, types.intp, Lanes(array.dtype)), emit


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """One number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        empty = context.get_value_type(signature.return_type)(None)
        return _pick(builder, builder.insert_element(empty, args[0], ir.IntType(32)(0)), empty, [0] * WIDTH)

    return Lanes(value)(value), emit


@intrinsic
def delay(_: Any, previous: Any, current: Any) -> Any:
    """The last lane of `previous`, then all but the last of `current`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _pick(builder, args[0], args[1], range(WIDTH - 1, 2 * WIDTH - 1))

    return current(previous, current), emit


def _define(function: Any, instruction: str) -> None:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return getattr(builder, instruction)(*args, flags=["contract"])

        return a(a, b), emit

    # Numba wants the two signatures to be the same, annotations included.
    overload(function)(lambda a, b: (lambda a, b: apply(a, b)) if isinstance(a, Lanes) and a == b else None)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
