"""The version for ``pip``, read from the one place that states it."""

import tomllib
from pathlib import Path

VERSION: str = tomllib.loads(
    (Path(__file__).parents[1] / "blender_manifest.toml").read_text(encoding="utf-8")
)["version"]
