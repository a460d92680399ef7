"""All that points at an object's data, or at its shape keys, points at the refined ones."""

import bpy
import pytest
from helpers import LINE, add_drawing, close, data_blocks, needs_drawings, points, refine

from tools import scene


def with_keys(obj):
    obj.shape_key_add()
    obj.shape_key_add(name="Smile")
    return obj


MAKERS = {
    "mesh": lambda: with_keys(scene.add_primitive("cube")),
    "curve": lambda: with_keys(scene.add_curve(LINE)),
    "hair": lambda: scene.add_hair([LINE]),
    "drawing": pytest.param(lambda: add_drawing([LINE]), marks=needs_drawings),
}


@pytest.fixture
def pointer_property():
    bpy.types.World.favourite = bpy.props.PointerProperty(type=bpy.types.ID)
    yield
    del bpy.types.World.favourite


def blocks_of(obj):
    return list(filter(None, [obj.data, getattr(obj.data, "shape_keys", None)]))


def point_at(block, obj):
    """Refer to the block in each way that there is, from anywhere, even from the object's data."""
    name, material = f"To {block.id_type}", bpy.data.materials.new("Material")
    material.use_nodes = True
    tree = bpy.data.node_groups.new(name, "GeometryNodeTree")
    world, other = bpy.data.worlds.new(name), scene.add_primitive("plane")
    world.favourite = block
    material.use_fake_user = tree.use_fake_user = world.use_fake_user = True
    tree.nodes.new("NodeGroupInput")["block"] = block
    bpy.context.scene.keying_sets.new().paths.add(block, "name")
    bpy.context.view_layer[name] = {"nested": {"block": block}}
    if block.id_type == "MESH":
        other.data.texture_mesh = block
    for owner in (bpy.context.scene, other, material.node_tree, tree, obj, *blocks_of(obj)):
        owner[name], owner[f"Driven {name}"] = block, 0.0
        target = owner.driver_add(f'["Driven {name}"]').driver.variables.new().targets[0]
        target.id_type, target.id, target.data_path = block.id_type, block, "users"


def references(obj):
    """Who points at the object's data-blocks, as Blender finds them and as they read."""
    found = []
    for block in blocks_of(obj):
        name = f"To {block.id_type}"
        users = bpy.data.user_map(subset=[block])[block]
        found.append(sorted(repr(user) for user in users if "Original" not in repr(user)))
        trees = [material.node_tree for material in bpy.data.materials if material.node_tree]
        owners = [o for o in (*users, *trees) if name in o and "Original" not in o.name]
        drivers = [o.animation_data.drivers.find(f'["Driven {name}"]').driver for o in owners]
        keyed = [each.paths[0].id for each in bpy.context.scene.keying_sets]
        found += [
            [owner[name] == block for owner in owners],
            [driver.variables[0].targets[0].id == block for driver in drivers],
            bpy.data.worlds[name].favourite == block,
            bpy.data.node_groups[name].nodes[0]["block"] == block,
            bpy.context.view_layer[name]["nested"]["block"] == block,
            block in keyed,
        ]
    return found


def remove_materials():
    """On closing a file, Blender writes to freed memory for a link in a material's node tree."""
    for material in bpy.data.materials[:]:
        bpy.data.materials.remove(material)


@pytest.mark.usefixtures("pointer_property")
@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_every_reference_follows(make, tmp_path):
    obj = make()
    for block in blocks_of(obj):
        point_at(block, obj)
    name, count, before, blocks = obj.name, len(points(obj)), references(obj), data_blocks()
    scene.select_only(obj)
    refine(levels=1)
    assert len(points(obj)) > count
    assert (references(obj), data_blocks()) == (before, blocks)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    remove_materials()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"))
    assert references(bpy.data.objects[name]) == before
    remove_materials()


@pytest.mark.parametrize("keep_original", [False, True])
def test_objects_refined_together_go_on_naming_each_other(keep_original):
    first, second = MAKERS["mesh"](), MAKERS["curve"]()
    for obj, other in ((first, second), (second, first)):
        obj.data["data"], obj.data.shape_keys["keys"] = other.data, other.data.shape_keys
    scene.select_only(first, second)
    refine(keep_original=keep_original)
    for obj, other in ((first, second), (second, first)):
        assert (obj.data["data"], obj.data.shape_keys["keys"]) == tuple(blocks_of(other))
        assert obj.data.shape_keys.user == obj.data
    assert len(bpy.data.shape_keys) == (4 if keep_original else 2)


def test_data_that_another_object_keeps_also_keeps_its_references():
    obj = MAKERS["mesh"]()
    other = scene.add_object(obj.data, "Other")
    bpy.context.scene["data"], bpy.context.scene["keys"] = blocks_of(obj)
    scene.select_only(obj)
    refine()
    assert [bpy.context.scene["data"], bpy.context.scene["keys"]] == blocks_of(other)
    assert (len(points(obj)), len(points(other))) == (98, 8)


@pytest.mark.skipif(bpy.app.version < (4, 4), reason="actions have no slots yet")
def test_the_slots_of_a_shared_action():
    obj = MAKERS["mesh"]()
    action = bpy.data.actions.new("All")
    for block in (obj, *blocks_of(obj)):
        block.animation_data_create().action = action
        block.animation_data.action_slot = action.slots.new(block.id_type, "Not the default name")
    refine()
    assert [slot.users() for slot in action.slots] == [[obj], *([b] for b in blocks_of(obj))]
    assert action.users == 3


def test_what_names_the_object_and_its_groups_sees_the_result():
    obj, follower = scene.add_primitive("cube"), scene.add_primitive("plane")
    obj.vertex_groups.new(name="Top").add([1, 3, 5, 7], 1, "REPLACE")
    constraint = follower.constraints.new("COPY_LOCATION")
    constraint.target, constraint.subtarget = obj, "Top"
    tree = bpy.data.node_groups.new("Tree", "GeometryNodeTree")
    socket = tree.nodes.new("GeometryNodeObjectInfo").inputs["Object"]
    socket.default_value = obj
    scene.select_only(obj)
    refine()
    bpy.context.view_layer.update()
    assert socket.default_value == obj
    assert close(follower.matrix_world.translation[:2], (0, 0))
    assert follower.matrix_world.translation.z > 0.4
