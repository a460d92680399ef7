"""A new user's first minutes, in a real window: each step is done by hand, checked and pictured.

The pictures go to ``build/window``, and the two that the manual shows to ``docs/images``.
"""

import shutil
import statistics

import numpy as np

from examples import shapes
from nucc_core import refine_mesh

from ..run import ROOT
from .driver import Driver, blender

PICTURES = ROOT / "build" / "window"
# Places in Blender 4.3's default layout, from the top left of their regions.
TAB, PRESETS, REFINE, ADD_LIVE, OPTIONS = (-10, 165), (205, 16), (140, 103), (140, 154), (66, 186)
LEVELS = (140, 47)
REDO_HEADER, REDO_EPSILON = (80, -20), (150, 98)
EMPTY_SPACE = (250, 250)


def expect(step: str, holds: bool) -> None:
    """Stop at the first step that fails."""
    print("ok  " if holds else "FAIL", step, flush=True)
    if not holds:
        raise SystemExit(1)


def shows(driver: Driver, name: str, cage: np.ndarray, **settings: float) -> bool:
    """Whether the object is this cube, refined. The order of its vertices does not matter."""
    points = np.array(driver.state()["points"][name])
    expected = refine_mesh(cage, shapes.cube()[1], **settings).vertices
    gaps = np.linalg.norm(points[:, None] - expected, axis=2)
    return len(points) == len(expected) and gaps.min(axis=0).max() < 1e-5


def refine_and_undo(driver: Driver) -> None:
    """The sidebar's button, the redo panel, and one undo step."""
    cube, before = shapes.cube()[0], driver.state()["points"]
    driver.click(*driver.place("UI", *REFINE))
    expect("Refine in the sidebar", shows(driver, "Cube", cube))
    driver.click(*driver.place("HUD", *REDO_HEADER))
    driver.picture("2-refined")
    driver.click(*driver.place("HUD", *REDO_EPSILON), times=2)
    driver.press("ctrl+a", "2", "Return")
    expect("Epsilon in the redo panel", shows(driver, "Cube", cube, epsilon=2))
    driver.picture("3-redo")
    driver.point(*EMPTY_SPACE)
    driver.press("ctrl+z")
    expect("one undo step", driver.state()["points"] == before)


def drag_a_live_cage(driver: Driver) -> None:
    """Add a live result, and move a corner of its cage in Edit Mode."""
    cube = shapes.cube()[0]
    driver.click(*driver.place("UI", *ADD_LIVE))
    expect("Add Live Result", shows(driver, "Cube Refined", cube))
    driver.point(*EMPTY_SPACE)
    driver.press("Tab", "KP_Add", "KP_Add", "KP_Add", "alt+a")
    x, y = driver.state()["cube_corner"]
    driver.click(x, y)
    resting = driver.state()["points"]["Cube Refined"]
    driver.press("g")
    driver.point(x - 70, y - 130)
    expect("the result moves during a drag", driver.state()["points"]["Cube Refined"] != resting)
    driver.click(x - 70, y - 130)
    driver.picture("4-live")
    driver.picture("live-panel", "UI", 245)
    driver.press("Tab")
    moved = np.array(driver.state()["points"]["Cube"])
    corner = (cube == (1, -1, 1)).all(axis=1)
    cube[corner] = moved[abs(abs(moved) - 1).max(axis=1).argmax()]
    expect("the result fits the dragged cage", shows(driver, "Cube Refined", cube))
    driver.press("ctrl+z", "ctrl+z")
    expect("undo takes the result back too", shows(driver, "Cube Refined", shapes.cube()[0]))
    driver.press("Tab")


def search(driver: Driver, words: str) -> None:
    """Run the first thing that F3 finds."""
    driver.point(*EMPTY_SPACE)
    driver.press("F3")
    driver.type(words)
    driver.press("Return")


def look_around(driver: Driver) -> None:
    """F3, the presets, grey buttons, and the panel's speed."""
    search(driver, "nucc remove")
    expect("F3 finds Remove Live Result", list(driver.state()["points"]) == ["Cube"])
    driver.click(*driver.place("UI", *PRESETS))
    driver.picture("5-presets")
    driver.press("h")
    expect("a preset", driver.state()["epsilon"] == 0)
    driver.point(*EMPTY_SPACE)
    driver.press("alt+a")
    driver.point(*driver.place("UI", *REFINE))
    driver.state()  # Time for the tooltip to show.
    driver.picture("6-grey")

    driver.point(*EMPTY_SPACE)
    driver.press("a")
    driver.click(*driver.place("UI", *LEVELS), times=2)
    driver.press("ctrl+a", "9", "Return")
    search(driver, "nucc refine")
    expect("F3 finds Refine, with the sidebar's settings", driver.state()["counts"]["Cube"] > 1e6)
    for row in range(9):
        driver.point(*driver.place("UI", 140, 46 + 26 * (row % 2)))
    state = driver.state()
    driver.picture("7-large")
    milliseconds = 1e3 * statistics.median(state["panel_seconds"])
    print(f"The panel draws in {milliseconds:.2f} ms with {state['counts']['Cube']:,} vertices")


if __name__ == "__main__":
    with blender(PICTURES) as driver:
        driver.state()
        driver.point(*EMPTY_SPACE)
        driver.press("n")
        driver.click(*driver.place("UI", *TAB))
        driver.click(*driver.place("UI", *OPTIONS))
        driver.point(*EMPTY_SPACE)
        driver.picture("1-panel")
        driver.picture("panel", "UI", 370)
        for part in (refine_and_undo, drag_a_live_cage, look_around):
            part(driver)
    for name in ("panel", "live-panel"):
        shutil.copy(PICTURES / f"{name}.png", ROOT / "docs" / "images")
