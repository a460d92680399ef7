"""The project's own shapes, as arrays. The demo, the pictures, tests and benchmarks share them."""

import numpy as np

Faces = list[list[int]]


def star(tips: int = 5) -> np.ndarray:
    """A closed outline in the XY plane."""
    angles = np.arange(2 * tips) * np.pi / tips
    radii = np.where(np.arange(2 * tips) % 2, 0.5, 1.0)
    return np.stack([radii * np.sin(angles), radii * np.cos(angles), 0 * angles], axis=1)


def zigzag() -> np.ndarray:
    """An open line with long and short edges."""
    x = [-1.0, -0.8, -0.2, -0.12, 0.0, 0.55, 0.62, 1.0]
    y = [-0.5, 0.5, 0.55, 0.45, -0.45, -0.4, 0.3, 0.5]
    return np.stack([x, y, np.zeros(8)], axis=1)


def leaf() -> np.ndarray:
    """A closed outline with a sharp tip at point 0."""
    upper = np.array([(0.25, 0.42, 0), (-0.45, 0.55, 0), (-0.9, 0.25, 0)])
    return np.vstack([(1.1, 0, 0), upper, upper[::-1] * (1, -1, 1)])


def space_curve(t: np.ndarray) -> np.ndarray:
    """A smooth curve with varying speed, curvature and torsion, for ``t`` from 0 to 1."""
    return np.stack([np.cos(4 * t), 1.3 * np.sin(4 * t), t + 0.5 * t**2], axis=-1)


def hills(count: int = 7) -> np.ndarray:
    """``(count, count, 3)``: a height field over [-1, 1]²."""
    x, y = np.meshgrid(*[np.linspace(-1, 1, count)] * 2, indexing="ij")
    peaks = ((0.8, -0.33, 0.33, 7), (0.5, 0.66, -0.33, 12), (-0.2, -0.33, -0.66, 9))
    z = sum(top * np.exp(-width * ((x - a) ** 2 + (y - b) ** 2)) for top, a, b, width in peaks)
    return np.dstack([x, y, z])


def torus(around: int = 12, across: int = 6) -> np.ndarray:
    """``(around, across, 3)``, closed both ways, with radii 1 and 0.4."""
    u, v = np.meshgrid(np.arange(around) / around, np.arange(across) / across, indexing="ij")
    radius = 1 + 0.4 * np.cos(2 * np.pi * v)
    ring = np.cos(2 * np.pi * u), np.sin(2 * np.pi * u)
    return np.dstack([radius * ring[0], radius * ring[1], 0.4 * np.sin(2 * np.pi * v)])


def sphere_patch(count: int) -> np.ndarray:
    """``(count, count, 3)``: part of the unit sphere."""
    u, v = np.meshgrid(*[np.linspace(-0.7, 0.7, count)] * 2, indexing="ij")
    return np.dstack([np.cos(v) * np.cos(u), np.cos(v) * np.sin(u), np.sin(v)])


def grid_mesh(
    grid: np.ndarray, closed: tuple[bool, bool] = (False, False)
) -> tuple[np.ndarray, Faces]:
    """The vertices and quads of a grid."""
    index = np.arange(grid[..., 0].size).reshape(grid.shape[:2])
    index = np.pad(index, [(0, int(wraps)) for wraps in closed], mode="wrap")
    quads = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1)
    return grid.reshape(-1, grid.shape[2]), quads.reshape(-1, 4).tolist()


def cube(cuts: int = 1) -> tuple[np.ndarray, Faces]:
    """The cube from -1 to 1, with ``cuts`` x ``cuts`` quads on each side."""
    u, v = np.meshgrid(*[np.arange(-cuts, cuts + 1, 2)] * 2, indexing="ij")
    top, quads = grid_mesh(np.dstack([u, v, np.full_like(u, cuts)]))
    sides = [np.roll(top * turn, axis, axis=1) for axis in range(3) for turn in (1, (-1, 1, -1))]
    vertices, welded = np.unique(np.vstack(sides), axis=0, return_inverse=True)
    faces = welded.reshape(6, -1)[:, quads]
    return vertices / cuts, faces.reshape(-1, 4).tolist()


def quad_sphere(cuts: int) -> tuple[np.ndarray, Faces]:
    """That cube, pushed onto the unit sphere."""
    vertices, faces = cube(cuts)
    return vertices / np.linalg.norm(vertices, axis=1, keepdims=True), faces


def lathe(profile: list[tuple[float, float]], sides: int) -> tuple[np.ndarray, Faces]:
    """A closed solid from ``(radius, z)`` pairs, bottom to top. A radius of 0 is a pole."""
    angles = np.arange(sides) * 2 * np.pi / sides
    rings = [(radius, z) for radius, z in profile if radius]
    grid = np.array([[(r * np.cos(a), r * np.sin(a), z) for r, z in rings] for a in angles])
    vertices, faces = grid_mesh(grid, (True, False))
    index = np.arange(len(vertices)).reshape(sides, -1)
    for (radius, z), rim in ((profile[0], index[::-1, 0]), (profile[-1], index[:, -1])):
        if radius:
            faces.append(rim.tolist())
        else:
            faces += np.stack([rim, np.roll(rim, -1), np.full(sides, len(vertices))], 1).tolist()
            vertices = np.vstack([vertices, (0, 0, z)])
    return vertices, faces


def cylinder(sides: int = 8, fans: bool = False) -> tuple[np.ndarray, Faces]:
    """Radius 1 and height 2, capped with n-gons or with fans of triangles."""
    wall = [(1.0, -1.0), (1.0, 1.0)]
    return lathe([(0, -1), *wall, (0, 1)] if fans else wall, sides)


def pawn() -> tuple[np.ndarray, Faces]:
    """A six-sided chess piece."""
    radii = [0.75, 0.75, 0.35, 0.22, 0.5, 0.2, 0.42, 0.3, 0]
    heights = [-1, -0.72, -0.45, 0.15, 0.3, 0.45, 0.72, 1.0, 1.1]
    return lathe(list(zip(radii, heights, strict=True)), 6)


def comb(teeth: int, back: float = 5, height: float = 10) -> np.ndarray:
    """A counter-clockwise outline, whose teeth and gaps are 2 wide."""
    steps = np.arange(4 * teeth)[::-1]
    front = np.stack([steps // 2 * 2, back + height * ((steps + 1) // 2 % 2)], axis=1)
    return np.vstack([[(-2, 0), (4 * teeth, 0)], front]).astype(float)


def coil(sides: int) -> np.ndarray:
    """The counter-clockwise outline of a band that is 3 wide, and turns by 29° at each point."""
    angles = 7 + np.arange(sides // 2) / 2
    outer, inner = (radii * np.exp(1j * angles) for radii in (angles, angles - 3))
    outline = np.concatenate([outer, inner[::-1]])
    return np.stack([outline.real, outline.imag], axis=1)


def prism(outline: np.ndarray, height: float = 1.0) -> tuple[np.ndarray, Faces]:
    """A closed solid on a counter-clockwise ``(n, 2)`` outline, with its caps last."""
    layers = [np.pad(outline, ((0, 0), (0, 1)), constant_values=z) for z in (0.0, height)]
    vertices, faces = grid_mesh(np.stack(layers, axis=1), (True, False))
    bottom = np.arange(0, len(vertices), 2)
    return vertices, [*faces, bottom[::-1].tolist(), (bottom + 1).tolist()]


def cup() -> tuple[np.ndarray, Faces]:
    """In millimetres, with a thin wall and floor."""
    return lathe([(36, 0), (40, 0), (40, 4), (40, 96), (40, 100), (38, 100), (38, 96), (38, 4)], 16)


def board_section(width: float, thickness: float, bevel: float, segments: int = 1) -> np.ndarray:
    """``(n, 2)``: a rectangle round the origin, with bevelled corners."""
    turns = np.exp(0.5j * np.pi * np.add.outer(np.arange(4), np.linspace(0, 1, segments + 1)))
    x, y = np.array([[1, -1, -1, 1], [1, 1, -1, -1]])[..., None]
    points = (x * (width / 2 - bevel) + 1j * y * (thickness / 2 - bevel) + bevel * turns).ravel()
    return np.stack([points.real, points.imag], axis=1)


def chamfered_box(x: float, y: float, z: float, chamfer: float) -> tuple[np.ndarray, Faces]:
    """A box round the origin, with every edge cut off."""
    corners, sides = cube()
    # Each corner of each side becomes a vertex, drawn in along that side.
    numbers = {(v, tuple(s)): 4 * i + k for i, s in enumerate(sides) for k, v in enumerate(s)}
    outward = corners[np.array(sides)].mean(axis=1, keepdims=True)
    own = corners[np.array(sides)]
    vertices = (own * (x / 2, y / 2, z / 2) - chamfer * (own - outward)).reshape(-1, 3)
    tails = {(s[k - 1], s[k]): numbers[s[k - 1], tuple(s)] for s in sides for k in range(4)}
    heads = {(s[k - 1], s[k]): numbers[s[k], tuple(s)] for s in sides for k in range(4)}
    faces = np.arange(24).reshape(6, 4).tolist()
    faces += [[heads[a, b], tails[a, b], heads[b, a], tails[b, a]] for a, b in tails if a < b]
    onward = {tails[a, b]: heads[b, a] for a, b in tails}
    faces += [
        [v, onward[onward[v]], onward[v]] for v in onward if v < min(onward[v], onward[onward[v]])
    ]
    return vertices, faces
