"""The job for a mesh."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...nucc_core import Settings
from ...nucc_core.arrays import Flags, Floats, Values, coordinates_first, flags_at
from ...nucc_core.cage import Contacts, Creases, Joined, PreparedCage
from ...nucc_core.carry import Domain, MeshInterpolation, smoothed_uvs
from ...nucc_core.methods import effective
from ...nucc_core.plans import Mirror, Plan, Refinement, plan_for_mesh
from ...nucc_core.topology import Mesh, MeshParts, MeshSplit
from ..geometry import NORMALS, Attribute, Carry, Geometry
from .base import Job
from .carry import allowing_infinities, carried
from .cuts import CageCuts, creases_of
from .mirror_notes import mirror_notes
from .normals import NORMAL_EXTRAS, CustomNormals

STATES = (".select_vert", ".select_edge", ".hide_vert", ".hide_edge")
"""Attributes that new elements take from the edge or the face that they lie in."""
_FLIPPED = "some faces point the wrong way, and keep sharp edges; recalculate the normals"


class MeshJob(Job):
    """A mesh, with its creases, its coinciding boundaries and the mirrors that will complete it."""

    _NOT_CARRIED = STATES
    _EXTRAS_NOT_CARRIED = NORMAL_EXTRAS

    def __init__(self, cage: Geometry[Mesh], settings: Settings, mirrors: Sequence[Mirror]) -> None:
        if settings.weld:
            cage = _selected_across_joins(cage)
        self._cuts = CageCuts(cage, settings, mirrors)
        super().__init__(cage := self._cuts.cage, settings)
        self._parts, self._mirrors = MeshParts.of(cage.topology, cage.selection), mirrors
        self._creases, self._contacts = self._cuts.creases, _contacts_of(cage)
        # A live result that is rewritten for each pose need not work these out again.
        self._last_normals: CustomNormals | None = None
        self._uvs: dict[str, tuple[tuple[Attribute, Settings], Attribute]] = {}

    def point_count(self, levels: int) -> int:
        """See `Job.point_count`."""
        return self._parts.point_count(levels)

    def same_choices(self, other: Job) -> bool:
        """See `Job.same_choices`."""
        return (
            isinstance(other, MeshJob)
            and self._cuts.same_as(other._cuts)
            and self._creases.same_as(other._creases)
            and self._contacts.same_as(other._contacts)
        )

    @property
    def is_split_apart(self) -> bool:
        """See `Job.is_split_apart`."""
        return not self._settings.weld and self.has_work and self._joined is not None

    @property
    def hints(self) -> list[str]:
        """See `Job.hints`."""
        is_flipped = (self._parts.mesh.flipped_edges & self._parts.edges).any()
        return [_FLIPPED] if is_flipped else []

    def notes_on(self, refinement: Refinement) -> list[str]:
        """See `Job.notes_on`."""
        points = self._cage.points, refinement.points
        notes = [note for m in self._mirrors for note in mirror_notes(m, self._split, *points)]
        return list(dict.fromkeys(notes))

    def only_moves(
        self, old_cage: Geometry[Mesh], old: Refinement, cage: Geometry[Mesh], new: Refinement
    ) -> bool:
        """See `Job.only_moves`. UVs depend on the settings, and normals on the positions."""
        smooths_uvs = old.settings.smooth_uvs or new.settings.smooth_uvs
        if smooths_uvs and old.settings != new.settings:
            return False
        if new is old or not (_is_shaded(cage) and _is_shaded(old_cage)):
            return cage.same_values(old_cage)
        before, now = (self._normals(self._prepared(each)) for each in (old_cage, cage))
        return (
            before.are_needless
            and now.are_needless
            and np.array_equal(before.flat_faces, now.flat_faces)
            and cage.without_extras(NORMAL_EXTRAS).same_values(
                old_cage.without_extras(NORMAL_EXTRAS)
            )
        )

    def _prepared(self, cage: Geometry[Mesh]) -> Geometry[Mesh]:
        return self._cuts.on_cage(cage)

    def _prepared_points(self, points: Floats) -> Floats:
        return self._cuts.on_points(points)

    @cached_property
    def _joined(self) -> Joined | None:
        return Joined.of(self._cage.topology, self._cage.points, self._contacts)

    @cached_property
    def _split(self) -> MeshSplit:
        self._parts.mesh.check_faces()
        return MeshSplit(self._parts, self._settings.levels)

    @cached_property
    def _plan(self) -> Plan:
        points, settings = self._cage.points, self._settings
        return plan_for_mesh(
            self._split, points, self._creases, settings, self._mirrors, self._contacts
        )

    @cached_property
    def _interpolation(self) -> MeshInterpolation:
        return MeshInterpolation(self._split)

    @cached_property
    def _surface(self) -> tuple[MeshSplit, Creases]:
        """The split and the creases that shape the surface. Its corners are the result's."""
        split, creases = self._split, self._creases
        if self._settings.weld and self._joined:
            split, creases = self._joined.split(split), self._joined.creases(creases)
        points = coordinates_first(self._cage.points)
        return split, PreparedCage.of(
            split.mesh, points, creases, effective(self._settings)
        ).creases

    def _carried(self, name: str, attribute: Attribute, settings: Settings) -> Attribute:
        is_uv_map = (attribute.domain, attribute.data_type) == ("corner", "FLOAT2")
        if not (is_uv_map and settings.smooth_uvs):
            return super()._carried(name, attribute, settings)
        if name not in self._uvs or self._uvs[name][0] != (attribute, settings):
            with allowing_infinities():
                uvs = smoothed_uvs(*self._surface, settings, attribute.values)
            self._uvs[name] = (attribute, settings), replace(attribute, values=uvs)
        return self._uvs[name][1]

    def _normals(self, cage: Geometry[Mesh]) -> CustomNormals:
        if not (self._last_normals and self._last_normals.fits(cage)):
            split = self._joined.split(self._split) if self._joined else self._split
            self._last_normals = CustomNormals(cage, split)
        return self._last_normals

    def _topology(self) -> Mesh:
        mesh = self._split.result()
        _ = mesh.face_starts  # Cached now, while the thread that will write them is busy.
        return mesh

    def _finished(self, cage: Geometry[Mesh], result: Geometry[Mesh]) -> Geometry[Mesh]:
        mesh = self._parts.mesh
        counts = {"vert": mesh.vertex_count, "edge": len(mesh.edges), "poly": len(mesh.face_sizes)}
        # Blender expects a hidden or selected face's vertices and edges to be so too.
        for state in (".select", ".hide"):
            verts, edges, faces = (cage.column(f"{state}_{of}", n) > 0 for of, n in counts.items())
            if verts.any() or edges.any() or faces.any():
                # Those that were cut across a face have no state of their own.
                beside_others = flags_at(mesh.corner_edges[~faces[mesh.corner_faces]], len(edges))
                edges |= ~(beside_others | mesh.loose_edges)
                verts, edges = self._interpolation.spread(verts, edges, faces)
                result.attributes[f"{state}_vert"] = flag_attribute("point", verts)
                result.attributes[f"{state}_edge"] = flag_attribute("edge", edges)
        if (kept := self._kept_edges(cage)).any():
            marked = result.column("sharp_edge", len(result.topology.edges)) > 0
            marked |= self._interpolation.inherit(kept[:, None], "edge")[:, 0]
            result.attributes["sharp_edge"] = flag_attribute("edge", marked)
        if (normals := cage.extras.get(NORMALS)) and normals.domain == "point":
            result.extras[NORMALS] = carried(
                replace(normals, carry=Carry.DIRECTION), self._interpolation
            )
        return self._normals(cage).carried(cage, result) if _is_shaded(cage) else result

    def _kept_edges(self, cage: Geometry[Mesh]) -> Flags:
        """Those that Keep Caps or Corner Angle keep sharp, where smooth shading would hide it."""
        mesh = cage.topology
        is_smooth = (cage.column("sharp_face", len(mesh.face_sizes)) == 0) & self._parts.faces
        if not is_smooth.any():
            return np.zeros(len(mesh.edges), dtype=bool)
        whole, points = self._surface[0].mesh, coordinates_first(self._cage.points)
        kept = PreparedCage.of(whole, points, Creases.none(whole), effective(self._settings))
        corners = (kept.creases.edges > 0)[whole.corner_edges] & (whole.twin >= 0)
        # Cuts across a cap leave its rim creased.
        corners |= (self._creases.edges > creases_of(cage, self._settings).edges)[mesh.corner_edges]
        return flags_at(mesh.corner_edges[corners & is_smooth[mesh.corner_faces]], len(mesh.edges))


def flag_attribute(domain: Domain, values: Values) -> Attribute:
    """A boolean attribute."""
    return Attribute(domain, values[:, None], Carry.LABEL, "BOOLEAN")


def _is_shaded(cage: Geometry[Mesh]) -> bool:
    """Whether it has faces with custom normals."""
    return NORMALS in cage.extras and len(cage.topology.face_sizes) > 0


def _contacts_of(cage: Geometry[Mesh]) -> Contacts:
    """What a shape key opens, such as lips, is not in contact."""
    return Contacts.of(cage.topology, [pose.points for pose in cage.poses])


def _selected_across_joins(cage: Geometry[Mesh]) -> Geometry[Mesh]:
    """An island is refined whole, and with Weld it runs on across the joins."""
    if cage.selection is None:
        return cage
    joined = Joined.of(cage.topology, cage.points, _contacts_of(cage))
    if joined is None:
        return cage
    in_faces = cage.topology.vertex_face_counts > 0
    return replace(
        cage, selection=cage.selection | (in_faces & joined.whole_islands(cage.selection))
    )
