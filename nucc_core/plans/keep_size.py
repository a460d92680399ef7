"""Keep Size: giving each closed shape of the result the area or volume that it has in the cage.

Chaikin's result (infinite epsilon) shrinks a shape and epsilon 0 swells it, so a blend toward one
of them is tried first. It moves nothing that both hold fixed: corners stay, and flat caps stay
flat. Where epsilon has too little effect, as on a shape of straights, the rest comes from refining
a larger or a smaller cage. A size is a cubic in any blend, so four samples give each shape's own.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, flags_at, sum_by
from ..blocks import map_blocks
from ..topology.chains import closed_curves, far_side, link_chains
from ..topology.mesh_split import MeshSplit

# A curve is flat if it is this much thinner than it is long. Single precision needs the room.
_FLATNESS = 1e-3
# A shape with a size this small, in units of its own extent, encloses nothing.
_EMPTY = 1e-9
# A miss of more than this share is reported, and one of less than that is only rounding.
_TOLERANCE, _ROUNDING = 1e-3, 1e-12
# Where bays and capes nearly cancel, the size can lie a little beyond either result.
_OVERREACH = 1.5
# The scales of the cage that are tried: enough for a thin wedge, which loses the most, and for a
# triangle, which gains the most. What needs more crosses itself, and is better left alone.
_SCALES = (2.0, 0.7)
# Enough to find a blend to the last digit.
_BISECTIONS = 50

RefineAt = Callable[[Floats, float], Floats]
"""Refines a ``(dim, n)`` cage with an epsilon."""


@dataclass(frozen=True, eq=False)
class Shapes:
    """Closed shapes of one kind, each made of *cells*: edges, or patches."""

    name: str
    rows: Ints
    """``(..., cells)``: each cell's rows of the result."""
    cell_shapes: Ints
    """Each cell's shape."""
    cell_points: Ints
    """Each cell's first point in the cage."""
    sizes: Floats
    """Each shape's signed size in the input; 0 for one that is to be left as it is."""
    may_scale: Flags
    """Not so a curve that winds like an 8: its size is the difference of its loops."""
    measure: Callable[[Floats, Ints], Floats]
    """``(dim, ..., cells)`` points and their shapes give each cell's part of the size."""
    notes: list[str]

    def spokes(self, cage: Floats) -> Floats:
        """``(dim, n)``: each cage point as seen from its shape's middle, if that may scale."""
        points, count = cage[:, self.cell_points], len(self.sizes)
        middles = sum_by(self.cell_shapes, points, count) / np.bincount(self.cell_shapes)
        spokes = np.zeros_like(cage)
        spokes[:, self.cell_points] = (points - middles[:, self.cell_shapes]) * self.may_scale[
            self.cell_shapes
        ]
        return spokes

    def on_rows(self, values: Floats, row_count: int) -> Floats:
        """For each row of a result, its shape's value; 0 if it has none."""
        spread = np.zeros(row_count)
        spread[self.rows] = values[self.cell_shapes]
        return spread

    def sizes_in(self, points: Floats) -> Floats:
        """Each shape's signed size in an ``(m, dim)`` result."""

        def measure(block: slice) -> Floats:
            cells = np.stack([column[self.rows[..., block]] for column in points.T])
            return self.measure(cells, self.cell_shapes[block])

        parts = np.empty(len(self.cell_shapes))
        for block, part in map_blocks(
            measure, len(parts), points[0].nbytes * self.rows[..., 0].size
        ):
            parts[block] = part
        return sum_by(self.cell_shapes, parts[None], len(self.sizes)).ravel()


def flat_curves(cage: Floats, edges: Ints, edge_rows: Ints, junctions: Flags) -> Shapes:
    """The closed curves among these refined edges."""
    sides, curve, open_count = closed_curves(edges, junctions)
    # Each side is the start of its edge, going round the curve.
    own_edges, is_backward = np.divmod(sides, 2)
    rows = np.where(is_backward, edge_rows[::-1, own_edges], edge_rows[:, own_edges])
    starts, ends = edges.ravel()[sides], edges.ravel()[far_side(sides)]
    following = edges.ravel()[link_chains(edges, junctions)[far_side(sides)]]
    outline = cage[:, [starts, ends]]
    count = int(curve.max(initial=-1)) + 1
    centres = sum_by(curve, outline[:, 0], count) / np.bincount(curve, minlength=count)

    # The two longest axes of a curve's points span its plane. Zeros pad them to three dimensions.
    spokes = np.vstack([outline[:, 0] - centres[:, curve], np.zeros((2, len(curve)))])
    moments = np.stack([sum_by(curve, row * spokes, count) for row in spokes])
    spreads, axes = np.linalg.eigh(moments.T)
    planes = axes[:, : len(cage), -2:].T

    def measure(points: Floats, curves: Ints) -> Floats:
        x, y = (dot(points - centres[:, None, curves], axis[:, None, curves]) for axis in planes)
        areas: Floats = (x[:-1] * y[1:] - x[1:] * y[:-1]).sum(axis=0) / 2
        return areas

    areas = sum_by(curve, measure(outline, curve)[None], count)[0]
    x, y = (dot(cage[:, following] - outline[:, 1], axis[:, curve]) for axis in planes)
    u, v = (dot(outline[:, 1] - outline[:, 0], axis[:, curve]) for axis in planes)
    turning = np.bincount(curve, np.arctan2(u * y - v * x, u * x + v * y), count)
    winds_once = abs(turning / (2 * np.pi)).round() == 1
    is_flat = spreads[:, -3] <= _FLATNESS**2 * spreads[:, -1]
    is_empty = is_flat & (
        abs(areas) <= _EMPTY * spreads[:, -1] / np.bincount(curve, minlength=count)
    )
    notes = _skipped(
        "curve",
        ("open or branched", open_count),
        ("not flat", (~is_flat).sum()),
        ("without area", is_empty.sum()),
    )
    return Shapes(
        "curve",
        rows,
        curve,
        starts,
        areas * (is_flat & ~is_empty),
        winds_once,
        measure,
        notes,
    )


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
    # A tetrahedron is a sixth of its box.
    cones = dot(middles, np.cross(own, own[:, mesh.next], axis=0)) / 6
    # The bulk, a cubed distance, is what a volume is compared with.
    volumes, bulk = sum_by(island, np.stack([cones, dot(own, own) ** 1.5]), len(roots))
    is_empty = ~is_open & (abs(volumes) <= _EMPTY * bulk / np.bincount(island))
    notes = _skipped("surface", ("not closed", is_open.sum()), ("without volume", is_empty.sum()))
    sizes = volumes * ~(is_open | is_empty)
    return Shapes(
        "surface",
        split.patch_rows,
        island,
        mesh.corner_verts,
        sizes,
        sizes != 0,
        partial(_cones, origins),
        notes,
    )


def _cones(origins: Floats, points: Floats, islands: Ints) -> Floats:
    """The volume between each patch and its island's origin."""
    points = points - origins[:, None, None, islands]
    a, b, c, d = points[:, :-1, :-1], points[:, 1:, :-1], points[:, 1:, 1:], points[:, :-1, 1:]
    # The mean of four corners, times half the cross product of the diagonals, over 3.
    volumes: Floats = dot(a + b + c + d, np.cross(c - a, d - b, axis=0)).sum(axis=(0, 1)) / 24
    return volumes


def _skipped(name: str, *reasons: tuple[str, int]) -> list[str]:
    return [
        f"Keep Size does not apply to {counted(count, name)}: {reason}"
        for reason, count in reasons
        if count
    ]


def counted(count: int, name: str) -> str:
    """Such as "2 curves"."""
    return f"1 {name}" if count == 1 else f"{count:,} {name}s"


def with_sizes_kept(
    cage: Floats, epsilon: float, kinds: list[Shapes], pinned: Flags, refine: RefineAt
) -> tuple[Floats, list[str]]:
    """The result with its shapes at their sizes, and notes on where they are not."""
    plain = refine(cage, epsilon)
    points, notes = plain.copy(), []

    def changes(shapes: Shapes) -> Iterator[Floats]:
        for other in (np.inf, 0.0):
            yield _OVERREACH * (refine(cage, other) - plain)
        for scale in _SCALES:
            yield refine(cage + (scale - 1) * ~pinned * shapes.spokes(cage), epsilon) - plain

    for shapes in kinds:
        notes += shapes.notes
        pending = shapes.sizes != 0
        for change in changes(shapes) if pending.any() else ():
            blends, reached = _blends(points, change, shapes)
            points += shapes.on_rows(blends * pending, len(points))[:, None] * change
            pending &= ~reached
            if not pending.any():
                break
        if pending.any():
            left_alone = shapes.on_rows(1.0 * pending, len(points)) > 0
            points[left_alone] = plain[left_alone]
            errors = abs(shapes.sizes_in(points)[pending] / shapes.sizes[pending] - 1)
            if missed := int((errors > _TOLERANCE).sum()):
                notes.append(
                    f"Keep Size could not be reached on {counted(missed, shapes.name)}: "
                    f"off by up to {errors.max():.1%}"
                )
    return points, notes


def _blends(points: Floats, change: Floats, shapes: Shapes) -> tuple[Floats, Flags]:
    """How far along ``change`` each shape is to go, and whether it then has its size.

    One that the change cannot bring all the way takes the share of it that it would help by. So
    nothing pops when a shape comes within reach.
    """
    samples = np.linspace(0, 1, 4)
    excess = np.stack([shapes.sizes_in(points + t * change) - shapes.sizes for t in samples])
    is_right = abs(excess[0]) <= _ROUNDING * abs(shapes.sizes)
    reached: Flags = np.sign(excess[0]) != np.sign(excess[-1])
    cubics = np.linalg.inv(np.vander(samples)) @ excess
    blends, step = np.zeros(len(reached)), 0.5
    for _ in range(_BISECTIONS):
        blends += step * (np.sign(np.polyval(cubics, blends + step)) == np.sign(excess[0]))
        step /= 2
    help_given = np.clip(1 - excess[-1] / np.where(is_right, 1, excess[0]), 0, 1)
    return np.select([is_right, reached], [0, blends], help_given), reached | is_right
