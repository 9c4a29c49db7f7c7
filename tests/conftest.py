from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def shared_data(checkout):
    """Other projects' data, which is read in place and never copied into this one."""
    folder = checkout.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("other projects' data is not in ../shared/data")
    return folder
