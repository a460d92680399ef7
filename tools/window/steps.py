"""What the user does. Each step starts with a cube, selected, in Object Mode."""

import math
import statistics

from examples import shapes

from . import places
from .driver import Driver
from .gestures import (
    choose_preset,
    click_button,
    drag_a_corner,
    dragged_cube,
    enter,
    expect,
    press,
    radii,
    says,
    search,
    shows,
    start_with,
)

PANEL_MILLISECONDS = 1


def open_the_panel(driver: Driver) -> None:
    """The sidebar, and its folded options."""
    press(driver, "n", *4 * ["KP_Add"])
    click_button(driver, places.TAB)
    driver.picture("first-sight")
    expect("the panel counts the result's points", says(driver, "8 → 98 points"))
    expect("and says what Auto picks", says(driver, "Auto picks Fair: a free-form mesh"))
    driver.picture("panel", "UI", 335)
    click_button(driver, places.OPTIONS)


def refine_and_redo(driver: Driver) -> None:
    """The sidebar and the redo panel hold one set of settings."""
    cube, before = shapes.cube()[0], driver.state()["objects"]
    click_button(driver, places.REFINE)
    expect("Refine in the sidebar", shows(driver, "Cube", cube))
    driver.click(*driver.place("HUD", *places.REDO_HEADER))
    enter(driver, "HUD", places.REDO_EPSILON, "2")
    expect("Softness in the redo panel", shows(driver, "Cube", cube, epsilon=2))
    enter(driver, "HUD", places.REDO_CORNER_ANGLE, "60")
    state = driver.state()
    expect("the sidebar has the redo panel's values", state["settings"] == state["redo"])
    driver.picture("redo")
    search(driver, "nucc refine")
    expect("F3 finds Refine", driver.state()["operator"] == "Refine (NUCC)")
    remembered = driver.state()["redo"]["corner_angle"]
    expect("the next Refine remembers them", math.isclose(remembered, math.pi / 3, rel_tol=1e-6))
    press(driver, "ctrl+z", "ctrl+z")
    expect("one undo step each", driver.state()["objects"] == before)
    expect("undo leaves the settings", driver.state()["settings"] == state["settings"])
    choose_preset(driver, "d")


def round_a_part(driver: Driver) -> None:
    """Auto knows a cylinder for a part, and offers a tolerance."""
    start_with(driver, "cylinder")
    expect("Auto picks Hard Surface", says(driver, "Auto picks Hard Surface: a machined part"))
    expect("Add Modifier says that it will refuse", says(driver, "lacks Hard Surface"))
    driver.picture("part-panel", "UI", 422)
    enter(driver, "UI", places.TOLERANCE, "0.001")
    expect("the tolerance replaces Levels", not says(driver, "Levels"))
    promise = " ".join(driver.state()["labels"])
    click_button(driver, places.REFINE_PART)
    off = abs(radii(driver, "Cylinder", 2) - 1)
    expect("as many points as promised", len(off) > 64 and f"64 → {len(off)} points" in promise)
    expect("all of them on the cylinder", off.max() < 1e-4)
    driver.picture("part")
    start_with(driver, "cube")
    click_button(driver, places.REFINE)
    expect("the hidden tolerance is not in the way", shows(driver, "Cube", shapes.cube()[0]))
    press(driver, "ctrl+z")


def drag_a_live_cage(driver: Driver) -> None:
    """Add a live result, and edit its cage."""
    cube = shapes.cube()[0]
    click_button(driver, places.ADD_LIVE)
    expect("Add Live Result", shows(driver, "Cube Refined", cube))
    expect("a heading with a count", says(driver, "Live Result: 98 points"))
    expect("the cage does not hide the result", not driver.object("Cube")["in_front"])
    driver.picture("live")
    driver.picture("live-panel", "UI", 238)
    click_button(driver, places.CAGE_IN_FRONT)
    expect("a switch for the cage", driver.object("Cube")["in_front"])
    drag_a_corner(driver, "Cube Refined")
    driver.picture("live-edit")
    press(driver, "Tab")
    expect("the result fits the dragged cage", shows(driver, "Cube Refined", dragged_cube(driver)))
    driver.press("ctrl+z", "ctrl+z")
    expect("undo takes the result back too", shows(driver, "Cube Refined", cube))
    driver.press("Tab")

    driver.click(*places.ON_THE_CUBE)
    expect("a click on the surface selects the result", driver.state()["active"] == "Cube Refined")
    driver.press("g", "x", "3", "Return")
    expect("G leaves it on its cage", driver.object("Cube Refined")["place"] == [0, 0, 0])
    search(driver, "shade smooth")
    click_button(driver, places.SELECT_CAGE)
    expect("Select Cage", driver.state()["active"] == "Cube")
    press(driver, "g", "z", "1", "Return")
    search(driver, "apply all transforms")
    expect("Apply Transforms", shows(driver, "Cube Refined", cube + (0, 0, 1)))
    result = driver.object("Cube Refined")
    expect("the result has not jumped", result["place"] == [0, 0, 0])
    expect("Shade Smooth has stuck", result["smooth"])
    search(driver, "add modifier physics particle system")
    expect("the panel names what is missing", says(driver, "particles are not rendered"))
    driver.picture("live-limits")
    press(driver, *3 * ["ctrl+z"])
    search(driver, "nucc remove live")
    expect("F3 finds Remove Live Result", list(driver.state()["objects"]) == ["Cube"])


def add_the_modifier(driver: Driver) -> None:
    """The modifier, its panel and its nodes."""
    click_button(driver, places.ADD_MODIFIER)
    expect("Add Modifier", driver.object("Cube")["modifiers"] == ["NODES", "SUBSURF"])
    driver.picture("modifier-panel", "UI", 197)
    enter(driver, "UI", places.MODIFIER_LEVELS, "3")
    expect("Levels in the sidebar drives it", shows(driver, "Cube", shapes.cube()[0], levels=3))
    driver.click(*places.MODIFIER_TAB)
    drag_a_corner(driver, "Cube", is_on_surface=True)
    driver.picture("modifier")
    press(driver, "Tab")
    is_fair = shows(driver, "Cube", dragged_cube(driver), levels=3)
    expect("the modifier fits the dragged cage", is_fair)
    press(driver, "shift+F7")
    driver.click(*places.MODIFIER_TAB_IN_MAIN)
    driver.picture("modifier-tab", rest=False)
    press(driver, *3 * ["shift+F3"], "n", "Home")  # The third kind of node editor.
    expect("the node editor shows its nodes", driver.state()["nodes"] == "NUCC Cage")
    driver.picture("nodes", rest=False)
    press(driver, "shift+F5")
    cage = dragged_cube(driver)
    click_button(driver, places.APPLY)
    is_applied = driver.object("Cube")["count"] == 386 and not driver.object("Cube")["modifiers"]
    expect("Apply keeps the look", is_applied and shows(driver, "Cube", cage, levels=3))
    press(driver, "ctrl+z")
    click_button(driver, places.REMOVE)
    expect("Remove leaves the cage", len(driver.object("Cube")["points"]) == 8)


def select_in_edit_mode(driver: Driver) -> None:
    """The line about Suzanne with one face selected, and with none."""
    start_with(driver, "monkey")
    press(driver, "Tab", "3", "alt+a")
    expect("nothing is selected", says(driver, "no edge is selected"))
    driver.click(*places.ON_THE_CUBE)
    expect("one face stands for the head", says(driver, "selected islands: 507 → 7,030 points"))
    driver.picture("edit-mode")
    press(driver, "Tab")
    start_with(driver, "cube")


def use_the_tools(driver: Driver) -> None:
    """Subdivide, Set Flow and Relax, on a sphere."""
    start_with(driver, "uv sphere")
    count = len(radii(driver, "Sphere"))
    press(driver, "Tab", "3", "alt+a")
    driver.click(*places.ON_THE_CUBE)
    driver.picture("edit-panel", "UI", 397)
    click_button(driver, places.SUBDIVIDE)
    off = abs(radii(driver, "Sphere") - 1)
    expect("Subdivide adds 5 points, on the sphere", len(off) == count + 5 and off.max() < 1e-3)
    driver.picture("subdivide")
    press(driver, "ctrl+z")
    expect("in one undo step", len(radii(driver, "Sphere")) == count)

    driver.point(*places.ON_THE_CUBE)
    driver.press("ctrl+r")
    driver.click(*places.ON_THE_CUBE)
    driver.press("Escape")
    expect("a loop cut lies inside the sphere", radii(driver, "Sphere").min() < 0.997)
    click_button(driver, places.SET_FLOW)
    expect("Set Flow lifts it", abs(radii(driver, "Sphere") - 1).max() < 1e-3)
    press(driver, "ctrl+e")
    driver.picture("edge-menu", rest=False)
    driver.press("Escape")

    press(driver, "a")
    search(driver, "mesh transform randomize")
    press(driver, "Tab")
    rough = radii(driver, "Sphere")
    click_button(driver, places.RELAX)
    relaxed = radii(driver, "Sphere")
    expect("Relax takes noise out", relaxed.std() < rough.std() / 2)
    expect("and keeps the size", abs(relaxed.mean() / rough.mean() - 1) < 0.01)
    driver.picture("relax")
    start_with(driver, "cube")


def look_around(driver: Driver) -> None:
    """The presets, a refusal, and what is greyed out."""
    click_button(driver, places.PRESETS)
    driver.picture("presets", rest=False)
    driver.press("t")
    expect("a preset", driver.state()["settings"]["method"] == "THROUGH")
    expect("the panel foresees a refusal, and names the way out", says(driver, "use Hard Surface"))
    driver.picture("refusal")
    press(driver, "alt+a")
    driver.point(*driver.place("UI", *places.REFINE))
    driver.state()  # Time for the tooltip to show.
    driver.picture("grey", rest=False)
    choose_preset(driver, "d")
    driver.click(*places.ON_THE_CUBE)


def time_the_panel(driver: Driver) -> None:
    """On a million vertices."""

    def is_quick(what: str) -> None:
        for row in range(9):
            driver.point(*driver.place("UI", 140, 47 + 42 * (row % 2)))
        milliseconds = 1e3 * statistics.median(driver.state()["panel_seconds"])
        expect(
            f"{what}: the panel draws in {milliseconds:.2f} ms", milliseconds < PANEL_MILLISECONDS
        )

    press(driver, *"gz99", "Return")  # Out of sight, as drawing it in software takes seconds.
    enter(driver, "UI", places.LEVELS, "9")
    click_button(driver, places.ADD_LIVE)
    is_quick(f"a live result of {driver.object('Cube Refined')['count']:,} vertices")
    search(driver, "nucc apply live")
    is_quick("a mesh of that size")
    driver.picture("large")


ALL = (
    *(open_the_panel, refine_and_redo, round_a_part, drag_a_live_cage, add_the_modifier),
    *(select_in_edit_mode, use_the_tools, look_around, time_the_panel),
)
