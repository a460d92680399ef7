"""Weld across objects: tiles and regions come out as the one whole would."""

import bpy
import numpy as np
import pytest
from helpers import assert_valid, close, data_blocks, get_attribute, points, refine, set_attribute
from mathutils import Euler, Matrix
from scipy.spatial import KDTree

from examples import shapes
from tools import scene

HILLS = shapes.hills(9) * (8, 8, 12)
QUARTERS = [np.s_[:5, :4], np.s_[4:, :4], np.s_[:5, 3:], np.s_[4:, 3:]]
MATRICES = [
    Matrix.LocRotScale((3, -2, 1), Euler((0.3, 0.2, 1)), (2, 2, 2)),
    Matrix.Diagonal((-1, 1, 1, 1)),
    Matrix.LocRotScale((40, 0, 0), Euler((1, 0, 2)), (0.2, 3, -1)),
    Matrix.Identity(4),
]


def moved(matrix, vectors):
    matrix = np.array(matrix)
    return vectors @ matrix[:3, :3].T + matrix[:3, 3]


def world(obj):
    bpy.context.view_layer.update()
    return moved(obj.matrix_world, points(obj))


def add_tile(grid, matrix=MATRICES[3], keeps_outside=True):
    """A smooth-shaded mesh that lies at these points, whatever its matrix."""
    vertices, faces = shapes.grid_mesh(grid)
    if keeps_outside and matrix.is_negative:
        faces = [face[::-1] for face in faces]
    obj = scene.add_mesh(moved(matrix.inverted(), vertices), faces, name="Tile")
    obj.matrix_world = matrix
    obj.data.shade_smooth()
    return obj


def add_quarters(**options):
    return [add_tile(HILLS[q], m, **options) for q, m in zip(QUARTERS, MATRICES, strict=True)]


def add_region(outline, matrix):
    obj = scene.add_curve(moved(matrix.inverted(), np.c_[outline, [0] * len(outline)]), cyclic=True)
    obj.matrix_world = matrix
    return obj


def gap(tiles, whole):
    """How far the tiles' points are from the whole's, and the whole's from theirs."""
    own, other = np.vstack([world(tile) for tile in tiles]), world(whole)
    return max(KDTree(own).query(other)[0].max(), KDTree(other).query(own)[0].max())


def shading_gap(tiles, whole):
    """The greatest difference from the whole's normals, at the corners where tiles meet."""
    tree = KDTree(world(whole))
    places = [tree.query(world(tile))[1] for tile in tiles]
    is_shared, gaps = np.bincount(np.hstack(places)) > 1, []
    for tile, own in zip(tiles, places, strict=True):
        corners = own[np.ravel(scene.faces_of(tile.data))]
        normals = scene.read(tile.data.corner_normals, "vector", 3)
        normals = normals @ np.linalg.inv(np.array(tile.matrix_world)[:3, :3])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        expected = scene.read(whole.data.vertex_normals, "vector", 3)[corners] * facing(tile)
        gaps.append(np.linalg.norm(normals - expected, axis=1)[is_shared[corners]].max())
    return max(gaps)


def facing(tile):
    """1 if its faces look up, and else -1."""
    return np.sign(tile.data.polygons[0].normal @ tile.matrix_world.inverted().col[2].xyz)


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "shape"},
        {"method": "fair"},
        {"method": "through"},
        {"method": "axes"},
        {"method": "auto"},
        {"heights_only": True},
    ],
    ids=str,
)
@pytest.mark.parametrize("keeps_outside", [True, False])
def test_four_tiles_are_the_whole_whatever_their_transforms(nucc, settings, keeps_outside):
    tiles, whole = add_quarters(keeps_outside=keeps_outside), add_tile(HILLS)
    sides = list(map(facing, tiles))
    nucc.refine_object(tiles, weld=True, **settings)
    nucc.refine_object(whole, **settings)
    assert gap(tiles, whole) < 1e-4
    assert shading_gap(tiles, whole) < 0.005
    assert sides == list(map(facing, tiles))
    for tile in tiles:
        assert_valid(tile.data)


def test_without_weld_there_is_a_seam(nucc):
    tiles, whole = [add_tile(HILLS[quarter]) for quarter in QUARTERS], add_tile(HILLS)
    nucc.refine_object([*tiles, whole])
    assert gap(tiles, whole) > 0.02
    assert shading_gap(tiles, whole) > 0.1


def test_the_volcano_in_two(files):
    cage = files.volcano()[::4, ::4]
    tiles = [add_tile(cage[:11], MATRICES[0]), add_tile(cage[10:], MATRICES[2])]
    whole = add_tile(cage)
    for objects in (tiles, [whole]):
        scene.select_only(*objects)
        assert refine(weld=True) == {"FINISHED"}
    assert gap(tiles, whole) < 0.01
    assert shading_gap(tiles, whole) < 0.005


def test_tiles_far_from_the_origin_that_a_script_has_just_placed(nucc):
    tiles = [add_tile(HILLS[q] - HILLS[q][0, 0] * (1, 1, 0)) for q in QUARTERS]
    for tile, quarter in zip(tiles, QUARTERS, strict=True):
        tile.location = HILLS[quarter][0, 0] * (1, 1, 0) + (5e5, 4e6, 0)
    whole = nucc.refine_object(add_tile(HILLS))
    nucc.refine_object(tiles, weld=True)
    whole.location = 5e5, 4e6, 0
    assert gap(tiles, whole) < 1e-4


def test_what_touches_nothing_is_refined_in_its_own_space(nucc):
    loner, twin = (add_tile(HILLS + 100, MATRICES[2]) for _ in range(2))
    nucc.refine_object([*add_quarters(), loner], weld=True)
    assert np.array_equal(points(loner), points(nucc.refine_object(twin)))
    assert not loner.data.has_custom_normals


def test_tiles_of_different_fineness_open_no_crack(nucc):
    coarse = HILLS[4::2, ::2]
    fine = HILLS[:5].copy()
    fine[-1, 1::2] = (coarse[0, :-1] + coarse[0, 1:]) / 2
    tiles = nucc.refine_object([add_tile(fine), add_tile(coarse, MATRICES[0])], weld=True)
    for _, y, z in (p[abs(p[:, 0] - coarse[0, 0, 0]) < 1e-4].T for p in map(world, tiles)):
        assert len(y) > 16
        assert close(z, np.interp(y, *coarse[0, :, 1:].T), 1e-4)


def test_instances_share_data_where_their_results_are_alike(nucc):
    x, y = np.indices((25, 3))
    strip = np.dstack([x, y, np.cos(x * np.pi / 2 + 1)])
    tiles, whole = [add_tile(strip[:5])], nucc.refine_object(add_tile(strip))
    for number in range(1, 6):
        tiles.append(scene.add_object(tiles[0].data, "Tile"))
        tiles[-1].location.x = 4 * number
    nucc.refine_object(tiles, weld=True)
    assert gap(tiles, whole) < 1e-4
    assert [tile.data.users for tile in tiles] == [1, 4, 4, 4, 4, 1]
    assert len(bpy.data.meshes) == 4


def test_each_keeps_just_its_own_data(nucc):
    def dressed():
        left, right = add_tile(HILLS[:5], MATRICES[1]), add_tile(HILLS[4:], MATRICES[0])
        set_attribute(left.data, "wet", "FLOAT", "POINT", np.arange(45))
        set_attribute(right.data, "wet", "INT", "FACE", np.arange(32))
        set_attribute(left.data, "shade", "FLOAT", "CORNER", np.arange(128))
        left.data.uv_layers.new(name="Ground")
        right.data.shade_flat()
        for tile, name in ((left, "Grass"), (right, "Rock")):
            tile.vertex_groups.new(name=name).add(range(20), 0.5, "REPLACE")
        right.modifiers.new("Hook", "HOOK").vertex_indices_set([3, 4])
        return [left, right]

    welded, apart = nucc.refine_object(dressed(), weld=True), nucc.refine_object(dressed())
    for own, other in zip(welded, apart, strict=True):
        assert sorted(own.data.attributes.keys()) == sorted(other.data.attributes.keys())
        assert own.vertex_groups.keys() == other.vertex_groups.keys()
        assert close(*(np.sort(get_attribute(o.data, "wet")) for o in (own, other)))
        assert not own.data.has_custom_normals  # Smooth faces beside flat ones have a seam anyway.
    assert close(*(np.sort(get_attribute(o.data, "shade")) for o in (welded[0], apart[0])), 1e-4)
    assert close(*(o.modifiers[0].vertex_indices[:] for o in (welded[1], apart[1])))


def test_uvs_run_on_as_the_whole_s(nucc):
    uneven = HILLS.copy()
    uneven[..., :2] **= 2
    *tiles, whole = (
        add_tile(uneven[q], m)
        for q, m in [*zip(QUARTERS, MATRICES, strict=True), ((), MATRICES[3])]
    )
    for obj in (*tiles, whole):
        uvs = world(obj)[np.ravel(scene.faces_of(obj.data)), :2] / 64
        obj.data.uv_layers.new().uv.foreach_set("vector", uvs.ravel())
    nucc.refine_object(tiles, weld=True)
    nucc.refine_object(whole)

    def mapped(obj):
        corners = world(obj)[np.ravel(scene.faces_of(obj.data))]
        return np.c_[corners, 64 * scene.read(obj.data.uv_layers[0].uv, "vector", 2)]

    assert KDTree(mapped(whole)).query(np.vstack(list(map(mapped, tiles))))[0].max() < 1e-3


@pytest.mark.parametrize("others", ["none", "the same", "another of that name"])
def test_a_shape_key_never_opens_the_seam_of_the_basis(nucc, others):
    tiles, whole = add_quarters(), nucc.refine_object(add_tile(HILLS))
    lifts = {"none": [1], "the same": [1] * 4, "another of that name": [1, 2, 3, 4]}[others]
    for tile, lift in zip(tiles, lifts, strict=False):
        tile.shape_key_add()
        lifted = moved(tile.matrix_world.inverted(), world(tile) + (0, 0, lift))
        tile.shape_key_add(name="Lift").data.foreach_set("co", lifted.ravel())
    nucc.refine_object(tiles, weld=True)
    assert gap(tiles, whole) < 1e-4
    for tile, lift in zip(tiles, lifts, strict=False):
        key = scene.read(tile.data.shape_keys.key_blocks["Lift"].data, "co", 3)
        assert close(moved(tile.matrix_world, key), world(tile) + (0, 0, lift), 1e-4)
    assert sum(tile.data.shape_keys is not None for tile in tiles) == len(lifts)


@pytest.mark.parametrize("count", [1, 4])
def test_an_importer_s_normals_leave_no_seam(nucc, count):
    tiles, whole = add_quarters(), nucc.refine_object(add_tile(HILLS))
    for tile in tiles[:count]:
        tile.data.normals_split_custom_set(scene.read(tile.data.corner_normals, "vector", 3))
    nucc.refine_object(tiles, weld=True)
    assert shading_gap(tiles, whole) < 0.005


def test_a_seam_that_is_marked_sharp_stays_so_in_the_shading(nucc):
    tiles = [add_tile(HILLS[:5]), add_tile(HILLS[4:])]
    for edge in tiles[0].data.edges:
        edge.use_edge_sharp = min(edge.vertices) >= 36
    nucc.refine_object(tiles, weld=True)
    assert not any(tile.data.has_custom_normals for tile in tiles)


def test_halves_under_mirror_modifiers(nucc):
    half = HILLS - HILLS[0, 0] * (1, 0, 0)
    shifted = Matrix.Translation((0, 5, 1))
    *tiles, whole = add_tile(half[:, :5]), add_tile(half[:, 4:], shifted), add_tile(half)
    for obj in (*tiles, whole):
        obj.modifiers.new("Mirror", "MIRROR")
    nucc.refine_object(tiles, weld=True)
    assert gap(tiles, nucc.refine_object(whole)) < 1e-4
    tiles[0].modifiers[0].use_bisect_axis[0] = True
    with pytest.raises(nucc.InputError, match=r"`weld`.*different Mirror"):
        nucc.refine_object(tiles, weld=True)


def test_in_edit_mode_an_island_runs_on_into_its_neighbours(nucc):
    whole, tiles = nucc.refine_object(add_tile(HILLS)), add_quarters()
    scene.select_only(*tiles)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    bpy.ops.object.mode_set(mode="OBJECT")
    tiles[0].data.vertices[0].select = True
    bpy.ops.object.mode_set(mode="EDIT")
    refine(weld=True)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert gap(tiles, whole) < 1e-4


def test_a_fault_in_one_is_named_and_changes_none(nucc):
    tiles = add_quarters()
    tiles[2].data.vertices[7].co.z = np.nan
    scene.select_only(*tiles)
    before = [tile.data for tile in tiles], data_blocks()
    with pytest.raises(RuntimeError, match=r"Tile.002 is unchanged: vertex 7 .* unchanged too"):
        refine(weld=True, keep_original=True)
    assert before == ([tile.data for tile in tiles], data_blocks())


@pytest.mark.parametrize("weld", [False, True])
def test_a_failure_while_writing_takes_back_the_whole_list(nucc, module, monkeypatch, weld):
    tiles, kind, written = add_quarters(), module("kinds.mesh"), []
    write = kind.write

    def failing(obj, parts):
        write(obj, parts)
        written.append(obj)
        if len(written) == 3:
            raise MemoryError

    monkeypatch.setattr(kind, "write", failing)
    before = [tile.data for tile in tiles], data_blocks()
    with pytest.raises(MemoryError):
        nucc.refine_object(tiles, weld=weld, keep_original=True)
    assert before == ([tile.data for tile in tiles], data_blocks())


def test_a_list_with_something_unfit_is_refused_in_a_sentence(nucc):
    tiles = add_quarters()
    for extra, message in (
        (scene.add_object(None, "Empty"), "Empty: empty objects"),
        (7, r"\[4\]"),
    ):
        with pytest.raises(nucc.InputError, match=message):
            nucc.refine_object([*tiles, extra])
    assert len(points(tiles[0])) == 20


WEST = [(0, 0), (4, 0), (5, 2), (3, 4), (4, 6), (0, 6)]
EAST = [(4, 0), (9, 0), (9, 6), (4, 6), (3, 4), (5, 2)]


@pytest.mark.parametrize("settings", [{}, {"tolerance": 0.01}, {"output": "bezier"}], ids=str)
def test_regions_in_curve_objects_are_as_in_one(nucc, settings):
    regions = [add_region(WEST, MATRICES[0]), add_region(EAST, MATRICES[2])]
    whole = scene.add_curve(*(np.c_[each, [0] * 6] for each in (WEST, EAST)), cyclic=True)
    nucc.refine_object(regions, weld=True, **settings)
    nucc.refine_object(whole, weld=True, **settings)
    assert close(np.vstack([world(region) for region in regions]), world(whole), 1e-4)
    for region, spline in zip(regions, whole.data.splines, strict=True):
        own, other = (s.bezier_points for s in (region.data.splines[0], spline))
        handles = moved(region.matrix_world, scene.read(own, "handle_left", 3))
        assert close(handles, scene.read(other, "handle_left", 3), 1e-4)


@pytest.mark.parametrize(
    ("target", "settings"),
    [("MESH", {}), ("MESH", {"tolerance": 0.01}), ("CURVES", {}), ("CURVES", {"output": "bezier"})],
)
def test_regions_as_loose_edges_or_as_hair_share_their_border(nucc, target, settings):
    def converted(obj):
        scene.select_only(obj)
        bpy.ops.object.convert(target=target)
        return bpy.context.object

    regions = [converted(add_region(*each)) for each in ((WEST, MATRICES[0]), (EAST, MATRICES[2]))]
    whole = converted(scene.add_curve(*(np.c_[e, [0] * 6] for e in (WEST, EAST)), cyclic=True))
    nucc.refine_object(regions, weld=True, **settings)
    nucc.refine_object(whole, weld=True, **settings)
    assert gap(regions, whole) < 1e-4


def test_hooks_and_children_of_regions_hold_the_same_points(nucc):
    regions = [add_region(WEST, MATRICES[0]), add_region(EAST, MATRICES[1])]
    hook = regions[1].modifiers.new("Hook", "HOOK")
    hook.vertex_indices_set([2])
    child = scene.add_object(None, "Child")
    child.parent, child.parent_type, child.parent_vertices = regions[1], "VERTEX", (1, 0, 0)
    nucc.refine_object(regions, weld=True, method="through")
    assert close(world(regions[1])[child.parent_vertices[0]], (9, 0, 0))
    assert list(hook.vertex_indices) == [7, 8, 9, 10]


def test_hard_surface_rounds_a_pipe_of_two_halves(nucc):
    turns = np.linspace(0, 2 * np.pi, 17)[:, None] + np.zeros(2)
    pipe = np.dstack([np.cos(turns), np.sin(turns), np.zeros_like(turns) + (0, 3)])
    halves = [add_tile(pipe[:9], MATRICES[1]), add_tile(pipe[8:], MATRICES[2])]
    for half in nucc.refine_object(halves, method="hard", weld=True):
        assert len(points(half)) > 18
        assert abs(np.hypot(*world(half).T[:2]) - 1).max() < 1e-3
        assert_valid(half.data)


def test_a_tolerance_is_in_the_scene_s_units(nucc):
    small, large = add_region(WEST, Matrix.Scale(0.001, 4)), add_region(WEST, MATRICES[3])
    nucc.refine_object([small, large], tolerance=0.01)
    assert close(world(small), world(large), 1e-4)
