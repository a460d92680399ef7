import pytest
from hypothesis import settings

from tools import real_data

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def real():
    if real_data.FOLDER is None:
        pytest.skip("NUCC_TEST_DATA is not set")
    return real_data
