"""A block: 512 rows of a bitset as one value, with ``&``, ``|`` and ``^``.

Most bitsets are only a few words long, and there a loop that LLVM vectorises by itself spends its
time on set-up. A block is an LLVM vector, which becomes one register with AVX-512, two with AVX2
and four with NEON. With the JIT off it is a Python integer, as the function bodies here show.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.datamodel.models import PrimitiveModel
from numba.extending import lower_builtin, register_model, type_callable

from contrastlens.compiled import lowered_by, step
from contrastlens.items.matrix import Bits

WORDS = 8
ROWS = 64 * WORDS

_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, WORDS)


class Span(NamedTuple):
    """The blocks of one class. There is at least one before the weighted ones."""

    first: int
    weighted: int
    end: int
    shifts: Bits  # one row: each bit in word w stands for 2 ** shifts[0, w] rows of the table


def empty_bitsets(count: int, n_blocks: int) -> Bits:
    """Uninitialised bitsets in which no block straddles two cache lines."""
    size = count * n_blocks * WORDS
    memory = np.empty(size + WORDS, dtype=np.uint64)
    start = -memory.__array_interface__["data"][0] // 8 % WORDS
    return memory[start : start + size].reshape(count, n_blocks * WORDS)


class _BlockType(types.Type):
    pass


_BLOCK = _BlockType("Block")


@register_model(_BlockType)
class _BlockModel(PrimitiveModel):
    def __init__(self, manager: Any, block_type: Any) -> None:
        super().__init__(manager, block_type, _VECTOR)  # type: ignore[no-untyped-call]


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    row_start = builder.mul(args[1], builder.extract_value(array.shape, 1))
    word = builder.add(row_start, builder.mul(args[2], _WORD(WORDS)))
    return builder.bitcast(builder.gep(array.data, [word]), _VECTOR.as_pointer())


def _call(builder: Any, name: str, returns: Any, vector: Any) -> Any:
    signature = ir.FunctionType(returns, [_VECTOR])
    function = cgutils.get_or_insert_function(builder.module, signature, f"{name}.v{WORDS}i64")
    return builder.call(function, [vector])


def _load(typing_context: Any, bitsets: Any, index: Any, block: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=8)

    return _BLOCK(bitsets, types.int64, types.int64), generate


@lowered_by(_load)
def load(bitsets: Bits, index: int, block: int) -> int:
    """One block of ``bitsets[index]``. The array must be C-contiguous."""
    return int.from_bytes(bitsets[index, block * WORDS : (block + 1) * WORDS].tobytes(), "little")


def _store(typing_context: Any, bitsets: Any, index: Any, block: Any, rows: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[3], _address(context, builder, signature, args), align=8)

    return types.void(bitsets, types.int64, types.int64, _BLOCK), generate


@lowered_by(_store)
def store(bitsets: Bits, index: int, block: int, rows: int) -> None:
    words = np.frombuffer(rows.to_bytes(8 * WORDS, "little"), dtype=np.uint64)
    bitsets[index, block * WORDS : (block + 1) * WORDS] = words


def _zero(typing_context: Any) -> Any:
    return _BLOCK(), lambda context, builder, signature, args: _VECTOR(None)


@lowered_by(_zero)
def zero() -> int:
    """No rows, or an empty tally."""
    return 0


def _without(typing_context: Any, rows: Any, others: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.and_(args[0], builder.not_(args[1]))

    return _BLOCK(_BLOCK, _BLOCK), generate


@lowered_by(_without)
def without(rows: int, others: int) -> int:
    return rows & ~others


def _has_rows(typing_context: Any, rows: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        words = builder.icmp_unsigned("!=", args[0], _VECTOR(None))
        mask = ir.IntType(WORDS)
        return builder.icmp_unsigned("!=", builder.bitcast(words, mask), mask(0))

    return types.boolean(_BLOCK), generate


@lowered_by(_has_rows)
def has_rows(rows: int) -> bool:
    return rows != 0


def _first_row(typing_context: Any, rows: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        zero_is_undefined = ir.IntType(1)(1)
        words = builder.icmp_unsigned("!=", args[0], _VECTOR(None))
        mask = builder.zext(builder.bitcast(words, ir.IntType(WORDS)), _WORD)
        word = builder.cttz(mask, zero_is_undefined)
        bit = builder.cttz(builder.extract_element(args[0], word), zero_is_undefined)
        return builder.add(builder.mul(word, _WORD(64)), bit)

    return types.int64(_BLOCK), generate


@lowered_by(_first_row)
def first_row(rows: int) -> int:
    """The position of the first row in a block that has some."""
    return (rows & -rows).bit_length() - 1


def _tally(typing_context: Any, rows: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, "llvm.ctpop", _VECTOR, args[0])

    return _BLOCK(_BLOCK), generate


@lowered_by(_tally)
def tally(rows: int) -> int:
    """Count the rows word by word. Add tallies with ``+``, then take their ``total`` once."""
    return rows.bit_count()


def _weighted_tally(typing_context: Any, rows: Any, shifts: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.shl(_call(builder, "llvm.ctpop", _VECTOR, args[0]), args[1])

    return _BLOCK(_BLOCK, _BLOCK), generate


@lowered_by(_weighted_tally)
def weighted_tally(rows: int, shifts: int) -> int:
    words = ((rows >> bit, shifts >> bit) for bit in range(0, ROWS, 64))
    return sum((word % 2**64).bit_count() << shift % 2**64 for word, shift in words)


def _total(typing_context: Any, tallies: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        count = _call(builder, "llvm.vector.reduce.add", _WORD, args[0])
        builder.assume(builder.icmp_signed(">=", count, _WORD(0)))  # makes it a cheaper index
        return count

    return types.int64(_BLOCK), generate


@lowered_by(_total)
def total(tallies: int) -> int:
    return tallies


def _define_operator(instruction: str, *spellings: Callable[..., Any]) -> None:
    def result_type(left: Any, right: Any) -> Any:
        return _BLOCK if left == right == _BLOCK else None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args)

    for spelling in spellings:
        type_callable(spelling)(lambda context: result_type)
        lower_builtin(spelling, _BlockType, _BlockType)(generate)


_define_operator("and_", operator.and_, operator.iand)
_define_operator("or_", operator.or_, operator.ior)
_define_operator("xor", operator.xor, operator.ixor)
_define_operator("add", operator.add, operator.iadd)


@step
def has_row(bitsets: Bits, index: int, row: int) -> bool:
    return bool(bitsets[index, row >> 6] >> np.uint64(row & 63) & np.uint64(1))


# These take bitset i of array a and bitset j of array b, within one span.


@step
def count_common(a: Bits, i: int, b: Bits, j: int, span: Span) -> int:
    count = tally(load(a, i, span.first) & load(b, j, span.first))
    for block in range(span.first + 1, span.weighted):
        count += tally(load(a, i, block) & load(b, j, block))
    for block in range(span.weighted, span.end):
        count += weighted_tally(load(a, i, block) & load(b, j, block), load(span.shifts, 0, block))
    return total(count)


@step
def meet(a: Bits, i: int, b: Bits, j: int, span: Span) -> bool:
    common = load(a, i, span.first) & load(b, j, span.first)
    for block in range(span.first + 1, span.end):
        common |= load(a, i, block) & load(b, j, block)
    return has_rows(common)


@step
def intersect(out: Bits, k: int, a: Bits, i: int, b: Bits, j: int, span: Span) -> int:
    """Write the common rows to bitset k of out, and count them."""
    count = zero()
    for block in range(span.first, span.end):
        common = load(a, i, block) & load(b, j, block)
        store(out, k, block, common)
        count += weighted_tally(common, load(span.shifts, 0, block))
    return total(count)
