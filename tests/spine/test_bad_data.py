import pytest

from cauce.core.errors import CauceError
from tests import small
from tests.folder import Folder

MIXED = (
    small.POLICIES
    + """\
acme,motor,A2,2018-10-01,2018-01-01,500
acme,motor,A3,2018-10-01,2018-09-01,-70
later,motor,L1,2019-03-01,2018-01-01,3650
"""
)
KEYED = """\
company,line,policy,item,cover,transaction,start,end,premium
twice,motor,T1,1,theft,1,2018-10-01,2019-10-01,3650
twice,motor,T1,1,theft,1,2018-10-01,2019-10-01,3650
clash,motor,C1,1,theft,1,2018-10-01,2019-10-01,100
clash,motor,C1,1,theft,1,2018-10-01,2019-10-01,200
clash,motor,C2,1,theft,1,2018-10-01,2019-10-01,3650
"""


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    folder = small.fill(Folder(tmp_path_factory.mktemp("mixed")), MIXED)
    folder.put("policies/keyed.csv", KEYED)
    reported = "".join(f"{company},2018-11-30,rcs,900\n" for company in ("acme", "twice", "clash"))
    folder.put("financials", "company,month,item,amount\n" + reported)
    return folder.run()


def rrc(folder, company):
    return folder.query("FROM reserves WHERE reserve = 'rrc' AND company = ?", company).iloc[0]


def test_a_bad_row_is_set_aside_and_its_result_says_how_much(mixed):
    row = rrc(mixed, "acme")
    assert row.best_estimate == pytest.approx(small.BEST_ESTIMATE)
    assert (row.status, row.left_out) == ("incomplete", 500 - 70)
    assert (
        mixed.value("SELECT status FROM capital WHERE company = 'acme' AND regime = 'cusf'") == "incomplete"
    )


def test_its_finding_names_the_file_the_cell_the_cause_and_the_remedy(mixed):
    found = mixed.query("FROM findings WHERE rule = 'bad_value' ORDER BY location")
    assert found[["severity", "file", "location"]].to_numpy().tolist() == [
        ["error", "policies/policies.csv", "row 3"],
        ["error", "policies/policies.csv", "row 4"],
    ]
    assert "'end' has 2018-01-01, but it is before the start" in found.message[0]
    assert "until it is corrected" in found.message[0]


def test_identical_rows_count_once_and_another_companys_fault_changes_nothing(mixed):
    row = rrc(mixed, "twice")
    assert (row.best_estimate, row.status) == (pytest.approx(small.BEST_ESTIMATE), "complete")
    assert mixed.value("SELECT severity FROM findings WHERE rule = 'identical_rows'") == "warning"


def test_rows_that_share_a_key_and_disagree_are_all_left_out(mixed):
    row = rrc(mixed, "clash")
    assert (row.best_estimate, row.status) == (pytest.approx(small.BEST_ESTIMATE), "incomplete")
    assert "row 5" in mixed.value("SELECT message FROM findings WHERE rule = 'duplicate_key'")


def test_a_bad_row_dated_after_the_month_is_not_its_concern(mixed):
    assert mixed.value("SELECT rule FROM findings WHERE company = 'later'") == "later_file"


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "empty"), ("company,line,policy,start,end\nacme,motor,B1,2018-10-01,2019-10-01\n", "premium")],
)
def test_a_file_that_cannot_be_read_stops_the_run_and_the_revision_stands(mixed, content, words):
    path = mixed.put("policies/more.csv", content)
    try:
        with pytest.raises(CauceError, match=rf"more\.csv.*{words}"):
            mixed.run()
    finally:
        path.unlink()
    assert mixed.value("SELECT count(*) FROM valuations") == 1


def test_strict_refuses_an_error_until_it_is_waived(folder):
    small.fill(folder, small.POLICIES + "acme,motor,A2,2018-10-01,2018-01-01,500\n")
    with pytest.raises(CauceError, match="--strict"):
        folder.run(strict=True)
    assert not folder.home.warehouse.exists()
    folder.settings('[[waivers]]\nrule = "bad_value"\nreason = "Void at issue"')
    folder.run(strict=True)
    assert folder.value("SELECT waiver FROM findings WHERE rule = 'bad_value'") == "Void at issue"


def test_a_broken_identity_in_our_own_results_is_never_published(folder, monkeypatch):
    from cauce.catalog.tables.reserves import RESERVES
    from cauce.engine.work import Work

    write = Work.write

    def write_twice(work, table, rows):
        for _ in range(2 if table is RESERVES else 1):
            write(work, table, rows)

    monkeypatch.setattr(Work, "write", write_twice)
    with pytest.raises(CauceError, match="fault in Cauce's own results for acme"):
        small.fill(folder).run()
    assert not folder.home.warehouse.exists()
