"""Meshes whose boundaries coincide, with Weld and without."""

import messy
import numpy as np
import pytest

from examples import shapes
from nucc_core import refine_mesh

METHODS = ("shape", "axes", "fair")
ANGLES = np.linspace(0, np.pi, 7)
SPHERE = shapes.lathe(list(zip(np.sin(ANGLES).round(9), -np.cos(ANGLES), strict=True)), 8)


def split_up(vertices, faces, parts):
    """Each part's faces get vertices of their own. Also returns each new vertex's old one."""
    numbers = {}
    faces = [
        [numbers.setdefault((part, vertex), len(numbers)) for vertex in face]
        for part, face in zip(parts, faces, strict=True)
    ]
    old = np.array([vertex for _, vertex in numbers])
    return np.asarray(vertices, dtype=float)[old], faces, old


def facets(vertices, faces):
    return split_up(vertices, faces, range(len(faces)))[:2]


def together(*meshes):
    offsets = np.cumsum([0] + [len(vertices) for vertices, _ in meshes])
    faces = [
        [v + n for v in face] for (_, fs), n in zip(meshes, offsets, strict=False) for face in fs
    ]
    return np.vstack([vertices for vertices, _ in meshes]), faces


def corners(*arguments, **settings):
    """The positions of the result's corners, whose order depends on the faces alone."""
    vertices, quads = refine_mesh(*arguments, **settings)
    return vertices[quads]


def widest_crack(whole, apart, **settings):
    """Between corners of the split mesh's result that are one vertex in the whole's."""
    labels, points = refine_mesh(*whole).faces, corners(*apart, **settings)
    one = np.empty((labels.max() + 1, 3))
    one[labels] = points
    return abs(points - one[labels]).max()


def random_parts(faces, seed, count=3):
    return np.random.default_rng(seed).integers(count, size=len(faces))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(4))
def test_no_crack_wherever_the_junctions_lie(method, seed):
    whole = messy.jittered(*SPHERE, 0.05)
    middles = np.array([whole[0][face].mean(axis=0) for face in whole[1]])
    regions = (middles @ np.random.default_rng(seed).normal(size=(3, 3))).argmax(axis=1)
    for parts in (regions, random_parts(whole[1], seed)):
        apart = split_up(*whole, parts)[:2]
        assert widest_crack(whole, apart, method=method) == 0
        assert widest_crack(whole, apart, method=method, corner_angle=0.9) == 0


@pytest.mark.parametrize("method", METHODS)
def test_a_pin_or_a_crease_on_one_side_holds_both(method):
    whole = messy.jittered(*shapes.quad_sphere(4), 0.03)
    vertices, faces, old = split_up(*whole, [whole[0][f].mean(axis=0)[2] > 0 for f in whole[1]])
    twins = np.flatnonzero(old == np.flatnonzero(np.bincount(old) == 2)[0])
    settings = {"method": method, "corners": twins[:1]}
    assert widest_crack(whole, (vertices, faces), **settings) == 0
    assert np.array_equal(refine_mesh(vertices, faces, **settings).vertices[twins], vertices[twins])


def test_tiles_through_their_points():
    whole = messy.sheet(7)
    i, j = np.divmod(np.arange(36), 6)
    apart = split_up(*whole, np.where(i < 3, 0, 1 + (j < 2)))[:2]
    assert widest_crack(whole, apart, method="through") == 0
    assert np.allclose(
        corners(*apart, method="through", weld=True), corners(*whole, method="through")
    )


@pytest.mark.parametrize("weld", [False, True])
def test_boundaries_with_more_vertices_on_one_side_stay_on_one_line(weld):
    def strip(xs, y):
        grid = np.array([[(x, v, abs(x - 2)) for v in (0, y)] for x in xs], dtype=float)
        return shapes.grid_mesh(grid)

    mesh = together(strip([0, 2, 4], -1), strip([0, 1, 2, 3, 4], 1))
    x, y, z = refine_mesh(*mesh, weld=weld).vertices.T
    assert np.allclose(z[y == 0], abs(x[y == 0] - 2))
    assert (y == 0).sum() == 9 + 17


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", [*messy.TIDY, "flipped face"])
def test_weld_gives_the_joined_mesh_s_surface_and_leaves_it_split(name, method):
    whole = messy.ALL[name]
    for parts in (random_parts(whole[1], 0), range(len(whole[1]))):
        apart = split_up(*whole, parts)[:2]
        welded = refine_mesh(*apart, method=method, weld=True)
        assert np.allclose(welded.vertices[welded.faces], corners(*whole, method=method))
        assert np.array_equal(welded.faces, refine_mesh(*apart).faces)


def test_weld_joins_three_faces_on_an_edge():
    assert np.allclose(corners(*facets(*messy.fin()), weld=True), corners(*messy.fin()))


@pytest.mark.parametrize(
    ("whole", "settings"),
    [
        (SPHERE, {"keep_size": True}),
        (shapes.cylinder(16), {}),
        (shapes.pawn(), {"corner_angle": 1}),
    ],
)
def test_weld_with_other_settings(whole, settings):
    assert np.allclose(corners(*facets(*whole), weld=True, **settings), corners(*whole, **settings))


def test_weld_keeps_a_crease_that_one_side_has():
    whole = shapes.cube()
    apart, top = facets(*whole), whole[1][0]
    rim, own_rim = (list(zip(face, np.roll(face, 1), strict=True)) for face in (top, range(4)))
    assert np.allclose(corners(*apart, creases=own_rim, weld=True), corners(*whole, creases=rim))


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-4, 0), (1e4, 0), (1, 3000)])
def test_rounding_is_no_gap_but_a_modelled_gap_is(scale, offset):
    vertices, faces = facets(*SPHERE)
    noise = np.random.default_rng(0).uniform(-1, 1, vertices.shape)
    rounded = (scale * (vertices + 3e-6 * noise) + offset).astype("f")
    expected = scale * corners(*SPHERE) + offset
    assert np.allclose(corners(rounded, faces, weld=True), expected, 0, 2e-3 * scale)
    assert widest_crack(SPHERE, (rounded, faces)) == 0
    parted = scale * (vertices + 0.03 * noise) + offset
    assert np.array_equal(corners(parted, faces, weld=True), corners(parted, faces))


@pytest.mark.parametrize("step", [(2, 2, 2), (2, 2, 0), (2, 0, 0)], ids=["vertex", "edge", "face"])
def test_solids_that_touch_stay_two(step):
    vertices, faces = shapes.cube()
    both = together((vertices, faces), (vertices + step, faces))
    assert np.allclose(corners(*facets(*both), weld=True), corners(*both))


def test_a_double_sided_sheet_stays_two_sheets():
    vertices, faces = messy.sheet()
    sides = (vertices, faces), (vertices, [face[::-1] for face in faces])
    expected = np.concatenate([corners(*side) for side in sides])
    assert np.allclose(corners(*together(*sides), weld=True), expected)
    assert np.allclose(corners(*facets(*together(*sides)), weld=True), expected)


@pytest.mark.parametrize("weld", [False, True])
def test_sheets_that_touch_in_a_vertex_are_not_held(weld):
    hexagon = np.array([(np.cos(a), np.sin(a), 0) for a in np.arange(6) * np.pi / 3])
    discs = [(hexagon + (x, 0, 0), [list(range(6))]) for x in (0, 2)]
    expected = np.concatenate([corners(*disc) for disc in discs])
    assert np.allclose(corners(*together(*discs), weld=weld), expected)


def test_a_sheet_wrapped_round_a_sphere_with_its_poles_collapsed():
    u, v = np.meshgrid(np.linspace(0, 2 * np.pi, 9), ANGLES, indexing="ij")
    grid = np.dstack([np.cos(u) * np.sin(v), np.sin(u) * np.sin(v), np.cos(v)]).round(9)
    expected = refine_mesh(*shapes.grid_mesh(grid[:-1], (True, False)))
    assert np.allclose(
        corners(*shapes.grid_mesh(grid), weld=True), expected.vertices[expected.faces]
    )


def test_a_face_is_not_joined_to_itself():
    outer, inner = (
        [(0, 0), (3, 0), (3, 3), (0, 3), (0, 0)],
        [(1, 1), (1, 2), (2, 2), (2, 1), (1, 1)],
    )
    keyhole = np.pad(outer + inner, ((0, 0), (0, 1))), [list(range(10))]
    assert np.array_equal(
        corners(*keyhole, method="fair", weld=True), corners(*keyhole, method="fair")
    )
