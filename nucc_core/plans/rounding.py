"""The plan of Hard Surface, whose split depends on the positions that it is made for."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Flags, Floats, coordinates_first
from ..errors import InputError
from ..methods import NO_FACES, Marks, Part, Shades
from ..settings import Settings
from ..topology.mesh import Mesh
from .mirror import Mirror
from .plan import Plan, Refinement


def check_tolerance(settings: Settings) -> None:
    """Refuse a tolerance for faces, unless their method is Hard Surface."""
    if settings.tolerance and settings.method != "hard":
        raise InputError(
            f"`tolerance` does not apply to faces with `method={settings.method!r}`; "
            "use `method='hard'`, or set `tolerance` to 0 and use `levels`"
        )


class RoundingPlan(Plan):
    """A mesh with faces, rounded off as part of the whole that mirrors will make of it."""

    def __init__(
        self,
        mesh: Mesh,
        points: Floats,
        marks: Marks,
        settings: Settings,
        mirrors: Sequence[Mirror] = (),
    ) -> None:
        if not len(mesh.face_sizes):
            raise InputError(NO_FACES)
        self._points, whole = points, mesh
        # What Bisect cuts away shows how the surface goes on, and needs no image.
        mirrors = [mirror for mirror in mirrors if not (mirror.heights(points) < 0).any()]
        self._mirrors = [(m, on_plane) for m in mirrors if (on_plane := m.merges(points)).any()]
        for _ in self._mirrors:
            whole, marks = _with_image(whole), Marks(*(np.tile(each, 2) for each in marks))
        limit = settings.max_points << len(self._mirrors)
        self._part = Part(whole, self._whole(points), marks, replace(settings, max_points=limit))
        self.halving = self._part.halving
        self._rows = np.ones(self.halving.point_count, dtype=bool)
        if self._mirrors:
            self.halving, self._rows = self.halving.of_start(mesh)
        self.point_count, self.notes = self.halving.point_count, self._part.notes

    @property
    def shades(self) -> Shades:
        """How the result is to be shaded."""
        corners, faces = len(self.halving.corner_verts), len(self.halving.face_sizes)
        sharp, normals, flat = self._part.shades
        return Shades(sharp[:corners], normals[:, :corners], flat[:faces])

    def refine(
        self, points: Floats, settings: Settings, spare: Refinement | None = None
    ) -> Refinement:
        """See `Plan.refine`. Other points than the plan's own are split as those were."""
        whole = self._part.points if self.suits(points) else self._part.posed(self._whole(points))
        refined = whole.T[self._rows]
        for mirror, on_plane in self._mirrors:
            rows = self.halving.points.mixed(on_plane & mirror.merges(points)) == 1
            refined[rows] = (refined[rows] + mirror.reflect(refined[rows])) / 2
        refined[: len(points)] = points
        notes = ("Keep Size does not apply to the method 'hard'",) * settings.keep_size
        return Refinement(coordinates_first(points), settings, refined, notes)

    def suits(self, points: Floats) -> bool:
        """See `Plan.suits`. Any move may change the split."""
        return np.array_equal(points, self._points)

    def _whole(self, points: Floats) -> Floats:
        """``(n, 3)`` points as ``(3, n)``, followed by their images."""
        for mirror, on_plane in self._mirrors:
            both = np.stack([points, mirror.reflect(points)])
            merged: Flags = np.resize(on_plane, len(points))
            both[:, merged] = both[:, merged].mean(axis=0)
            points = both.reshape(-1, 3)
        return coordinates_first(points)


def _with_image(mesh: Mesh) -> Mesh:
    """The mesh, followed by a copy whose faces are turned over. They meet as a crack's sides do."""
    starts, faces = mesh.face_starts, mesh.corner_faces
    backward = starts[faces] + starts[faces + 1] - 1 - np.arange(len(faces))
    return Mesh(
        2 * mesh.vertex_count,
        np.vstack([mesh.edges, mesh.edges + mesh.vertex_count]),
        np.tile(mesh.face_sizes, 2),
        np.hstack([mesh.corner_verts, mesh.corner_verts[backward] + mesh.vertex_count]),
        np.hstack(
            [mesh.corner_edges, mesh.corner_edges[mesh.previous[backward]] + len(mesh.edges)]
        ),
    )
