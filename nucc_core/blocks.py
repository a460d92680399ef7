"""Large jobs, cut into blocks that bound the memory and keep several cores busy."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from .arrays import Floats, Values
from .crew import Crew, Result

# Smaller blocks make the threads queue for the interpreter; larger ones raise the peak of memory.
BLOCK_BYTES = 2_200_000
# What stays in one core's cache, beside the arrays that it is made from.
_CACHED_BYTES = 425_000
# Rows whose length is a multiple of the first compete for the same few lines of the cache, which
# makes transposing them several times slower. One line more, in 32-bit numbers, parts them.
_CLASHING_LENGTH, _CACHE_LINE = 256, 16
# Up to this many multiplications OpenBLAS stays on one thread. Waking its others for each block
# can take many times as long as the block, on a busy machine.
_SMALL_PRODUCT = 2**18


def map_blocks(
    work: Callable[[slice], Result], count: int, bytes_each: float
) -> Iterator[tuple[slice, Result]]:
    """Yield ``(block, work(block))`` over ``count`` items that each give this much output.

    Results come in order, so that what the caller writes never depends on timing. The threads
    are joined before the iterator ends.
    """
    with Crew(count * bytes_each) as crew:
        # Equally many for each thread, so that they finish together.
        rounds = math.ceil(count * bytes_each / BLOCK_BYTES / crew.size)
        started: deque[tuple[slice, Callable[[], Result]]] = deque()
        for block in even_blocks(count, crew.size * rounds):
            started.append((block, crew.start(partial(work, block))))
            if len(started) > crew.size:
                done, result = started.popleft()
                yield done, result()
        for done, result in started:
            yield done, result()


def for_blocks(work: Callable[[slice], None], count: int, bytes_each: int) -> None:
    """`map_blocks`, for work that writes its own block's output and no other's."""
    for _ in map_blocks(work, count, bytes_each):
        pass


def cached_rows(array: Values) -> list[slice]:
    """Blocks of an array's rows that stay in one core's cache while they are worked on."""
    return even_blocks(len(array), math.ceil(array.nbytes / _CACHED_BYTES))


def small_products(count: int, multiplications_each: int) -> list[slice]:
    """Blocks of items whose matrix products stay on the caller's thread."""
    return even_blocks(count, math.ceil(count * multiplications_each / _SMALL_PRODUCT))


def product_into(out: Values, left: Values, right: Values) -> None:
    """``out[:] = left @ right`` on the caller's thread, for a long ``left`` and a contiguous out.

    Each call does a stack of small products, since each must queue for the interpreter.
    """
    rows = _SMALL_PRODUCT // max(right.size, 1) or 1
    count, whole = len(left) // rows, len(left) // rows * rows
    lefts, outs = (each[:whole].reshape(count, rows, each.shape[1]) for each in (left, out))
    for stack in even_blocks(count, math.ceil(outs.nbytes / BLOCK_BYTES)):
        outs[stack] = lefts[stack] @ right
    out[whole:] = left[whole:] @ right


def solved(matrices: Floats, right: Floats) -> Floats:
    """``inverse(matrices) @ right`` for stacks of small ones, on the caller's thread.

    For more than one column at a time, OpenBLAS wakes its other threads for every matrix.
    """
    columns = [np.linalg.solve(matrices, right[..., [i]]) for i in range(right.shape[-1])]
    return np.concatenate(columns, axis=-1)


def even_blocks(count: int, block_count: int) -> list[slice]:
    """About this many blocks, all but the last of one size."""
    size = max(1, math.ceil(count / max(block_count, 1)))
    if size % _CLASHING_LENGTH == 0:
        size += _CACHE_LINE
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
