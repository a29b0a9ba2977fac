import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.folder import Folder

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "home")


@pytest.fixture(scope="session")
def outside():
    """Public files that the project does not ship."""
    root = os.environ.get("CAUCE_OUTSIDE")
    if not root or not Path(root).is_dir():
        pytest.skip("CAUCE_OUTSIDE does not name a folder of public data")
    return Path(root)
