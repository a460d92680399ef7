"""A new user's first minutes, in a real window: each step is done by hand, checked and pictured."""

import argparse
import shutil

from ..run import ROOT
from . import steps
from .driver import blender

PICTURES = ROOT / "build" / "window"
IN_THE_MANUAL = ("panel", "part-panel", "modifier-panel", "live-panel", "edit-panel")


def main() -> None:
    """Run every step, and stop at the first that fails."""
    parser = argparse.ArgumentParser(prog="tools/run.py window", description=__doc__)
    parser.add_argument(
        "--update-docs", action="store_true", help="copy the manual's screenshots to docs/images"
    )
    parser.add_argument("steps", nargs="*", help="run only these, by their names in steps.py")
    options = parser.parse_args()
    shutil.rmtree(PICTURES, ignore_errors=True)
    with blender(PICTURES) as driver:
        print(f"== window on Blender {driver.state()['version']}", flush=True)
        for step in steps.ALL:
            if step is steps.open_the_panel or not options.steps or step.__name__ in options.steps:
                step(driver)
    print(f"The screenshots are in {PICTURES}")
    if options.update_docs:
        for picture in PICTURES.iterdir():
            if picture.stem in IN_THE_MANUAL:
                shutil.copy(picture, ROOT / "docs" / "images")


if __name__ == "__main__":
    main()
