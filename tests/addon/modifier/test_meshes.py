"""The moved cage under Subdivision Surface is what the core's Fair gives."""

import bmesh
import bpy
import messy
import numpy as np
import pytest
from helpers import LINE, close, get_attribute, set_attribute
from modifier_helpers import (
    distances,
    drive_by_attribute,
    gap,
    get_input,
    refined_copy,
    result,
    result_mesh,
    unordered_gap,
)

from examples import shapes
from nucc_core.cage.prepared import Creases
from nucc_core.methods.fair.move import CageMove
from nucc_core.methods.fair.sharpness import Sharpness
from nucc_core.topology.mesh import Mesh
from tools import scene

pytestmark = pytest.mark.usefixtures("built_groups")


def gap_to_refine(nucc, obj, levels=2, **settings):
    nucc.add_modifier(obj, levels, **settings)
    refined = refined_copy(nucc, obj, levels, method="fair", **settings)
    found = unordered_gap(result(obj), scene.points_of(refined.data))
    bpy.data.batch_remove([obj, refined])
    return found


def show_moved_cage(obj):
    """With its drivers muted, the group does not notice that its subdivision is hidden."""
    for curve in obj.animation_data.drivers:
        curve.mute = True
    obj.modifiers[-1].show_viewport = False


def random_mesh(seed):
    """A rough sphere with holes, triangles, n-gons, flipped faces and loose edges."""
    rng = np.random.default_rng(seed)
    vertices, faces = shapes.quad_sphere(4)
    obj, editable = (
        scene.add_mesh(vertices + rng.normal(0, 0.05, vertices.shape), faces),
        bmesh.new(),
    )
    editable.from_mesh(obj.data)

    def some(elements, share):
        return [element for element in elements if rng.random() < share]

    bmesh.ops.triangulate(editable, faces=some(editable.faces, 0.2))
    bmesh.ops.dissolve_edges(editable, edges=some(editable.edges, 0.04))
    bmesh.ops.delete(editable, geom=some(editable.faces, 0.05 * (seed % 4)), context="FACES_ONLY")
    bmesh.ops.reverse_faces(editable, faces=some(editable.faces, 0.03 * (seed % 2)))
    editable.to_mesh(obj.data)
    return obj


def crease(obj, rng, weights):
    for name, domain, items, share in (
        ("crease_edge", "EDGE", obj.data.edges, 0.25),
        ("crease_vert", "POINT", obj.data.vertices, 0.05),
    ):
        values = rng.choice(weights, len(items)) * (rng.random(len(items)) < share)
        set_attribute(obj.data, name, "FLOAT", domain, values)


def test_every_kind_of_irregularity_equals_the_core(nucc):
    gaps = {name: gap_to_refine(nucc, scene.add_mesh(*mesh)) for name, mesh in messy.ALL.items()}
    edges = [(0, 1), (1, 2), (2, 3), (2, 4), (4, 5), (6, 7), (7, 8), (8, 6)]
    wires = scene.add_mesh(np.random.default_rng(0).normal(size=(9, 3)), edges=edges)
    gaps["loose edges"] = gap_to_refine(nucc, wires)
    gaps["tiny face"] = gap_to_refine(
        nucc, scene.add_mesh(*messy.jittered(*messy.flat_face(), 1e-3))
    )
    board = scene.add_primitive("cube", scale=(10, 2, 0.4))
    board.modifiers.new("Bevel", "BEVEL").width = 0.02
    bpy.ops.object.modifier_apply(modifier="Bevel")
    gaps["chamfered board"] = gap_to_refine(nucc, board)
    assert {name: found for name, found in gaps.items() if not found < 1e-4} == {}


def test_a_chamfered_box_grows_no_fins_as_in_the_core(nucc):
    box = scene.add_mesh(*shapes.chamfered_box(1, 0.5, 0.4, 0.04))
    assert gap_to_refine(nucc, box, 3, corner_angle=np.radians(40)) < 1e-4


def test_random_meshes_equal_the_core(nucc):
    for seed in range(12):
        settings = {"epsilon": (0, 0.25, 2)[seed % 3], "corner_angle": (np.pi, 0.8)[seed % 5 == 0]}
        assert gap_to_refine(nucc, random_mesh(seed), 1 + seed % 4, **settings) < 1e-4, seed


def test_creased_cages_move_as_in_the_core(nucc):
    """The cages are compared, because Blender only approximates the surface at some creases."""
    for seed in range(12):
        obj = random_mesh(seed)
        crease(obj, np.random.default_rng(seed), [1.0] if seed % 3 else [0.1, 0.3, 0.4, 0.6, 1.0])
        nucc.add_modifier(obj)
        show_moved_cage(obj)
        assert gap(result(obj), moved_by_the_core(obj)) < 1e-4, seed


def moved_by_the_core(obj):
    data = obj.data
    mesh = Mesh(
        len(data.vertices),
        scene.read(data.edges, "vertices", 2, int),
        scene.read(data.polygons, "loop_total", dtype=int),
        *(scene.read(data.loops, name, dtype=int) for name in ("vertex_index", "edge_index")),
    )
    creases = Creases(get_attribute(data, "crease_edge"), get_attribute(data, "crease_vert"))
    return CageMove(mesh, Sharpness.of(mesh, creases)).apply(scene.points_of(data).T, 0.25).T


def test_caps_stay_sharp_as_in_the_core(nucc):
    for kind, options, settings, creases in [
        ("cylinder", {}, {}, 64),
        ("cylinder", {}, {"keep_caps": False}, 0),
        ("cylinder", {"vertices": 11}, {}, 0),
        ("cylinder", {"vertices": 12, "end_fill_type": "TRIFAN"}, {"corner_angle": 2}, 24),
        ("cone", {}, {}, 32),
        ("cone", {"end_fill_type": "TRIFAN"}, {}, 32),
        ("ico_sphere", {}, {}, 0),
    ]:
        obj = scene.add_primitive(kind, **options)
        assert creased_edges(nucc, obj, **settings) == creases, (kind, options)
        assert gap_to_refine(nucc, obj, **settings) < 1e-4, (kind, options)

    triangulated, warped = scene.add_primitive("cylinder"), scene.add_primitive("cylinder")
    triangulated.modifiers.new("Triangulate", "TRIANGULATE")
    warped.data.vertices[0].co.z -= 0.05
    assert [creased_edges(nucc, obj) for obj in (triangulated, warped)] == [64, 32]
    assert gap_to_refine(nucc, warped) < 1e-4


def creased_edges(nucc, obj, **settings):
    nucc.add_modifier(obj, **settings)
    show_moved_cage(obj)
    cage = scene.evaluated(obj)
    count = get_attribute(cage, "crease_edge").sum() if "crease_edge" in cage.attributes else 0
    obj.modifiers[-1].show_viewport = True
    return count


def test_real_meshes_equal_the_core(nucc, files):
    for name in ("spot_control_mesh.obj", "osd_car.obj", "osd_torus.obj"):
        assert gap_to_refine(nucc, scene.import_obj(files.path(name))) < 1e-4, name
    assert gap_to_refine(nucc, scene.add_primitive("monkey"), 3) < 1e-4


def test_a_trailing_subdivision_surface_is_used_with_its_settings(nucc):
    obj = scene.add_primitive("monkey")
    cage = scene.points_of(obj.data)
    obj.modifiers.new("Mirror", "MIRROR").use_axis[0] = False
    subdivision = obj.modifiers.new("Mine", "SUBSURF")
    subdivision.levels, subdivision.render_levels, subdivision.use_creases = 1, 4, False
    obj.modifiers.new("Normals", "WEIGHTED_NORMAL")
    before = scene.distances_to_surface(cage, result_mesh(obj)).mean()
    for explicit in ({"keep_caps": True}, {"corner_angle": 1}, {"smooth_uvs": False}):
        with pytest.raises(nucc.InputError, match="'Mine'"):
            nucc.add_modifier(obj, **explicit)
    for _ in range(2):
        modifier = nucc.add_modifier(obj, 3)
    assert obj.modifiers.keys() == ["Mirror", "NUCC", "Mine", "Normals"]
    assert (subdivision.levels, subdivision.render_levels) == (1, 4)
    assert not get_input(modifier, "Keep Corners")
    assert scene.distances_to_surface(cage, result_mesh(obj)).mean() < 0.7 * before

    # Creases that the subdivision ignores must not hold the move back.
    expected = result(obj)
    crease(obj, np.random.default_rng(0), [1.0])
    assert close(result(obj), expected)


def test_a_sheet_with_smooth_corners_shrinks_less_at_them_too(nucc):
    obj = scene.add_mesh(*messy.sheet())
    obj.modifiers.new("Mine", "SUBSURF")
    corner, before = scene.points_of(obj.data)[:1], result(obj)
    nucc.add_modifier(obj)
    assert distances(corner, result(obj)) < 0.8 * distances(corner, before)


def test_a_simple_hidden_or_buried_subdivision_is_not_used(nucc):
    simple, hidden, buried = (scene.add_primitive("cube") for _ in range(3))
    for obj in (simple, hidden, buried):
        scene.add_subdivision(obj, 1)
    simple.modifiers[0].subdivision_type = "SIMPLE"
    hidden.modifiers[0].show_viewport = hidden.modifiers[0].show_render = False
    buried.modifiers.new("Bevel", "BEVEL")
    for obj in (simple, hidden, buried):
        nucc.add_modifier(obj)
        assert obj.modifiers.keys()[-2:] == ["NUCC", "NUCC Subdivision"]


def test_a_vertex_group_drives_the_strength(nucc):
    obj = scene.add_primitive("monkey")
    cage, modifier = scene.points_of(obj.data), nucc.add_modifier(obj)
    show_moved_cage(obj)
    move, weights = result(obj) - cage, np.linspace(0, 1, len(cage))
    group = obj.vertex_groups.new(name="Firm")
    for vertex, weight in enumerate(weights):
        group.add([vertex], weight, "REPLACE")
    drive_by_attribute(modifier, "Strength", "Firm")
    assert abs(move).max() > 0.01
    assert close(result(obj), cage + weights[:, None] * move)


def test_apply_keeps_the_look_and_the_data(nucc):
    mesh, hair = scene.add_primitive("monkey"), scene.add_hair([LINE])
    mesh.vertex_groups.new(name="All").add(range(507), 0.5, "REPLACE")
    for obj in (mesh, hair):
        names = {attribute.name for attribute in obj.data.attributes}
        nucc.add_modifier(obj)
        expected = result(obj)
        scene.select_only(obj)
        for name in obj.modifiers.keys():  # noqa: SIM118
            bpy.ops.object.modifier_apply(modifier=name)
        assert gap(scene.points_of(obj.data), expected) < 1e-6
        assert {attribute.name for attribute in obj.data.attributes} - names <= {"curve_type"}
    assert mesh.data.vertices[-1].groups[0].weight == pytest.approx(0.5)
    assert mesh.data.uv_layers

    tube = scene.add_curve(LINE)
    tube.data.bevel_depth = 0.1
    nucc.add_modifier(tube)
    expected = result(tube)
    scene.select_only(tube)
    bpy.ops.object.convert(target="MESH")
    assert gap(scene.points_of(tube.data), expected) < 1e-6
