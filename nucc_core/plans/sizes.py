"""Keep Size: the area of each flat ring, and the volume of each closed surface.

Chaikin's result (infinite epsilon) shrinks a shape and epsilon 0 swells it. The size is a cubic
in the blend between two results, so two or three refinements give every shape's own blend. A blend
moves nothing that both results hold fixed: corners stay, and flat caps stay flat.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, flags_at, sum_by
from ..blocks import map_blocks
from ..topology.chains import closed_rings
from ..topology.mesh_split import MeshSplit

_TOLERANCE = 1e-3
# Where bays and capes nearly cancel, the size can lie a little beyond either result.
_OVERREACH = 1.5
# A ring is flat if it is this much thinner than it is long. Single precision needs the room.
_FLATNESS = 1e-3
# A shape with a size this small, in units of its own extent, encloses nothing.
_EMPTY = 1e-9


@dataclass(frozen=True, eq=False)
class Shapes:
    """Closed shapes of one kind, each made of *cells*: edges, or patches."""

    name: str
    rows: Ints
    """``(..., cells)``: each cell's rows of the result."""
    cell_shapes: Ints
    """Each cell's shape."""
    sizes: Floats
    """Each shape's signed size in the input; 0 for one that is to be left as it is."""
    measure: Callable[[Floats, Ints], Floats]
    """``(dim, ..., cells)`` points and their shapes give each cell's part of the size."""
    notes: list[str]

    def sizes_in(self, points: Floats) -> Floats:
        """Each shape's signed size in an ``(m, dim)`` result."""

        def measure(block: slice) -> Floats:
            cells = np.stack([column[self.rows[..., block]] for column in points.T])
            return self.measure(cells, self.cell_shapes[block])

        parts = np.empty(len(self.cell_shapes))
        for block, part in map_blocks(measure, len(parts), 24 * self.rows[..., 0].size):
            parts[block] = part
        return sum_by(self.cell_shapes, parts[None], len(self.sizes)).ravel()


def with_sizes_kept(
    refined: Floats, kinds: list[Shapes], at_epsilon: Callable[[float], Floats]
) -> tuple[Floats, list[str]]:
    """The result with its shapes at their sizes, and notes on where they are not."""
    return refined, list(keep_sizes(refined, kinds, at_epsilon))


def keep_sizes(
    refined: Floats, kinds: list[Shapes], at_epsilon: Callable[[float], Floats]
) -> Iterator[str]:
    """Change ``refined`` so that the shapes have their sizes. Yields where they do not."""
    for shapes in kinds:
        yield from shapes.notes
        pending = shapes.sizes != 0
        for epsilon in (np.inf, 0.0):
            if pending.any():
                change = _OVERREACH * (at_epsilon(epsilon) - refined)
                pending &= ~_blend(refined, change, shapes, pending)
        if pending.any():
            errors = abs(shapes.sizes_in(refined)[pending] / shapes.sizes[pending] - 1)
            if missed := int((errors > _TOLERANCE).sum()):
                yield (
                    f"Keep Size could not be reached on {_count(missed, shapes.name)}: "
                    f"off by up to {errors.max():.1%}"
                )


def _blend(points: Floats, change: Floats, shapes: Shapes, pending: Flags) -> Flags:
    """Move each pending shape along ``change`` to its size, if that lies on the way."""
    samples = np.linspace(0, 1, 4)
    excess = np.stack([shapes.sizes_in(points + t * change) - shapes.sizes for t in samples])
    cubics = np.linalg.inv(np.vander(samples)) @ excess
    reached: Flags = pending & (np.sign(excess[0]) != np.sign(excess[-1]))
    blend, step = np.zeros(len(pending)), 0.5
    for _ in range(50):
        blend += step * (np.sign(np.polyval(cubics, blend + step)) == np.sign(excess[0]))
        step /= 2
    row_blends = np.zeros(len(points))
    row_blends[shapes.rows] = (blend * reached)[shapes.cell_shapes]
    points += row_blends[:, None] * change
    return reached


def flat_rings(cage: Floats, edges: Ints, edge_rows: Ints, junctions: Flags) -> Shapes:
    """The rings among these refined edges."""
    sides, ring, open_count = closed_rings(edges, junctions)
    rows = np.where(sides & 1, edge_rows[::-1, sides >> 1], edge_rows[:, sides >> 1])
    outline = cage[:, edges.ravel()[np.stack([sides, sides ^ 1])]]
    count = int(ring.max(initial=-1)) + 1
    centres = sum_by(ring, outline[:, 0], count) / np.bincount(ring, minlength=count)

    # The two longest axes of a ring's points span its plane. Zeros pad them to three dimensions.
    spokes = np.vstack([outline[:, 0] - centres[:, ring], np.zeros((2, len(ring)))])
    moments = np.stack([sum_by(ring, row * spokes, count) for row in spokes])
    spreads, axes = np.linalg.eigh(moments.T)
    planes = axes[:, : len(cage), -2:].T

    def measure(points: Floats, rings: Ints) -> Floats:
        x, y = (dot(points - centres[:, None, rings], axis[:, None, rings]) for axis in planes)
        areas: Floats = (x[:-1] * y[1:] - x[1:] * y[:-1]).sum(axis=0) / 2
        return areas

    areas = sum_by(ring, measure(outline, ring)[None], count)[0]
    is_flat = spreads[:, -3] <= _FLATNESS**2 * spreads[:, -1]
    is_empty = is_flat & (
        abs(areas) <= _EMPTY * spreads[:, -1] / np.bincount(ring, minlength=count)
    )
    notes = _skipped(
        "curve",
        ("open or branched", open_count),
        ("not flat", (~is_flat).sum()),
        ("without area", is_empty.sum()),
    )
    return Shapes("curve", rows, ring, areas * (is_flat & ~is_empty), measure, notes)


def closed_surfaces(cage: Floats, split: MeshSplit) -> Shapes:
    """The islands of a split mesh. A face counts as the fan of triangles round its middle."""
    mesh = split.surface
    roots, island = np.unique(mesh.vertex_islands[mesh.corner_verts], return_inverse=True)
    is_open = flags_at(island[mesh.twin < 0], len(roots)) | (len(cage) != 3)
    cage = np.resize(cage, (3, cage.shape[1]))
    origins = cage[:, roots]

    own = cage[:, mesh.corner_verts] - origins[:, island]
    middles = (sum_by(mesh.corner_faces, own, len(mesh.face_sizes)) / mesh.face_sizes)[
        :, mesh.corner_faces
    ]
    cones = dot(middles, np.cross(own, own[:, mesh.next], axis=0)) / 6
    volumes, bulk = sum_by(island, np.stack([cones, dot(own, own) ** 1.5]), len(roots))
    is_empty = ~is_open & (abs(volumes) <= _EMPTY * bulk / np.bincount(island))
    notes = _skipped("surface", ("not closed", is_open.sum()), ("without volume", is_empty.sum()))
    sizes = volumes * ~(is_open | is_empty)
    return Shapes("surface", split.patch_rows, island, sizes, partial(_cones, origins), notes)


def _cones(origins: Floats, points: Floats, islands: Ints) -> Floats:
    """The volume between each patch and its island's origin."""
    points = points - origins[:, None, None, islands]
    a, b, c, d = points[:, :-1, :-1], points[:, 1:, :-1], points[:, 1:, 1:], points[:, :-1, 1:]
    volumes: Floats = dot(a + b + c + d, np.cross(c - a, d - b, axis=0)).sum(axis=(0, 1)) / 24
    return volumes


def _skipped(name: str, *reasons: tuple[str, int]) -> list[str]:
    return [
        f"Keep Size does not apply to {_count(count, name)}: {reason}"
        for reason, count in reasons
        if count
    ]


def _count(count: int, name: str) -> str:
    return f"{count:,} {name}" + "s" * int(count != 1)
