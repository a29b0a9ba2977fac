"""Eight numbers that the processor works on at once, as a type for Numba.

A loop over eight scenarios is vectorised only when the compiler can prove it safe, and then through memory.
These stay in a register, on any processor. No operation is fused or reordered, so every lane gets the bits that
it would get alone. Numba notices changes only to the file of a cached function: after editing this one, touch
`kernel.py`.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba.core.cgutils
import numba.extending
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types

_cgutils: Any = numba.core.cgutils
_extending: Any = numba.extending

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _Lanes()
_extending.register_model(_Lanes)(
    lambda manager, kind: _extending.models.PrimitiveModel(manager, kind, _VECTOR)
)


def _packed(builder: Any, values: Any) -> Any:
    vector = ir.Constant(_VECTOR, ir.Undefined)
    for n, value in enumerate(values):
        vector = builder.insert_element(vector, value, _INDEX(n))
    return vector


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = signature.args[0]
    array = context.make_array(kind)(context, builder, values[0])
    first = _cgutils.get_item_pointer(context, builder, kind, array, [values[1], values[1].type(0)])
    return builder.bitcast(first, _VECTOR.as_pointer())


def _pack(_: Any, numbers: Any) -> Any:
    """Lanes from a tuple of eight floats."""
    return _LANES(numbers), lambda _c, builder, _s, values: _packed(
        builder, _cgutils.unpack_tuple(builder, values[0])
    )


def _load(_: Any, array: Any, row: Any) -> Any:
    """A row of a contiguous array of eight columns."""
    return _LANES(array, types.intp), lambda *call: call[1].load(_address(*call), align=8)


def _store(_: Any, array: Any, row: Any, lanes: Any) -> Any:
    def emit(*call: Any) -> None:
        call[1].store(call[3][2], _address(*call), align=8)

    return types.none(array, types.intp, lanes), emit


def _lane(_: Any, lanes: Any, index: Any) -> Any:
    return types.float64(lanes, types.intp), lambda _c, builder, _s, values: builder.extract_element(*values)


def _least(_: Any, one: Any, other: Any) -> Any:
    return _LANES(one, other), lambda _c, builder, _s, values: builder.select(
        builder.fcmp_ordered("<", *values), *values
    )


def _declare(operation: Callable[..., Any], instruction: str) -> None:
    """Between lanes, or between lanes and a number that stands in every lane."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        wide = (one if one.type == _VECTOR else _packed(builder, [one] * WIDTH) for one in values)
        return getattr(builder, instruction)(*wide)

    pairs = ((_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES))
    _extending.type_callable(operation)(
        lambda _: lambda one, other: _LANES if (one, other) in pairs else None
    )
    for pair in pairs:
        _extending.lower_builtin(operation, *pair)(emit)


_declare(operator.add, "fadd")
_declare(operator.sub, "fsub")
_declare(operator.mul, "fmul")
pack, load, store, lane, least = map(_extending.intrinsic, (_pack, _load, _store, _lane, _least))
