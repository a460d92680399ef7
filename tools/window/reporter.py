"""Runs in the real Blender: installs the zip, then keeps writing down what there is to see.

It presses nothing. All else is done to Blender by mouse and keys.
"""

import json
import sys
import time
from pathlib import Path

import bpy
from bpy_extras.view3d_utils import location_3d_to_region_2d

FOLDER = Path(sys.argv[-1])
panel_seconds: list[float] = []


def time_the_panel() -> None:
    """Measure each drawing of the sidebar's panel."""
    panel = bpy.types.NUCC_PT_main
    draw = panel.draw

    def timed(self: bpy.types.Panel, context: bpy.types.Context) -> None:
        start = time.perf_counter()
        draw(self, context)
        panel_seconds.append(time.perf_counter() - start)

    panel.draw = timed


def report() -> float:
    """Write the state. Places are in pixels from the screen's top left corner."""
    window = bpy.context.window_manager.windows[0]
    (area,) = (area for area in window.screen.areas if area.type == "VIEW_3D")
    regions = {region.type: region for region in area.regions}
    view, active = regions["WINDOW"], window.view_layer.objects.active
    meshes = [obj for obj in bpy.data.objects if obj.type == "MESH"]
    state = {
        "time": time.time(),
        "regions": {
            name: (r.x, window.height - r.y - r.height, r.width, r.height)
            for name, r in regions.items()
        },
        "points": {obj.name: [v.co[:] for v in obj.data.vertices[:2000]] for obj in meshes},
        "counts": {obj.name: len(obj.data.vertices) for obj in meshes},
        "mode": active and active.mode,
        "epsilon": window.scene.nucc.epsilon,
        "panel_seconds": panel_seconds[-9:],
    }
    corner = location_3d_to_region_2d(view, area.spaces[0].region_3d, (1, -1, 1))
    state["cube_corner"] = (view.x + corner.x, window.height - view.y - corner.y)
    (FOLDER / "state.new").write_text(json.dumps(state))
    (FOLDER / "state.new").replace(FOLDER / "state.json")
    return 0.2


bpy.context.preferences.view.show_splash = False
bpy.ops.extensions.package_install_files(
    filepath=str(next(FOLDER.glob("*.zip"))), repo="user_default", enable_on_install=True
)
time_the_panel()
bpy.app.timers.register(report, persistent=True)
