"""The scheme for curves, one point at a time, as docs/scheme.md states it."""

import math
from itertools import pairwise

import numpy as np
from numpy.linalg import norm
from slow_limiter import side_weights

EXPONENTS = {"uniform": 0, "centripetal": 0.5, "chord": 1}


def shape_rule(p, q, bend, step, a, epsilon):
    e, sag = q - p, bend * step**2
    if not e.any():
        return p
    s = sag @ e / (e @ e)
    across = sag - s * e
    turn = across @ across / (e @ e)
    g = 1 / (1 + epsilon * norm(sag) / norm(e))
    m = 1 / math.hypot(1, g * turn / (math.pi / 2) ** 2)
    x, y = math.sqrt(m * g * turn), g * s / math.hypot(1, g * s / 2)
    lift = (math.cos((0.5 - a) * x) / math.cos(x / 2) - 1) / x**2 if x > 1e-4 else a * (1 - a) / 2
    return p + e * (math.expm1(a * y) / math.expm1(y) if y else a) - lift * m * g * across


def paper_rule(p, q, bend, step, a, epsilon):
    def one(p, q, d):
        own, slope = {0.25: p, 0.5: (p + q) / 2, 0.75: q}[a], (q - p) / step
        x2 = d * step**2 / (own + math.copysign(epsilon, own))
        y = d * step / (slope + math.copysign(epsilon, slope))
        if x2 and -3 < x2 < 7 and (slope**2 <= 16 * abs(own * d) or abs(y) >= 2.4):
            x, wave = math.sqrt(abs(x2)), math.sinh if x2 > 0 else math.sin
            return (wave((1 - a) * x) * p + wave(a * x) * q) / wave(x)
        return p + (q - p) * (math.expm1(a * y) / math.expm1(y) if 0 < abs(y) < 2.4 else a)

    return np.array([one(*numbers) for numbers in zip(p, q, bend, strict=True)])


class Scheme:
    def __init__(self, epsilon=0.25, method="shape", spacing="centripetal", roundness=0.0):
        is_shape = method == "shape"
        self.epsilon, self.rule = epsilon, shape_rule if is_shape else paper_rule
        self.is_limited = is_shape
        self.exponent, self.far = EXPONENTS[spacing] * is_shape, 5 / 12 * roundness * is_shape

    def point(self, p, q, dp, dq, step, a):
        weight = {0.25: self.far, 0.5: 0.5, 0.75: 1 - self.far}[a]
        return self.rule(p, q, (1 - weight) * dp + weight * dq, step, a, self.epsilon)

    def start(self, points, weights=None):
        """The knots of an open line, and its second derivatives."""
        steps = [norm(q - p) ** self.exponent for p, q in pairwise(points)]
        speeds = [(q - p) / h for (p, q), h in zip(pairwise(points), steps, strict=True)]
        bends = [
            2 * (v - u) / (g + h)
            for (u, v), (g, h) in zip(pairwise(speeds), pairwise(steps), strict=True)
        ]
        if self.is_limited:
            inner = map(min, side_weights(points, leaks=True)) if weights is None else weights[1:-1]
            bends = [w * d for w, d in zip(inner, bends, strict=True)]
        bends = [bends[0], *bends, bends[-1]] if bends else [0 * points[0]] * 2
        return np.cumsum([0, *steps]), bends


def through_points(points, levels, spacing="centripetal"):
    """An open line."""
    edges = np.diff(points, axis=0)
    lengths = norm(edges, axis=1)
    units, steps = edges / lengths[:, None], lengths ** EXPONENTS[spacing]
    # How each edge's tangents differ from the edge itself.
    at_start, at_end = np.zeros_like(edges), np.zeros_like(edges)
    for i, (w0, w1) in enumerate(side_weights(points)):
        (u0, u1), (h0, h1), (l0, l1) = units[i : i + 2], steps[i : i + 2], lengths[i : i + 2]
        share0, share1 = l0 / h0 * h1 / (h0 + h1), l1 / h1 * h0 / (h0 + h1)
        lean = w0 * share1 / (w1 * share0 + w0 * share1 or 1)
        speed, slower = (
            (share0 + share1) * (1 + 3 / 16 * (1 - (u0 @ u1) ** 2)),
            min(l0 / h0, l1 / h1),
        )
        velocity = (slower + min(w0, w1) * (speed - slower)) * (u0 + lean * (u1 - u0))
        at_end[i] = max(w0, w1) * (h0 * velocity - edges[i])
        at_start[i + 1] = max(w0, w1) * (h1 * velocity - edges[i + 1])
    at_start[0], at_end[-1] = -at_end[0], -at_start[-1]
    along = [
        p + a * e + a * (1 - a) * ((1 - a) * start - a * end)
        for p, e, start, end in zip(points[:-1], edges, at_start, at_end, strict=True)
        for a in np.arange(2**levels) / 2**levels
    ]
    return np.array([*along, points[-1]])


def refine_curve(points, levels, closed=False, weights=None, **settings):
    """``weights`` replace the limiter's, one for each point."""
    points, k = np.asarray(points, dtype=float), 2**levels
    if closed:
        # A closed curve is the middle of an open one that goes round three times.
        n = len(points)
        weights = None if weights is None else np.tile(weights, 3)
        thrice = refine_curve(np.tile(points, (3, 1)), levels, False, weights, **settings)
        return thrice[n * k : 2 * n * k]
    if settings.get("method") == "through":
        return through_points(points, levels, settings.get("spacing", "centripetal"))
    scheme = Scheme(**settings)
    knots, bends = scheme.start(points, weights)
    nodes = list(zip(points, bends, knots, strict=True))

    def cut(left, right, a):
        (p, dp, tp), (q, dq, tq) = left, right
        return scheme.point(p, q, dp, dq, tq - tp, a), dp + a * (dq - dp), tp + a * (tq - tp)

    for level in range(levels):
        edges = list(pairwise(nodes))
        inner = [
            cut(*edge, a)
            for j, edge in enumerate(edges)
            for a in ([0.5] if level and j in (0, len(edges) - 1) else [0.25, 0.75])
        ]
        nodes = [nodes[0], *inner, nodes[-1]]
    middles = [cut(*edge, 0.5)[0] for edge in pairwise(nodes[1:-1])]
    return np.array([points[0], *middles, points[-1]])
