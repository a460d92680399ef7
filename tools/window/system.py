"""A small Debian 13 system with a real Blender, and a virtual screen for it."""

import struct
import subprocess
import time
from pathlib import Path

import numpy as np

from ..run import WINDOW_SYSTEM, check_window_needs

ROOT = WINDOW_SYSTEM
SIZE = (1280, 800)
_DISPLAY = ":87"
_PACKAGES = ("blender", "xvfb", "xdotool", "libgl1-mesa-dri", "python3-numpy", "python3-requests")


def install() -> None:
    """Unpack the system, once: about 1.2 GB."""
    check_window_needs()
    if (ROOT / "usr/bin/blender").exists():
        return
    subprocess.run(["debootstrap", "--variant=minbase", "trixie", ROOT], check=True)
    for command in (["update"], ["install", "-y", "--no-install-recommends", *_PACKAGES]):
        subprocess.run(inside("apt-get", *command, DEBIAN_FRONTEND="noninteractive"), check=True)


def inside(*command: object, **variables: str) -> list[str]:
    """A command line that runs in that system, on the virtual screen."""
    settings = [f"{name}={value}" for name, value in ({"DISPLAY": _DISPLAY} | variables).items()]
    return ["chroot", str(ROOT), "env", *settings, *map(str, command)]


def start_screen(folder: Path) -> subprocess.Popen:
    """Xvfb, with its frame buffer in a folder of that system."""
    screen = ["-screen", "0", f"{SIZE[0]}x{SIZE[1]}x24", "-fbdir", as_seen_inside(folder)]
    server = subprocess.Popen(inside("Xvfb", _DISPLAY, "-nolisten", "tcp", *screen))
    time.sleep(2)
    return server


def as_seen_inside(path: Path) -> Path:
    """A path of this machine that lies in that system."""
    return "/" / path.relative_to(ROOT)


def read_screen(folder: Path) -> np.ndarray:
    """``(height, width, 3)``. Blender's own screenshots are black under Xvfb."""
    dump = (folder / "Xvfb_screen0").read_bytes()
    header = struct.unpack(">25I", dump[:100])
    start = header[0] + 12 * header[19]  # The header, then the colour map.
    return np.frombuffer(dump, np.uint8, offset=start).reshape(SIZE[1], SIZE[0], 4)[..., 2::-1]
