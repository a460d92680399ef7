"""Building the zip with Blender's own tool, and installing it in the ``bpy`` wheel."""

import atexit
import importlib
import importlib.metadata
import os
import shutil
import subprocess
import sys
import tempfile
import typing
from pathlib import Path
from types import ModuleType

from .run import ROOT
from .version import VERSION

PACKAGE = "bl_ext.user_default.nucc"


def build(folder: Path = ROOT / "dist") -> Path:
    """The zip, after Blender's validator has passed it with the platform's list of tags."""
    wheel = Path(str(importlib.metadata.distribution("bpy").locate_file("bpy")))
    (scripts,) = wheel.glob("*/scripts")
    tool = [sys.executable, scripts / "addons_core/bl_pkg/cli/blender_ext.py"]
    tags = ["--valid-tags", scripts / "modules/_bpy_internal/extensions/tags.py"]
    folder.mkdir(parents=True, exist_ok=True)
    archive = folder / f"nucc-{VERSION}.zip"
    for command in (
        ["build", "--source-dir", ROOT, "--output-filepath", archive],
        ["validate", *tags, archive],
    ):
        answer = subprocess.run([*tool, *command], capture_output=True, text=True)
        if answer.returncode:
            raise RuntimeError(answer.stdout + answer.stderr)
    return archive


def install(archive: Path | None = None) -> ModuleType:
    """Start Blender with empty preferences and the zip enabled. Call it before importing ``bpy``.

    Without an archive, a temporary one is built.
    """
    if "bpy" in sys.modules:
        raise RuntimeError("bpy is loaded already, and would install into your own Blender")
    home = Path(tempfile.mkdtemp(prefix="nucc-"))
    atexit.register(shutil.rmtree, home, ignore_errors=True)
    os.environ["BLENDER_USER_RESOURCES"] = str(home)
    # The glTF add-on leaves bpy's types in typing's caches, and Blender 4.2 then crashes at exit.
    for clear in typing._cleanups:
        atexit.register(clear)
    import bpy

    bpy.ops.extensions.package_install_files(
        filepath=str(archive or build(home)), repo="user_default", enable_on_install=True
    )
    # Some versions of the wheel crash or hang at exit if a class is still registered.
    atexit.register(bpy.ops.preferences.addon_disable, module=PACKAGE)
    bpy.ops.wm.read_homefile(use_empty=True)
    return importlib.import_module(PACKAGE)


if __name__ == "__main__":
    print(build())
