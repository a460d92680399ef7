"""The peer that Blender lacks. It shares no code with the product."""

import numpy as np


def catmull_rom(points: np.ndarray, levels: int, exponent: float) -> np.ndarray:
    """A closed curve by Barry and Goldman's pyramid: uniform at 0, and centripetal at 0.5."""
    row = [np.roll(points, shift, axis=0)[:, None] for shift in (1, 0, -1, -2)]
    steps = np.linalg.norm(np.diff(row, axis=0), axis=-1, keepdims=True) ** exponent + 1e-9
    knots = np.cumsum([0 * steps[0], *steps], axis=0)
    t = knots[1] + steps[1] * np.arange(2**levels)[:, None] / 2**levels
    for spans in ([(0, 1), (1, 2), (2, 3)], [(0, 2), (1, 3)], [(1, 2)]):
        row = [
            row[i] + (row[i + 1] - row[i]) * (t - knots[a]) / (knots[b] - knots[a])
            for i, (a, b) in enumerate(spans)
        ]
    return row[0].reshape(-1, points.shape[1])
