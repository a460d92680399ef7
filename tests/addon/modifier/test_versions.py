"""The groups that the modifier leaves in a file, and those that other versions left there."""

from pathlib import Path

import bpy
import numpy as np
import pytest
from helpers import LINE, close, reopen
from modifier_helpers import gap, result

from tools import scene

# Each group's version and fingerprint.
STAMPS = {
    "NUCC Cage": (3, "f17b81aacd67df7c"),
    "NUCC Curves": (3, "544ff868ff91dc50"),
    "NUCC Curve Object": (3, "9de11ad93d988097"),
}


def open_version_1(blender):
    """Three objects that this Blender saved, each with its points. Never save the files again."""
    if blender == "5.2" and bpy.app.version < (4, 5):
        pytest.skip("Blender 4.2 cannot read the files of Blender 5")
    path = Path(__file__).with_name(f"groups_1_blender_{blender}.blend")
    bpy.ops.wm.open_mainfile(filepath=str(path))
    return [bpy.data.objects[name] for name in ("Cube", "Tube", "Hair")]


def has_its_look(obj):
    return gap(result(obj), np.reshape(obj["look"], (-1, 3))) < 1e-5


@pytest.mark.parametrize("blender", ["4.2", "4.5", "5.2"])
def test_groups_of_version_1_are_known_as_ours_and_keep_their_look(nucc, module, blender, tmp_path):
    versions = module("modifier.versions")
    names = [obj.name for obj in open_version_1(blender)]
    old = bpy.data.node_groups.keys()
    for obj in scene.add_primitive("cube"), scene.add_hair([LINE]), scene.add_curve(LINE):
        assert versions.is_current(nucc.add_modifier(obj).node_group)
    reopen(tmp_path / "again.blend")
    assert [tree.name for tree in bpy.data.node_groups if versions.is_edited(tree)] == []
    assert [tree.name for tree in bpy.data.node_groups if versions.is_older(tree)] == old
    assert all(has_its_look(bpy.data.objects[name]) for name in names)


def test_groups_of_version_2_that_blender_4_2_saved_are_known_as_ours(module):
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).with_name("groups_2_blender_4.2.blend")))
    trees = bpy.data.node_groups
    assert [tree.name for tree in trees if module("modifier.versions").is_edited(tree)] == []
    assert all(has_its_look(bpy.data.objects[name]) for name in ("Cube", "Tube", "Hair"))


def test_an_edit_beside_what_blender_added_is_still_an_edit(module):
    tree = open_version_1("4.2")[1].modifiers[0].node_group
    sweep = bpy.data.node_groups[".NUCC Sweep"]
    flat = sweep.nodes.new("GeometryNodeInputIndex").outputs[0]
    sweep.links.new(flat, sweep.nodes["Curve to Mesh"].inputs["Fill Caps"])
    assert module("modifier.versions").is_edited(tree)


def test_a_file_holds_one_copy_even_if_it_is_renamed_rearranged_or_reopened(nucc, tmp_path):
    tree = nucc.add_modifier(scene.add_hair([LINE])).node_group
    tree.name = "Mine"
    tree.nodes[-1].location.x += 100
    count = len(bpy.data.node_groups)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "one.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "one.blend"))
    assert nucc.add_modifier(scene.add_hair([LINE])).node_group.name == "Mine"
    assert len(bpy.data.node_groups) == count


def test_an_edited_or_older_group_is_neither_changed_nor_used_again(nucc, module, monkeypatch):
    edited = scene.add_hair([LINE])
    nucc.add_modifier(edited)
    rule = bpy.data.node_groups[".NUCC Shape Rule"]
    next(node for node in rule.nodes if getattr(node, "operation", "") == "SINE").operation = "TANH"
    look, expected = result(edited), nucc.refine_curve(LINE)
    assert gap(look, expected) > 1e-4
    with pytest.raises(nucc.InputError, match="edited"):
        nucc.add_modifier(edited)

    older = scene.add_hair([LINE])
    tree = nucc.add_modifier(older).node_group
    assert gap(result(older), expected) < 1e-5
    assert close(result(edited), look, 0)

    monkeypatch.setattr(module("modifier.versions"), "VERSION", 1000)
    assert nucc.add_modifier(scene.add_hair([LINE])).node_group != tree
    assert older.modifiers[0].node_group == tree
    assert gap(result(older), expected) < 1e-5


def test_the_groups_are_documented_tidy_and_of_their_version(nucc):
    objects = scene.add_primitive("cube"), scene.add_hair([LINE]), scene.add_curve(LINE)
    trees = [nucc.add_modifier(obj).node_group for obj in objects]
    if bpy.app.version >= (4, 5):  # Earlier versions lack some nodes.
        stamps = {tree.name: (tree["nucc_version"], tree["nucc_fingerprint"]) for tree in trees}
        assert stamps == STAMPS, "the groups changed: raise versions.VERSION, and update STAMPS"
    assert {tree for tree in bpy.data.node_groups if tree.is_modifier} == set(trees)
    for tree in trees:
        settings = [item for item in tree.interface.items_tree if hasattr(item, "default_value")]
        assert all(item.description for item in settings)
        assert all(item.min_value == 0 for item in settings if hasattr(item, "min_value"))
        assert tree.interface.items_tree["Corner Angle"].subtype == "ANGLE"
    for tree in bpy.data.node_groups:
        assert tree.description
        assert all(link.is_valid for link in tree.links)
        nodes = [node for node in tree.nodes if node.type != "FRAME"]
        assert len({tuple(node.location) for node in nodes}) == len(nodes)
        assert len(nodes) <= 25 or sum(not node.parent for node in nodes) <= 8, tree.name
        # In Blender 4.2 the conditions of warnings have no node to go to.
        ends = {n.bl_idname for n in nodes if not any(output.is_linked for output in n.outputs)}
        assert ends <= {"NodeGroupOutput", "GeometryNodeWarning"} or bpy.app.version < (4, 3)
