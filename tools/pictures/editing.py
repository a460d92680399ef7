"""A picture of each editing tool, and one of the idea that they share."""

from pathlib import Path
from typing import Any

import bmesh
import bpy
import numpy as np
from matplotlib.figure import Figure

from .. import scene
from . import paints, studio
from .plots import BLUE, GREY, ORANGE

_PIXELS = 260


def make_all(folder: Path) -> None:
    """Write them all. The extension must be installed."""
    mesh = bpy.ops.mesh
    subdivide = {
        "Selection": None,
        "Split flat": lambda: mesh.subdivide(number_cuts=3),
        "NUCC Subdivide": lambda: mesh.nucc_subdivide(levels=2),
    }
    _row(folder / "subdivide.png", _faces_of_a_ball, subdivide)
    flow = {"Loop cuts": None, "NUCC Set Flow": mesh.nucc_set_flow}
    _row(folder / "set-flow.png", _cut_ball, flow)
    relax = {
        "Noise": None,
        "Smooth Vertices": lambda: mesh.vertices_smooth(factor=0.5, repeat=10),
        "NUCC Relax": bpy.ops.object.nucc_relax,
    }
    _row(folder / "relax.png", _rough_torus, relax)
    _idea().savefig(folder / "lift.png")


def _row(path: Path, start: Any, tools: dict[str, Any]) -> None:
    """What each tool makes of the same start. Selected edges are orange."""
    bpy.ops.wm.read_homefile(use_empty=True)
    for column, (heading, tool) in enumerate(tools.items()):
        obj = start()
        if tool:
            tool()
        bpy.ops.object.mode_set(mode="OBJECT")
        points, all_selected = scene.points_of(obj.data), all(v.select for v in obj.data.vertices)
        colour = paints.BLUE if "NUCC" in heading else paints.GREY
        studio.place(obj, column, 0, studio.THREE_QUARTERS, paints.glossy(colour))
        for selected, ink, radius in ((False, paints.INK, 0.005), (True, paints.ORANGE, 0.011)):
            edges = [e.key for e in obj.data.edges if (e.select and not all_selected) == selected]
            wire = studio.add_wire(points, edges, radius)
            studio.place(wire, column, 0, studio.THREE_QUARTERS, paints.flat(ink))
        studio.caption(heading, column)
    studio.render(path, len(tools), 1, _PIXELS)


def _ball(segments: int, rings: int, mode: str) -> Any:
    obj = scene.add_primitive("uv_sphere", segments=segments, ring_count=rings, radius=1.45)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_mode(type=mode)
    bpy.ops.mesh.select_all(action="DESELECT")
    return obj


def _faces_of_a_ball() -> Any:
    obj = _ball(8, 5, "FACE")
    for face in bmesh.from_edit_mesh(obj.data).faces:
        if face.normal.x > 0 and face.normal.y < 0.5 and abs(face.normal.z) < 0.8:
            face.select_set(True)
    return obj


def _cut_ball() -> Any:
    obj = _ball(16, 4, "EDGE")
    mesh = bmesh.from_edit_mesh(obj.data)
    ring = [e for e in mesh.edges if abs(e.verts[0].co.z - e.verts[1].co.z) > 1]
    for edge in bmesh.ops.subdivide_edges(mesh, edges=ring, cuts=2)["geom_inner"]:
        edge.select_set(True)
    return obj


def _rough_torus() -> Any:
    obj = scene.add_primitive("torus", major_radius=1.1, minor_radius=0.42, minor_segments=16)
    points = scene.points_of(obj.data)[:, [0, 2, 1]] * (1, -1, 1)
    points += np.random.default_rng(0).normal(0, 0.022, points.shape)
    obj.data.vertices.foreach_set("co", points.ravel())
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    return obj


def _idea() -> Figure:
    figure = Figure((6.4, 1.9), dpi=90, layout="constrained")
    arc = np.exp(1j * np.radians(np.linspace(30, 150)))
    cases = {"Subdivide, Set Flow": [45, 135], "Relax": [40, 62, 80, 100, 118, 140]}
    for axes, (title, degrees) in zip(figure.subplots(1, 2), cases.items(), strict=True):
        points = np.exp(1j * np.radians(degrees))
        x, y, mean = points.real, points.imag, points.imag.mean()
        axes.plot(arc.real, arc.imag, ":", x, y, "o-", color=GREY, lw=1, ms=4)
        axes.quiver(x, y, x, y, color=GREY, scale=14, width=0.005)
        axes.plot([0, 0], [mean, 1], color=BLUE)
        for height, label, colour in ((mean, "mean", ORANGE), (1, "lifted", BLUE)):
            axes.plot(0, height, "o", color=colour)
            axes.text(
                0, height + (0.06 if height == 1 else -0.12), label, color=colour, ha="center"
            )
        axes.set(title=title, aspect="equal", ylim=(0.48, 1.2))
        axes.set_axis_off()
    return figure
