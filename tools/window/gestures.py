"""The small actions and checks that the steps are made of."""

from typing import Any

import numpy as np

from examples import shapes
from nucc_core import refine_mesh

from . import places
from .driver import Driver


def expect(step: str, holds: bool) -> None:
    """Stop at the first step that fails."""
    print("ok  " if holds else "FAIL", step, flush=True)
    if not holds:
        raise SystemExit(1)


def shows(driver: Driver, name: str, cage: np.ndarray, **settings: Any) -> bool:
    """Whether the object is this cube, refined by Fair, in any order of its vertices."""
    points = np.array(driver.object(name)["points"])
    expected = refine_mesh(cage, shapes.cube()[1], method="fair", **settings).vertices
    gaps = np.linalg.norm(points[:, None] - expected, axis=2)
    return len(points) == len(expected) and gaps.min(axis=0).max() < 1e-4


def says(driver: Driver, words: str) -> bool:
    """Whether the sidebar's panel has these words."""
    return words in " ".join(driver.state()["labels"])


def press(driver: Driver, *keys: str) -> None:
    """Press keys over the 3D view."""
    driver.point(*places.EMPTY_SPACE)
    driver.press(*keys)


def search(driver: Driver, words: str) -> None:
    """Run the first thing that F3 finds."""
    press(driver, "F3")
    driver.type(words)
    driver.press("Return")


def enter(driver: Driver, region: str, place: tuple[int, int], number: str) -> None:
    """Type into a number field."""
    driver.click(*driver.place(region, *place), times=2)
    driver.press("ctrl+a")
    driver.type(number)
    driver.press("Return")


def choose_preset(driver: Driver, letter: str) -> None:
    """By its first letter."""
    driver.click(*driver.place("UI", *places.PRESETS))
    driver.press(letter)


def click_button(driver: Driver, place: tuple[int, int]) -> None:
    """One in the sidebar."""
    driver.click(*driver.place("UI", *place))


def start_with(driver: Driver, primitive: str) -> None:
    """Put another of Blender's meshes in place of the selected one."""
    press(driver, "Delete")
    search(driver, f"add mesh {primitive}")


def radii(driver: Driver, name: str, axes: int = 3) -> np.ndarray:
    """How far the object's points are from the origin, or with 2 axes from the Z axis."""
    return np.linalg.norm(np.array(driver.object(name)["points"])[:, :axes], axis=1)


def drag_a_corner(driver: Driver, shown: str, is_on_surface: bool = False) -> None:
    """Go into Edit Mode, and move a corner of the cube, picked where it is drawn."""
    press(driver, "Tab", "alt+a")
    x, y = driver.state()["surface_corner" if is_on_surface else "cube_corner"]
    driver.click(x, y)
    resting = driver.object(shown)["points"]
    driver.press("g")
    driver.point(x - 70, y - 130)
    expect("the surface moves during a drag", driver.object(shown)["points"] != resting)
    driver.click(x - 70, y - 130)


def dragged_cube(driver: Driver) -> np.ndarray:
    """The cube's vertices, with that corner where it is now."""
    cube, moved = shapes.cube()[0], np.array(driver.object("Cube")["own_points"])
    cube[(cube == (1, -1, 1)).all(axis=1)] = moved[abs(abs(moved) - 1).max(axis=1).argmax()]
    return cube
