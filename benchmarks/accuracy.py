"""Our distance from the true shape beside each peer's, and how smooth the result is."""

from collections.abc import Iterator
from functools import partial
from types import ModuleType

import numpy as np

from examples import shapes
from tools import measures, paper, real_data, scene, splines

from . import peers, workloads
from .timing import print_table

_LEVELS = 4


def report(nucc: ModuleType) -> None:
    """Print the tables. Those rows that need the real files are left out without them."""
    workloads.fresh_scene()
    _curves(nucc)
    _surfaces(nucc)
    _angles(nucc)
    _orders(nucc)


def _true_curves() -> Iterator[tuple[str, list[tuple[np.ndarray, np.ndarray]]]]:
    """Each is a list of cages, with points of the shape that they were taken from."""
    t = np.arange(384) * 2 * np.pi / 384
    for name, x, y, step in (
        ("circle, 8 points", np.cos(t), np.sin(t), 48),
        ("ellipse, 16 points", np.cos(t), 0.4 * np.sin(t), 24),
        ("flower, 48 points", *(1 + 0.3 * np.cos(5 * t)) * [np.cos(t), np.sin(t)], 8),
    ):
        truth = np.stack([x, y, 0 * t], axis=1)
        yield name, [(truth[::step], truth)]
    if real_data.FOLDER:
        for name, rings in (
            ("Monaco (m)", [real_data.circuit("monaco.geojson")]),
            ("Spa (m)", [real_data.circuit("spa.geojson")]),
            ("lakes (degrees)", real_data.outlines("ne_110m_lakes.geojson")),
            (
                "US states (degrees)",
                real_data.outlines("ne_110m_us_states.geojson"),
            ),
        ):
            yield name, [(ring[::2], ring) for ring in rings]


def _curves(nucc: ModuleType) -> None:
    columns = {
        "Shape": partial(nucc.refine_curve, closed=True),
        "Through Points": partial(nucc.refine_curve, closed=True, method="through"),
        "Fair": partial(nucc.refine_curve, closed=True, method="fair"),
        "Catmull-Rom": peers.catmull_rom,
        "centripetal": partial(splines.catmull_rom, exponent=0.5),
        "Chaikin": peers.chaikin,
        "Subdivision Surface": peers.subdivision_surface,
    }
    tools, rows = columns.values(), []
    for name, pairs in _true_curves():
        gaps = [
            np.hstack(
                [
                    measures.distances_to_line(truth, tool(cage, _LEVELS), True)
                    for cage, truth in pairs
                ]
            )
            for tool in tools
        ]
        rows.append([name, *_best_in_bold([measures.rms(each) for each in gaps])])

    rng, polygons = np.random.default_rng(0), []
    while len(polygons) < 300:
        angles, radii = np.sort(rng.uniform(0, 2 * np.pi, 10)), rng.uniform(0.2, 1, 10)
        ring = np.stack([radii * np.cos(angles), radii * np.sin(angles), 0 * radii], axis=1)
        polygons += [] if measures.crosses_itself(ring) else [ring]
    loops = [
        sum(measures.crosses_itself(tool(ring, _LEVELS)) for ring in polygons) for tool in tools
    ]
    rows.append(["of 300 random polygons, how many get a loop", *_best_in_bold(loops)])
    board = np.pad(shapes.board_section(1000, 40, 5), ((0, 0), (0, 1)))
    thicknesses = [f"{np.ptp(tool(board, _LEVELS)[:, 1]):.1f}" for tool in tools]
    rows.append(["a chamfered 40 mm board's section, thickness", *thicknesses])
    print_table("Curves", ["shape", *columns], rows)


def _surfaces(nucc: ModuleType) -> None:
    sphere = shapes.quad_sphere(12)[0]
    cases = [
        ("torus, 12 × 6", shapes.grid_mesh(shapes.torus(), (True, True)), shapes.torus(60, 30)),
        ("quad sphere, 96 faces", shapes.quad_sphere(4), sphere),
        ("icosphere, 80 faces", _primitive("ico_sphere"), sphere),
        ("hills, 9 × 9", shapes.grid_mesh(shapes.hills(9)), shapes.hills(41)),
    ]
    if real_data.FOLDER:
        cases.append(
            ("volcano (m)", shapes.grid_mesh(real_data.volcano()[::4, ::4]), real_data.volcano())
        )
        cases += [(f"{name}, its cage vertices (mean)", cage, None) for name, cage in _models()]
    rows = []
    for name, cage, truth in cases:
        refined = [nucc.refine_mesh(*cage, 3, method=method) for method in ("shape", "fair")]
        meshes = [scene.add_mesh(vertices, faces.tolist()).data for vertices, faces in refined]
        meshes.append(scene.subdivided(*cage, 3))
        average, points = (np.mean, cage[0]) if truth is None else (measures.rms, truth)
        rows.append(
            [name, *_best_in_bold([average(scene.distances_to_surface(points, m)) for m in meshes])]
        )
    print_table("Surfaces", ["shape", "Shape", "Fair", "Subdivision Surface"], rows)


def _angles(nucc: ModuleType) -> None:
    kinds = ("cube", "uv_sphere", "ico_sphere", "cone", "cylinder", "monkey")
    cages, rows = [(kind, _primitive(kind)) for kind in kinds], []
    for name, cage in cages + (_models() if real_data.FOLDER else []):
        peer = [scene.subdivided(*cage, levels) for levels in range(1, 5)]
        results = (
            [nucc.refine_mesh(*cage, levels, keep_caps=False) for levels in range(1, 5)],
            [(scene.points_of(mesh), scene.faces_of(mesh)) for mesh in peer],
        )
        angles = [", ".join(f"{measures.largest_angle(*r):.1f}" for r in each) for each in results]
        is_closed = all(len(faces) == 2 for faces in measures.edge_faces(cage[1]).values())
        changes = [measures.volume(*each[2]) / measures.volume(*cage) - 1 for each in results]
        rows.append(
            [name, *angles, " / ".join(f"{c:+.0%}" for c in changes) if is_closed else "open"]
        )
    header = [
        "cage",
        "Shape, levels 1 to 4 (°)",
        "Subdivision Surface (°)",
        "volume, ours / theirs",
    ]
    print_table("Largest angle between neighbouring faces", header, rows)


def _orders(nucc: ModuleType) -> None:
    def on_sphere(cages: list) -> list[np.ndarray]:
        return [measures.distances_to_sphere(nucc.refine_mesh(*cage, 3).vertices) for cage in cages]

    tori = [nucc.refine_grid(shapes.torus(2 * n, n), 3, closed=True) for n in (8, 16, 32, 64)]
    rows = [
        [
            name,
            *(
                ", ".join(f"{order:.2f}" for order in measures.orders(list(map(of, errors))))
                for of in (np.max, np.mean)
            ),
        ]
        for name, errors in (
            ("torus, 8 to 64 across", list(map(measures.distances_to_torus, tori))),
            (
                "quad sphere, 4 to 32 cuts",
                on_sphere([shapes.quad_sphere(n) for n in (4, 8, 16, 32)]),
            ),
            (
                "icosphere, 80 to 5,120 faces",
                on_sphere([_primitive("ico_sphere", subdivisions=n) for n in (2, 3, 4, 5)]),
            ),
        )
    ]
    print_table("Order at each halving", ["shape", "largest error", "mean error"], rows)
    rows = [
        [
            f"2^-{row}",
            f"{published:.4e}",
            f"{(error := paper.largest_error(row)):.4e}",
            f"{error / published - 1:+.2%}",
        ]
        for row, published in enumerate(paper.PUBLISHED_ERRORS)
    ]
    print_table(
        "The paper's Table 1", ["spacing", "published", "`refine_values`", "difference"], rows
    )


def _primitive(kind: str, **options: object) -> tuple[np.ndarray, list[list[int]]]:
    mesh = scene.add_primitive(kind, **options).data
    return scene.points_of(mesh), scene.faces_of(mesh)


def _models() -> list[tuple[str, tuple[np.ndarray, list[list[int]]]]]:
    files = {"Spot": "spot_control_mesh.obj", "car": "osd_car.obj"}
    meshes = {name: scene.import_obj(real_data.path(file)).data for name, file in files.items()}
    return [(name, (scene.points_of(mesh), scene.faces_of(mesh))) for name, mesh in meshes.items()]


def _best_in_bold(figures: list[float]) -> list[str]:
    return [f"**{value:.3g}**" if value == min(figures) else f"{value:.3g}" for value in figures]
