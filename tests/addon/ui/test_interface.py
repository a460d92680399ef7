"""What of the interface works without a window. ``tools/window`` tries the rest in a real one."""

import subprocess
import sys
from types import SimpleNamespace

import bmesh
import bpy
import numpy as np
import pytest
from helpers import LINE, add_live, follows, points, refine

from examples import shapes
from tools import scene
from tools.run import ROOT


@pytest.fixture
def summary(module):
    def text(levels=2):
        bpy.context.view_layer.update()
        return module("ui.summary").summarize(
            module("eligibility").chosen_objects(bpy.context), levels
        )

    return text


@pytest.mark.parametrize("levels", [0, 1, 3])
def test_the_summary_says_what_will_happen(summary, levels):
    ring = np.vstack([shapes.star(), shapes.star()[0]])
    objects = [scene.add_curve(ring, cyclic=True), scene.add_curve(LINE, kind="NURBS")]
    objects += [scene.add_mesh(*shapes.pawn()), scene.add_hair([LINE, LINE])]
    said = summary(levels).text
    refine(levels=levels)
    after = sum(len(points(obj)) for obj in objects) - len(LINE)
    refusal, counts = said.splitlines()
    assert refusal.startswith("Curve.001 will stay unchanged: 1 spline is already curved")
    assert counts == f"1 curve, 1 mesh, 1 hair object: 68 → {after:,} points"


def test_the_summary_keeps_up_with_changes(summary):
    assert summary().text == "Select a mesh or a curve"
    obj = scene.add_curve(LINE)
    assert summary().text == "1 curve: 4 → 13 points"
    obj.data.splines[0].use_cyclic_u = True
    assert summary().text == "1 curve: 4 → 16 points"
    assert summary(23).is_warning
    assert "33,554,432 points" in summary(23).text
    obj.data.splines[0].points[0].co.x = np.nan
    assert "not finite" in summary().text


def select_one_face(obj, index=-1):
    """As a click does, which changes no geometry."""
    bpy.ops.mesh.select_all(action="DESELECT")
    bmesh.from_edit_mesh(obj.data).faces[:][index].select_set(True)


def test_the_summary_counts_the_islands_that_edit_mode_will_refine(summary):
    head = scene.add_primitive("monkey")
    bpy.ops.object.mode_set(mode="EDIT")
    assert summary().text == "1 mesh, selected islands: 507 → 7,958 points"
    bpy.ops.mesh.select_all(action="DESELECT")
    assert summary() == ("Suzanne will stay unchanged: no edge is selected", True)
    select_one_face(head, index=0)
    assert "507 → 971 points" in summary().text
    select_one_face(head)
    said = summary().text
    refine()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert said == f"1 mesh, selected islands: 507 → {len(head.data.vertices):,} points"

    bpy.ops.object.mode_set(mode="EDIT")
    select_one_face(head)
    assert summary().text == "1 mesh, selected islands: 7,030 points → edges cut in up to 4"


@pytest.mark.parametrize("kind", ["curve", "curves"])
def test_the_summary_counts_the_selected_edges_of_curves(summary, kind):
    obj = scene.add_curve(LINE) if kind == "curve" else scene.add_hair([LINE])
    assert "4 → 13" in summary().text
    bpy.ops.object.mode_set(mode="EDIT")
    getattr(bpy.ops, kind).select_all(action="DESELECT")
    assert "no edge is selected" in summary().text
    if kind == "curve":
        for point in obj.data.splines[0].points[:2]:
            point.select = True
        obj.data.update_tag()
    else:
        bpy.ops.curves.select_all(action="SELECT")
        bpy.ops.curves.select_ends(amount_start=2, amount_end=0)
    assert "4 → 7" in summary().text
    refine()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert len(points(obj)) == 7


@pytest.mark.parametrize("altitude", [0, 3000])
def test_the_terrain_preset_keeps_a_mesa_flat_and_a_cliff_upright(altitude, module):
    def refined(x, y, height):
        obj = scene.add_mesh(*shapes.grid_mesh(np.dstack([x, y, height + altitude])))
        scene.select_only(obj)
        refine(**{name: getattr(settings, name) for name in module("properties").SETTING_NAMES})
        return obj.data

    settings = bpy.context.scene.nucc
    settings.levels = 3
    bpy.ops.object.nucc_preset(preset="TERRAIN")
    x, y = np.mgrid[-55:56:10, -55:56:10].astype(float)
    heights = scene.points_of(refined(x, y, 10.0 * (np.hypot(x, y) < 32)))[:, 2] - altitude
    assert -0.2 < heights.min() < heights.max() < 10.2
    x, y = np.mgrid[:10, :6].astype(float)
    upward = scene.read(refined(x, y, 10.0 * (x > 4)).polygons, "normal", 3)[:, 2]
    assert upward.min() >= 0 or upward.max() <= 0


def test_what_an_operator_preset_of_format_1_holds_is_still_accepted():
    stored = {"levels": 1, "epsilon": 0.0, "method": "AXES", "spacing": "UNIFORM"}
    stored |= {"roundness": 0.0, "corner_angle": 3.1415927410125732, "keep_size": False}
    cube = scene.add_primitive("cube")
    assert refine(**stored, keep_original=False) == {"FINISHED"}
    assert len(cube.data.polygons) == 24


def test_what_the_redo_panel_set_survives_undo_but_a_sidebar_change_does_not(module):
    scene.add_primitive("cube")
    bpy.ops.ed.undo_push()
    module("ui.remembered").remember(SimpleNamespace(epsilon=2), bpy.context.scene)
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert bpy.context.scene.nucc.epsilon == 2
    bpy.ops.ed.undo_push()
    bpy.context.scene.nucc.epsilon = 3
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert bpy.context.scene.nucc.epsilon == 2


def test_a_script_s_call_and_the_sidebar_leave_each_other_alone():
    settings, cube = bpy.context.scene.nucc, scene.add_primitive("cube")
    settings.levels = 4
    refine(epsilon=3)
    assert (len(cube.data.polygons), settings.levels, settings.epsilon) == (96, 4, 0.25)


def test_presets_set_the_sidebar_or_the_live_result(module):
    settings, seen = bpy.context.scene.nucc, set()
    settings.levels, settings.weld, settings.smooth_uvs = 5, True, False
    for preset in ("HUG", "SOFT", "HARD", "SIZE", "HEIGHT_FIELD", "DEFAULT"):
        bpy.ops.object.nucc_preset(preset=preset)
        seen.add(module("properties").core_settings(settings))
    assert len(seen) == 6
    assert (settings.levels, settings.epsilon, settings.method) == (5, 0.25, "AUTO")
    assert (settings.weld, settings.smooth_uvs) == (True, False)
    result = add_live(scene.add_primitive("cube"))
    bpy.ops.object.nucc_preset(preset="SOFT")
    assert (result.nucc.epsilon, settings.epsilon) == (100, 0.25)
    assert follows(result)


def test_looking_at_an_object_stores_nothing_on_it(summary):
    obj = scene.add_primitive("cube")
    summary()
    bpy.ops.object.nucc_live_remove.poll()
    assert not obj.is_property_set("nucc")
    assert not obj.is_property_set("nucc_cage")


def test_enabling_does_not_load_the_core():
    script = """import sys
from tools import extension
extension.install()
print("loaded", any("nucc_core" in name for name in sys.modules))"""
    output = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True
    )
    assert "loaded False" in output.stdout
