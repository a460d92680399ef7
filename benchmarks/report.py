"""The one benchmark command. Name some of its parts to run just those."""

import importlib
import os
import sys

import numpy as np

from tools import extension

_PARTS = (
    "speed",
    "modifier",
    "accuracy",
    "fairness",
    "scaling",
    "lines",
    "rasters",
    "editing",
    "hard",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(_PARTS):
        sys.exit(f"Unknown part {unknown.pop()!r}; choose from {', '.join(_PARTS)}")
    nucc = extension.install()
    blender = sys.modules["bpy"].app.version_string
    print(f"Blender {blender}, NumPy {np.__version__}, {os.cpu_count()} cores")
    for part in _PARTS:
        if part in sys.argv[1:] or not sys.argv[1:]:
            importlib.import_module(f"benchmarks.{part}").report(nucc)
