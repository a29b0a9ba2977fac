import pytest

from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.tables.run import INPUT_FILES
from cauce.core.errors import CauceError
from tests import small

SNAPSHOTS = """\
company,line,policy,start,end,premium,as_of,cancelled
acme,motor,A1,2018-01-01,2019-12-01,1,2018-11-30,
acme,motor,A1,2018-01-01,2019-12-01,2,2018-12-31,2019-01-15
acme,motor,A1,2018-01-01,2019-12-01,3,2019-02-28,
other,motor,B1,2018-01-01,2019-12-01,9,2018-10-31,
"""


@pytest.mark.parametrize(
    ("month", "premiums"), [("2018-11", [1, 9]), ("2019-01", [2, 9]), ("2019-03", [3, 9])]
)
def test_each_company_has_its_latest_snapshot_not_after_the_month(folder, month, premiums):
    folder.put("policies", SNAPSHOTS)
    assert folder.compute(POLICIES, month).premium.tolist() == premiums


def test_an_event_after_the_month_is_not_yet_known(folder):
    folder.put("policies", SNAPSHOTS)
    assert folder.compute(POLICIES, "2018-12").cancelled.isna().all()
    assert folder.compute(POLICIES, "2019-01").cancelled.notna().tolist() == [True, False]


def test_companies_maps_exact_names_only(folder):
    folder.put("companies", "company,alias\nkey,acme\n")
    folder.put("policies", small.POLICIES + "Acme SA,motor,A1,2018-10-01,2019-10-01,1\n")
    assert folder.compute(POLICIES).company.tolist() == ["Acme SA", "key"]


def test_a_blank_in_a_required_column_sets_the_row_aside(folder):
    folder.put(
        "policies",
        small.POLICIES + "acme,motor,A2,2018-10-01,2019-10-01,\n,motor,A3,2018-10-01,2019-10-01,5\n",
    )
    assert folder.compute(POLICIES).policy.tolist() == ["A1"]


def test_an_unchanged_file_is_not_parsed_again(folder):
    small.fill(folder).compute(INPUT_FILES)
    parsed = {path: path.stat().st_mtime_ns for path in folder.home.scratch.glob("parsed/*.parquet")}
    small.doubled(folder).compute(INPUT_FILES)
    after = {path: path.stat().st_mtime_ns for path in folder.home.scratch.glob("parsed/*.parquet")}
    assert len(after) == 2
    assert len(parsed.items() & after.items()) == 1


def test_excels_lock_files_are_passed_over(folder):
    small.fill(folder).put("policies/~$policies.xlsx", b"\x00lock")
    assert folder.compute(INPUT_FILES).file.tolist() == [
        "market_factors/market_factors.csv",
        "policies/policies.csv",
    ]


def test_a_folder_with_no_inputs_says_where_they_go(folder):
    with pytest.raises(CauceError, match="no input files"):
        folder.run()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sede = 1", "sede: there is no such setting"),
        ("language = es", "not valid TOML"),
        ("[parameters]\nrisk_margin.cost_of_capitol = 0.06", "Did you mean 'risk_margin.cost_of_capital'"),
    ],
)
def test_a_slip_in_the_settings_is_named(folder, text, words):
    small.fill(folder).settings(text)
    with pytest.raises(CauceError, match=words):
        folder.run()


def test_awkward_text_in_paths_and_names_stays_text(tmp_path):
    from tests.folder import Folder

    name = "O'Año\"; DROP TABLE x; -- {0} [b]"
    folder = small.fill(Folder(tmp_path / "Cierre [2018] d'año=1"))
    quoted = '"' + name.replace('"', '""') + '"'
    folder.put("policies/pólizas [2] 'x'.csv", small.POLICIES.replace("acme", quoted))
    folder.run()
    estimate = folder.value("SELECT best_estimate FROM reserves WHERE company = ? AND reserve = 'rrc'", name)
    assert estimate == pytest.approx(small.BEST_ESTIMATE)
