"""Adding the modifier: the operator and the function."""

import bpy
import numpy as np
import pytest
import sidebar
from helpers import LINE
from modifier_helpers import gap, get_input, result

from tools import scene


def add(**settings):
    return bpy.ops.object.nucc_modifier_add("EXEC_DEFAULT", True, **settings)


def test_many_cages_of_live_results_cost_one_search_of_the_file(module, monkeypatch):
    def searches(cage_count):
        scene.select_only(*(scene.add_curve(LINE) for _ in range(cage_count)))
        bpy.ops.object.nucc_live_add()
        plain = scene.add_curve(LINE)
        scene.select_only(plain, *(obj for obj in bpy.data.objects if obj != plain))
        bpy.context.view_layer.objects.active = plain
        asked.clear()
        assert "object.nucc_modifier_add" in sidebar.drawn().buttons
        assert (add(), len(plain.modifiers)) == ({"FINISHED"}, 1)
        return sum(any(map(links.is_cage, objects)) for objects in asked)

    links, asked = module("live.links"), []
    monkeypatch.setattr(
        module("modifier.stack"), "results_of", lambda *o: asked.append(o) or links.results_of(*o)
    )
    assert 0 < searches(1) == searches(5)


def test_all_selected_objects_get_it_in_one_undo_step(nucc, warnings_shown):
    objects = [scene.add_primitive("cube"), scene.add_curve(LINE), scene.add_hair([LINE])]
    scene.select_only(*objects, scene.add_object(None, "Empty"))
    bpy.ops.ed.undo_push()
    assert add(levels=3, epsilon=1, roundness=0.5, spacing="CHORD") == {"FINISHED"}
    assert [warning.split(":")[0] for warning in warnings_shown()] == ["Empty is unchanged"]
    assert len(result(objects[0])) == 6 * 64 + 2
    assert get_input(objects[0].modifiers[0], "Softness") == 1
    for obj in objects[1:]:
        expected = nucc.refine_curve(LINE, 3, epsilon=1, roundness=0.5, spacing="chord")
        assert gap(result(obj), expected) < 1e-5
    bpy.ops.ed.undo()
    assert not any(obj.modifiers for obj in bpy.data.objects)
    assert not bpy.data.node_groups


def test_it_is_in_the_add_modifier_menu_and_works_in_edit_mode(module):
    entries = bpy.types.OBJECT_MT_modifier_add_generate._dyn_ui_initialize()
    assert module("ui.modifier_operator").draw_menu_entry in entries
    obj = scene.add_primitive("cube")
    bpy.ops.object.mode_set(mode="EDIT")
    add()
    assert obj.mode == "EDIT"
    assert len(result(obj)) == 98


def test_the_function_needs_no_enabled_add_on(nucc):
    bpy.ops.preferences.addon_disable(module=nucc.__name__)
    try:
        nucc.add_modifier(cube := scene.add_primitive("cube"))
    finally:
        bpy.ops.preferences.addon_enable(module=nucc.__name__)
    assert len(result(cube)) == 98


def test_adding_twice_changes_the_settings(nucc):
    for obj, count in ((scene.add_primitive("cube"), 386), (scene.add_hair([LINE]), 25)):
        first = nucc.add_modifier(obj, 1)
        names = obj.modifiers.keys()
        assert nucc.add_modifier(obj, 3, epsilon=2) == first
        assert obj.modifiers.keys() == names
        assert (len(result(obj)), get_input(first, "Softness")) == (count, 2)


def test_what_it_lacks_is_an_error_that_changes_nothing(nucc):
    cube, curve = scene.add_primitive("cube"), scene.add_curve(LINE)
    for obj, settings, cause in [
        (cube, {"keep_size": True}, "Keep Size"),
        (curve, {"keep_size": True}, "Keep Size"),
        (cube, {"weld": True}, "Weld"),
        (cube, {"roundness": 1}, "Roundness"),
        (cube, {"spacing": "chord"}, "Spacing"),
        (cube, {"method": "shape"}, "only the method 'fair'"),
        (cube, {"method": "through"}, "only the method 'fair'"),
        (curve, {"method": "axes"}, "'shape' or 'through'"),
        (curve, {"keep_original": True}, "no setting 'keep_original'"),
        (curve, {"epsilon": -1}, "epsilon is -1"),
        (curve, {"levels": 12}, "up to 11"),
        (cube, {"levels": 0}, "levels is 0"),
        (cube, {"levels": 11}, "highest level that fits is 10"),
        (cube, {"max_points": 97}, "would make 98 points"),
        (curve, {"levels": 6, "max_points": 100}, "highest level that fits is 5"),
        (scene.add_object(None, "Empty"), {}, "empty objects"),
        (scene.add_hair([LINE * [[1], [np.nan], [1], [1]]]), {}, "point 1 .* not a number"),
        ("Cube", {}, "pass an object"),
    ]:
        with pytest.raises(nucc.InputError, match=cause):
            nucc.add_modifier(obj, **settings)
    scene.select_only(cube)
    with pytest.raises(RuntimeError, match=r"Cube is unchanged.*Keep Size"):
        add(keep_size=True)
    assert not any(obj.modifiers for obj in bpy.data.objects)
    assert not bpy.data.node_groups

    bpy.ops.object.nucc_live_add()
    with pytest.raises(RuntimeError, match="a live result refines it already"):
        add()
    with pytest.warns(UserWarning, match="no edge to refine yet"):
        nucc.add_modifier(scene.add_mesh(LINE))


@pytest.mark.parametrize(
    ("fill", "cause"), [("NGON", "a face of 100 sides"), ("TRIFAN", "a vertex with 100 faces")]
)
def test_a_fan_that_stalls_subdivision_surface_is_named(nucc, fill, cause):
    disc = scene.add_primitive("circle", vertices=100, fill_type=fill)
    with pytest.warns(UserWarning, match=f"very slow on {cause}"):
        nucc.add_modifier(disc)
    disc.modifiers.clear()


@pytest.mark.skipif(bpy.app.version >= (5, 2), reason="its Fill Curve node is quick")
def test_a_fill_that_stalls_the_nodes_is_named(nucc):
    regions = scene.add_curve(*(LINE + 9 * row for row in range(400)), cyclic=True)
    nucc.add_modifier(regions)
    regions.data.dimensions, regions.data.fill_mode = "2D", "BOTH"
    nucc.add_modifier(regions, 1)
    with pytest.warns(UserWarning, match="very slow to fill 400 outlines"):
        nucc.add_modifier(regions, 2)
    regions.modifiers.clear()


def test_the_curves_group_works_in_an_artists_tree_and_leaves_instances_alone(nucc):
    group = nucc.add_modifier(scene.add_hair([LINE])).node_group
    tree = bpy.data.node_groups.new("Mine", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    kinds = ("CurveStar", "GeometryToInstance", "Group", "RealizeInstances", "CurveToMesh")
    nodes = [tree.nodes.new(f"GeometryNode{kind}") for kind in kinds]
    nodes[2].node_tree = group
    for before, after in zip(nodes, [*nodes[1:], tree.nodes.new("NodeGroupOutput")], strict=True):
        tree.links.new(before.outputs[0], after.inputs[0])
    obj = scene.add_primitive("plane")
    obj.modifiers.new("Mine", "NODES").node_group = tree
    star = result(obj)
    assert len(star) == 16
    tree.links.new(nodes[0].outputs[0], nodes[2].inputs[0])
    assert gap(result(obj), nucc.refine_curve(star, closed=True)) < 1e-5
