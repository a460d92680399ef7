"""Everyday commands in a seeded random order. Set NUCC_RANDOM_STEPS=2000 for the long run."""

import os
from collections import Counter

import bmesh
import bpy
import numpy as np
from helpers import LINE, add_live, as_a_click, close, one_off, reopen, shown

from examples import shapes
from tools import scene

STEPS = int(os.environ.get("NUCC_RANDOM_STEPS", 200))
MOST_OBJECTS = 12
ops = bpy.ops.object


class Artist:
    """Each of its commands works on whatever happens to be in the scene."""

    def __init__(self, rng):
        self.rng = rng

    def edit(self):
        data = self._pick(self._cages()).data
        items = data.vertices if hasattr(data, "vertices") else data.splines[0].points
        self._pick(items).co.xyz += type(items[0].co)(self.rng.normal(size=3) / 4)

    def remodel(self):
        cage = self._pick(self._cages())
        scene.select_only(cage)
        ops.mode_set(mode="EDIT")
        if cage.type == "MESH":
            editable = bmesh.from_edit_mesh(cage.data)
            bmesh.ops.poke(editable, faces=[self._pick(editable.faces)], offset=0.1)
            bmesh.update_edit_mesh(cage.data)
        else:
            bpy.ops.curve.select_all(action="SELECT")
            bpy.ops.curve.cyclic_toggle()
        ops.mode_set(mode="OBJECT")

    def change_a_setting(self):
        values = {
            "levels": int(self.rng.integers(4)),
            "epsilon": self.rng.random(),
            "corner_angle": self.rng.uniform(1, 3),
            "method": self._pick(["SHAPE", "FAIR"]),
        }
        name = self._pick(values)
        setattr(self._pick(results()).nucc, name, values[name])

    def transform(self):
        self._select()
        bpy.ops.transform.translate(value=self.rng.normal(size=3))
        for obj in bpy.context.selected_objects:
            obj.rotation_euler, obj.scale = self.rng.normal(size=3), self.rng.uniform(0.8, 1.2, 3)

    def apply_transforms(self):
        self._select()
        ops.make_single_user(obdata=True)
        ops.transform_apply()

    def set_origin(self):
        self._select()
        ops.origin_set(type=self._pick(["ORIGIN_CURSOR", "ORIGIN_GEOMETRY", "GEOMETRY_ORIGIN"]))

    def parent(self):
        self._select()
        parent = bpy.context.object
        ancestor = parent
        while ancestor := ancestor.parent:
            if ancestor.name in bpy.context.view_layer.objects:
                ancestor.select_set(False)  # Blender refuses a loop.
        ops.parent_set(keep_transform=self._pick([False, True]))

    def clear_parent(self):
        self._select()
        ops.parent_clear(type=self._pick(["CLEAR", "CLEAR_KEEP_TRANSFORM", "CLEAR_INVERSE"]))

    def shade(self):
        self._select()
        self._pick([ops.shade_smooth, ops.shade_flat])()

    def add_a_material(self):
        self._pick(bpy.context.visible_objects).data.materials.append(bpy.data.materials.new("New"))

    def duplicate(self):
        self._select()
        ops.duplicate(linked=self._pick([False, True]))

    def delete(self):
        self._select()
        ops.delete()

    def remove(self):
        scene.select_only(self._pick(results()))
        self._pick([ops.nucc_live_remove, ops.nucc_live_apply])()

    def add(self):
        is_mesh = self._pick([False, True])
        add_live(scene.add_mesh(*shapes.cube()) if is_mesh else scene.add_curve(LINE))

    def _cages(self):
        return [r.nucc.source for r in results() if r.nucc.source in bpy.context.visible_objects]

    def _pick(self, items):
        return list(items)[self.rng.integers(len(items))]

    def _select(self):
        scene.select_only(*(self._pick(bpy.context.visible_objects) for _ in range(3)))


def results():
    return [obj for obj in bpy.context.scene.objects if obj.nucc.version]


def equals_a_fresh_refine(result):
    cage = result.nucc.source
    if not (cage and close(shown(result), one_off(result), 1e-4)):
        return False
    return close(result.matrix_world, cage.matrix_world, 1e-4)


def test_every_result_is_right_or_says_why_not(tmp_path):
    rng, taken, checks = np.random.default_rng(5), Counter(), Counter()
    artist = Artist(rng)
    steps = [name for name in vars(Artist) if not name.startswith("_")]
    steps += ["undo", "undo", "undo", "redo", "redo", "reopen"]
    bpy.ops.ed.undo_push()
    behind = ahead = 0
    while taken.total() < STEPS:
        step = rng.choice(steps) if artist._cages() else "add"
        if step in ("add", "duplicate") and len(bpy.context.visible_objects) > MOST_OBJECTS:
            step = "delete"
        if (step == "undo" and not behind) or (step == "redo" and not ahead):
            continue
        if step == "undo":
            bpy.ops.ed.undo()
            behind, ahead = behind - 1, ahead + 1
        elif step == "redo":
            bpy.ops.ed.redo()
            behind, ahead = behind + 1, ahead - 1
        elif step == "reopen":
            reopen(tmp_path / "steps.blend")
            bpy.ops.ed.undo_push()
            behind = ahead = 0
        else:
            as_a_click(getattr(artist, step))
            behind, ahead = min(behind + 1, 20), 0
        taken[str(step)] += 1
        bpy.context.view_layer.update()
        for result in results():
            is_right = equals_a_fresh_refine(result)
            checks["right" if is_right else result.nucc.message] += 1
            # Only the loss of its cage excuses a result from these commands.
            excuses = ("cage is gone", "cage was deleted")
            is_excused = any(excuse in result.nucc.message for excuse in excuses)
            assert is_right or is_excused, (taken.total(), step, result.name, result.nucc.message)
    print(taken, checks)
    assert taken.keys() == set(steps)
    assert checks["right"] > STEPS
