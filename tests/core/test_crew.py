"""Threads and blocks."""

import os
import threading

import numpy as np
import pytest

from nucc_core.blocks import BLOCK_BYTES, map_blocks, product_into
from nucc_core.crew import Crew

LARGE, PATIENCE = 10**9, 30


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)


def test_the_caller_does_later_work_while_it_waits():
    begun, freed = threading.Event(), threading.Event()
    with Crew(LARGE) as crew:
        blocked = crew.start(lambda: begun.set() or freed.wait(PATIENCE))
        later = crew.start(lambda: freed.set() or threading.current_thread())
        assert begun.wait(PATIENCE)
        assert blocked()
        assert later() is threading.current_thread()


@pytest.mark.parametrize("cores", [1, 2, 4])
def test_blocks_within_blocks_come_in_order_and_share_the_threads(cores, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: cores)
    before, counts = threading.active_count(), []

    def inner(block):
        counts.append(threading.active_count())
        return list(range(block.start, block.stop))

    def outer(block):
        own = [item for _, items in map_blocks(inner, 9, BLOCK_BYTES) for item in items]
        return [9 * row + item for row in range(block.start, block.stop) for item in own]

    assert [n for _, items in map_blocks(outer, 7, BLOCK_BYTES) for n in items] == list(range(63))
    assert max(counts) < before + cores
    assert threading.active_count() == before


@pytest.mark.parametrize("failing", range(4))
def test_an_error_reaches_the_caller_and_leaves_no_thread(failing):
    before = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        list(map_blocks(lambda block: 1 / (block.start - failing), 4, BLOCK_BYTES))
    assert threading.active_count() == before
    assert len(list(map_blocks(str, 4, BLOCK_BYTES))) == 4


@pytest.mark.parametrize(("rows", "columns"), [(0, 5), (7, 0), (7, 5), (10_001, 128)])
def test_a_product_in_stacks_is_the_product(rows, columns):
    rng = np.random.default_rng(0)
    left, right = rng.random((rows, 8)), rng.random((8, columns))
    product_into(out := np.full((rows, columns), np.nan), left, right)
    assert np.allclose(out, left @ right)
