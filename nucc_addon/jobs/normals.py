"""A mesh's custom normals, from the cage's `Geometry` to the result's."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...nucc_core.arrays import Flags, Floats, sum_by
from ...nucc_core.cage import unit
from ...nucc_core.carry import MeshInterpolation, Shading, restates
from ...nucc_core.plans import RoundingPlan
from ...nucc_core.topology import Mesh, MeshSplit
from ..geometry import NORMALS, REST_NORMALS, REST_POINTS, Attribute, Carry, Geometry

NORMAL_EXTRAS = (NORMALS, REST_NORMALS, REST_POINTS)


class CustomNormals:
    """What the normals of a cage at rest amount to. It serves every pose of that cage.

    ``joined`` is the split of the cage with its coinciding boundaries joined, Weld or not:
    shading that runs on across them does so in the result too.
    """

    def __init__(self, cage: Geometry[Mesh], joined: MeshSplit) -> None:
        self._inputs, self._mesh, self._joined = _inputs(cage), cage.topology, joined
        points, normals, _, marked_flat = self._inputs
        if joined.mesh is not cage.topology:
            # glTF stores no marks. Its importer takes whatever is planar for flat-shaded.
            marked_flat = np.zeros_like(marked_flat)
        self._shading = Shading.of(joined.mesh, points, normals, marked_flat)
        self.flat_faces = self._shading.flat_faces | marked_flat
        """The cage's faces that are marked flat, or shaded as if they were."""
        self._is_stored_free = bool(cage.extras[NORMALS].data_type)

    def fits(self, cage: Geometry[Mesh]) -> bool:
        """Whether this cage is the same at rest."""
        return all(map(np.array_equal, self._inputs, _inputs(cage)))

    @cached_property
    def are_needless(self) -> bool:
        """Whether Blender gives the result the right normals from its marks alone."""
        if self._is_stored_free or self._shading.edited.any():
            return False
        points, normals, sharp, _ = self._inputs
        runs_across = (self._mesh.twin < 0) & (self._shading.fans.mesh.twin >= 0)
        is_smooth = ~self._shading.flat_faces[self._mesh.corner_faces]
        return not (runs_across & is_smooth).any() and restates(
            self._mesh, points, normals, sharp, self.flat_faces
        )

    def carried(self, cage: Geometry[Mesh], result: Geometry[Mesh]) -> Geometry[Mesh]:
        """The result with its normals, and with its flat faces marked.

        Normals on points have been blended already, and stay so where there is no face.
        """
        attributes, extras = dict(result.attributes), dict(result.extras)
        attributes.pop("sharp_face", None)
        if self.flat_faces.any():
            flat = MeshInterpolation(self._joined).inherit(self.flat_faces[:, None], "face")
            attributes["sharp_face"] = Attribute("face", flat, Carry.LABEL, "BOOLEAN")
        if not self.are_needless:
            given, mesh = cage.extras[NORMALS], result.topology
            before = cage.points.T.astype(np.float64), _on_corners(given, cage.topology)
            after = mesh, np.ascontiguousarray(result.points.T)
            normals = self._shading.split_normals(self._joined, *before, *after)
            if given.domain == "point":
                means = unit(sum_by(mesh.corner_verts, normals, mesh.vertex_count))
                normals = np.where(mesh.vertex_face_counts, means, extras[NORMALS].values.T)
            elif given.domain == "face":
                normals = unit(sum_by(mesh.corner_faces, normals, len(mesh.face_sizes)))
            extras[NORMALS] = replace(given, values=normals.T.astype(np.float32, order="C"))
        return replace(result, attributes=attributes, extras=extras)


def rounded_normals(
    cage: Geometry[Mesh], mixed: Attribute, plan: RoundingPlan, wanted: Flags
) -> Attribute:
    """The normals of a part that was rounded off, from the cage's ``mixed`` along its edges.

    Where those only restate the facets, the wanted faces get the surface's own.
    """
    if mixed.domain != "corner":
        return mixed
    points, normals, _, marked_flat = _inputs(cage)
    shading, mesh = Shading.of(cage.topology, points, normals, marked_flat), plan.halving.mesh
    fans = shading.fans.mesh
    is_edited = fans.faces_with(shading.edited)[plan.halving.face_origins]
    # The tip of a cone has no normal.
    is_own = (wanted & ~is_edited)[mesh.corner_faces] & plan.shades.normals.any(axis=0)
    values = np.where(is_own, plan.shades.normals, mixed.values.T).T
    return replace(mixed, values=values.astype(np.float32, order="C"))


def _inputs(cage: Geometry[Mesh]) -> tuple[Floats, Floats, Flags, Flags]:
    """The positions and the normals at rest, and the edges and the faces that are marked sharp."""
    mesh, extras = cage.topology, cage.extras
    points = extras[REST_POINTS].values if REST_POINTS in extras else cage.points
    return (
        points.T.astype(np.float64),
        _on_corners(extras.get(REST_NORMALS, extras[NORMALS]), mesh),
        cage.column("sharp_edge", len(mesh.edges)) > 0,
        cage.column("sharp_face", len(mesh.face_sizes)) > 0,
    )


def _on_corners(normals: Attribute, mesh: Mesh) -> Floats:
    elements = {"point": mesh.corner_verts, "face": mesh.corner_faces}.get(normals.domain, np.s_[:])
    values = normals.values[elements].T.astype(np.float64)
    return unit(np.nan_to_num(values, posinf=0, neginf=0))
