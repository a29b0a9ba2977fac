import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

from cauce.sample import write_sample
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


@pytest.fixture(scope="session")
def valued_sample(tmp_path_factory):
    """The sample's three months, valued once for all of pytest's workers."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with FileLock(shared / "sample.lock"):
        if not (shared / "sample.done").exists():
            shutil.rmtree(shared / "sample", ignore_errors=True)
            folder = Folder(shared / "sample")
            write_sample(folder.home)
            folder.run("2018-12..2019-02")
            (shared / "sample.done").touch()
    return shared / "sample"


@pytest.fixture(scope="session")
def sample(valued_sample, tmp_path_factory):
    """This worker's copy of it. Tests query it, and copy it before they change it."""
    return Folder(shutil.copytree(valued_sample, tmp_path_factory.mktemp("sample") / "home"))
