"""Hard Surface on objects: what is carried, how it is shaded, and what is reported."""

import bpy
import numpy as np
import pytest
from helpers import add_live, assert_valid, follows, get_attribute, points, refine, set_attribute

from examples import shapes
from tools import measures, parts, scene


def add(solid):
    scene.select_only(obj := parts.as_object(solid))
    return obj


def add_only(vertices, faces):
    """Without the vertices that are in none of these faces."""
    used = np.unique(np.concatenate(faces))
    return add((vertices[used], [np.searchsorted(used, face) for face in faces]))


def radii(obj):
    return np.hypot(*points(obj)[:, :2].T)


def corner_points(mesh):
    return np.array([mesh.vertices[loop.vertex_index].co for loop in mesh.loops])


def corner_normals(mesh):
    return np.array([normal.vector for normal in mesh.corner_normals])


def facet_normals(mesh):
    return np.repeat([f.normal[:] for f in mesh.polygons], [f.loop_total for f in mesh.polygons], 0)


def mark_rims(obj, name="sharp_edge", data_type="BOOLEAN"):
    heights = points(obj)[[edge.vertices[:] for edge in obj.data.edges], 2]
    set_attribute(obj.data, name, data_type, "EDGE", heights[:, 0] == heights[:, 1])


def assert_shaded_as_a_tube(mesh):
    places, normals = corner_points(mesh), corner_normals(mesh)
    own = facet_normals(mesh)
    on_cap = abs(own[:, 2]) > 0.5
    np.testing.assert_allclose(normals[on_cap], own[on_cap], atol=1e-3)
    lengths = np.hypot(*places[:, :2].T)[:, None]
    radial = places * (1, 1, 0) / lengths * np.sign(lengths - 7)
    np.testing.assert_allclose(normals[~on_cap], radial[~on_cap], atol=0.005)


@pytest.mark.parametrize("settings", [{"method": "HARD"}, {"method": "AUTO"}])
@pytest.mark.parametrize("suffix", ["stl", "obj"])
def test_a_tube_from_a_file_is_round_and_shades_so(tmp_path, suffix, settings):
    add(parts.tube())
    path = str(tmp_path / f"tube.{suffix}")
    axes = {"forward_axis": "Y", "up_axis": "Z"}
    getattr(bpy.ops.wm, f"{suffix}_export")(filepath=path, **axes)
    getattr(bpy.ops.wm, f"{suffix}_import")(filepath=path, **axes)
    (obj,) = bpy.context.selected_objects
    assert refine(**settings) == {"FINISHED"}
    assert_valid(obj.data)
    assert 200 <= len(obj.data.vertices) <= 700
    assert np.minimum(abs(radii(obj) - 10), abs(radii(obj) - 4)).max() < 1e-4
    assert_shaded_as_a_tube(obj.data)


def test_a_gltf_file_keeps_its_seams_closed_and_unseen(nucc, tmp_path):
    add(parts.tube())
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "tube.glb"))
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "tube.glb"))
    obj = nucc.refine_object(bpy.context.selected_objects[0], method="hard")
    assert len(np.unique(points(obj).round(3) + 0, axis=0)) == len(
        nucc.refine_mesh(*parts.tube(), method="hard").vertices
    )
    assert_shaded_as_a_tube(obj.data)


def off_the_ball(mesh):
    """The largest angle between the radius and the shading, on a unit ball at the origin."""
    own = facet_normals(mesh)
    places = corner_points(mesh)
    places /= np.linalg.norm(places, axis=1, keepdims=True)
    cosines = (corner_normals(mesh) * places).sum(axis=1)[(own * places).sum(axis=1) > 0.5]
    return np.degrees(np.arccos(cosines.min()))


def bored_ball():
    return parts.cut(parts.ball(1, 16), parts.placed(parts.rod(0.3, 3, 12), turn=(50, 10, 0)))


@pytest.mark.parametrize("way", ["refine", "twice", "live", "weld"])
def test_a_booleans_cut_is_shaded_without_streaks(way):
    obj = add(bored_ball())
    if way == "live":
        obj = add_live(obj, method="HARD")
    else:
        if way == "weld":
            add(parts.placed(bored_ball(), (5, 0, 0)))
            obj.select_set(True)
        for _ in range(1 + (way == "twice")):
            refine(method="HARD", weld=way == "weld", levels=1 + (way != "twice"))
    assert_valid(obj.data)
    # Blender's own normals are off by about 20 degrees. A second round blends the first one's.
    assert off_the_ball(obj.data) < (4 if way == "twice" else 1)


def test_normals_against_streaks_leave_no_seam_on_a_mirrors_plane():
    vertices, faces = parts.cut(
        parts.ball(1, 12), parts.placed(parts.rod(0.3, 3, 12), (0.45, 0, 0))
    )
    faces = [face for face in faces if vertices[face, 0].min() > -1e-6]
    obj = add_only(vertices, faces)
    obj.modifiers.new("Mirror", "MIRROR")
    refine(method="HARD", levels=1)
    assert obj.data.has_custom_normals
    whole = scene.evaluated(obj)
    on_plane = abs(corner_points(whole)[:, 0]) < 1e-6
    assert abs(corner_normals(whole)[on_plane, 0]).max() < 0.01


def test_normals_against_streaks_mark_only_the_rims_and_leave_flats_alone():
    obj = add(parts.ball_joint())
    refine(method="HARD")
    mesh = obj.data
    assert mesh.has_custom_normals
    marked = [edge.vertices for edge in mesh.edges if edge.use_edge_sharp]
    assert set(np.bincount(np.ravel(marked))) == {0, 2}
    flat = max(mesh.polygons, key=lambda face: face.area)
    assert corner_normals(mesh)[flat.loop_indices, 0] == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("solid", [parts.tube, parts.rounded_box, parts.hex_nut])
def test_a_clean_part_gains_no_custom_normals(nucc, solid):
    assert not nucc.refine_object(add(solid()), method="hard").data.has_custom_normals


@pytest.mark.parametrize("height", [0, 1e-6])
def test_a_cancelled_extrusion_leaves_no_streaks(nucc, height):
    obj = add(shapes.lathe([(10, 0), (10, 6), (10 - height, 6 + height)], 16))
    mesh = nucc.refine_object(obj, method="hard").data
    walls = [
        c for f in mesh.polygons if f.area > 0.01 and abs(f.normal.z) < 0.5 for c in f.loop_indices
    ]
    assert abs(corner_normals(mesh)[walls, 2]).max() < 0.01


@pytest.mark.parametrize("prepare", [parts.triangulated, lambda solid: solid])
def test_data_follow_the_surface(nucc, prepare):
    obj = add(prepare(parts.slotted_plate()))
    mesh, before = obj.data, points(obj)
    set_attribute(mesh, "height", "FLOAT", "POINT", before[:, 2])
    set_attribute(mesh, "UVMap", "FLOAT2", "CORNER", corner_points(mesh)[:, :2], "vector")
    set_attribute(mesh, "material_index", "INT", "FACE", [f.normal.z > 0.99 for f in mesh.polygons])
    obj.vertex_groups.new(name="Top").add(np.flatnonzero(before[:, 2] > 4).tolist(), 1, "REPLACE")
    nucc.refine_object(obj, method="hard")
    mesh, after = obj.data, points(obj)
    assert_valid(mesh)
    assert len(after) > 3 * len(before)
    assert np.array_equal(after[: len(before)], before)
    np.testing.assert_allclose(get_attribute(mesh, "height"), after[:, 2], atol=0.1)
    uvs = get_attribute(mesh, "UVMap", "vector")
    np.testing.assert_allclose(uvs, corner_points(mesh)[:, :2], atol=0.15)
    assert [f.material_index for f in mesh.polygons] == [f.normal.z > 0.99 for f in mesh.polygons]
    weights = [sum(group.weight for group in vertex.groups) for vertex in mesh.vertices]
    np.testing.assert_allclose(weights, after[:, 2] / 5, atol=0.02)


def test_a_border_between_materials_on_a_plane_stays_where_it_is(nucc):
    obj = add(parts.triangulated(parts.slotted_plate()))
    labels = np.arange(len(obj.data.polygons))
    set_attribute(obj.data, "face", "INT", "FACE", labels)
    before = [f.normal.copy() for f in obj.data.polygons]
    with pytest.warns(UserWarning, match="facets"):
        nucc.refine_object(obj, method="hard")
    assert parts.crossing_count(parts.solid_of(obj.data)) == 0
    for face, label in zip(obj.data.polygons, get_attribute(obj.data, "face"), strict=True):
        assert (face.normal.z > 0.999) == (before[label].z > 0.999)
    assert set(get_attribute(obj.data, "face")) == set(labels)


@pytest.mark.parametrize(
    "matrix", [2 * np.eye(3), np.diag([1, 1.5, 3]), [[0, 0, 1], [1, 0, 0], [0, 1, 0.5]]]
)
def test_a_shape_key_is_as_round_as_the_basis(nucc, matrix):
    obj = add(parts.flange())
    obj.shape_key_add()
    obj.shape_key_add().points.foreach_set("co", (points(obj) @ matrix + 5).ravel())
    nucc.refine_object(obj, method="hard")
    key = np.array([point.co for point in obj.data.shape_keys.key_blocks[1].points])
    np.testing.assert_allclose(key, points(obj) @ matrix + 5, atol=2e-3)


def test_a_shape_key_that_widens_the_hole_leaves_the_outside_alone(nucc):
    obj = add(parts.tube())
    obj.shape_key_add()
    wider = points(obj) * np.where(radii(obj)[:, None] < 5, (1.5, 1.5, 1), 1)
    obj.shape_key_add().points.foreach_set("co", wider.ravel())
    nucc.refine_object(obj, method="hard")
    key = np.array([point.co for point in obj.data.shape_keys.key_blocks[1].points])
    np.testing.assert_allclose(np.hypot(*key[:, :2].T), np.where(radii(obj) < 5, 6, 10), atol=1e-3)


def test_a_shape_key_that_widens_a_flat_disc_keeps_it_round(nucc):
    obj = scene.add_primitive("circle", vertices=12, fill_type="NGON")
    obj.shape_key_add()
    obj.shape_key_add().points.foreach_set("co", (2 * points(obj)).ravel())
    nucc.refine_object(obj, method="hard")
    key = np.array([point.co for point in obj.data.shape_keys.key_blocks[1].points])
    np.testing.assert_allclose(np.linalg.norm(key, axis=1), np.full(48, 2), atol=1e-4)


def test_a_hook_holds_the_whole_rim(nucc):
    obj = add(parts.tube())
    hook = obj.modifiers.new("Hook", "HOOK")
    hook.vertex_indices_set(np.flatnonzero(points(obj)[:, 2] > 0).tolist())
    nucc.refine_object(obj, method="hard")
    assert list(hook.vertex_indices) == np.flatnonzero(points(obj)[:, 2] > 0).tolist()


@pytest.mark.parametrize("axes", [(True, False, False), (True, True, True)])
def test_part_of_a_ball_is_rounded_as_its_mirrors_complete_it(nucc, axes):
    vertices, faces = parts.ball(1, 12)
    vertices = vertices.round(9) * (1, 1, 1.5)
    faces = [face for face in faces if (vertices[face][:, list(axes)] >= 0).all()]
    obj = add_only(vertices, faces)
    obj.modifiers.new("Mirror", "MIRROR").use_axis = axes
    nucc.refine_object(obj, method="hard")
    assert_valid(obj.data)
    vertices, faces = parts.solid_of(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data)
    assert measures.is_watertight(faces)
    assert abs(np.linalg.norm(vertices / (1, 1, 1.5), axis=1) - 1).max() < 0.004


def test_edit_mode_rounds_only_the_islands_that_are_selected():
    obj = add(parts.beside(parts.rod(1, 2, 12), parts.placed(parts.rod(1, 2, 12), (5, 0, 0))))
    for item in (*obj.data.polygons, *obj.data.edges, *obj.data.vertices):
        item.select = item == obj.data.vertices[0]
    bpy.ops.object.mode_set(mode="EDIT")
    refine(method="HARD")
    bpy.ops.object.mode_set(mode="OBJECT")
    assert_valid(obj.data)
    assert np.bincount(points(obj)[:, 0] > 2).tolist() == [96, 24]
    assert not any(face.use_smooth for face in obj.data.polygons if face.center.x > 2)


def test_loose_edges_stay_beside_faces_and_are_refused_alone(nucc):
    vertices, faces = parts.rod(1, 2, 12)
    obj = add((np.vstack([vertices, (3, 0, 0), (4, 0, 0)]), faces))
    obj.data.edges.add(1)
    obj.data.edges[-1].vertices = 24, 25
    nucc.refine_object(obj, method="hard")
    assert_valid(obj.data)
    assert obj.data.edges[-1].vertices[:] == (24, 25)
    with pytest.raises(nucc.InputError, match="only meshes with faces"):
        nucc.refine_object(add((vertices, [])), method="hard")


def test_a_chamfered_box_is_left_as_it_is_with_the_reason(nucc, warnings_shown):
    obj = add(parts.bevelled(parts.box(1, 0.5, 0.4), 0.04, 1))
    data = obj.data
    assert refine(method="HARD") == {"CANCELLED"}
    assert "nothing to round" in warnings_shown()[0]
    with pytest.warns(UserWarning, match="nothing to round"):
        nucc.refine_object(obj, method="hard")
    assert obj.data == data
    assert len(data.vertices) == 24


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"tolerance": -1}, "tolerance"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"tolerance": 1e-20}, "above the limit"),
        ({"levels": 40}, "above the limit"),
        ({"tolerance": 0.1, "method": "fair"}, "`tolerance`.*`method='fair'`"),
    ],
)
def test_refusals_change_nothing(nucc, settings, message):
    obj = add(parts.tube())
    data = obj.data
    with pytest.raises(nucc.InputError, match=message):
        nucc.refine_object(obj, **{"method": "hard"} | settings)
    assert obj.data == data


@pytest.mark.parametrize("settings", [{}, {"tolerance": 0.01, "levels": 0}])
def test_a_live_result_follows_a_cage_whose_count_changes(settings):
    cage = add(parts.tube())
    result = add_live(cage, method="HARD", **settings)
    assert follows(result)
    count = len(result.data.vertices)
    assert count > 200
    for vertex in cage.data.vertices:
        vertex.co *= 5
    cage.data.update()
    assert follows(result)
    assert (len(result.data.vertices) > count) == bool(settings)


@pytest.mark.parametrize("method", ["hard", "shape", "fair", "axes"])
def test_keep_sharp_treats_marks_as_creases(nucc, method):
    marked, creased, ignored = (add(shapes.cylinder(8)) for _ in range(3))
    mark_rims(marked)
    mark_rims(ignored)
    mark_rims(creased, "crease_edge", "FLOAT")
    nucc.refine_object(marked, method=method, keep_sharp=True)
    nucc.refine_object(creased, method=method)
    assert np.array_equal(points(marked), points(creased))
    if method == "hard":
        assert len(radii(marked)) == 64
        assert abs(radii(marked) - 1).max() < 1e-6
    else:
        assert not np.allclose(points(nucc.refine_object(ignored, method=method)), points(marked))


@pytest.mark.parametrize("settings", [{}, {"keep_caps": False, "corner_angle": 1.0}])
@pytest.mark.parametrize("method", ["shape", "fair"])
def test_a_rim_that_is_kept_is_marked_sharp(nucc, method, settings):
    obj = add(shapes.cylinder(16))
    obj.data.shade_smooth()
    nucc.refine_object(obj, method=method, **settings)
    assert get_attribute(obj.data, "sharp_edge").sum() == 2 * 16 * 4
    heights = abs(corner_normals(obj.data)[:, 2])
    assert np.minimum(heights, 1 - heights).max() < 1e-3
