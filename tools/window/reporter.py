"""Runs in the real Blender: installs the zip, then keeps writing down what there is to see.

It presses nothing. All else is done to Blender by mouse and keys.
"""

import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import bpy
from bpy_extras.view3d_utils import location_3d_to_region_2d

FOLDER = Path(sys.argv[-1])
MOST_POINTS = 2000
panel_seconds: list[float] = []
panel_labels: list[str] = []


def watch_the_panel() -> None:
    """Measure each drawing of the sidebar's panel, and note its texts."""
    panel = bpy.types.NUCC_PT_main
    draw = panel.draw

    def watched(self: bpy.types.Panel, context: bpy.types.Context) -> None:
        start = time.perf_counter()
        draw(self, context)
        panel_seconds.append(time.perf_counter() - start)
        panel_labels[:] = labels_in(self.layout.introspect())

    panel.draw = watched


def labels_in(items: list[dict]) -> Iterator[str]:
    """The texts of a layout's buttons, from the top."""
    for item in items:
        yield from filter(None, [item.get("draw_string")])
        yield from labels_in(item.get("items", []))


def describe(obj: bpy.types.Object) -> dict[str, object]:
    """A mesh object. Its points are those that it shows, after any modifiers."""
    shown = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    is_small = len(obj.data.vertices) < MOST_POINTS
    points = [vertex.co[:] for vertex in shown.to_mesh().vertices] if is_small else []
    shown.to_mesh_clear()
    return {
        "points": points,
        "own_points": [vertex.co[:] for vertex in obj.data.vertices] if is_small else [],
        "count": len(obj.data.vertices),
        "place": obj.matrix_world.translation[:],
        "smooth": obj.data.polygons[0].use_smooth,
        "in_front": obj.show_in_front,
        "modifiers": [modifier.type for modifier in obj.modifiers],
    }


def settings_of(owner: object) -> dict[str, object]:
    """Some of the settings of the sidebar or of an operator."""
    return {name: getattr(owner, name, None) for name in ("method", "epsilon", "corner_angle")}


def report() -> float:
    """Write the state. Places are in pixels from the screen's top left corner."""
    window = bpy.context.window_manager.windows[0]
    area = max(window.screen.areas, key=lambda area: area.width * area.height)
    regions = {region.type: region for region in area.regions}
    view, active = regions["WINDOW"], window.view_layer.objects.active
    meshes = [obj for obj in bpy.data.objects if obj.type == "MESH"]
    operators = bpy.context.window_manager.operators
    state = {
        "time": time.time(),
        "regions": {
            name: (r.x, window.height - r.y - r.height, r.width, r.height)
            for name, r in regions.items()
        },
        "objects": {obj.name: describe(obj) for obj in meshes},
        "active": active and active.name,
        "mode": active and active.mode,
        "settings": settings_of(window.scene.nucc),
        "redo": settings_of(operators[-1]) if operators else {},
        "nodes": getattr(getattr(area.spaces[0], "edit_tree", None), "name", None),
        "operator": operators[-1].name if operators else None,
        "labels": panel_labels,
        "version": bpy.app.version_string,
        "panel_seconds": panel_seconds[-9:],
    }
    if area.type == "VIEW_3D":
        for name, size in (("cube_corner", 1), ("surface_corner", 0.79)):
            place = location_3d_to_region_2d(view, area.spaces[0].region_3d, (size, -size, size))
            state[name] = (view.x + place.x, window.height - view.y - place.y)
    (FOLDER / "state.new").write_text(json.dumps(state))
    (FOLDER / "state.new").replace(FOLDER / "state.json")
    return 0.2


bpy.context.preferences.view.show_splash = False
bpy.ops.extensions.package_install_files(
    filepath=str(next(FOLDER.glob("*.zip"))), repo="user_default", enable_on_install=True
)
watch_the_panel()
bpy.app.timers.register(report, persistent=True)
