"""Shapes beside what Subdivision Surface, or NUCC at several settings, makes of them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import bpy
import numpy as np

from examples import shapes

from .. import measures, scene
from . import studio

LEVELS = 4
CAGE, SUBDIVISION = "cage", "subdivision"


class Cage(NamedTuple):
    """A mesh or, with no faces, a closed outline."""

    vertices: np.ndarray
    faces: shapes.Faces | None = None

    @property
    def edges(self) -> list[tuple[int, int]]:
        """Pairs of vertices."""
        return list(measures.edge_faces(self.faces or [list(range(len(self.vertices)))]))


def compare(
    path: Path,
    cages: Sequence[Cage],
    columns: dict[str, Any],
    *,
    wires: bool = True,
    pixels: int = 250,
) -> None:
    """One row for each cage. A column is `CAGE`, `SUBDIVISION`, or the operator's settings."""
    bpy.ops.wm.read_homefile(use_empty=True)
    for column, (heading, treatment) in enumerate(columns.items()):
        studio.caption(heading, column)
        for row, cage in enumerate(cages):
            turn = studio.THREE_QUARTERS if cage.faces else studio.FROM_ABOVE
            colour = studio.BLUE if isinstance(treatment, dict) else studio.GREY
            studio.place(_treated(cage, treatment), column, row, turn, colour)
            if wires:
                wire = studio.add_wire(cage.vertices, cage.edges)
                studio.place(wire, column, row, turn, studio.ORANGE)
    studio.render(path, len(columns), len(cages), pixels)


def _treated(cage: Cage, treatment: Any) -> Any:
    obj = scene.add_mesh(*cage) if cage.faces else scene.add_mesh(cage.vertices, edges=cage.edges)
    scene.select_only(obj)
    if treatment == SUBDIVISION:
        bpy.ops.object.modifier_apply(modifier=scene.add_subdivision(obj, LEVELS).name)
    elif treatment != CAGE:
        bpy.ops.object.nucc_refine(**{"levels": LEVELS} | treatment)
    if not cage.faces:
        bpy.ops.object.convert(target="CURVE")
        obj.data.dimensions, obj.data.fill_mode = "2D", "BOTH"
    elif treatment != CAGE:
        obj.data.shade_smooth()
        if "corner_angle" in treatment:
            obj.data.set_sharp_from_angle(angle=treatment["corner_angle"])
    return obj
