"""Mouse, keys and eyes for the real Blender."""

import json
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from matplotlib.image import imsave

from .. import extension
from . import system

# Blender draws in software here, and drops what comes while it is busy. So each input waits for a
# report that is at least this many seconds younger.
_PAUSE = 0.6
# In the top bar, where nothing lights up.
_RESTING_PLACE = (265, 14)


class Driver:
    """One running Blender."""

    def __init__(self, folder: Path, pictures: Path) -> None:
        self._folder, self._pictures = folder, pictures

    def state(self, patience: float = 120) -> dict[str, Any]:
        """What `reporter` sees once Blender has caught up."""
        asked, file = time.time() + _PAUSE, self._folder / "state.json"
        while time.time() < asked + patience:
            if file.exists() and (state := json.loads(file.read_text()))["time"] > asked:
                return state
            time.sleep(0.1)
        raise TimeoutError("Blender does not answer")

    def object(self, name: str) -> dict[str, Any]:
        """What `reporter` says of one mesh object."""
        return self.state()["objects"][name]

    def place(self, region: str, x: int, y: int) -> tuple[int, int]:
        """A place in a region of the main editor; if negative, from the right or the bottom."""
        left, top, width, height = self.state()["regions"][region]
        return left + x % width, top + y % height

    def point(self, x: float, y: float) -> None:
        """Move the mouse. A button lights up only if the mouse moves while over it."""
        for nudge in (2, 0):
            self._send("mousemove", round(x) + nudge, round(y))

    def click(self, x: float, y: float, times: int = 1) -> None:
        """Click the left button."""
        self.point(x, y)
        self._send("click", "--repeat", times, "--delay", 80, 1)

    def press(self, *keys: str) -> None:
        """Press keys, such as "ctrl+z", one after another."""
        for key in keys:
            self._send("key", key)

    def type(self, text: str) -> None:
        """Type text."""
        self._send("type", "--delay", 120, text)

    def picture(
        self, name: str, region: str | None = None, height: int | None = None, rest: bool = True
    ) -> None:
        """Save the screen, or the top of one region. Without ``rest``, the mouse stays put."""
        if rest:
            # Panels slide into place only as they are redrawn, which the mouse brings about.
            self.point(*self.place("UI", 140, 47))
            self.point(*_RESTING_PLACE)
        left, top, width, full = self.state()["regions"].get(region, (0, 0, *system.SIZE))
        pixels = system.read_screen(self._folder)[top : top + (height or full), left : left + width]
        imsave(self._pictures / f"{name}.png", pixels.copy(), metadata={"Software": None})

    def _send(self, *arguments: Any) -> None:
        subprocess.run(system.inside("xdotool", *arguments), check=True)
        self.state()


@contextmanager
def blender(pictures: Path) -> Iterator[Driver]:
    """A fresh Blender with the zip installed, on a virtual screen."""
    system.install()
    pictures.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=system.ROOT / "tmp")))
        extension.build(folder)
        shutil.copy(Path(__file__).with_name("reporter.py"), folder)
        home = system.as_seen_inside(folder)
        options = ["--offline-mode", "--factory-startup", "--window-geometry", 0, 0, *system.SIZE]
        command = ["blender", *options, "--python", home / "reporter.py", "--", home]
        stack.enter_context(screen := system.start_screen(folder))
        stack.callback(screen.terminate)
        stack.enter_context(process := subprocess.Popen(system.inside(*command, HOME=str(home))))
        stack.callback(process.kill)
        yield Driver(folder, pictures)
