"""Refine and live results on what the Add menu and the importers make, which bare data is not."""

import addon_utils
import bpy
import numpy as np
import pytest
from helpers import LINE, add_live, assert_valid, close, needs_drawings, points, refine, shown
from rna_walk import name_of, snapshot

from tools import scene

ops = bpy.ops
SVG = """<svg xmlns="http://www.w3.org/2000/svg" width="90" height="90">
<polygon points="10,10 80,20 50,45 70,80 15,60" fill="red" stroke="black"/></svg>"""
# The elements themselves, and what Blender derives from them or keeps for itself.
NOT_SETTINGS = (
    r"^(vertices|edges|polygons|loops|loop_tri|points|curves|curve_offset|position_data|\w*normals)"
    r"|points$|point_count|\.(data|uv|pin|\w+_selection|frames)$|texspace|^nucc|^name|session_uid"
    r"|^total_|(^|\.)(tag|select|original|users)$|attributes|^animation_data|^splines\.(type|order_v)"
)


def added(operator, **options):
    return lambda _: operator(**options)


def as_poly(operator):
    def make(_):
        operator()
        bpy.context.object.data.splines[0].type = "POLY"

    return make


def converted(make, target):
    def convert(folder):
        make(folder)
        ops.object.convert(target=target)

    return convert


def on_a_sphere(operator, **options):
    def make(_):
        ops.mesh.primitive_uv_sphere_add(segments=8, ring_count=4, radius=0.05)
        operator(**options)
        scene.select_only(next(obj for obj in bpy.data.objects if obj.type == "CURVES"))

    return make


def imported(make, suffix, export, load, **options):
    def round_trip(folder):
        make(folder)
        export(filepath=(path := str(folder / f"model.{suffix}")), **options)
        ops.wm.read_homefile(use_empty=True)
        load(filepath=path, **options)
        scene.select_only(next(obj for obj in bpy.data.objects if obj.data))

    return round_trip


def svg(folder):
    addon_utils.enable("io_curve_svg")
    (folder / "shape.svg").write_text(SVG)
    ops.import_curve.svg(filepath=str(folder / "shape.svg"))
    scene.select_only(bpy.data.objects[0])


def line(_):
    scene.add_curve(LINE)


monkey, circle = added(ops.mesh.primitive_monkey_add), added(ops.mesh.primitive_circle_add)
ALEMBIC = "abc", ops.wm.alembic_export, ops.wm.alembic_import
USD = "usdc", ops.wm.usd_export, ops.wm.usd_import
OBJ = "obj", ops.wm.obj_export, ops.wm.obj_import
PRIMITIVES = "plane cube circle uv_sphere ico_sphere cylinder cone torus grid monkey"
MAKERS = {
    **{name: added(getattr(ops.mesh, f"primitive_{name}_add")) for name in PRIMITIVES.split()},
    "path": as_poly(ops.curve.primitive_nurbs_path_add),
    "nurbs circle": as_poly(ops.curve.primitive_nurbs_circle_add),
    "bezier circle": as_poly(ops.curve.primitive_bezier_circle_add),
    "curve of a mesh": converted(circle, "CURVE"),
    "hair of a curve": converted(as_poly(ops.curve.primitive_nurbs_circle_add), "CURVES"),
    "random hair": added(ops.object.curves_random_add),
    "fur": on_a_sphere(ops.object.quick_fur, density="LOW", apply_hair_guides=True),
    "stroke": added(ops.object.grease_pencil_add, type="STROKE"),
    "drawn monkey": added(ops.object.grease_pencil_add, type="MONKEY"),
    "svg": svg,
    "obj": imported(monkey, *OBJ),
    "obj line": imported(line, *OBJ),
    "stl": imported(monkey, "stl", ops.wm.stl_export, ops.wm.stl_import),
    "ply": imported(monkey, "ply", ops.wm.ply_export, ops.wm.ply_import),
    "fbx": imported(monkey, "fbx", ops.export_scene.fbx, ops.import_scene.fbx),
    "gltf": imported(monkey, "glb", ops.export_scene.gltf, ops.import_scene.gltf),
    "alembic": imported(monkey, *ALEMBIC, as_background_job=False),
    "alembic line": imported(line, *ALEMBIC, as_background_job=False),
    "usd": imported(monkey, *USD),
    "usd line": imported(line, *USD),
}
DRAWINGS = ("stroke", "drawn monkey")


def settings_of(obj):
    return {name_of(path) + repr(path): v for path, v in snapshot(obj.data, NOT_SETTINGS).items()}


def differences(left, right):
    return {key: (left[key], right[key]) for key in left.keys() & right if left[key] != right[key]}


@pytest.fixture(params=[pytest.param(n, marks=[needs_drawings] * (n in DRAWINGS)) for n in MAKERS])
def cage(request, tmp_path):
    MAKERS[request.param](tmp_path)
    obj = bpy.context.object
    obj.location, obj.rotation_euler.z = (1, 2, 3), 1
    scene.select_only(obj)
    return obj


def test_a_live_result_is_what_refine_makes_and_both_keep_the_settings(cage):
    for modifier in cage.modifiers:
        modifier.show_viewport = False
    count, before = len(points(cage)), settings_of(cage)
    result = add_live(cage, levels=1, method="AUTO")
    live, matrix = shown(result), np.array(result.matrix_world)
    of_result, materials = settings_of(result), [slot.material for slot in result.material_slots]
    assert close(matrix, cage.matrix_world)
    assert not result.nucc.message.startswith("Not updated")

    ops.object.nucc_live_remove()
    refine(levels=1, method="AUTO")
    assert len(live) > count
    assert close(shown(cage), live)
    assert close(matrix, cage.matrix_world)
    assert [slot.material for slot in cage.material_slots] == materials
    assert differences(before, settings_of(cage)) == {}
    assert differences(before, of_result) == {}
    if cage.type == "MESH":
        assert_valid(cage.data)
