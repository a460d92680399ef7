"""NUCC: smooth curves and refine meshes without shrinking them.

This is both the Python package ``nucc`` and the root of the Blender extension. The public names
load on first use, so that enabling the add-on does not wait for NumPy, and only `refine_object`
and `add_modifier` need ``bpy``.
"""

import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .nucc_addon.api import add_modifier, refine_object
    from .nucc_core import (
        InputError,
        KeepSizeWarning,
        RefinedMesh,
        RefinedValues,
        TooLargeError,
        fit_bezier,
        refine_curve,
        refine_curves,
        refine_grid,
        refine_mesh,
        refine_values,
        relax_curve,
        relax_grid,
    )

    __version__: str

__all__ = [
    "InputError",
    "KeepSizeWarning",
    "RefinedMesh",
    "RefinedValues",
    "TooLargeError",
    "fit_bezier",
    "refine_curve",
    "refine_curves",
    "refine_grid",
    "refine_mesh",
    "refine_values",
    "relax_curve",
    "relax_grid",
]
if "bpy" in sys.modules:
    __all__ += ["add_modifier", "refine_object"]


def __getattr__(name: str) -> object:
    if name == "__version__":
        manifest = Path(__file__).with_name("blender_manifest.toml").read_text(encoding="utf-8")
        return import_module("tomllib").loads(manifest)["version"]
    if name in ("add_modifier", "refine_object"):
        return getattr(import_module(".nucc_addon.api", __name__), name)
    if name in __all__:
        return getattr(import_module(".nucc_core", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__", "register", "unregister"]


def register() -> None:
    """Called by Blender when the add-on is enabled."""
    import_module(".nucc_addon.registration", __name__).register()


def unregister() -> None:
    """Called by Blender when the add-on is disabled."""
    import_module(".nucc_addon.registration", __name__).unregister()
