"""Auto, Hard Surface, a tolerance and the other settings that depend on where the points lie."""

import bpy
import numpy as np
import pytest
from helpers import (
    LINE,
    add_drawing,
    add_live,
    as_a_click,
    assert_valid,
    close,
    data_blocks,
    follows,
    keyframe,
    needs_drawings,
    points,
    reopen,
    shown,
)

from examples import shapes
from tools import scene

STRAIGHT = np.linspace((0, 0, 0), (4, 0, 0), 5)


def add_wire(line):
    return scene.add_mesh(line, edges=[(n, n + 1) for n in range(len(line) - 1)])


def lift(cage, index, height):
    """Move one point of any kind of cage along Y."""
    if cage.type == "CURVE":
        cage.data.splines[0].points[index].co.y += height
        return
    data = cage.data.layers[0].frames[0].drawing if cage.type == "GREASEPENCIL" else cage.data
    data.attributes["position"].data[index].vector.y += height
    cage.data.update_tag()


def test_auto_keeps_its_pick_until_it_is_asked_again(nucc, tmp_path):
    def pair():
        return bpy.data.objects["Cylinder"], bpy.data.objects["Cylinder Refined"]

    def crumple():
        noise = np.random.default_rng(1).normal(size=(32, 3)) / 4
        pair()[0].data.vertices.foreach_set("co", (points(pair()[0]) + noise).ravel())
        pair()[0].data.update()

    add_live(scene.add_primitive("cylinder", vertices=16), method="AUTO")
    bpy.ops.ed.undo_push()
    steps = lambda: as_a_click(crumple), bpy.ops.ed.undo, bpy.ops.ed.redo
    for step in (*steps, lambda: reopen(tmp_path / "auto.blend")):
        step()
        assert follows(pair()[1])
        assert (pair()[1].nucc.method, pair()[1].nucc.picked) == ("AUTO", "HARD")
    cage, result = pair()
    result.nucc.method = "SHAPE"
    assert follows(result)
    assert not result.nucc.picked
    result.nucc.method = "AUTO"
    fresh = nucc.refine_object(scene.add_object(cage.data.copy(), "Fresh"), method="auto")
    assert close(shown(result), points(fresh))
    assert result.nucc.picked == "FAIR"


def test_auto_picks_for_each_cage():
    cages = scene.add_primitive("monkey"), scene.add_curve(LINE), scene.add_primitive("cylinder")
    scene.select_only(*cages)
    bpy.ops.object.nucc_live_add(method="AUTO", levels=1)
    results = [bpy.data.objects[f"{cage.name} Refined"] for cage in cages]
    assert [result.nucc.picked for result in results] == ["FAIR", "SHAPE", "HARD"]
    results[0].nucc.source = scene.add_primitive("grid")
    assert all(map(follows, results))
    assert results[0].nucc.picked == "SHAPE"


@pytest.mark.parametrize("tolerance", [0, 0.002])
def test_hard_surface_follows_a_part(tolerance):
    cage = scene.add_primitive("cylinder", vertices=16)
    result = add_live(cage, method="HARD", tolerance=tolerance, levels=0 if tolerance else 2)
    for radius in (1, 3):
        cage.data.transform(np.diag([radius, radius, 1, 1]).tolist())
        cage.data.update()
        assert follows(result)
        assert len(points(result)) > 32
        assert np.allclose(np.hypot(*points(result)[:, :2].T), radius, atol=1e-3)
        assert_valid(result.data)


def test_heights_only_has_auto_pick_again():
    cage = scene.add_mesh(*shapes.grid_mesh(shapes.hills()))
    result = add_live(cage, method="AUTO")
    result.nucc.picked, result.nucc.heights_only = "HARD", True
    assert follows(result)
    assert not result.nucc.message


def test_hard_surface_with_nothing_to_round_shows_the_cage_and_says_why():
    cage = scene.add_primitive("cube")
    result = add_live(cage, method="HARD")
    assert close(shown(result), points(cage))
    assert "round" in result.nucc.message


@pytest.mark.parametrize("method", ["SHAPE", "FAIR", "HARD"])
def test_keep_sharp_follows_the_marks(method):
    cage = scene.add_primitive("uv_sphere", segments=12, ring_count=8)
    for vertex in cage.data.vertices:
        vertex.co.z -= 0.05 * np.sign(round(vertex.co.z, 3))  # A lens, with a rim.
    result = add_live(cage, method=method, keep_sharp=True, levels=1)
    unmarked = shown(result)
    for edge in cage.data.edges:
        edge.use_edge_sharp = all(abs(cage.data.vertices[n].co.z) < 0.01 for n in edge.vertices)
    assert follows(result)
    assert not close(shown(result), unmarked, 1e-3)
    result.nucc.keep_sharp = False
    assert close(shown(result), unmarked)


LINES = [
    pytest.param(scene.add_curve, id="curve"),
    pytest.param(lambda line: scene.add_hair([line]), id="hair"),
    pytest.param(add_wire, id="wire"),
    pytest.param(lambda line: add_drawing([line]), id="drawing", marks=needs_drawings),
]


@pytest.mark.parametrize("make", LINES)
def test_a_tolerance_adds_and_drops_points_as_the_cage_bends(make):
    cage = make(STRAIGHT)
    result, counts = add_live(cage, tolerance=0.01, levels=0), []
    for height in (0, 2, -2):
        lift(cage, 2, height)
        assert follows(result)
        assert not result.nucc.message
        counts.append(len(points(result)))
    assert counts[0] == counts[2] == 2 < 10 < counts[1]


def test_a_tolerance_is_in_the_scene_s_units():
    cage = scene.add_curve(LINE)
    result = add_live(cage, tolerance=0.01)
    fine, result.nucc.tolerance = shown(result), 0.1
    assert len(shown(result)) < len(fine)
    cage.scale, cage.rotation_euler = (10, 10, 10), (1, 2, 3)
    assert close(shown(result), fine)


def test_beziers_follow_with_their_handles(nucc):
    def handles(obj):
        bpy.context.view_layer.update()
        knots = obj.data.splines[0].bezier_points
        return np.array([(knot.handle_left, knot.co, knot.handle_right) for knot in knots])

    cage = scene.add_curve(LINE)
    result = add_live(cage, output="BEZIER", tolerance=0.01)
    for height in (0, 0.01, 3):
        lift(cage, 1, height)
        assert close(handles(result), nucc.fit_bezier(points(cage), tolerance=0.01), 1e-4)
    for output in ("POLY", "BEZIER"):
        result.nucc.output = output
        assert follows(result)
        assert result.data.splines[0].type == output


def test_what_cannot_hold_beziers_keeps_its_last_result_and_says_so():
    result = add_live(scene.add_primitive("cube"))
    before, result.nucc.output = shown(result), "BEZIER"
    assert close(shown(result), before)
    assert "cannot hold Béziers" in result.nucc.message


def test_heights_only_keeps_a_terrain_on_its_raster():
    cage = scene.add_mesh(*shapes.grid_mesh(shapes.hills()))
    result = add_live(cage, heights_only=True)
    before = shown(result)
    cage.data.vertices[20].co.z += 3
    assert follows(result)
    assert close(shown(result)[:, :2], before[:, :2])
    assert not close(shown(result), before, 0.5)


def test_weld_keeps_a_shared_border_shared():
    def shared_points():
        shown(result)
        left, right = ({*map(tuple, scene.points_of(each))} for each in result.data.splines)
        return len(left & right)

    border = [(0, 0, 0), (0.5, 1, 0), (-0.5, 2, 0), (0, 3, 0)]
    cage = scene.add_curve([*border, (-3, 1, 0)], [*border[::-1], (3, 1, 0)], cyclic=True)
    result = add_live(cage, weld=True)
    for spline, index in zip(cage.data.splines, (1, 2), strict=True):
        spline.points[index].co.x += 0.5
    assert shared_points() == 13
    assert follows(result)
    result.nucc.weld = False
    assert shared_points() < 13


@pytest.mark.parametrize("make", [scene.add_curve, add_wire])
@pytest.mark.parametrize("suffix", ["abc", "usdc"])
def test_alembic_and_usd_get_a_count_that_changes(make, suffix, tmp_path):
    stage, path, cage = bpy.context.scene, str(tmp_path / f"line.{suffix}"), make(STRAIGHT)
    cage.shape_key_add()
    key = cage.shape_key_add()
    key.data[2].co.y += 2
    keyframe(key, "value", {1: 0, 3: 1})
    result, expected, stage.frame_end = add_live(cage, tolerance=0.01), {}, 3
    assert "count of points" in result.nucc.message
    for frame in (1, 2, 3):
        stage.frame_set(frame)
        expected[frame] = points(result)
    scene.select_only(result)
    if suffix == "abc":
        bpy.ops.wm.alembic_export(filepath=path, selected=True, as_background_job=False)
        bpy.ops.wm.read_homefile(use_empty=True)
        bpy.ops.wm.alembic_import(filepath=path, as_background_job=False)
    else:
        bpy.ops.wm.usd_export(filepath=path, selected_objects_only=True, export_animation=True)
        bpy.ops.wm.read_homefile(use_empty=True)
        bpy.ops.wm.usd_import(filepath=path)
    (imported,) = (obj for obj in bpy.data.objects if obj.data and "Refined" in obj.name)
    for frame, pose in expected.items():
        bpy.context.scene.frame_set(frame)
        assert close(scene.points_of(scene.evaluated(imported)), pose, 1e-4)
    assert len(expected[1]) < len(expected[3])


def test_weld_says_that_it_does_not_join_cages(warnings_shown):
    scene.select_only(scene.add_curve(LINE), scene.add_curve(LINE))
    bpy.ops.object.nucc_live_add(weld=True)
    assert "Weld acts within each cage" in warnings_shown()[-1]


def test_what_is_bound_to_a_count_that_changes_is_named():
    result = add_live(scene.add_curve(LINE), tolerance=0.01)
    assert not result.nucc.message
    result.modifiers.new("Hook", "HOOK")
    assert "count of points" in result.nucc.message
    result.nucc.tolerance = 0
    assert not result.nucc.message


def test_an_unchanged_cage_is_not_refined_again(module, monkeypatch):
    add_live(scene.add_curve(LINE), tolerance=0.01)
    bpy.ops.ed.undo_push()
    for _ in range(2):
        as_a_click(lambda: None)
    monkeypatch.delattr(module("live.reshape"), "make_jobs")
    for step in (lambda: as_a_click(lambda: scene.add_object(None, "Other")), bpy.ops.ed.undo):
        step()
        assert follows(result := bpy.data.objects["Curve Refined"])
        assert not result.nucc.message


def test_a_script_gets_the_defaults_whatever_the_sidebar_says():
    sidebar = bpy.context.scene.nucc
    sidebar.method, sidebar.keep_sharp, sidebar.tolerance = "AUTO", True, 0.1
    live = add_live(scene.add_primitive("cube")).nucc
    assert (live.method, live.keep_sharp, live.tolerance, live.output) == (
        "SHAPE",
        False,
        0,
        "POLY",
    )


@pytest.mark.parametrize("name", ["epsilon", "roundness", "corner_angle", "tolerance"])
def test_a_setting_that_is_no_number(name):
    cage, label = scene.add_curve(LINE), name.replace("epsilon", "softness").replace("_", " ")
    blocks = data_blocks()
    with pytest.raises(RuntimeError, match=f"(?i)^Error: {label} is nan; use a number"):
        add_live(cage, **{name: np.nan})
    assert (data_blocks(), cage.display_type) == (blocks, "TEXTURED")
    result = add_live(cage)
    before = shown(result)
    setattr(result.nucc, name, np.nan)
    assert close(shown(result), before)
    assert "is nan" in result.nucc.message
