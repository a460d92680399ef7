"""The tensor product, one row at a time, as docs/scheme.md states it."""

import numpy as np
from numpy.linalg import norm
from slow_curves import refine_curve
from slow_meshes import limiter_weights, sharp_and_pinned

from examples import shapes


def refine_grid(points, levels, closed=(False, False), **settings):
    vertices, faces = shapes.grid_mesh(points, closed)
    index = np.arange(len(vertices)).reshape(points.shape[:2])
    sides = limiter_weights(vertices, faces, *sharp_and_pinned(faces))

    def cage_weights(index):
        return np.array(
            [
                [sides.get(edge, 1) for edge in zip(row, np.roll(row, -1), strict=True)]
                for row in index
            ]
        )

    def along_rows(grid, weights, wraps):
        pairs = zip(grid, weights, strict=True)
        return np.array([refine_curve(row, levels, wraps, own, **settings) for row, own in pairs])

    def rows_then_columns(index, wraps):
        rows = along_rows(vertices[index], cage_weights(index), wraps[1])
        columns = vertices[index.T]
        ahead, behind = np.roll(columns, -1, 1) - columns, columns - np.roll(columns, 1, 1)
        bends = norm(ahead - behind, axis=2) / (norm(ahead, axis=2) + norm(behind, axis=2))
        lost, whole = (
            np.array([chaikin(line, levels, wraps[1]) for line in values.T]).T
            for values in (bends * (1 - cage_weights(index.T)), bends)
        )
        weights = 1 - lost / np.maximum(whole, 1e-3)
        return along_rows(rows.swapaxes(0, 1), weights, wraps[0]).swapaxes(0, 1)

    other_order = rows_then_columns(index.T, closed[::-1]).swapaxes(0, 1)
    return (rows_then_columns(index, closed) + other_order) / 2


def chaikin(values, levels, closed):
    line = np.stack([np.arange(len(values)), values], axis=1)
    return refine_curve(line, levels, closed, weights=0 * values)[:, 1]
