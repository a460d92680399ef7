"""These tests run the built zip, installed in the real ``bpy``."""

import importlib
import re

import pytest

from tools import extension

_PACKAGE = extension.install()

import bpy  # noqa: E402


@pytest.fixture(autouse=True)
def empty_scene():
    bpy.ops.wm.read_homefile(use_empty=True)


@pytest.fixture
def nucc():
    return _PACKAGE


@pytest.fixture
def module():
    """One of the installed add-on's modules, by its name below ``nucc_addon``."""
    return lambda name: importlib.import_module(f"{extension.PACKAGE}.nucc_addon.{name}")


@pytest.fixture
def warnings_shown(capfd):
    """The warnings that operators have reported, which Blender prints when it has no window."""
    return lambda: re.findall(r"Warning: (.*)", "".join(capfd.readouterr()))
