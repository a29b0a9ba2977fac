"""The premium of the policies listed, against the one reported."""

import pytest

from tests import small
from tests.folder import Folder

POLICY = "motor,A1,2018-10-01,2019-10-01"
# Each company's policy, and the line and month for which it reports 4,000,000 as written.
COMPANIES = {
    "sound": (f"{POLICY},3650000", "motor,2018-12"),
    "monthly": ("motor,A1,2018-12-15,2019-01-15,300000", "motor,2018-12"),
    "long": ("motor,A1,2016-10-01,2021-10-01,3650000", "motor,2018-12"),
    "other_level": (f"{POLICY},3650000", "damage,2018-12"),
    "thousands": (f"{POLICY},3650", "motor,2018-12"),
    "inflated": (f"{POLICY},3650000000", "motor,2018-12"),
    "as_a_whole": (f"{POLICY},3650", ",2018-12"),
    "last_quarter": (f"{POLICY},3650", "damage,2018-09"),
    "unseen": ("motor,A1,2019-01-02,2020-01-02,3650000", "motor,2018-12"),
}
OUT_OF_SCALE = {"thousands", "inflated", "as_a_whole", "last_quarter", "yearbook"}


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    rows = [f"{name},{policy}" for name, (policy, _) in COMPANIES.items()] + [f"yearbook,{POLICY},3650"]
    folder = Folder(tmp_path_factory.mktemp("listed"))
    small.fill(folder, "\n".join(["company,line,policy,start,end,premium", *rows]))
    reported = [f"{name},{where},written_premium,4000000" for name, (_, where) in COMPANIES.items()]
    reported += [f"{name},,2018-11,rcs,900" for name in (*COMPANIES, "yearbook")]
    folder.put("financials", "\n".join(["company,line,month,item,amount", *reported]))
    folder.put("yearbooks", "company,line,year,written_premium\nyearbook,motor,2017,4000000\n")
    return folder.run()


def test_only_a_premium_in_another_unit_is_doubted(valued):
    found = valued.query("FROM findings WHERE rule = 'listed_premium_out_of_scale'").set_index("company")
    assert set(found.index) == OUT_OF_SCALE
    assert "3,650 pesos of premium, but 4,000,000" in found.message["thousands"]


def test_a_reserve_is_incomplete_if_its_policies_are_out_of_scale_or_absent(valued):
    rows = valued.query("FROM reserves WHERE reserve = 'rrc'").set_index("company")
    assert set(rows.index[rows.status == "incomplete"]) == OUT_OF_SCALE | {"unseen"}
    assert list(rows.index[rows.best_estimate.isna()]) == ["unseen"]
