"""Large jobs, cut into blocks that bound the memory and keep several cores busy."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from .arrays import Values

# Smaller blocks make the threads queue for the interpreter; larger ones fall out of the cache.
BLOCK_BYTES = 1_700_000
# Beyond this many, threads only wait for the memory and the interpreter.
_MAX_THREADS = 4
# A block that is only copied runs fastest at this fraction (one over) of that size.
_CACHE_SHARE = 4

Result = TypeVar("Result")


def map_blocks(
    work: Callable[[slice], Result], count: int, bytes_each: int
) -> Iterator[tuple[slice, Result]]:
    """Yield ``(block, work(block))`` over ``count`` items that each give this much output.

    Results come in order, so that what the caller writes never depends on timing. The threads
    are joined before the iterator ends.
    """
    blocks = _blocks(count, bytes_each)
    threads = min(len(blocks), os.cpu_count() or 1, _MAX_THREADS)
    if threads <= 1:
        yield from ((block, work(block)) for block in blocks)
        return
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[tuple[slice, Result]]] = deque()
        for block in blocks:
            running.append(pool.submit(lambda block: (block, work(block)), block))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def for_blocks(work: Callable[[slice], None], count: int, bytes_each: int) -> None:
    """`map_blocks`, for work that writes its own block's output and no other's."""
    for _ in map_blocks(work, count, bytes_each):
        pass


def cached_rows(array: Values) -> list[slice]:
    """Blocks of an array's rows that stay in one core's cache while they are worked on."""
    return _blocks(len(array), _CACHE_SHARE * array[:1].nbytes)


def _blocks(count: int, bytes_each: int) -> list[slice]:
    # Of equal size, so that the threads finish together.
    block_count = math.ceil(count * bytes_each / BLOCK_BYTES)
    size = max(1, math.ceil(count / max(block_count, 1)))
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
