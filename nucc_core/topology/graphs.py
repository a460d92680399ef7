"""Connected parts, paths and cycles, found without a loop over the nodes."""

import numpy as np

from ..arrays import Ints


def components(node_count: int, left: Ints, right: Ints) -> Ints:
    """For each node, the lowest node that the links ``left[i]``-``right[i]`` join it to."""
    root = np.arange(node_count)
    while len(left):
        np.minimum.at(root, np.maximum(left, right), np.minimum(left, right))
        while not np.array_equal(root, higher := root[root]):
            root = higher
        left, right = root[left], root[right]
        apart = left != right
        left, right = left[apart], right[apart]
    return root


def walk(previous: Ints) -> tuple[Ints, Ints]:
    """Each node's first node, and its distance from it, along paths and cycles.

    ``previous`` is -1 at the start of a path. A cycle starts at its lowest node.
    """
    nodes = np.arange(len(previous))
    linked = previous >= 0
    lowest = components(len(nodes), nodes[linked], previous[linked])
    on_path = np.isin(lowest, lowest[~linked])
    is_first = np.where(on_path, ~linked, lowest == nodes)
    first = np.where(is_first, nodes, previous)
    distance = (~is_first).astype(np.intp)
    while not is_first[first].all():
        distance += distance[first]
        first = first[first]
    return first, distance
