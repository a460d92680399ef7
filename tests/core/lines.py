"""Shapes and measures for the tests of tolerances, Béziers and welded lines."""

import numpy as np

METHODS = ("shape", "fair", "through", "axes")
CONTOURS = (
    np.array([(0, 0), (10, 0), (14, 6), (24, 6)], dtype=float),
    np.array([(0, 0.2), (5, 0.2), (9.9, 0.2), (11.9, 3.2), (13.9, 6.2), (19, 6.2), (24, 6.2)]),
)


def circuit(count=120, seed=0):
    """A closed track about 1,000 across, with uneven steps."""
    rng = np.random.default_rng(seed)
    steps = rng.uniform(0.3, 2, count)
    angles = 2 * np.pi * np.cumsum(steps) / steps.sum()
    radii = 400 + sum(
        rng.uniform(20, 60) * np.sin(k * angles + rng.uniform(0, 6)) for k in (2, 5, 9)
    )
    return radii[:, None] * np.stack([np.cos(angles), np.sin(angles)], axis=1)


def regions(across=4, steps=3, seed=0):
    """Rings that tile a map, with wavy borders. Each starts anywhere and runs either way."""
    rng = np.random.default_rng(seed)
    size = across * steps + 1
    lattice = np.moveaxis(np.indices((size, size)), 0, -1) + rng.uniform(
        -0.35, 0.35, (size, size, 2)
    )
    up, flat = np.arange(steps), np.zeros(steps, int)
    i = np.concatenate([up, flat + steps, steps - up, flat])
    j = np.concatenate([flat, up, flat + steps, steps - up])
    rings = [lattice[a * steps + i, b * steps + j] for a, b in np.ndindex(across, across)]
    return [np.roll(ring[:: rng.choice([1, -1])], rng.integers(len(i)), axis=0) for ring in rings]


def closing(points, closed=True):
    return np.concatenate([points, points[:1]]) if closed else np.asarray(points)


def distances(points, line):
    """From each point to a polyline, in any dimension."""
    tails, steps = line[:-1], np.diff(line, axis=0)
    squares, nearest = (steps**2).sum(axis=1) + 1e-300, []
    for block in np.array_split(points, 1 + len(points) * len(line) // 100_000):
        offsets = block[:, None] - tails
        offsets -= (np.einsum("psd,sd->ps", offsets, steps) / squares).clip(0, 1)[..., None] * steps
        nearest.append(np.einsum("psd,psd->ps", offsets, offsets).min(axis=1))
    return np.sqrt(np.concatenate(nearest))


def apart(one, other):
    """The greatest distance from a point of either polyline to the other."""
    return max(distances(one, other).max(), distances(other, one).max())


def douglas_peucker(line, tolerance):
    """How many points it keeps."""
    away = distances(line, line[[0, -1]])
    if away.max() <= tolerance:
        return 2
    cut = away.argmax()
    return douglas_peucker(line[: cut + 1], tolerance) + douglas_peucker(line[cut:], tolerance) - 1


def flattened(knots, closed=False, steps=32):
    """``(n, 3, dim)`` Béziers as a polyline."""
    knots, t = closing(knots, closed), np.arange(steps)[:, None, None] / steps
    controls = knots[:-1, 1], knots[:-1, 2], knots[1:, 0], knots[1:, 1]
    weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3
    points = sum(weight * control for weight, control in zip(weights, controls, strict=True))
    return np.concatenate([points.swapaxes(0, 1).reshape(-1, knots.shape[2]), knots[-1:, 1]])


def handle_angles(knots):
    """How far the handles of each knot are from aligned, in radians."""
    behind, ahead = (
        arm / np.linalg.norm(arm, axis=1)[:, None] for arm in np.diff(knots, axis=1).swapaxes(0, 1)
    )
    return 2 * np.arcsin(np.minimum(np.linalg.norm(ahead - behind, axis=1) / 2, 1))


def crossings(lines):
    """How many pairs of segments of these polylines cross, as seen from above."""
    tails = np.concatenate([line[:-1, :2] for line in lines])
    heads = np.concatenate([line[1:, :2] for line in lines])
    x, y = (heads - tails).T[..., None]
    one, other = (
        np.sign(x * (ends[:, 1] - tails[:, 1:]) - y * (ends[:, 0] - tails[:, :1]))
        for ends in (tails, heads)
    )
    straddles = one * other < 0
    return int((straddles & straddles.T).sum()) // 2


def area(ring):
    x, y = (ring[:, :2] - ring[0, :2]).T
    return abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def encloses(ring, point):
    angles = np.arctan2(*(closing(ring) - point).T[:2])
    return abs(np.unwrap(angles)[-1] - angles[0]) > np.pi


def outlines(rings):
    """How many loops the segments make that only one ring has. A map without gaps has one."""
    uses = {}
    for ring in rings:
        for ends in zip(map(tuple, ring), map(tuple, np.roll(ring, -1, axis=0)), strict=True):
            uses[frozenset(ends)] = uses.get(frozenset(ends), 0) + 1
    loops = []
    for ends in (set(ends) for ends, count in uses.items() if count == 1):
        loops = [each for each in loops if not each & ends] + [
            ends.union(*(each for each in loops if each & ends))
        ]
    ends = [end for ends, count in uses.items() if count == 1 for end in ends]
    # Loops that touch in a point would count as one.
    return len(loops) + len(ends) // 2 - len(set(ends))
