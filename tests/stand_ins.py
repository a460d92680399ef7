"""Shapes built in code, each saved under the name of the real file that it stands in for."""

import json

import numpy as np

from examples import shapes


def write_all(folder):
    rng = np.random.default_rng(0)
    for name, lobes in (("monaco", (3, 7)), ("spa", (2, 5))):
        write_rings(folder / f"{name}.geojson", [circuit(*lobes) / 300])
    write_rings(folder / "ne_110m_lakes.geojson", [lake(rng) + 5 * i for i in range(20)])
    write_rings(folder / "ne_110m_us_states.geojson", regions(rng))
    np.savetxt(folder / "volcano.csv", crater(rng), delimiter=",", header="heights")
    for name, camber in (("e387", 0.04), ("naca2412", 0.02)):
        np.savetxt(folder / f"{name}.dat", airfoil(camber), header=name)
    star = 12 + 10 * shapes.star()[:, :2]
    write_icon(folder / "star.svg", "polygon", [*star, star[0]])
    write_icon(folder / "activity.svg", "polyline", 12 + 10 * shapes.zigzag()[:, :2])
    write_mesh(folder / "spot_control_mesh.obj", *animal())
    write_mesh(folder / "osd_car.obj", *bodywork())
    write_mesh(folder / "osd_torus.obj", *shapes.grid_mesh(shapes.torus(8, 4), (True, True)))


def circuit(slow, fast):
    """As a surveyor samples it: a point each time the heading has turned by 8°."""
    t = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)
    path = (1 + 0.3 * np.cos(slow * t) + 0.15 * np.sin(fast * t)) * np.exp(1j * t)
    turned = abs(np.diff(np.unwrap(np.angle(np.diff(path))))).cumsum() // np.radians(8)
    return as_points(path[np.flatnonzero(np.diff(turned))])


def lake(rng):
    angles = np.cumsum(rng.uniform(0.3, 1, rng.integers(9, 40)))
    return as_points(rng.uniform(0.7, 1.3, len(angles)) * np.exp(2j * np.pi * angles / angles[-1]))


def regions(rng, count=9, steps=4):
    """Squares of a ragged lattice, which share their borders."""
    size = count * steps + 1
    lattice = np.dstack(np.indices((size, size))) + rng.uniform(-0.3, 0.3, (size, size, 2))
    starts = range(0, size - 1, steps)
    blocks = [lattice[i : i + steps + 1, j : j + steps + 1] for i in starts for j in starts]
    return [np.vstack([b[:-1, 0], b[-1, :-1], b[:0:-1, -1], b[0, :0:-1]]) for b in blocks]


def crater(rng):
    """Heights in whole metres, 10 m apart."""
    x, y = np.indices((87, 61))
    away = np.hypot(x - 32, y - 30)
    cone = 100 + 95 * np.exp(-((away / 24) ** 2)) - 40 * np.exp(-((away / 7) ** 2))
    return np.round(cone + 3 * np.sin(x / 5 + y / 7) + rng.normal(0, 0.4, x.shape))


def airfoil(camber):
    """From the trailing edge round to it again."""
    angles = np.linspace(0, 2 * np.pi, 61)
    x = (1 + np.cos(angles)) / 2
    thickness = 0.12 * np.sin(angles) * (1 - x) ** 0.5 * (1 - x / 2)
    return np.stack([x, 4 * camber * x * (1 - x) + thickness], axis=1).round(6) + 0.0


def animal():
    """Box-modelled: a body with a head and four legs."""
    cells = np.zeros((8, 4, 6), dtype=bool)
    cells[:6, :, 2:4] = cells[5:, 1:3, 3:] = cells[0:6:4, ::3, :2] = True
    return relaxed(*skin_of(cells), rounds=2)


def bodywork():
    """A cabin on a chassis, open below, with long and short edges."""
    cells = np.zeros((8, 4, 4), dtype=bool)
    cells[:, :, :2] = cells[2:6] = True
    vertices, faces = skin_of(cells)
    faces = [face for face in faces if vertices[face, 2].any()]
    used, faces = np.unique(faces, return_inverse=True)
    x, y, z = vertices[used].astype(int).T
    lengths = np.cumsum([0, 0.3, 2, 0.3, 1.5, 1.5, 0.3, 1, 0.3])
    stretched = np.stack([lengths[x], np.array([0, 0.3, 1.5, 2.7, 3])[y], 0.6 * z], axis=1)
    return relaxed(stretched, faces.reshape(-1, 4).tolist(), rounds=1)


def skin_of(cells):
    """The quads between full cells and empty ones."""
    corners, sides = shapes.cube()
    padded, quads = np.pad(cells, 1), []
    for cell in np.argwhere(cells):
        for side in corners[np.array(sides)]:
            if not padded[tuple(cell + 1 + side.mean(axis=0).astype(int))]:
                quads.append(cell + (side + 1) / 2)
    vertices, faces = np.unique(np.vstack(quads), axis=0, return_inverse=True)
    return vertices, faces.reshape(-1, 4).tolist()


def relaxed(vertices, faces, rounds):
    """Each vertex drawn toward the middles of its faces, as a modeller rounds a block."""
    for _ in range(rounds):
        sums = np.zeros_like(vertices)
        np.add.at(sums, np.array(faces), vertices[np.array(faces)].mean(axis=1, keepdims=True))
        vertices = (vertices + sums / np.bincount(np.ravel(faces))[:, None]) / 2
    return vertices, faces


def as_points(numbers):
    return np.stack([numbers.real, numbers.imag], axis=1)


def write_rings(path, rings):
    features = [{"geometry": {"coordinates": [[*r.tolist(), r[0].tolist()]]}} for r in rings]
    path.write_text(json.dumps({"features": features}))


def write_icon(path, element, points):
    numbers = " ".join(f"{number:.2f}" for number in np.ravel(points))
    path.write_text(f'<svg width="24" height="24"><{element} points="{numbers}"/></svg>')


def write_mesh(path, vertices, faces):
    """With UVs seen from the side, on an island for each half."""
    middle = vertices[:, 1].mean()
    lines = [f"v {x} {y} {z}" for x, y, z in vertices.tolist()]
    lines += [
        f"vt {0.5 + way * (x + 1) / 20} {z / 9 + y / 50}"
        for way in (1, -1)
        for x, y, z in vertices.tolist()
    ]
    for face in faces:
        first_uv = 1 + len(vertices) * (vertices[face, 1].mean() > middle)
        lines.append("f " + " ".join(f"{vertex + 1}/{vertex + first_uv}" for vertex in face))
    path.write_text("\n".join(lines))
