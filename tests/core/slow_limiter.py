"""The limiter, one vertex at a time, as docs/scheme.md states it."""

import math

import numpy as np
from numpy.linalg import norm


def falling(value, start, end):
    return min(max((end - value) / (end - start), 0), 1)


def long_grace(turn, far_turn):
    return 1 + 1.4 * falling(min(turn, far_turn), 0.5, 0.75)


def long_weight(near, length, far, turn, grace):
    """``near`` is the edge that continues this one at the vertex; ``far`` is 0 at an end."""
    neighbours = math.sqrt(near * max(near, min(far, length)))
    return falling(max(min(turn / 0.3, 1) / grace, 1 / 4) * length / neighbours, 2.5, 6)


def flat_weight(length, far, turn, far_turn, slack):
    if not far:
        return 1
    weight = min(1, max(100 * far_turn / (turn + 1e-14), 1 - 100 * turn / (slack + 1e-14)))
    return 1 - (1 - weight) * falling(length / far, 5, 10)


def leak_weight(length, far):
    return min(1, 20 * length / far) if far else 1


def side_weights(points, leaks=False):
    """For each inner point of an open line: what the edge behind allows, and the edge ahead."""
    edges = np.diff(points, axis=0)
    lengths = [0, *norm(edges, axis=1), 0]
    turns = [2, *norm(np.diff(edges / norm(edges, axis=1)[:, None], axis=0), axis=1), 2]

    def toward(i, side):
        near, length, far = (lengths[k] for k in ((i, i + 1, i + 2), (i + 1, i, i - 1))[side < 0])
        unevenness = abs(length - near) / (length + near)
        return min(
            long_weight(
                near, length, far, turns[i], long_grace(turns[i], turns[i + side]) if leaks else 1
            ),
            flat_weight(length, far, turns[i], turns[i + side], unevenness),
            leak_weight(length, far * leaks),
        )

    return [(toward(i, -1), toward(i, 1)) for i in range(1, len(points) - 1)]


def surface_weights(points, faces, spokes, chains):
    """A weight for each (vertex, neighbour).

    ``spokes`` has the neighbours of each smooth vertex in order, and ``chains`` the two sharp
    neighbours of each vertex that a curve runs through.
    """

    def length(v, w):
        return norm(points[w] - points[v])

    def unit(v, w):
        return (points[w] - points[v]) / length(v, w)

    opposite = {(v, w): ends[1 - i] for v, ends in chains.items() for i, w in enumerate(ends)}
    rises, bulges, shortest = {}, {}, {}
    for v, ring in spokes.items():
        n, units = len(ring), np.array([unit(v, w) for w in ring])
        angles = 2 * np.pi * np.arange(n) / n
        plane = np.linalg.qr(np.array([np.cos(angles), np.sin(angles)][: n - 1] @ units).T)[0]
        rises |= {(v, w): u - plane @ (u @ plane) for w, u in zip(ring, units, strict=True)}
        bulges[v] = 2 * max(norm(rises[v, w]) for w in ring)
        if n in (2, 4):
            opposite |= {(v, w): ring[i - n // 2] for i, w in enumerate(ring)}
        else:
            shortest[v] = min(length(v, w) for w in ring) * (2 if n > 4 else 1)
    third = {(f[i - 2], f[i - 1]): f[i] for f in faces if len(f) == 3 for i in range(3)}

    def near(v, w):
        return length(v, opposite[v, w]) if (v, w) in opposite else shortest.get(v, 0)

    def turn(v, w):
        return bulges[v] if v in shortest else norm(unit(v, w) + unit(v, opposite[v, w]))

    def allowed(v, w):
        own, far = length(v, w), near(w, v)
        grace = long_grace(turn(v, w), turn(w, v) if (w, v) in opposite else 2)
        grace = 1 if v in shortest else grace
        weights = [long_weight(near(v, w), own, far, turn(v, w), grace), leak_weight(own, far)]
        if (v, w) in opposite and (w, v) in opposite:
            unevenness = abs(own - near(v, w)) / (own + near(v, w))
            weights.append(flat_weight(own, far, turn(v, w), turn(w, v), unevenness))
        if v in spokes:
            out = bulges[v] if v in shortest else norm(rises[v, w] + rises[v, opposite[v, w]])
            beyond = third.get((third.get((v, w)), w)), third.get((w, third.get((w, v))))
            flattest = min(bulges.get(x, 1) for x in (w, *beyond))
            if v in shortest and (w, v) in opposite:
                flattest = min(flattest, turn(w, v))
            weights.append(flat_weight(own, far, out, flattest, 1))
        return min(weights)

    in_rows = {(v, w): min(allowed(v, w), allowed(v, u)) for (v, w), u in opposite.items()}
    poles = {v: min(allowed(v, w) for w in spokes[v]) for v in shortest}
    return in_rows | {(v, w): weight for v, weight in poles.items() for w in spokes[v]}
