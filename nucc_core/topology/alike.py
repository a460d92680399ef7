"""Finding the items whose values are the same but for rounding."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Flags, Floats, Ints


def first_alike(columns: Sequence[Floats | Ints], gap: float) -> Ints:
    """For each item, the first that is within the gap of it in every column.

    Groups are sorted by one column after another, and cut where it jumps. Unlike rounding to a
    lattice, that never parts two near values.
    """
    first = np.zeros(len(columns[0]), dtype=np.intp)
    items = np.arange(len(first))
    for column in columns:
        if (abs(column[items] - column[first[items]]) <= gap).all():
            continue
        items = items[np.lexsort((column[items], first[items]))]
        is_start: Flags = np.ones(len(items), dtype=bool)
        is_start[1:] = (np.diff(column[items]) > gap) | (np.diff(first[items]) != 0)
        starts = np.flatnonzero(is_start)
        sizes = np.diff(starts, append=len(items))
        first[items] = np.repeat(np.minimum.reduceat(items, starts), sizes)
        items = items[np.repeat(sizes > 1, sizes)]
    return first
