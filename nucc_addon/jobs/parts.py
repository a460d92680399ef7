"""The job for a machined part: a mesh with Hard Surface."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...nucc_core import Settings
from ...nucc_core.arrays import Flags, flags_at
from ...nucc_core.cage import face_vectors
from ...nucc_core.carry import HalvingInterpolation, as_custom_normals, is_streaked, seams
from ...nucc_core.constants import SHARP_WEIGHT
from ...nucc_core.methods import Marks
from ...nucc_core.plans import Mirror, Refinement, RoundingPlan
from ...nucc_core.topology import Mesh
from ..geometry import NORMALS, Attribute, Carry, Geometry
from .base import Job
from .carry import carried
from .cuts import creases_of
from .meshes import STATES, flag_attribute
from .mirror_notes import merge_notes
from .normals import NORMAL_EXTRAS, rounded_normals


class PartJob(Job):
    """Its split depends on the positions, so it is made at once, and serves no other cage."""

    _NOT_CARRIED = STATES
    _EXTRAS_NOT_CARRIED = NORMAL_EXTRAS

    def __init__(self, cage: Geometry[Mesh], settings: Settings, mirrors: Sequence[Mirror]) -> None:
        super().__init__(cage, settings)
        mesh, self._mirrors = cage.topology, mirrors
        mesh.check_faces()
        wanted = np.ones(len(mesh.face_sizes), dtype=bool)
        if cage.selection is not None:
            wanted = mesh.faces_with(mesh.whole_islands(cage.selection))
        sharp = creases_of(cage, settings).edges >= SHARP_WEIGHT
        self._marks = Marks(sharp, _seams_of(cage), wanted)
        self._runs = bool(wanted.any() and (settings.levels or settings.tolerance))

    def point_count(self, levels: int) -> int:
        """See `Job.point_count`. It knows only the level that it was made for."""
        return self._plan.point_count if self._runs else len(self._cage.points)

    @property
    def has_work(self) -> bool:
        """See `Job.has_work`."""
        return super().has_work if self._runs else bool(self._marks.wanted.any())

    @property
    def remarks(self) -> list[str]:
        """See `Job.remarks`."""
        return self._plan.notes if self._runs else []

    def notes_on(self, refinement: Refinement) -> list[str]:
        """See `Job.notes_on`."""
        points = self._cage.points, refinement.points
        return list({note: 0 for mirror in self._mirrors for note in merge_notes(mirror, *points)})

    def same_choices(self, other: Job) -> bool:
        """See `Job.same_choices`."""
        return isinstance(other, PartJob) and all(map(np.array_equal, self._marks, other._marks))

    @cached_property
    def _plan(self) -> RoundingPlan:
        cage = self._cage
        return RoundingPlan(cage.topology, cage.points, self._marks, self._settings, self._mirrors)

    @cached_property
    def _interpolation(self) -> HalvingInterpolation:
        return HalvingInterpolation(self._plan.halving)

    def _topology(self) -> Mesh:
        return self._plan.halving.mesh

    def _finished(self, cage: Geometry[Mesh], result: Geometry[Mesh]) -> Geometry[Mesh]:
        """Planes are shaded flat and all else smooth, up to the sharp edges."""
        mesh, shades = result.topology, self._plan.shades
        face_count, edge_count = len(mesh.face_sizes), len(mesh.edges)
        wanted = self._marks.wanted[self._plan.halving.face_origins]
        vectors = face_vectors(mesh, result.points.T.astype(np.float32, order="C"))
        # Blender has a face with no area look up, which would spoil its neighbours' shading.
        flat = shades.flat | ~vectors.any(axis=0)
        flat = np.where(wanted, flat, result.column("sharp_face", face_count) > 0)
        sharp = flags_at(mesh.corner_edges[shades.sharp & wanted[mesh.corner_faces]], edge_count)
        sharp |= result.column("sharp_edge", edge_count) > 0
        result.attributes["sharp_face"] = flag_attribute("face", flat)
        result.attributes["sharp_edge"] = flag_attribute("edge", sharp)
        for state in (".select", ".hide"):
            result.attributes.update(self._state(state, cage, result))
        if normals := cage.extras.get(NORMALS):
            mixed = carried(replace(normals, carry=Carry.DIRECTION), self._interpolation)
            result.extras[NORMALS] = rounded_normals(cage, mixed, self._plan, wanted)
            return result
        surface = shades.normals * (wanted & ~flat)[mesh.corner_faces]
        if is_streaked(mesh, vectors, surface):
            values = as_custom_normals(mesh, surface, sharp, flat).T.astype(np.float32, order="C")
            result.extras[NORMALS] = Attribute("corner", values, Carry.DIRECTION)
        return result

    def _state(
        self, state: str, cage: Geometry[Mesh], result: Geometry[Mesh]
    ) -> dict[str, Attribute]:
        """Being selected or hidden, which new vertices and edges take from what they lie in."""
        mesh, halving = result.topology, self._plan.halving
        verts = cage.column(f"{state}_vert", len(cage.points)) > 0
        edges = cage.column(f"{state}_edge", len(cage.topology.edges)) > 0
        if not (verts.any() or edges.any()):
            return {}
        faces = result.column(f"{state}_poly", len(mesh.face_sizes))[mesh.corner_faces] > 0
        in_faces = ~flags_at(mesh.corner_edges[~faces], len(mesh.edges))
        edges = np.where(halving.edge_origins < 0, in_faces, edges[halving.edge_origins])
        # A vertex is selected with any of its edges, but hidden only with all.
        is_hidden = state == ".hide"
        new = flags_at(mesh.edges[edges != is_hidden], mesh.vertex_count)[len(verts) :] != is_hidden
        return {
            f"{state}_vert": flag_attribute("point", np.hstack([verts, new])),
            f"{state}_edge": flag_attribute("edge", edges),
        }


def _seams_of(cage: Geometry[Mesh]) -> Flags:
    """The edges across which something that is carried differs, such as a material or a UV."""
    found = np.zeros(len(cage.topology.edges), dtype=bool)
    for name, each in (cage.attributes | cage.without_extras(NORMAL_EXTRAS).extras).items():
        if name not in ("sharp_face", *STATES) and not name.startswith((".select", ".vs.", ".es.")):
            found |= seams(cage.topology, each.values, each.domain)
    return found
