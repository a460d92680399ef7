"""Hard Surface on a flange: before and after, and what it takes the facets for."""

from pathlib import Path

import bpy
import numpy as np
from mathutils import Euler

from nucc_core.checks import as_mesh
from nucc_core.methods.hard.facets import Facets
from nucc_core.methods.hard.surface import Surface

from .. import parts, scene
from . import paints, studio

_TURN = Euler((0.8, 0, 0)).to_matrix() @ Euler((0, 0, -0.5)).to_matrix()
_WIRE = 0.003


def make_all(folder: Path) -> None:
    """The picture for the README, and that for the method's page."""
    vertices, faces = parts.triangulated(parts.flange())
    solid = (vertices - (0, 0, 6)) / 20.5, faces

    bpy.ops.wm.read_homefile(use_empty=True)
    _show("An STL file", 0, parts.as_object(solid), paints.GREY)
    _show("Hard Surface", 1, _rounded(solid, 3), paints.BLUE)
    studio.render(folder / "part.png", 2, 1, 480)

    bpy.ops.wm.read_homefile(use_empty=True)
    _show("Facets", 0, parts.as_object(solid), paints.GREY, has_wires=True)
    _show_regions(solid)
    _show("New points\nOnly where it is round", 2, _rounded(solid, 2), paints.BLUE, has_wires=True)
    studio.render(folder / "hard-surface.png", 3, 1, 400)


def _rounded(solid: parts.Solid, levels: int) -> bpy.types.Object:
    scene.select_only(obj := parts.as_object(solid))
    bpy.ops.object.nucc_refine(method="HARD", levels=levels)
    return obj


def _show(
    caption: str, column: int, obj: bpy.types.Object, colour: paints.Colour, has_wires: bool = False
) -> None:
    studio.caption(caption, column)
    studio.place(obj, column, 0, _TURN, paints.glossy(colour))
    if has_wires:
        edges = [edge.vertices for edge in obj.data.edges]
        wire = studio.add_wire(scene.points_of(obj.data), edges, _WIRE)
        studio.place(wire, column, 0, _TURN, paints.flat(paints.INK))


def _show_regions(solid: parts.Solid) -> None:
    facets = Facets(as_mesh(solid[1], len(solid[0])), solid[0].T)
    surface = Surface(facets, np.zeros_like(facets.is_flat), np.pi)
    _show("Regions\nPlanes, round ones and creases", 1, obj := parts.as_object(solid), paints.GREY)
    obj.data.materials.append(paints.glossy(paints.BLUE))
    obj.data.polygons.foreach_set("material_index", (~surface.planes).tolist())
    creases = facets.mesh.edges[np.unique(facets.mesh.corner_edges[surface.sharp])]
    studio.place(studio.add_wire(solid[0], creases), 1, 0, _TURN, paints.flat(paints.ORANGE))
