"""What the user does. Each step starts with a cube, selected, in Object Mode."""

import math
import statistics

from examples import shapes

from . import places
from .driver import Driver
from .gestures import (
    choose_preset,
    drag_a_corner,
    dragged_cube,
    enter,
    expect,
    press,
    says,
    search,
    shows,
)

PANEL_MILLISECONDS = 1


def open_the_panel(driver: Driver) -> None:
    """The sidebar, and its folded options."""
    press(driver, "n", *4 * ["KP_Add"])
    driver.click(*driver.place("UI", *places.TAB))
    driver.picture("1-panel")
    expect("the panel counts the result's points", says(driver, "8 → 98 points"))
    driver.picture("panel", "UI", 350)
    driver.click(*driver.place("UI", *places.OPTIONS))


def refine_and_redo(driver: Driver) -> None:
    """The sidebar and the redo panel hold one set of settings."""
    cube, before = shapes.cube()[0], driver.state()["objects"]
    driver.click(*driver.place("UI", *places.REFINE))
    expect("Refine in the sidebar", shows(driver, "Cube", cube))
    driver.click(*driver.place("HUD", *places.REDO_HEADER))
    driver.click(*driver.place("HUD", *places.REDO_OPTIONS))
    enter(driver, "HUD", places.REDO_EPSILON, "2")
    expect("Softness in the redo panel", shows(driver, "Cube", cube, epsilon=2))
    enter(driver, "HUD", places.REDO_CORNER_ANGLE, "60")
    state = driver.state()
    expect("the sidebar has the redo panel's values", state["settings"] == state["redo"])
    driver.picture("2-redo")
    search(driver, "nucc refine")
    expect("F3 finds Refine", driver.state()["operator"] == "Refine (NUCC)")
    remembered = driver.state()["redo"]["corner_angle"]
    expect("the next Refine remembers them", math.isclose(remembered, math.pi / 3, rel_tol=1e-6))
    press(driver, "ctrl+z", "ctrl+z")
    expect("one undo step each", driver.state()["objects"] == before)
    expect("undo leaves the settings", driver.state()["settings"] == state["settings"])
    choose_preset(driver, "d")


def drag_a_live_cage(driver: Driver) -> None:
    """Add a live result, and edit its cage."""
    cube = shapes.cube()[0]
    driver.click(*driver.place("UI", *places.ADD_LIVE))
    expect("Add Live Result", shows(driver, "Cube Refined", cube))
    expect("a heading with a count", says(driver, "Live Result: 98 points"))
    expect("the cage does not hide the result", not driver.object("Cube")["in_front"])
    driver.picture("3-live")
    driver.picture("live-panel", "UI", 290)
    driver.click(*driver.place("UI", *places.CAGE_IN_FRONT))
    expect("a switch for the cage", driver.object("Cube")["in_front"])
    drag_a_corner(driver, "Cube Refined")
    driver.picture("4-live-edit")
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
    driver.click(*driver.place("UI", *places.SELECT_CAGE))
    expect("Select Cage", driver.state()["active"] == "Cube")
    press(driver, "g", "z", "1", "Return")
    search(driver, "apply all transforms")
    expect("Apply Transforms", shows(driver, "Cube Refined", cube + (0, 0, 1)))
    result = driver.object("Cube Refined")
    expect("the result has not jumped", result["place"] == [0, 0, 0])
    expect("Shade Smooth has stuck", result["smooth"])
    search(driver, "add modifier physics particle system")
    expect("the panel names what is missing", says(driver, "particles are not rendered"))
    driver.picture("5-live-limits")
    press(driver, *3 * ["ctrl+z"])
    search(driver, "nucc remove")
    expect("F3 finds Remove Live Result", list(driver.state()["objects"]) == ["Cube"])


def add_the_modifier(driver: Driver) -> None:
    """The modifier, its panel and its nodes."""
    driver.click(*driver.place("UI", *places.ADD_MODIFIER))
    expect("Add Modifier", driver.object("Cube")["modifiers"] == ["NODES", "SUBSURF"])
    driver.click(*places.MODIFIER_TAB)
    drag_a_corner(driver, "Cube")
    driver.picture("6-modifier")
    press(driver, "Tab")
    is_fair = shows(driver, "Cube", dragged_cube(driver), method="fair")
    expect("the modifier fits the dragged cage", is_fair)
    press(driver, "shift+F7")
    driver.click(*places.MODIFIER_TAB_IN_MAIN)
    driver.picture("7-modifier-panel", rest=False)
    press(driver, *3 * ["shift+F3"], "n", "Home")  # The third kind of node editor.
    expect("the node editor shows its nodes", driver.state()["nodes"] == "NUCC Cage")
    driver.picture("8-nodes", rest=False)
    press(driver, "shift+F5")


def select_in_edit_mode(driver: Driver) -> None:
    """The line about Suzanne with one face selected, and with none."""
    press(driver, "Delete")
    search(driver, "add mesh monkey")
    press(driver, "Tab", "3", "alt+a")
    expect("nothing is selected", says(driver, "no edge to refine is selected"))
    driver.click(*places.ON_THE_CUBE)
    expect("one face stands for the head", says(driver, "436 faces in whole islands: 507 → 7,"))
    driver.picture("9-edit-mode")
    press(driver, "Tab", "Delete")
    search(driver, "add mesh cube")


def look_around(driver: Driver) -> None:
    """The presets, and what is greyed out."""
    driver.click(*driver.place("UI", *places.PRESETS))
    driver.picture("10-presets", rest=False)
    driver.press("t")
    expect("a preset", driver.state()["settings"]["method"] == "THROUGH")
    press(driver, "alt+a")
    driver.point(*driver.place("UI", *places.REFINE))
    driver.state()  # Time for the tooltip to show.
    driver.picture("11-grey", rest=False)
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
    driver.click(*driver.place("UI", *places.ADD_LIVE))
    is_quick(f"a live result of {driver.object('Cube Refined')['count']:,} vertices")
    search(driver, "nucc apply")
    is_quick("a mesh of that size")
    driver.picture("12-large")


ALL = (
    *(open_the_panel, refine_and_redo, drag_a_live_cage, add_the_modifier),
    *(select_in_edit_mode, look_around, time_the_panel),
)
