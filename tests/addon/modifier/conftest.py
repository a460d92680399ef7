"""Building the groups takes most of a second, so tests that only use them share one build."""

import sys

import bpy
import pytest
from helpers import LINE

from tools import extension, scene


@pytest.fixture(scope="session")
def file_with_groups(tmp_path_factory):
    bpy.ops.wm.read_homefile(use_empty=True)
    for obj in (scene.add_primitive("cube"), scene.add_curve(LINE)):
        sys.modules[extension.PACKAGE].add_modifier(obj).node_group.use_fake_user = True
        bpy.data.batch_remove([obj, obj.data])
    path = str(tmp_path_factory.mktemp("groups") / "groups.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path, copy=True)
    return path


@pytest.fixture
def built_groups(file_with_groups):
    bpy.ops.wm.open_mainfile(filepath=file_with_groups)
