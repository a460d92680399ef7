"""Shapes beside what Subdivision Surface, or NUCC at several settings, makes of them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import bpy
import numpy as np

from examples import shapes

from .. import measures, scene
from . import paints, studio

LEVELS = 4
CAGE, SUBDIVISION = "cage", "subdivision"
Treatment = str | dict[str, Any]
"""`CAGE`, `SUBDIVISION`, or the operator's settings."""
# A fold of more than this, in radians, is a crease, and is shaded as one.
_CREASE = 0.6


class Cage(NamedTuple):
    """A mesh or, with no faces, a flat curve."""

    vertices: np.ndarray
    faces: shapes.Faces | None = None
    closed: bool = True

    @property
    def edges(self) -> list[tuple[int, int]]:
        """Pairs of vertices."""
        edges = list(measures.edge_faces(self.faces or [list(range(len(self.vertices)))]))
        return edges if self.closed else edges[:-1]


class Cell(NamedTuple):
    """What one place in a picture shows."""

    cage: Cage
    treatment: Treatment
    paint: Callable[[paints.Colour], Any] = paints.glossy
    wires: bool = True


def compare(
    path: Path, cages: Sequence[Cage], columns: dict[str, Treatment], pixels: int = 250, **look: Any
) -> None:
    """One row for each cage, and one column for each treatment. ``look`` is as in `Cell`."""
    cells = {
        heading: [Cell(cage, treatment, **look) for cage in cages]
        for heading, treatment in columns.items()
    }
    picture(path, cells, pixels)


def picture(path: Path, columns: dict[str, list[Cell]], pixels: int) -> None:
    """Columns of cells under their headings, in a new scene."""
    bpy.ops.wm.read_homefile(use_empty=True)
    for column, (heading, cells) in enumerate(columns.items()):
        studio.caption(heading, column)
        for row, (cage, treatment, paint, wires) in enumerate(cells):
            turn = studio.THREE_QUARTERS if cage.faces else studio.FROM_ABOVE
            colour = paints.BLUE if isinstance(treatment, dict) else paints.GREY
            studio.place(_treated(cage, treatment), column, row, turn, paint(colour))
            if wires:
                wire = studio.add_wire(cage.vertices, cage.edges)
                studio.place(wire, column, row, turn, paints.flat(paints.ORANGE))
    studio.render(path, len(columns), max(map(len, columns.values())), pixels)


def _treated(cage: Cage, treatment: Treatment) -> Any:
    obj = scene.add_mesh(cage.vertices, cage.faces or (), () if cage.faces else cage.edges)
    scene.select_only(obj)
    if isinstance(treatment, dict):
        bpy.ops.object.nucc_refine(**{"levels": LEVELS} | treatment)
    elif treatment == SUBDIVISION:
        bpy.ops.object.modifier_apply(modifier=scene.add_subdivision(obj, LEVELS).name)
    if not cage.faces:
        bpy.ops.object.convert(target="CURVE")
        obj.data.dimensions, obj.data.fill_mode = "2D", "BOTH"
        obj.data.bevel_depth = 0 if cage.closed else 0.025
    elif treatment != CAGE and not obj.data.has_custom_normals:  # Those need their own marks.
        obj.data.shade_smooth()
        obj.data.set_sharp_from_angle(angle=_CREASE)
    return obj
