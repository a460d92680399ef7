import atexit
import gc

import pytest
import stand_ins
from hypothesis import settings

from nucc_core.methods.shape.repairs import concave, unfolding
from tools import real_data

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
# Hypothesis's callback outlives the modules, and can keep bpy alive with it. Blender then never
# shuts down, and the process hangs or crashes after the last test.
atexit.register(gc.callbacks.clear)


@pytest.fixture
def real():
    if real_data.FOLDER is None:
        pytest.skip("NUCC_TEST_DATA is not set")
    return real_data


@pytest.fixture(scope="session")
def built_folder(tmp_path_factory):
    stand_ins.write_all(folder := tmp_path_factory.mktemp("stand-ins"))
    return folder


@pytest.fixture(params=["built", "real"])
def files(request, monkeypatch):
    """The stand-ins for the real files, and then those."""
    if request.param == "real":
        return request.getfixturevalue("real")
    monkeypatch.setattr(real_data, "FOLDER", request.getfixturevalue("built_folder"))
    return real_data


@pytest.fixture
def unmended(monkeypatch):
    """The scheme alone: no fold is mended, and no concave face filled."""
    monkeypatch.setattr(unfolding, "_SAFE_TURN", (3, 4))
    monkeypatch.setattr(concave, "_CONCAVE", (1e3, 2e3))
