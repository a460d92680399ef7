"""Cylinders, cones, spheres and tori, as one kind of surface, and fitting many of them at once.

Each is a line or a circle that is revolved about an axis. With ``r`` from the axis and ``z`` along
it, that profile is ``k (r² + z²) / 2 + b r + c z + d = 0``, scaled so that ``b² + c² - 2 k d = 1``.
Then ``k`` is its curvature. A sphere is a cylinder whose axis has no length.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, norm
from ...cage.normals import unit

_STEPS = 12
# These are for points that are scaled to a size of 1. The guess of a torus may be far off.
_DAMPING, _TORUS_DAMPING, _NO_MISS = 1e-12, 1e-8, 3e-5


class Kind(IntEnum):
    """In the order in which they are tried. Any two circles of a torus lie on a sphere."""

    CYLINDER = 0
    CONE = 1
    TORUS = 2
    SPHERE = 3


# Which of k, b, c and d a fit may change.
_FREE = {Kind.CYLINDER: [3], Kind.CONE: [1, 2, 3], Kind.SPHERE: [3], Kind.TORUS: [0, 1, 2, 3]}
# Points that miss by more than most do are left out little by little: the sooner, the higher this.
_PICKINESS = {Kind.CYLINDER: 2, Kind.CONE: 2, Kind.TORUS: 0.4, Kind.SPHERE: 2}


class Revolved(NamedTuple):
    """Surfaces side by side. Points that they are asked about are ``(3, ...)``, one for each."""

    centres: Floats
    axes: Floats
    profiles: Floats
    """``(4, ...)``: k, b, c and d."""

    def take(self, which: Ints) -> "Revolved":
        """These surfaces."""
        return Revolved(*(table.take(which, axis=1) for table in self))

    def are_spheres(self) -> Flags:
        """Which profiles are circles round a point of the axis, or very nearly."""
        are_spheres: Flags = abs(self.profiles[1]) < 0.05
        return are_spheres

    def split(self, points: Floats) -> tuple[Floats, Floats]:
        """The way from the axis to each point, and its ``z``."""
        spokes = points - self.centres
        z = dot(spokes, self.axes)
        return spokes - z * self.axes, z

    def at(self, points: Floats) -> tuple[Floats, Floats]:
        """How far the points lie outside, and the normals under them."""
        spokes, z = self.split(points)
        r, (k, b, c, d) = norm(spokes), self.profiles
        slopes = (k * r + b) * unit(spokes) + (k * z + c) * self.axes
        values = k * (r * r + z * z) / 2 + b * r + c * z + d
        return 2 * values / (1 + norm(slopes)), unit(slopes)

    def between(self, tails: Floats, heads: Floats) -> Floats:
        """The middles of edges, pushed out from the axis as far as their ends are on average."""
        first, last = self.split(tails)[0], self.split(heads)[0]
        middles = (first + last) / 2
        return (tails + heads) / 2 + unit(middles) * (norm(first) + norm(last)) / 2 - middles


def fit(kind: Kind, points: Floats, normals: Floats, weights: Floats) -> Revolved:
    """The surfaces of a kind that are nearest to ``(3, surfaces, samples)`` points.

    The rough normals give the first guess, and Gauss and Newton's method does the rest.
    """
    middles = _mean(points)
    sizes = np.sqrt(_mean(dot(points - middles, points - middles))) + np.finfo(float).tiny
    points = (points - middles) / sizes
    guess = _guess(kind, points, normals)
    for step in range(_STEPS):
        guess = _improved(kind, guess, points, weights, _PICKINESS[kind] * (step >= _STEPS // 3))
    k, b, c, d = guess.profiles
    tables = middles + sizes * guess.centres, guess.axes, np.stack([k / sizes, b, c, d * sizes])
    return Revolved(*(table[..., 0] for table in tables))


def _guess(kind: Kind, points: Floats, normals: Floats) -> Revolved:
    if kind == Kind.TORUS:
        # All normals meet the axis: their moments about it cancel.
        moments = np.cross(points, normals, axis=0)
        spreads = np.stack([row - dot(_solved(normals, row), normals) for row in moments])
    else:
        spreads = normals - _mean(normals) * (kind == Kind.CONE)
    axes = np.linalg.eigh(_gram(spreads))[1][:, :, :1].swapaxes(0, 1) * (kind != Kind.SPHERE)

    # Seen along the axis, all normals pass through it.
    flat, outward = (each - axes * dot(each, axes) for each in (points, normals))
    turned = np.concatenate([np.cross(row[:, None, None], outward, axis=0) for row in np.eye(3)], 2)
    centres = _solved(turned, dot(turned, np.tile(flat, 3)))
    centres -= axes * dot(centres, axes)

    spokes, z = Revolved(centres, axes, axes).split(points)
    places = np.stack([norm(spokes), z])
    slopes = np.stack([dot(normals, unit(spokes)), dot(normals, axes)])
    offsets = places - _mean(places)
    k = _mean(dot(offsets, slopes)) / (_mean(dot(offsets, offsets)) + _DAMPING)
    k *= kind == Kind.TORUS
    b, c = _mean(slopes - k * places)
    c *= 2 in _FREE[kind]
    d = -_mean(k * dot(places, places) / 2 + b * places[0] + c * places[1])
    return Revolved(centres, axes, _scaled(np.stack([k, b, c, d])))


def _improved(
    kind: Kind, guess: Revolved, points: Floats, weights: Floats, pickiness: float
) -> Revolved:
    (spokes, z), (misses, normals) = guess.split(points), guess.at(points)
    r, (k, b, c, d) = norm(spokes), guess.profiles
    # How the misses change with a shift, with a turn, and with the profile before it is scaled.
    terms = np.stack([(r * r + z * z) / 2, r, z, np.ones_like(r)])
    terms = (terms - misses * np.stack([-d, b, c, -k]))[_FREE[kind]]
    shifts = guess.axes * dot(normals, guess.axes) - normals
    rates = np.vstack([shifts, np.cross(normals, points - guess.centres, axis=0), terms])
    usual = np.median(abs(misses * weights), axis=1, keepdims=True) + _NO_MISS
    weights = weights / np.hypot(1, pickiness * misses * weights / usual)
    step = _solved(rates * weights, -misses * weights, _TORUS_DAMPING * (kind == Kind.TORUS))
    profiles = guess.profiles.copy()
    profiles[_FREE[kind]] += step[6:]
    axes = unit(guess.axes + np.cross(step[3:6], guess.axes, axis=0))
    return Revolved(guess.centres + step[:3], axes, _scaled(profiles))


def _scaled(profiles: Floats) -> Floats:
    k, b, c, d = profiles
    scaled: Floats = profiles / np.sqrt(np.maximum(b * b + c * c - 2 * k * d, _DAMPING))
    return scaled


def _mean(samples: Floats) -> Floats:
    means: Floats = samples.mean(axis=-1, keepdims=True)
    return means


def _gram(rows: Floats) -> Floats:
    return rows.transpose(1, 0, 2) @ rows.transpose(1, 2, 0)


def _solved(rates: Floats, targets: Floats, damping: float = 0) -> Floats:
    """The least ``(unknowns, surfaces, 1)`` whose product with the rates is nearest the targets."""
    gram = _gram(rates)
    gram += np.eye(len(rates)) * (_DAMPING + damping) * (1 + gram.max(axis=(1, 2), keepdims=True))
    return np.linalg.solve(gram, rates.swapaxes(0, 1) @ targets[..., None]).swapaxes(0, 1)
