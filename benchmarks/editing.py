"""Subdivide, Set Flow and Relax beside Blender's own tools: errors, time and memory."""

from collections.abc import Callable
from functools import partial
from typing import Any

import bmesh
import bpy
import numpy as np

from tools import scene

from .timing import Prepare, Run, median_seconds, peak_bytes, print_table, verdict

_TARGET = 3
_SMOOTHNESSES = [step / 20 for step in range(31)]
Distance = Callable[[np.ndarray], np.ndarray]


def report(nucc: Any) -> None:
    """Print all three tables."""
    _new_points()
    _noise()
    _speed()


def _off_ball(points: np.ndarray) -> np.ndarray:
    return np.linalg.norm(points, axis=1) - 1


def _off_torus(points: np.ndarray) -> np.ndarray:
    return np.hypot(np.hypot(points[:, 0], points[:, 1]) - 1, points[:, 2]) - 0.25


def _off_hill(points: np.ndarray) -> np.ndarray:
    return points[:, 2] - 20 * np.exp(-(points[:, 0] ** 2 + points[:, 1] ** 2) / 200)


def _editing(kind: str, shape: Callable[[np.ndarray], Any] = np.array, **options: Any) -> Any:
    """A primitive with other points, alone in Edit Mode and all selected."""
    bpy.ops.wm.read_homefile(use_empty=True)
    obj = scene.add_primitive(kind, **options)
    obj.data.vertices.foreach_set("co", shape(scene.points_of(obj.data)).astype("f").ravel())
    bpy.ops.object.mode_set(mode="EDIT")
    return obj


def _points(obj: Any) -> np.ndarray:
    return np.array([vertex.co for vertex in bmesh.from_edit_mesh(obj.data).verts])


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _select(items: Any) -> None:
    bpy.ops.mesh.select_all(action="DESELECT")
    for item in items:
        item.select_set(True)


def _new_points() -> None:
    shapes = {
        "16 × 8 sphere": (_off_ball, "uv_sphere", {"segments": 16, "ring_count": 8}),
        "icosahedron": (_off_ball, "ico_sphere", {"subdivisions": 1}),
        "12 × 8 torus": (_off_torus, "torus", {"major_segments": 12, "minor_segments": 8}),
    }
    rows = []
    for name, (distance, kind, options) in shapes.items():
        for tool in ("Subdivide, 2 levels", "Loop cut, then Set Flow")[: 2 - ("ico" in kind)]:
            errors = partial(_error_of_new, distance, kind, options, ring="Flow" in tool)
            cuts = partial(bpy.ops.mesh.subdivide, number_cuts=1 if "Flow" in tool else 3)
            ours = (
                _cut_and_flow if "Flow" in tool else partial(bpy.ops.mesh.nucc_subdivide, levels=2)
            )
            theirs = [errors(partial(cuts, smoothness=each)) for each in _SMOOTHNESSES]
            best = f"{min(theirs):.5f} at {_SMOOTHNESSES[np.argmin(theirs)]:.2f}"
            rows.append(
                [
                    name,
                    tool,
                    f"{theirs[0]:.5f}",
                    f"{theirs[_SMOOTHNESSES.index(1)]:.5f}",
                    best,
                    f"{errors(ours):.5f}",
                ]
            )
    header = ["shape", "job", "flat", "Smoothness 1", "the best Smoothness", "NUCC"]
    print_table("New points: RMS distance from the true surface", header, rows)


def _error_of_new(distance: Distance, kind: str, options: Any, run: Run, ring: bool) -> float:
    obj = _editing(kind, **options)
    mesh = bmesh.from_edit_mesh(obj.data)
    count = len(mesh.verts)
    if ring:  # The edges that rise from the outer equator.
        bpy.ops.mesh.select_mode(type="EDGE")
        equator = [v for v in mesh.verts if abs(v.co.z) < 1e-4 and v.co.length > 0.99]
        _select(e for v in equator for e in v.link_edges if e.other_vert(v).co.z > 1e-4)
    run()
    return _rms(distance(_points(obj)[count:]))


def _cut_and_flow() -> None:
    mesh = bmesh.from_edit_mesh(bpy.context.object.data)
    cut = bmesh.ops.subdivide_edges(mesh, edges=[e for e in mesh.edges if e.select], cuts=1)
    _select(cut["geom_inner"])
    bpy.ops.mesh.nucc_set_flow()


def _noise() -> None:
    def shaken(size: float) -> Callable[[np.ndarray], np.ndarray]:
        return lambda points: points + np.random.default_rng(0).normal(0, size, points.shape)

    def radial(points: np.ndarray) -> np.ndarray:
        return points * np.random.default_rng(0).normal(1, 0.005, (len(points), 1))

    def terraced(points: np.ndarray) -> np.ndarray:
        return np.c_[points[:, :2], np.round(-_off_hill(points))]

    grid = {"x_subdivisions": 64, "y_subdivisions": 64, "size": 64}
    shapes = {
        "icosphere, 0.5 % of radial noise": (_off_ball, "ico_sphere", radial, {"subdivisions": 5}),
        "48 × 12 torus, noise of 0.01": (_off_torus, "torus", shaken(0.01), {}),
        "terraced hill": (_off_hill, "grid", terraced, grid),
    }
    smooth, laplacian = bpy.ops.mesh.vertices_smooth, bpy.ops.mesh.vertices_smooth_laplacian
    peers = (
        [partial(smooth, factor=0.5, repeat=10)],
        [partial(smooth, factor=f, repeat=n) for f in (0.25, 0.5, 1) for n in (1, 2, 3, 5, 10)],
        [
            partial(laplacian, lambda_factor=f, repeat=n)
            for f in (0.01, 0.1, 1, 10)
            for n in (1, 10)
        ],
        [bpy.ops.object.nucc_relax],
    )
    rows = []
    for name, (distance, kind, shape, options) in shapes.items():
        rows.append([name])
        for runs in peers:
            shares = []
            for run in runs:
                before = _rms(distance(_points(obj := _editing(kind, shape, **options))))
                run()
                shares.append(_rms(distance(_points(obj))) / before)
            rows[-1].append(f"{min(shares):.2f}")
    header = ["shape", "Smooth Vertices, 10", "its best", "Laplacian Smooth's best", "Relax, 10"]
    print_table("Noise: the error that is left, as a share of the error before", header, rows)


def _speed() -> None:
    def wavy(points: np.ndarray) -> np.ndarray:
        points[:, 2] = 0.1 * np.sin(5 * points[:, 0]) * np.cos(4 * points[:, 1])
        return points + np.random.default_rng(0).normal(0, 1e-4, points.shape)

    def on(kind: str, run: Run) -> Prepare:
        """Each turn selects four faces, or their loop of edges, that no turn has touched."""

        def prepare() -> Run:
            mesh = bmesh.from_edit_mesh(bpy.context.object.data)
            mesh.faces.ensure_lookup_table()
            first = next(turns)
            faces = mesh.faces[first : first + 4]
            if kind == "all":
                bpy.ops.mesh.select_all(action="SELECT")
            else:
                _select(faces if kind == "faces" else [face.edges[0] for face in faces])
            return run

        return prepare

    subdivide = partial(bpy.ops.mesh.subdivide, smoothness=1)
    smooth = partial(bpy.ops.mesh.vertices_smooth, factor=0.5, repeat=10)
    jobs = {
        "Subdivide, 4 faces": ("faces", bpy.ops.mesh.nucc_subdivide, "Subdivide", subdivide),
        "Set Flow, 4 edges": ("edges", bpy.ops.mesh.nucc_set_flow, "Subdivide", subdivide),
        "Relax, all, 10 passes": ("all", bpy.ops.object.nucc_relax, "Smooth Vertices", smooth),
    }
    rows = []
    for side in (250, 500):
        _editing("grid", wavy, x_subdivisions=side - 1, y_subdivisions=side - 1)
        turns = iter(range(10 * (side - 1) + 10, side**2, 8 * (side - 1)))
        for name, (kind, ours, peer, theirs) in jobs.items():
            own, other = median_seconds(on(kind, ours), on(kind, theirs), repeats=3)
            memory = peak_bytes(on(kind, ours)())[0] / side**2
            times = [f"{own:.3f}", peer, f"{other:.3f}", f"{own / other:.2f}"]
            rows.append(
                [name, f"{side**2:,}", *times, verdict(own / other, _TARGET), f"{memory:.0f}"]
            )
    header = ["job", "vertices", "NUCC, s", "peer", "peer, s", "ratio", "target", "bytes a vertex"]
    print_table("Editing tools: time and memory", header, sorted(rows, key=lambda row: row[0]))
