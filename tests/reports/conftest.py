import shutil

import pytest

from tests.folder import ROOT, Folder


@pytest.fixture(scope="session")
def partial(tmp_path_factory):
    """The real surety companies, valued on their matrices alone, and a motor policy that has no factor."""
    folder = Folder(tmp_path_factory.mktemp("partial"))
    for name in ("triangles", "companies"):
        shutil.copytree(ROOT / "cauce/sample/published/inputs" / name, folder.home.inputs / name)
    folder.put("policies", "company,line,policy,start,end,premium\nnew,motor,1,2018-07-01,2019-07-01,1000\n")
    units = (f'[[files]]\npattern = "triangles/{one}.csv"\nunit = 1\n' for one in ("berkley", "cbl_fiducia"))
    folder.settings("".join(units))
    return folder.run()
