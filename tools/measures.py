"""Ways to judge a result. They share no code with the product."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

Faces = Sequence[Sequence[int]]


def rms(distances: np.ndarray) -> float:
    """The root of the mean square."""
    return float(np.sqrt(np.mean(np.square(distances))))


def orders(errors: Sequence[float]) -> np.ndarray:
    """The order of approximation at each halving of the spacing."""
    return -np.diff(np.log2(errors))


def distances_to_line(points: np.ndarray, line: np.ndarray, closed: bool = False) -> np.ndarray:
    """From each point to the nearest place on a polyline."""
    line = np.vstack([line, line[:1]]) if closed else line
    edges = np.diff(line, axis=0)
    squares = np.maximum((edges * edges).sum(axis=1), 1e-300)

    def nearest(point: np.ndarray) -> float:
        arms = point - line[:-1]
        along = np.clip((arms * edges).sum(axis=1) / squares, 0, 1)
        return np.linalg.norm(arms - along[:, None] * edges, axis=1).min()

    return np.array([nearest(point) for point in points])


def distances_to_torus(points: np.ndarray) -> np.ndarray:
    """From each point to `examples.shapes.torus`."""
    x, y, z = points.reshape(-1, 3).T
    return abs(np.hypot(np.hypot(x, y) - 1, z) - 0.4)


def distances_to_sphere(points: np.ndarray) -> np.ndarray:
    """From each point to the unit sphere."""
    return abs(np.linalg.norm(points.reshape(-1, 3), axis=1) - 1)


def area(ring: np.ndarray) -> float:
    """The signed area of a ring in the XY plane."""
    x, y = (ring - ring[0])[:, :2].T
    return float((x * np.roll(y, -1) - np.roll(x, -1) * y).sum() / 2)


def volume(vertices: np.ndarray, faces: Faces) -> float:
    """The signed volume, with each face a fan of triangles round its middle."""
    total = 0.0
    for size in set(map(len, faces)):
        corners = (vertices - vertices[faces[0][0]])[[f for f in faces if len(f) == size]]
        normals = np.cross(corners, np.roll(corners, -1, axis=1)).sum(axis=1)
        total += (corners.mean(axis=1) * normals).sum() / 6
    return total


def edge_faces(faces: Faces) -> dict[tuple[int, int], list[int]]:
    """The faces on each edge."""
    found = defaultdict(list)
    for index, face in enumerate(faces):
        for a, b in zip(face, [*face[1:], face[0]], strict=True):
            found[min(a, b), max(a, b)].append(index)
    return found


def is_watertight(faces: Faces) -> bool:
    """Whether each edge has two faces, which agree on the outside."""
    edges = [(face[i - 1], face[i]) for face in faces for i in range(len(face))]
    return len(set(edges)) == len(edges) and set(edges) == {(b, a) for a, b in edges}


def largest_angle(vertices: np.ndarray, quads: Faces) -> float:
    """The largest angle between neighbouring quads, in degrees."""
    quads = np.asarray(quads)
    a, b, c, d = vertices[quads.T]
    normals = np.cross(c - a, d - b)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    left, right = np.array([f for f in edge_faces(quads.tolist()).values() if len(f) == 2]).T
    return float(np.degrees(np.arccos((normals[left] * normals[right]).sum(axis=1).min())))


def crosses_itself(ring: np.ndarray) -> bool:
    """Whether two edges of a ring in the XY plane cross."""
    starts = ring[:, 0] + 1j * ring[:, 1]
    ends = np.roll(starts, -1)
    # For each pair of edges, whether the second's ends lie on opposite sides of the first.
    side_a, side_b = (
        ((ends - starts).conj()[:, None] * (end[None] - starts[:, None])).imag
        for end in (starts, ends)
    )
    apart = abs(np.subtract.outer(*[np.arange(len(ring))] * 2))
    straddles = (side_a * side_b < 0) & (apart > 1) & (apart < len(ring) - 1)
    return bool((straddles & straddles.T).any())
