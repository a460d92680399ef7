"""Everyday commands in a seeded random order. Set NUCC_RANDOM_STEPS and _SEED for a long run."""

import os
import re
from collections import Counter
from contextlib import contextmanager, suppress

import bmesh
import bpy
import numpy as np
from helpers import LINE, add_drawing, as_a_click, close, one_off, points, reopen

from examples import shapes
from tools import scene

STEPS = int(os.environ.get("NUCC_RANDOM_STEPS", 250))
SEED = int(os.environ.get("NUCC_RANDOM_SEED", 5))
MOST_OBJECTS, MOST_POINTS, MOST_UNDOS = 10, 400, 20
ops = bpy.ops.object


def add_path():
    path = scene.add_curve(LINE, shapes.star())
    path.data.use_path = True
    return path


def add_character():
    """With one of all that could be lost."""
    obj = scene.add_primitive("uv_sphere", segments=6, ring_count=4)
    obj.data.materials.append(bpy.data.materials.new("Skin"))
    obj.data.attributes.new("age", "FLOAT", "POINT")
    obj.vertex_groups.new(name="Head").add(range(5), 1, "REPLACE")
    obj.shape_key_add()
    obj.shape_key_add(name="Smile").data[3].co.x += 0.3
    return obj


MODELS = [
    lambda: scene.add_primitive("cube"),
    lambda: scene.add_primitive("cylinder", vertices=12),
    lambda: scene.add_mesh(*shapes.grid_mesh(shapes.hills(5))),
    lambda: scene.add_curve(LINE),
    lambda: scene.add_hair([LINE, LINE + 1]),
    add_path,
    add_character,
    *[lambda: add_drawing([LINE])] * (bpy.app.version >= (4, 3)),
]


class NothingToWorkOnError(Exception):
    pass


class Artist:
    """Each of its commands works on whatever happens to be in the scene."""

    def __init__(self, rng):
        self.rng, self.outcomes = rng, Counter()

    def edit(self):
        obj = self._pick(plain("MESH", "CURVE"))
        items = obj.data.vertices if obj.type == "MESH" else obj.data.splines[0].points
        if items:
            self._pick(items).co.xyz += type(items[0].co.xyz)(self.rng.normal(size=3) / 4)

    def remodel(self):
        with self._editing("MESH", "CURVE") as obj:
            if obj.type == "CURVE":
                bpy.ops.curve.cyclic_toggle()
                return
            editable = bmesh.from_edit_mesh(obj.data)
            bmesh.ops.poke(editable, faces=[self._pick(editable.faces)], offset=0.1)
            bmesh.update_edit_mesh(obj.data)

    def subdivide(self):
        with self._editing("MESH"):
            self._run(bpy.ops.mesh.nucc_subdivide)

    def set_flow(self):
        with self._editing("MESH"):
            self._run(bpy.ops.mesh.nucc_set_flow)

    def relax_a_selection(self):
        with self._editing("MESH", "CURVE"):
            self._run(ops.nucc_relax, passes=2)

    def relax(self):
        self._select()
        self._run(ops.nucc_relax, passes=2, even=self._pick([False, True]))

    def refine(self):
        self._select()
        self._run(ops.nucc_refine, **self._settings() | {"levels": 1})

    def add_the_modifier(self):
        self._select()
        self._run(ops.nucc_modifier_add, levels=1)

    def apply_the_modifier(self):
        scene.select_only(self._pick(modified()))
        self._run(ops.nucc_modifier_apply)

    def remove_the_modifier(self):
        scene.select_only(self._pick(modified()))
        self._run(ops.nucc_modifier_remove)

    def change_a_setting(self):
        result = self._pick(results())
        for name, value in self._settings().items():
            setattr(result.nucc, name, value)

    def pause(self):
        settings = self._pick(results()).nucc
        settings.paused = not settings.paused and self._pick([False, True])

    def bevel(self):
        curve = self._pick(obj for obj in bpy.context.visible_objects if obj.type == "CURVE")
        curve.data.bevel_mode = "OBJECT"
        curve.data.bevel_object = scene.add_curve(LINE / 10, name="Profile")

    def purge(self):
        bpy.data.orphans_purge(do_recursive=True)

    def transform(self):
        self._select()
        bpy.ops.transform.translate(value=self.rng.normal(size=3))
        for obj in bpy.context.selected_objects:
            obj.rotation_euler, obj.scale = self.rng.normal(size=3), self.rng.uniform(0.8, 1.2, 3)

    def apply_transforms(self):
        self._select()
        ops.make_single_user(obdata=True)
        with suppress(RuntimeError):  # Blender refuses some kinds of data.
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

    def remove_the_result(self):
        scene.select_only(self._pick(results()))
        self._pick([ops.nucc_live_remove, ops.nucc_live_apply])()

    def add_a_result(self):
        scene.select_only(self._pick(MODELS)())
        self._run(ops.nucc_live_add, **self._settings())

    def add_a_model(self):
        self._pick(MODELS)()

    def _settings(self):
        """The defaults, but for a few."""
        usual = {"tolerance": 0, "output": "POLY", "heights_only": False, "weld": False}
        unusual = {
            "levels": int(self.rng.integers(3)),
            "epsilon": self.rng.random(),
            "corner_angle": self.rng.uniform(1, 3),
            "tolerance": self.rng.uniform(0.01, 0.1),
            "output": "BEZIER",
            **dict.fromkeys(["heights_only", "weld", "keep_sharp", "keep_size"], True),
        }
        chosen = {name: value for name, value in unusual.items() if self.rng.random() < 0.12}
        method = self._pick(["AUTO", "AUTO", "AUTO", "SHAPE", "FAIR", "HARD", "THROUGH"])
        return usual | chosen | {"method": method}

    def _run(self, operator, **settings):
        """One of ours. It loses nothing, and if it refuses it says why and changes nothing."""
        state = file_state if bpy.context.mode == "OBJECT" else dict
        before, had = state(), {obj.name: belongings(obj) for obj in plain()}
        try:
            is_done, refusal = operator(**settings) == {"FINISHED"}, ""
        except RuntimeError as error:
            is_done, refusal = False, str(error)
        self.outcomes[operator.idname_py(), is_done] += 1
        assert not re.search("Traceback|NUCC failed", refusal)
        assert is_done or not differences(before, state())
        assert all(belongings(bpy.data.objects[name]) >= had[name] for name in had)

    @contextmanager
    def _editing(self, *types):
        scene.select_only(obj := self._pick(plain(*types)))
        ops.mode_set(mode="EDIT")
        try:
            if obj.type == "MESH":
                bpy.ops.mesh.select_all(action="DESELECT")
                bpy.ops.mesh.select_random(ratio=0.6, seed=int(self.rng.integers(99)))
            else:
                bpy.ops.curve.select_all(action="SELECT")
            yield obj
        finally:
            ops.mode_set(mode="OBJECT")

    def _pick(self, items):
        if not (items := list(items)):
            raise NothingToWorkOnError
        return items[self.rng.integers(len(items))]

    def _select(self):
        scene.select_only(*(self._pick(bpy.context.visible_objects) for _ in range(3)))


def results():
    return [obj for obj in bpy.context.scene.objects if obj.nucc.version]


def plain(*types):
    """The artist's own objects."""
    objects = [obj for obj in bpy.context.visible_objects if not obj.nucc.version]
    return [obj for obj in objects if obj.type in (types or [obj.type])]


def modified():
    return [obj for obj in plain() if obj.modifiers]


def belongings(obj):
    data, keys = obj.data, getattr(obj.data, "shape_keys", None)
    attributes = [name for name in getattr(data, "attributes", {}).keys() if name == "age"]  # noqa: SIM118
    lists = (
        data.materials,
        obj.vertex_groups,
        getattr(data, "uv_layers", ()),
        keys.key_blocks if keys else (),
    )
    return {*attributes, *(item.name for items in lists for item in items if item)}


def file_state():
    """All that the artist has made. A result's points are derived, and checked by themselves."""
    bpy.context.view_layer.update()
    state = {}
    for obj in bpy.context.scene.objects:
        live, shaded = obj.nucc, getattr(obj.data, "polygons", getattr(obj.data, "splines", ()))
        own = {
            "settings": (live.source and live.source.name, live.picked, live.levels, live.paused),
            "materials": [slot.name for slot in obj.material_slots],
            "bevel": repr(getattr(obj.data, "bevel_object", None)),
        }
        if not live.version:
            own |= {
                "points": points(obj).tobytes(),
                "place": np.array([obj.matrix_basis, obj.matrix_parent_inverse]).tobytes(),
                "shading": [each.use_smooth for each in shaded],
                "belongings": belongings(obj),
                "modifiers": obj.modifiers.keys(),
                "look": (obj.display_type, obj.hide_render),
            }
        state |= {(obj.name, name): value for name, value in own.items()}
    return state


def differences(left, right):
    return sorted(key for key in left | right if left.get(key) != right.get(key))


def verdict(result):
    """Whether it is what Refine makes of its cage, or else has a reason that Refine shares."""
    cage, message = result.nucc.source, result.nucc.message
    if result.nucc.paused or "cage is gone" in message or "cage was deleted" in message:
        return "excused"
    try:
        expected = one_off(result)
    except ValueError as error:
        if type(error).__name__ != "NothingToRefineError":
            if str(error).partition(": ")[2] not in message:
                raise AssertionError(f"{result.name} says {message!r}") from error
            return "refused"
        expected = points(cage.evaluated_get(bpy.context.evaluated_depsgraph_get()))
    assert close(points(result), expected, 1e-4), message
    assert close(result.matrix_world, cage.matrix_world, 1e-4 * np.abs(cage.matrix_world).max())
    assert "did not last" not in message
    return "right"


class History:
    """What each undo step should bring back."""

    def __init__(self):
        bpy.ops.ed.undo_push()
        self.behind, self.present, self.ahead = [], file_state(), []

    def add(self):
        self.behind, self.ahead = [*self.behind, self.present][-MOST_UNDOS:], []
        self.present = file_state()

    def move(self, command, source, target):
        if not source:
            raise NothingToWorkOnError
        command()
        target.append(self.present)
        self.present = source.pop()
        assert not differences(self.present, file_state())


def click(command):
    """As `as_a_click`. Returns what the command raised, which Blender would swallow."""
    errors = []

    def guarded():
        try:
            command()
        except Exception as error:
            errors.append(error)

    as_a_click(guarded)
    return errors


def test_every_result_is_right_and_nothing_is_lost(tmp_path):
    rng, taken, verdicts = np.random.default_rng(SEED), Counter(), Counter()
    artist, history, step = Artist(rng), History(), ""
    steps = [name for name in vars(Artist) if not name.startswith("_")]
    steps += 3 * ["undo", "add_a_result", "change_a_setting"] + ["redo", "reopen"]
    bpy.context.preferences.is_dirty = False
    while taken.total() < (STEPS if taken.keys() == set(steps) else 4 * STEPS):
        # One undo leads to another.
        is_stepping = step in ("undo", "redo") and rng.random() < 0.7
        step = str(rng.choice(["undo", "redo"] if is_stepping else steps))
        if len(bpy.context.visible_objects) > MOST_OBJECTS and step.startswith(
            ("add_a", "duplicate", "bevel")
        ):
            step = "delete"
        try:
            if step == "undo":
                history.move(bpy.ops.ed.undo, history.behind, history.ahead)
            elif step == "redo":
                history.move(bpy.ops.ed.redo, history.ahead, history.behind)
            elif step == "reopen":
                reopen(tmp_path / "steps.blend")
                assert not differences(history.present, file_state())
                history = History()
            else:
                errors = click(getattr(artist, step))
                history.add()
                for error in errors:
                    raise error
        except NothingToWorkOnError:
            continue
        finally:
            print(taken.total(), step)
        taken[step] += 1
        verdicts.update(map(verdict, results()))
        assert bpy.context.scene.render.use_lock_interface == bool(results())
        assert not bpy.context.preferences.is_dirty
        assert all(key.user and key.user.shape_keys == key for key in bpy.data.shape_keys)
        if heavy := [obj for obj in plain() if len(points(obj)) > MOST_POINTS]:
            scene.select_only(*heavy)
            as_a_click(ops.delete)
            history.add()
    print("RAN", taken.total(), taken, verdicts, artist.outcomes)
    assert taken.keys() == set(steps)
    assert verdicts["right"] > STEPS / 2
