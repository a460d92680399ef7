"""Finding the plain grids in a mesh, and cutting them into small rectangles of quads.

Rectangles of one size are one batch, be they from one large grid or from thousands of small ones.
A quad is named here by its corner that lies lowest in i and j, and whose edge runs along i.

::

    j      3-------2          a quad's corners, in *turns* from the one that names it
    ^      |       |
    |      0-------1
    +--> i

    along i, for a = 2:
    vertices    0-------1-------2=======3=======4-------5-------6      ``around``
    quads           0       1       2       3       4       5          the tile's own are 2 and 3

At a boundary the steps stand still, so the margin repeats the last quad.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Ints, flags_at
from .graphs import components, walk
from .mesh import Mesh


class Tiles(NamedTuple):
    """Rectangles of ``a x b`` quads."""

    quads: Ints
    """``(a, b, tiles)`` corners."""
    around: Ints
    """``(a + 5, b + 5, tiles)`` vertices, with a margin of two that stops at a boundary."""
    sides: Ints
    """``(2, a + 5, b + 5, tiles)``: at each of those, the side of an edge along i, and along j."""
    is_end: tuple[Flags, Flags]
    """Along i and along j, as `Stencils` has it."""


def grid_faces(mesh: Mesh, refused: Flags | bool = False) -> Flags:
    """The faces of the islands that are sheets, tubes or tori of quads, with no refused vertex."""
    face_counts = mesh.vertex_face_counts
    boundary_counts = np.bincount(mesh.corner_verts[mesh.twin < 0], minlength=mesh.vertex_count)
    inside = (boundary_counts == 0) & (face_counts == 4)
    on_boundary = (boundary_counts == 1) & (face_counts <= 2)

    is_shared = mesh.edge_face_counts > 1
    odd = (mesh.face_sizes != 4)[mesh.corner_faces] | (
        is_shared[mesh.corner_edges] & (mesh.twin < 0)
    )
    irregular = ~(inside | on_boundary) | flags_at(mesh.corner_verts[odd], mesh.vertex_count)
    return ~mesh.faces_with(mesh.whole_islands(irregular | refused))


def find_tiles(mesh: Mesh, largest: int) -> Iterator[Tiles]:
    """Cover a mesh of plain grids with tiles of up to ``largest`` quads a side."""
    steps = _steps(mesh)
    (up_i, down_i), (up_j, down_j) = steps
    # Corners that lead to one another point the same way. One way is picked for each island.
    corners = np.arange(len(mesh.next))
    way = components(len(corners), np.tile(corners, 2), np.hstack([up_i, up_j]))
    quads = corners[::4] + way.reshape(-1, 4).argmin(axis=1)
    roots = way[quads] // 4
    (i, rest_i), (j, rest_j) = (
        _places(down[quads] // 4, sideways[quads] // 4, roots)
        for down, sideways in ((down_i, up_j), (down_j, up_i))
    )
    is_first = (i % largest == 0) & (j % largest == 0)
    sizes = np.minimum([rest_i[is_first], rest_j[is_first]], largest)
    for size in np.unique(sizes, axis=1).T:
        yield _tiles(mesh, steps, quads[is_first][(size == sizes.T).all(axis=1)], size.tolist())


def _steps(mesh: Mesh) -> list[tuple[Ints, Ints]]:
    """For i and j: from each quad to the next and the previous. A boundary leads to the same."""
    corners = np.arange(len(mesh.next))
    across_i, across_j = mesh.twin[mesh.next], mesh.twin[mesh.next[mesh.next]]
    steps = []
    for across, neighbour in ((across_i, mesh.next[across_i]), (across_j, across_j)):
        up, down = np.where(across < 0, corners, neighbour), corners.copy()
        down[up[across >= 0]] = corners[across >= 0]
        steps.append((up, down))
    return steps


def _places(previous: Ints, sideways: Ints, roots: Ints) -> tuple[Ints, Ints]:
    """Each face's place along its row, and how many faces the row has from there on."""
    faces = np.arange(len(previous))
    # Rows that are closed are all opened along one column, so that their places line up.
    column = components(len(faces), faces, sideways)
    is_open = flags_at(roots[previous == faces], len(faces))[roots]
    starts = np.where(is_open, previous == faces, column == column[roots])
    first, place = walk(np.where(starts, -1, previous))
    return place, np.bincount(first)[first] - place


def _tiles(mesh: Mesh, steps: list[tuple[Ints, Ints]], first: Ints, size: list[int]) -> Tiles:
    quads = first
    for (up, down), count in zip(steps[::-1], size[::-1], strict=True):
        rows = [down[down[quads]], down[quads], quads]
        for _ in range(count + 1):
            rows.append(up[rows[-1]])
        quads = np.stack(rows)
    # Each vertex is a corner of one quad: in either direction, the first three are their quads'
    # lower ones, and the rest their upper ones.
    i, j = np.ix_(np.arange(size[0] + 5), np.arange(size[1] + 5))
    upper_i, upper_j = (i > 2)[..., None], (j > 2)[..., None]
    lowest = quads[i - (i > 2), j - (j > 2)]
    corners = np.select(
        [upper_i & upper_j, upper_i, upper_j],
        [mesh.next[mesh.next[lowest]], mesh.next[lowest], mesh.previous[lowest]],
        lowest,
    )
    # The edges of turns 0 and 2 run along i.
    own, back = mesh.corner_sides[corners], mesh.back_sides[corners]
    sides = np.where(upper_i == upper_j, [own, back], [back, own])
    # A row ends where a step leads to the same quad.
    along_i, along_j = (
        (line[:-1] == line[1:])[[0, 1, -2, -1]] for line in (quads[:, 2], quads[2, :])
    )
    return Tiles(quads[2:-2, 2:-2], mesh.corner_verts[corners], sides, (along_i, along_j))
