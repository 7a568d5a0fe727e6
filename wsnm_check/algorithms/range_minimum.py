"""Range minimum in constant amortised time, after preprocessing in linear time and memory.

The values are cut into blocks of 32. Within a block, one bit mask per position answers a query;
across blocks, a sparse table does. The table has fewer than 32 levels of n/32 cells. A block gets
its masks when a query first needs them, since most scans look into few blocks.

The hot loops are proved against specs/code/contracts.toml. After a change, refresh the proofs.
"""

from typing import NamedTuple

import numpy as np

from wsnm_check.runtime.hot_loops import Ints, compiled_if_large, hot_loop

_SHIFT = 5
_BLOCK = 1 << _SHIFT
_OFFSET = _BLOCK - 1  # The bits that give a position's place in its block.

# The powers of two below 2^36 all differ modulo 37.
_BIT_OF_RESIDUE = np.zeros(37, np.int64)
_BIT_OF_RESIDUE[[(1 << bit) % 37 for bit in range(_BLOCK)]] = range(_BLOCK)


class RangeMinimum(NamedTuple):
    values: Ints
    masks: Ints  # Bit b of masks[k]: nothing after offset b of k's block, up to k, is smaller.
    stack: Ints  # Room to work out the masks of one block.
    table: Ints  # At level * blocks + b: the minimum of the 2^level blocks from b on.
    log2: Ints
    bit_of_residue: Ints
    blocks: int


def preprocess(values: Ints, longest_query: int, work: int) -> RangeMinimum:
    blocks = -(-len(values) // _BLOCK)
    widest = longest_query // _BLOCK + 1
    structure = RangeMinimum(
        values,
        masks=np.zeros(len(values), np.int64),  # No finished mask is 0.
        stack=np.empty(_BLOCK, np.int64),
        table=np.empty(widest.bit_length() * blocks, np.int32),
        log2=np.array([width.bit_length() - 1 for width in range(widest + 1)], np.int64),
        bit_of_residue=_BIT_OF_RESIDUE,
        blocks=blocks,
    )
    compiled_if_large(_fill_table, work)(structure)
    return structure


@hot_loop
def leftmost_minimum(structure: RangeMinimum, low: int, high: int) -> int:
    """The first position of the least value from `low` to `high`, both included."""
    values, table = structure.values, structure.table
    first, last = low >> _SHIFT, high >> _SHIFT
    if first == last:
        return _within_block(structure, low, high)
    best = _within_block(structure, low, low | _OFFSET)
    second = first + 1
    if second < last:
        level = structure.log2[last - second]
        row = level * structure.blocks
        best = _lesser(values, best, table[row + second])
        best = _lesser(values, best, table[row + (last - (1 << level))])
    return _lesser(values, best, _within_block(structure, last << _SHIFT, high))


@hot_loop
def _lesser(values: Ints, left: int, right: int) -> int:
    return right if values[right] < values[left] else left


@hot_loop
def _within_block(structure: RangeMinimum, low: int, high: int) -> int:
    if not structure.masks[high]:
        _fill_masks(structure, high >> _SHIFT << _SHIFT)
    mask = structure.masks[high] >> (low & _OFFSET)
    offset: int = structure.bit_of_residue[(mask & -mask) % 37]
    return low + offset


@hot_loop
def _fill_masks(structure: RangeMinimum, start: int) -> None:
    values, stack = structure.values, structure.stack
    depth = mask = 0
    for position in range(start, min(start + _BLOCK, len(values))):
        while depth and values[stack[depth - 1]] > values[position]:
            depth -= 1
            mask ^= 1 << (stack[depth] & _OFFSET)
        stack[depth] = position
        depth += 1
        mask |= 1 << (position & _OFFSET)
        structure.masks[position] = mask


@hot_loop
def _fill_table(structure: RangeMinimum) -> None:
    values, table, blocks = structure.values, structure.table, structure.blocks
    for block in range(blocks):
        start = block << _SHIFT
        best, least = start, values[start]
        for position in range(start + 1, min(start + _BLOCK, len(values))):
            if values[position] < least:
                best, least = position, values[position]
        table[block] = best
    for level in range(1, structure.log2[len(structure.log2) - 1] + 1):
        below, half = (level - 1) * blocks, 1 << (level - 1)
        for block in range(blocks - (1 << level) + 1):
            left, right = table[below + block], table[below + (block + half)]
            table[level * blocks + block] = _lesser(values, left, right)
