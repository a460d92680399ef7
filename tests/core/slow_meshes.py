"""The scheme for any mesh, one polygon at a time, as docs/scheme.md states it.

It takes meshes whose faces agree on their outside, and returns the vertices in no special order.
Unlike the product, it splits the whole mesh at every level and knows nothing of patches.

A face is a tuple of vertices. A split names the middle of an edge or face by a set or tuple of
theirs. From level 1 on, each quad holds a point, and so does each side of a sharp edge.
"""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.linalg import norm
from slow_curves import Scheme
from slow_limiter import surface_weights


class Slot(NamedTuple):
    at: np.ndarray
    ahead: np.ndarray  # second derivative and span, toward the ring's next slot
    behind: np.ndarray
    end_ahead: bool = False
    end_behind: bool = False


class Style(NamedTuple):
    gain: float = 1.0
    pin: np.ndarray | None = None
    by_outline: bool = False


@dataclass
class Level:
    styles: dict
    # For each half-edge: its quad's point, the guide along the half-edge, and the guide across.
    quads: dict = field(default_factory=dict)
    curves: dict = field(default_factory=dict)  # the same, for the point on a sharp half-edge
    pins: dict = field(default_factory=dict)  # (pinned vertex, neighbour) -> guide
    faces: list = field(default_factory=list)


def refine_mesh(vertices, faces, levels, creases=(), corners=(), **settings):
    scheme = Scheme(**settings)
    level = first_level(np.asarray(vertices, dtype=float), faces, creases, corners, scheme)
    for _ in range(levels - 1):
        level = next_level(level, scheme)
    outputs = {v: output(ring, style, scheme) for v, _, ring, style in rings(level)}
    return np.array(list(outputs.values()))


def around(items):
    return list(zip([items[-1], *items[:-1]], items, [*items[1:], items[0]], strict=True))


def middle(*vertices):
    return frozenset(vertices)


def without_first_harmonic(values):
    n = len(values)
    turns = np.subtract.outer(np.arange(n), np.arange(n)) / n
    return (np.eye(n) - (2 if n > 2 else 1) / n * np.cos(2 * np.pi * turns)) @ np.array(values)


def gain(n, stretch=1):
    exact = np.clip(stretch / (2 * np.sin(np.pi / n) ** 2), 2 / 3, 2.5)
    return {2: 0, 4: 1}.get(n, exact)


def fans(faces, sharp):
    """Lists of corners (before, vertex, after, face), and whether each goes all the way round."""
    by_incoming = {(b, v): (b, v, a, face) for face in faces for b, v, a in around(face)}
    unseen = sorted(by_incoming.values(), key=lambda corner: corner[:2] not in sharp)
    seen = set()
    for corner in unseen:
        fan = []
        while corner and corner not in seen:
            seen.add(corner)
            fan.append(corner)
            corner = None if corner[1:3] in sharp else by_incoming[corner[2], corner[1]]
        if fan:
            yield fan, corner is not None


def offset(p, q, a, scheme, shorten=1):
    step = (p.ahead[3] + q.behind[3]) / 4 / shorten
    return scheme.point(p.at, q.at, p.ahead[:3], q.behind[:3], step, a) - p.at - a * (q.at - p.at)


def centre(ring, style):
    weights = [p.end_ahead or p.end_behind for p in ring]
    if style.by_outline:
        weights = [norm(a.at - p.at) + norm(b.at - p.at) for b, p, a in around(ring)]
    mean = np.average([p.at for p in ring], 0, weights if any(weights) else None)
    return mean if style.pin is None else style.pin


def steps_ahead(ring, scheme):
    """For each slot: how far it moves ahead; the middle of that edge; its offset and guide."""
    for _, p, q in around(ring):
        a = 0 if p.end_ahead else 0.5 if q.end_behind else 0.25
        moved = offset(p, q, a, scheme, 2 if a == 0.5 else 1) if a else np.zeros(3)
        bend, step = (p.ahead + a * (q.behind - p.ahead))[:3], (p.ahead + q.behind)[3] / 4
        yield a, p.at + 2 * a * (q.at - p.at), np.hstack([moved, bend, step])


def cut(ring, style, scheme):
    """For each slot: its child without the offset, and the offset."""
    n, z = len(ring), centre(ring, style)
    backward = [Slot(p.at, p.behind, p.ahead, p.end_behind, p.end_ahead) for p in reversed(ring)]
    ahead, behind = list(steps_ahead(ring, scheme)), list(steps_ahead(backward, scheme))[::-1]
    positions = np.array([p.at for p in ring])
    ripple = without_first_harmonic(positions - positions.mean(axis=0))
    shrink = 0.5 if n in (3, 4) else 0.58
    for i, p in enumerate(ring):
        (wa, middle_a, own_a), (wb, middle_b, own_b) = ahead[i], behind[i]
        if style.pin is None and not any(slot.end_ahead for slot in ring):
            at = z + shrink * (p.at - z - ripple[i]) + shrink**2 * ripple[i]
        else:
            at = (p.at + z + middle_a + middle_b) / 4
        mixed_a = (1 - wb) * own_a + wb * behind[i - 1][2]
        mixed_b = (1 - wa) * own_b + wa * ahead[(i + 1) % n][2]
        yield Slot(at, mixed_a[3:], mixed_b[3:]), style.gain * (mixed_a[:3] + mixed_b[:3])


def output(ring, style, scheme):
    if style.pin is not None:
        return style.pin
    if ring[0].end_ahead:
        return centre(ring, style) + offset(ring[-1], ring[0], 0.5, scheme)
    offsets = [offset(p, q, 0.5, scheme) for _, p, q in around(ring)]
    return centre(ring, style) + 2 * style.gain * np.mean(offsets, axis=0)


def rings(level):
    for fan, is_closed in fans(level.faces, level.curves):
        (before, v, _, _), (_, _, after, _) = fan[0], fan[-1]
        style = level.styles.get(v, Style())
        ring = [Slot(*level.quads[b, v]) for b, *_ in fan]
        if not is_closed:
            at, along, across = level.curves[before, v]
            ring.insert(0, Slot(at, across, along, end_ahead=True))
            ring.append(Slot(*level.curves[v, after], end_behind=True))
            if style.pin is not None:
                ring.append(
                    Slot(style.pin, level.pins[v, before], level.pins[v, after], True, True)
                )
        yield v, fan, ring, style


def add_quad(level, corner, at, along_own, along_previous):
    before, v, after, face = corner
    quad = (v, middle(v, after), face, middle(before, v))
    level.faces.append(quad)
    for i, (_, tail, head) in enumerate(around(quad)):
        guides = (along_previous, along_own) if i % 2 else (along_own, along_previous)
        level.quads[tail, head] = at, *guides


def next_level(old, scheme):
    new = Level(old.styles)
    for v, fan, ring, style in rings(old):
        slots = [slot._replace(at=slot.at + moved) for slot, moved in cut(ring, style, scheme)]
        if ring[0].end_ahead:
            before, after = middle(fan[0][0], v), middle(v, fan[-1][2])
            if style.pin is not None:
                _, new.pins[v, before], new.pins[v, after], *_ = slots.pop()
            first, last = slots.pop(0), slots.pop()
            new.curves[before, v] = first.at, first.behind, first.ahead
            new.curves[v, after] = last.at, last.ahead, last.behind
        for corner, slot in zip(fan, slots, strict=True):
            add_quad(new, corner, slot.at, slot.behind, slot.ahead)
    return new


def sharp_and_pinned(faces, creases=(), corners=()):
    half_edges = {(v, a) for face in faces for _, v, a in around(face)}
    sharp = {edge for edge in half_edges if edge[::-1] not in half_edges} | set(map(tuple, creases))
    sharp |= {edge[::-1] for edge in sharp}
    face_counts = Counter(v for face in faces for v in face)
    pinned = {v for v, count in Counter(v for v, _ in sharp).items() if count != 2} | set(corners)
    pinned |= {v for face in faces for v in face if face_counts[v] == 1 and len(face) <= 4}
    return sharp, pinned


def limiter_weights(points, faces, sharp, pinned):
    spokes = {
        fan[0][1]: [after for _, _, after, _ in fan]
        for fan, is_closed in fans(list(map(tuple, faces)), sharp)
        if is_closed and fan[0][1] not in pinned
    }
    chains = {v: [w for u, w in sharp if u == v] for v, _ in sharp if v not in pinned}
    return surface_weights(points, faces, spokes, chains)


def starting_guides(points, faces, sharp, pinned, scheme):
    weights = limiter_weights(points, faces, sharp, pinned)

    def knot_step(v, w):
        return norm(points[w] - points[v]) ** scheme.exponent

    def on_curve(v):
        before, after = (w for u, w in sharp if u == v)
        return scheme.start(points[[before, v, after]], [1, weights[v, after], 1])[1][1]

    smooth = {}
    for fan, is_closed in fans(faces, sharp):
        if is_closed and (v := fan[0][1]) not in pinned:
            steps = np.array([knot_step(v, after) for _, _, after, _ in fan])
            speeds = (points[[after for _, _, after, _ in fan]] - points[v]) / steps[:, None]
            spans = np.maximum(without_first_harmonic(steps), steps.min())
            bends = 2 * without_first_harmonic(speeds) / spans[:, None]
            if scheme.is_limited:
                bends *= [[weights[corner[1:3]]] for corner in fan]
            smooth |= zip([corner[1:3] for corner in fan], bends, strict=True)

    def guide(v, w):
        bend = smooth.get((v, w), smooth.get((w, v), np.zeros(3)))
        if (v, w) in sharp and not {v, w} <= pinned:
            bend = on_curve(w if v in pinned else v)
        return np.append(bend, 2 * knot_step(v, w))

    return guide


def dampings(children, sharp):
    """The fold guard. ``children`` maps each corner to its slot and offset."""
    by_outgoing = {corner[1:3]: corner for corner in children}
    by_incoming = {corner[:2]: corner for corner in children}
    neighbours, own = {}, {}
    for corner, (slot, moved) in children.items():
        b, v, a, _ = corner
        neighbours[corner] = [
            *(by_incoming[v, a], by_outgoing[b, v]),
            corner if (b, v) in sharp else by_outgoing[v, b],
            corner if (v, a) in sharp else by_incoming[a, v],
        ]
        squeeze, edges = 0, []
        for other in neighbours[corner]:
            edge, change = children[other][0].at - slot.at, children[other][1] - moved
            squeeze = max(squeeze, -edge @ change / (edge @ edge or 1))
            edges.append((edge + change) / (norm(edge) or 1))
        normals = [np.cross(p, q) / (norm(np.cross(p, q)) + 1e-3) for _, p, q in around(edges)]
        count = sum(map(norm, normals))
        spread = (count - norm(sum(normals))) / max(count, 1)
        own[corner] = ((1 + (squeeze / 0.28) ** 8) * (1 + (spread / 0.33) ** 8)) ** -0.125
    return {corner: min(own[c] for c in (corner, *neighbours[corner])) for corner in children}


def first_level(points, faces, creases, corners, scheme):
    faces = [tuple(face) for face in faces]
    sharp, pinned = sharp_and_pinned(faces, creases, corners)
    guide = starting_guides(points, faces, sharp, pinned, scheme)

    level = Level({face: Style(gain(len(face))) for face in faces})
    for fan, is_closed in fans(faces, sharp):
        v, n = fan[0][1], len(fan)
        stretch = np.mean([1 / 3 if len(corner[3]) == 3 else 1 for corner in fan])
        if v in pinned:
            level.styles[v] = Style(pin=points[v])
        elif is_closed:
            level.styles[v] = Style(5 / 6 if n == 3 else gain(n, stretch), by_outline=n == 3)

    children = {}
    for face in faces:
        ring = [Slot(points[v], guide(v, a), guide(v, b)) for b, v, a in around(face)]
        in_face = [(*corner, face) for corner in around(face)]
        children |= zip(in_face, cut(ring, level.styles[face], scheme), strict=True)
    for corner, damping in dampings(children, sharp).items():
        (b, v, a, _), (slot, moved), scale = corner, children[corner], [damping] * 3 + [1]
        add_quad(level, corner, slot.at + damping * moved, slot.ahead * scale, slot.behind * scale)
        for w, edge, across in (
            (a, (v, middle(v, a)), slot.behind),
            (b, (middle(b, v), v), slot.ahead),
        ):
            if (v, w) in sharp:
                ends = [Slot(points[p], guide(p, q), guide(p, q)) for p, q in ((v, w), (w, v))]
                _, _, step = next(steps_ahead(ends, scheme))
                at = points[v] + (points[w] - points[v]) / 4 + step[:3]
                level.curves[edge] = at, step[3:], across * scale
                level.pins[v, middle(v, w)] = guide(v, w) * [1, 1, 1, 0.5]
    return level
