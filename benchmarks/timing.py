"""Timing two things side by side."""

import statistics
import time
import tracemalloc
from collections.abc import Callable

REPEATS = 7
Run = Callable[[], object]
Prepare = Callable[[], Run]
"""Sets the stage, untimed, and returns what is to be timed."""


def median_seconds(*contenders: Prepare, repeats: int = REPEATS) -> list[float]:
    """They take turns, so that a slow moment of the machine hits all alike. One round warms up."""
    rounds = []
    for _ in range(1 + repeats):
        rounds.append([])
        for prepare in contenders:
            run = prepare()
            start = time.perf_counter()
            run()
            rounds[-1].append(time.perf_counter() - start)
    return [statistics.median(times) for times in zip(*rounds[1:], strict=True)]


def peak_bytes(run: Run) -> tuple[int, object]:
    """The most memory that Python and NumPy hold during a call, and what the call returns."""
    tracemalloc.start()
    try:
        result = run()
        return tracemalloc.get_traced_memory()[1], result
    finally:
        tracemalloc.stop()


def verdict(value: float, target: float | None) -> str:
    """The target, and whether the value keeps to it."""
    return "none" if target is None else f"{target:g}: {'met' if value <= target else 'MISSED'}"


def print_table(title: str, header: list[str], rows: list[list[str]]) -> None:
    """As Markdown, ready for the docs."""
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |", flush=True)
