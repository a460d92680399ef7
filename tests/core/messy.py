"""Named meshes with every kind of irregularity."""

import numpy as np

from examples import shapes


def jittered(vertices, faces, amount=0.12):
    return vertices + amount * np.random.default_rng(1).normal(size=np.shape(vertices)), faces


def sheet(count=5):
    return shapes.grid_mesh(shapes.hills(count))


def with_triangles(vertices, faces, index):
    a, b, c, d = faces[index]
    return vertices, [*faces[:index], [a, b, c], [a, c, d], *faces[index + 1 :]]


def without(vertices, faces, *indices):
    kept = [face for index, face in enumerate(faces) if index not in indices]
    used, renumbered = np.unique(np.concatenate(kept), return_inverse=True)
    return vertices[used], [
        part.tolist() for part in np.split(renumbered, np.cumsum([len(f) for f in kept])[:-1])
    ]


def valence_two():
    vertices, (face, *faces) = shapes.cube()
    a, b, c, d = face
    return np.vstack([vertices, 1.2 * vertices[face].mean(axis=0)]), [
        [a, b, c, 8],
        [c, d, a, 8],
        *faces,
    ]


def flipped():
    vertices, faces = sheet()
    return vertices, [face[::-1] if index == 5 else face for index, face in enumerate(faces)]


def fin():
    vertices, faces = sheet()
    tips = vertices[[12, 13]] + (0, 0, 1)
    return np.vstack([vertices, tips]), [*faces, [12, 13, 26, 25]]


def touching_cubes():
    vertices, faces = shapes.cube()
    second = np.where(np.array(faces) == 0, 7, np.array(faces) + 8)
    return np.vstack([vertices, vertices + 2]), faces + second.tolist()


def flat_face():
    vertices, faces = with_triangles(*sheet(), 5)
    vertices = vertices.copy()
    vertices[faces[5]] = vertices[faces[5][0]]
    return vertices, faces


# Surfaces whose faces agree on their outside, and meet two to an edge.
TIDY = {
    "cube": jittered(*shapes.cube()),
    "pawn": jittered(*shapes.pawn(), 0.04),
    "cylinder": jittered(*shapes.cylinder(7)),
    "fans": jittered(*shapes.cylinder(5, fans=True)),
    "tube with a lid": jittered(*without(*shapes.cylinder(6), 6)),
    "triangles": jittered(*with_triangles(*with_triangles(*sheet(), 5), 0), 0.05),
    "hole": jittered(*without(*sheet(), 5, 15), 0.05),
    "hexagon": jittered(shapes.star(3), [list(range(6))]),
    "valence two": jittered(*valence_two()),
}
MESSY = {
    "flipped face": flipped(),
    "three faces on an edge": fin(),
    "bow tie": without(*sheet(3), 1, 2),
    "touching cubes": touching_cubes(),
    "face of no area": flat_face(),
    "two-sided face": (shapes.hills(2).reshape(-1, 3), [[0, 2, 3, 1], [1, 3, 2, 0]]),
    "loose point": (np.vstack([shapes.cube()[0], (5, 5, 5)]), shapes.cube()[1]),
    "one triangle": (np.eye(3), [[0, 1, 2]]),
}
ALL = TIDY | MESSY


def same_points(left, right, tolerance):
    """Whether both hold the same points, in any order."""
    gaps = np.linalg.norm(left[:, None] - right[None], axis=2)
    return len(left) == len(right) and max(gaps.min(0).max(), gaps.min(1).max()) < tolerance


def degenerate(rng, *shape):
    """Repeats, collinear runs and reversals, with steps from 1e-12 to 1e12."""
    count = np.prod(shape)
    steps = rng.integers(-1, 2, size=(count, 3)) * (rng.random(3) < 0.7)
    sizes = 10.0 ** rng.choice([-12, -6, 0, 6, 12], size=(count if rng.random() < 0.5 else 1, 1))
    return (steps * sizes).cumsum(axis=0).reshape(*shape, 3)
