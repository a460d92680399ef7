"""The edges that a mesh gains before its split: where Bisect cuts it, and across concave faces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...nucc_core import Settings
from ...nucc_core.arrays import Floats, Values
from ...nucc_core.cage import Creases, Cuts
from ...nucc_core.carry import Bisection, Domain
from ...nucc_core.methods import cuts_for
from ...nucc_core.plans import Mirror
from ...nucc_core.topology import Mesh, MeshParts
from ..geometry import Attribute, Geometry
from .carry import carried


class CageCuts:
    """All cuts of one cage, in their order. Most cages have none. Vertices keep their numbers."""

    def __init__(self, cage: Geometry[Mesh], settings: Settings, mirrors: Sequence[Mirror]) -> None:
        self._given = cage
        self._steps: list[Bisection | _AcrossFaces] = []
        self.cage = cage
        """The cage once it is cut."""
        for mirror in mirrors:
            self._bisect(mirror)
        self.creases = creases_of(self.cage, settings)
        """Its creases, with the rims of any caps that the cuts have made unrecognisable."""
        if settings.levels and (cage.topology.face_sizes > 4).any():
            cage.topology.check_faces()
            self._cut_concave_faces(settings)

    def same_as(self, other: "CageCuts") -> bool:
        """Whether both cut the same topology into the same."""
        is_cut = self._steps or other._steps
        return not is_cut or (
            self._given.same_topology(other._given) and self.cage.same_topology(other.cage)
        )

    def on_points(self, points: Floats) -> Floats:
        """Other positions of the same cage, cut alike."""
        for step in self._steps:
            points = step.interpolate(points, "point")
        return points

    def on_cage(self, cage: Geometry[Mesh]) -> Geometry[Mesh]:
        """A cage of the same topology, cut alike."""
        for step in self._steps:
            cage = _carried_over(cage, step)
        return cage

    def _bisect(self, mirror: Mirror) -> None:
        mesh, heights = self.cage.topology, mirror.heights(self.cage.points)
        if self.cage.selection is not None:
            heights *= mesh.whole_islands(self.cage.selection)
        if (heights < 0).any():
            self._add(Bisection(mesh, heights))

    def _cut_concave_faces(self, settings: Settings) -> None:
        cage = self.cage
        faces = MeshParts.of(cage.topology, cage.selection).faces
        if cuts := cuts_for(cage.topology, cage.points, self.creases, settings, faces):
            self._add(_AcrossFaces(cuts))
            self.creases = cuts.creases

    def _add(self, step: "Bisection | _AcrossFaces") -> None:
        self._steps.append(step)
        self.cage = _carried_over(self.cage, step)


def creases_of(cage: Geometry[Mesh], settings: Settings) -> Creases:
    """The weights in Blender's two attributes, and with Keep Sharp 1 on edges marked Sharp."""
    mesh = cage.topology
    edges = cage.column("crease_edge", len(mesh.edges)).astype(np.float64).clip(0, 1)
    if settings.keep_sharp:
        edges[cage.column("sharp_edge", len(edges)) > 0] = 1
    vertices = cage.column("crease_vert", mesh.vertex_count).astype(np.float64).clip(0, 1)
    return Creases(edges, vertices)


@dataclass(frozen=True)
class _AcrossFaces:
    """`Cuts` as an `Interpolation`. They make no point, so all is inherited."""

    cuts: Cuts

    @property
    def mesh(self) -> Mesh:
        return self.cuts.mesh

    def inherit(self, values: Values, domain: Domain) -> Values:
        if domain == "edge":
            return self.cuts.on_edges(values)
        sources = {"face": self.cuts.faces, "corner": self.cuts.corners}
        return values[sources[domain]] if domain in sources else values.copy()

    interpolate = inherit


def _carried_over(cage: Geometry[Mesh], step: Bisection | _AcrossFaces) -> Geometry[Mesh]:
    def carry(attributes: dict[str, Attribute]) -> dict[str, Attribute]:
        return {name: carried(attribute, step) for name, attribute in attributes.items()}

    selection = cage.selection
    return replace(
        cage,
        topology=step.mesh,
        points=step.interpolate(cage.points, "point"),
        attributes=carry(cage.attributes),
        extras=carry(cage.extras),
        weights=carry(cage.weights),
        shape_keys=[
            replace(k, points=step.interpolate(k.points, "point")) for k in cage.shape_keys
        ],
        selection=None if selection is None else step.inherit(selection, "point"),
    )
