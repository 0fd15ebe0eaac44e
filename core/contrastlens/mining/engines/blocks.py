"""A block: 256 rows of a bitset as one value, with ``&``, ``|`` and ``^``.

Most bitsets are only a few words long, and there a loop that LLVM vectorises by itself spends its
time on set-up. A block is an LLVM vector, which becomes one register with AVX2 or AVX-512,
and two with NEON. With the JIT off it is a Python integer, as the function bodies here show.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from contrastlens.compiled import lowered_by, step

Bits = NDArray[np.uint64]

WORDS = 4
ROWS = 64 * WORDS

_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, WORDS)


class _BlockType(types.Type):
    pass


_BLOCK = _BlockType("Block")


@register_model(_BlockType)
class _BlockModel(models.PrimitiveModel):
    def __init__(self, manager: Any, block_type: Any) -> None:
        super().__init__(manager, block_type, _VECTOR)  # type: ignore[no-untyped-call]


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    row_start = builder.mul(args[1], builder.extract_value(array.shape, 1))
    word = builder.add(row_start, builder.mul(args[2], _WORD(WORDS)))
    return builder.bitcast(builder.gep(array.data, [word]), _VECTOR.as_pointer())


def _call(builder: Any, name: str, returns: Any, *args: Any) -> Any:
    signature = ir.FunctionType(returns, [arg.type for arg in args])
    return builder.call(builder.module.declare_intrinsic(name, fnty=signature), args)


def _count_bits(builder: Any, vector: Any) -> Any:
    return _call(builder, f"llvm.ctpop.v{WORDS}i64", _VECTOR, vector)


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
        return _count_bits(builder, args[0])

    return _BLOCK(_BLOCK), generate


@lowered_by(_tally)
def tally(rows: int) -> int:
    """Count the rows word by word. Add tallies with ``+``, then take their ``total`` once."""
    return rows.bit_count()


def _weighted_tally(typing_context: Any, rows: Any, shifts: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.shl(_count_bits(builder, args[0]), args[1])

    return _BLOCK(_BLOCK, _BLOCK), generate


@lowered_by(_weighted_tally)
def weighted_tally(rows: int, shifts: int) -> int:
    words = ((rows >> bit, shifts >> bit) for bit in range(0, ROWS, 64))
    return sum((word % 2**64).bit_count() << shift % 2**64 for word, shift in words)


def _total(typing_context: Any, tallies: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        count = _call(builder, f"llvm.vector.reduce.add.v{WORDS}i64", _WORD, args[0])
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


def _has_fast_pext() -> bool:
    """x86 has an instruction for ``gather``, which AMD only emulated before Zen 3."""
    config = vars(numba.config)
    features = config["CPU_FEATURES"]
    if features is None:
        try:
            features = binding.get_host_cpu_features().flatten()
        except RuntimeError:  # LLVM cannot tell on this system
            return False
    name = config["CPU_NAME"] or binding.get_host_cpu_name()
    return "+bmi2" in features and name not in ("bdver4", "znver1", "znver2")


def _pext(typing_context: Any, word: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, "llvm.x86.bmi.pext.64", _WORD, *args)

    return types.uint64(types.uint64, types.uint64), generate


@step
def gather_in_rounds(word: np.uint64, mask: np.uint64) -> np.uint64:
    """The bits of a word that a mask selects, closed up towards bit 0.

    Round r moves by ``2**r`` each bit that has that digit in its count of gaps below.
    """
    word, gaps = word & mask, ~mask << np.uint64(1)
    for digit in range(6):
        odd, distance = gaps, np.uint64(1 << digit)
        for doubling in range(6):
            odd ^= odd << np.uint64(1 << doubling)
        mask = mask & ~odd | (mask & odd) >> distance
        word = word & ~odd | (word & odd) >> distance
        gaps &= ~odd
    return word


gather = lowered_by(_pext)(gather_in_rounds) if _has_fast_pext() else gather_in_rounds
