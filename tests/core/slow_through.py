"""Through Points on an open curve, one point at a time, as docs/scheme.md states it."""

import math

import numpy as np
from numpy.linalg import norm
from slow_limiter import falling, side_weights

EXPONENTS = {"uniform": 0, "centripetal": 0.5, "chord": 1}


def mix(start, end, share):
    return start + share * (end - start)


def unit(vector):
    return vector / norm(vector)


def refine(points, levels, spacing="centripetal", roundness=0):
    edges, last = np.diff(points, axis=0), len(points) - 1
    lengths, u = norm(edges, axis=1), [unit(edge) for edge in edges]
    exponent = mix(EXPONENTS[spacing], 1, roundness)
    h, speeds = lengths**exponent, lengths ** (1 - exponent)

    def misfit(edge):
        if edge in (0, last - 1):
            return 0
        t0, t1 = (unit(u[i - 1] * lengths[i] + u[i] * lengths[i - 1]) for i in (edge, edge + 1))
        apart = norm(t0 + t1 - 2 * (t0 @ u[edge]) * u[edge])
        return (apart + 1e-5) / (norm(t0 - u[edge]) + norm(t1 - u[edge]) + 1e-5)

    def joint(i, weights):
        """The velocity at an inner point, how smooth it is, and the widest half-angle."""
        u0, u1 = u[i - 1], u[i]
        on_circle = falling(max(misfit(i - 1), misfit(i)), 0.05, 0.25)
        on_circle *= 1 - falling(norm(u0 + u1), 0.002, 0.004)
        w0, w1 = (max(w, roundness * on_circle) for w in weights)
        a0, a1 = np.array([speeds[i - 1] * h[i], speeds[i] * h[i - 1]]) / (h[i - 1] + h[i])
        direction = mix(u0, u1, w0 * a1 / (w1 * a0 + w0 * a1) if w0 or w1 else 0.5)
        stretch = mix(1 + 3 / 16 * (1 - (u0 @ u1) ** 2), 1 / max(norm(direction), 0.001), roundness)
        speed = mix(min(speeds[i - 1 : i + 1]), (a0 + a1) * stretch, min(w0, w1))
        return direction * speed, max(w0, w1), mix(math.pi / 2, math.pi - 0.002, on_circle)

    joints = {i: joint(i, weights) for i, weights in enumerate(side_weights(points), 1)}
    result = []
    for i, edge in enumerate(edges):
        inner = {j: joints[j] for j in (i, i + 1) if j in joints}
        angles = [
            smooth * min(math.acos(np.clip(unit(v) @ u[i], -1, 1)), widest)
            for v, smooth, widest in inner.values()
        ]
        angle = roundness * min(angles, default=0) + 1e-30
        bows = [
            (1 if j == i else -1) * smooth * (h[i] * v - math.cos(angle) * edge)
            for j, (v, smooth, _) in inner.items()
        ] or [0]
        for a in np.arange(2**levels) / 2**levels:
            gone, left = (math.sin(x * angle) / math.sin(angle) for x in (a, 1 - a))
            bow = mix(bows[0], bows[-1], a)  # An end has the other end's.
            result.append(points[i] + gone * (math.cos((1 - a) * angle) * edge + left * bow))
    return np.array([*result, points[-1]])
