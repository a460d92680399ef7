"""Bakes and caches that would hide or undo the result are refused; the others stay."""

from itertools import pairwise

import bpy
import pytest
from helpers import assert_refused, close, refine, scene_evaluations
from sidebar import drawn

from tools import scene

# These can hold something of the present geometry, and each has a test of its refusal.
TIED = """
    CLOTH CORRECTIVE_SMOOTH DATA_TRANSFER DYNAMIC_PAINT FLUID LAPLACIANDEFORM MESH_CACHE MESH_DEFORM
    MESH_SEQUENCE_CACHE MULTIRES NODES PARTICLE_SYSTEM SOFT_BODY SURFACE_DEFORM
"""
# It holds indices, which are renewed.
RENUMBERED = "HOOK"
# These work from whatever geometry they are given. A baked ocean is looked up by position, and
# baked Line Art is ordinary strokes.
FREE = """
    ARMATURE ARRAY BEVEL BOOLEAN BUILD CAST COLLISION CURVE DECIMATE DISPLACE EDGE_SPLIT EXPLODE
    LAPLACIANSMOOTH LATTICE LINEART MASK MESH_TO_VOLUME MIRROR NORMAL_EDIT PARTICLE_INSTANCE REMESH
    SCREW SHRINKWRAP SIMPLE_DEFORM SKIN SMOOTH SOLIDIFY SUBSURF SURFACE TRIANGULATE UV_PROJECT
    UV_WARP VERTEX_WEIGHT_EDIT VERTEX_WEIGHT_MIX VERTEX_WEIGHT_PROXIMITY VOLUME_DISPLACE
    VOLUME_TO_MESH OCEAN WARP WAVE WEIGHTED_NORMAL WELD WIREFRAME
"""
FREE_ON_DRAWINGS = """
    ARMATURE ARRAY BUILD COLOR DASH ENVELOPE HOOK LATTICE LENGTH MIRROR MULTIPLY NOISE OFFSET
    OPACITY OUTLINE SHRINKWRAP SIMPLIFY SMOOTH SUBDIV TEXTURE THICKNESS TIME TINT
    VERTEX_WEIGHT_ANGLE VERTEX_WEIGHT_PROXIMITY
"""


@pytest.fixture
def cube():
    bpy.context.scene.frame_end = 3
    return scene.add_primitive("cube")


def save(folder):
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "scene.blend"))


def test_every_type_of_modifier_is_classified():
    known = {*TIED.split(), RENUMBERED, *FREE.split()}
    known |= {f"GREASE_PENCIL_{name}" for name in FREE_ON_DRAWINGS.split()}
    assert set(bpy.types.Modifier.bl_rna.properties["type"].enum_items.keys()) == known


def test_no_modifier_is_refused_until_it_holds_something(nucc, cube):
    for kind in (*TIED.split(), RENUMBERED, *FREE.split()):
        if modifier := cube.modifiers.new(kind, kind):
            modifier.show_viewport = False
    assert len(cube.modifiers) > 50
    assert len(nucc.refine_object(cube).data.polygons) == 96


def point_cache(obj, kind):
    modifier = obj.modifiers.new("Baked", kind)
    if kind == "DYNAMIC_PAINT":
        bpy.ops.dpaint.type_toggle(type="CANVAS")
        bpy.ops.dpaint.surface_slot_add()
        return modifier.canvas_settings.canvas_surfaces[1].point_cache
    return getattr(modifier, "particle_system", modifier).point_cache


@pytest.mark.parametrize("kind", ["CLOTH", "SOFT_BODY", "PARTICLE_SYSTEM", "DYNAMIC_PAINT"])
def test_a_baked_point_cache(nucc, cube, kind):
    cache = point_cache(cube, kind)
    with bpy.context.temp_override(point_cache=cache):
        bpy.ops.ptcache.bake(bake=True)
        assert_refused(nucc, cube, "modifier 'Baked' has a bake")
        bpy.ops.ptcache.free_bake()
    assert refine() == {"FINISHED"}


def test_a_bake_in_a_cache_that_is_not_the_active_one(nucc, cube):
    with bpy.context.temp_override(point_cache=point_cache(cube, "CLOTH")):
        bpy.ops.ptcache.bake(bake=True)
        bpy.ops.ptcache.add()
    assert not cube.modifiers[0].point_cache.is_baked
    assert_refused(nucc, cube, "has a bake")


def add_nodes(obj, kind):
    tree = bpy.data.node_groups.new("Tree", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    if kind == "simulation":
        middle = [tree.nodes.new(f"GeometryNodeSimulation{end}") for end in ("Input", "Output")]
        middle[0].pair_with_output(middle[1])
    else:
        middle = [tree.nodes.new("GeometryNodeBake")]
        if not middle[0].bake_items:
            middle[0].bake_items.new("GEOMETRY", "Geometry")
    chain = [tree.nodes.new("NodeGroupInput"), *middle, tree.nodes.new("NodeGroupOutput")]
    for source, target in pairwise(chain):
        tree.links.new(source.outputs["Geometry"], target.inputs["Geometry"])
    modifier = obj.modifiers.new("Baked", "NODES")
    modifier.node_group = tree
    return modifier


@pytest.mark.parametrize("place", ["unsaved", "packed", "disk", "own folder"])
@pytest.mark.parametrize("kind", ["simulation", "bake node"])
def test_baked_nodes(nucc, cube, kind, place, tmp_path):
    (bake,) = add_nodes(cube, kind).bakes
    on_disk = place in ("disk", "own folder")
    if hasattr(bake, "bake_target"):
        bake.bake_target = "DISK" if on_disk else "PACKED"
    elif not on_disk:
        pytest.skip("Blender 4.2 bakes only to disk")
    if place != "unsaved":
        save(tmp_path)
    if place == "own folder":
        bake.use_custom_path, bake.directory = True, "//mine"
    which = {"session_uid": cube.session_uid, "modifier_name": "Baked", "bake_id": bake.bake_id}
    bpy.ops.object.geometry_node_bake_single(**which)
    assert_refused(nucc, cube, "modifier 'Baked' has a bake")
    # Looking for the bake has not harmed it: it still hides an edit.
    cube.data.vertices[0].co.x = 9
    assert scene.points_of(scene.evaluated(cube)).max() == 1
    bpy.ops.object.geometry_node_bake_delete_single(**which)
    refine()
    assert len(scene.evaluated(cube).polygons) == 96


@pytest.mark.parametrize("kind", ["simulation", "bake node"])
def test_the_panel_makes_no_data_block_which_a_window_would_forbid(cube, kind):
    assert "baked" not in drawn().text
    add_nodes(cube, kind)
    bpy.context.view_layer.update()
    before = bpy.data.texts.new("Before").session_uid
    assert "8 → 98 points But not if its nodes are baked" in drawn().text
    assert bpy.data.texts.new("After").session_uid == before + 1


def test_a_simulation_that_was_only_played_shows_the_result_at_once(cube):
    add_nodes(cube, "simulation")
    for frame in (1, 2, 3):
        bpy.context.scene.frame_set(frame)
    refine()
    assert len(scene.evaluated(cube).polygons) == 96


def test_simulations_do_not_evaluate_the_scene_for_each_object():
    cubes = [scene.add_primitive("cube") for _ in range(4)]
    for each in cubes:
        add_nodes(each, "simulation")
    scene.select_only(*cubes)
    assert scene_evaluations(refine) == 1


def test_a_mesh_sequence_cache(nucc, cube, tmp_path):
    cube.modifiers.new("Wave", "WAVE")
    bpy.ops.wm.alembic_export(filepath=str(tmp_path / "cube.abc"))
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.alembic_import(filepath=str(tmp_path / "cube.abc"))
    scene.select_only(obj := bpy.data.objects["Cube"])
    assert_refused(nucc, obj, "reads its geometry from a file")


def test_a_mesh_cache(nucc, cube):
    cube.modifiers.new("Cache", "MESH_CACHE").filepath = "//cube.mdd"
    assert_refused(nucc, cube, "reads a position for each vertex")


def test_a_baked_fluid(nucc, cube, tmp_path):
    modifier = cube.modifiers.new("Baked", "FLUID")
    modifier.fluid_type, modifier.show_viewport = "DOMAIN", False
    modifier.domain_settings.cache_directory = str(tmp_path)
    modifier.domain_settings.has_cache_baked_data = True
    assert_refused(nucc, cube, "modifier 'Baked' has a bake")


@pytest.mark.parametrize("kind", ["CORRECTIVE_SMOOTH", "LAPLACIANDEFORM", "MESH_DEFORM"])
def test_a_binding(nucc, cube, kind):
    modifier = cube.modifiers.new("Bound", kind)
    cube.vertex_groups.new(name="Anchors").add([0, 1, 2], 1, "REPLACE")
    modifier.vertex_group = "Anchors"
    if kind == "CORRECTIVE_SMOOTH":
        modifier.rest_source = "BIND"
    if kind == "MESH_DEFORM":
        modifier.object, modifier.precision = scene.add_primitive("cube", size=4), 2
    scene.select_only(cube)
    getattr(bpy.ops.object, kind.lower().replace("_", "") + "_bind")(modifier="Bound")
    assert_refused(nucc, cube, "modifier 'Bound' is bound")


def test_data_transferred_by_index_on_either_side(nucc, cube):
    other = scene.add_primitive("cube")
    transfer = other.modifiers.new("Transfer", "DATA_TRANSFER")
    transfer.object, transfer.use_loop_data, transfer.loop_mapping = cube, True, "TOPOLOGY"
    for obj in (other, cube):
        scene.select_only(obj)
        assert_refused(nucc, obj, "matches its elements by index")
    transfer.loop_mapping = "NEAREST_POLY"
    assert refine() == {"FINISHED"}


@pytest.mark.parametrize("keep_original", [False, True])
def test_a_baked_rigid_body_keeps_its_motion_and_shows_the_result(cube, keep_original):
    bpy.ops.rigidbody.object_add()
    cache = bpy.context.scene.rigidbody_world.point_cache
    cache.frame_end = 3
    bpy.ops.ptcache.bake_all()
    bpy.context.scene.frame_set(3)
    place = cube.matrix_world.translation.copy()
    refine(keep_original=keep_original)
    for frame in (1, 3):
        bpy.context.scene.frame_set(frame)
    assert place.z < 0
    assert close(cube.matrix_world.translation, place)
    assert (cache.is_baked, len(scene.evaluated(cube).polygons)) == (True, 96)
