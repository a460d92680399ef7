"""Large jobs, cut into blocks that bound the memory and keep several cores busy."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

from .arrays import Floats

# Smaller blocks make the threads queue for the interpreter; larger ones fall out of the cache.
BLOCK_NUMBERS = 200_000
_MAX_THREADS = 4


def blocks_of(count: int, numbers_each: int) -> list[slice]:
    """Slices over ``count`` items that each give ``numbers_each`` numbers."""
    size = max(1, BLOCK_NUMBERS // max(numbers_each, 1))
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def map_blocks(
    work: Callable[[slice], Floats], count: int, numbers_each: int
) -> Iterator[tuple[slice, Floats]]:
    """Yield ``(block, work(block))`` for each of those blocks, on several threads.

    Results come in order, so that what the caller writes never depends on timing. The threads
    are joined before the iterator ends.
    """
    blocks = blocks_of(count, numbers_each)
    threads = min(len(blocks), os.cpu_count() or 1, _MAX_THREADS)
    if threads <= 1:
        yield from ((block, work(block)) for block in blocks)
        return
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[tuple[slice, Floats]]] = deque()
        for block in blocks:
            running.append(pool.submit(lambda block: (block, work(block)), block))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
