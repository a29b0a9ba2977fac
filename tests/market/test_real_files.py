"""Published files, unedited and with no settings."""

import numpy as np
import pandas as pd
import pytest

from tests.folder import CASES, Folder
from tests.market.test_steps import EXPECTED, Valued

PUBLISHED = sorted((CASES / "surety/as-published").glob("*.csv"))
POOLED = ["cbl_fiducia", "chubb", "credito_afianzador", "liberty", "sofimex"]


def as_published(folder):
    for path in PUBLISHED:
        folder.put(f"triangles/{path.name}", path)
    return folder


def by_file(rows, valued):
    """Companies are keyed by their titles, and the expected figures by their files' names."""
    return rows.set_index(rows["company"].map(valued.members["file"].str.extract(r"/(\w+)")[0]))


@pytest.fixture(scope="module")
def nine(tmp_path_factory):
    return Valued(as_published(Folder(tmp_path_factory.mktemp("nine"))), step="quality")


def test_who_is_pooled_valued_and_set_aside(nine):
    members = by_file(nine.members.reset_index(), nine).sort_index()
    assert members[members["in_pool"]].index.tolist() == POOLED
    assert members["reason"].dropna().to_dict() == {
        "asecam": "reliable",
        "berkley": "sufficient",
        "dorama": "reliable",
        "mapfre": "homogeneous",
    }
    assert set(members["line"]) == {"bonds"}
    assert sorted(by_file(nine.factors, nine).index.dropna()) == ["berkley", *POOLED]


@pytest.mark.parametrize(
    ("rule", "files"),
    [
        ("doubtful_unit", ["berkley", "cbl_fiducia"]),
        ("drives_market_factor", ["credito_afianzador"]),
        ("printed_total_differs", ["asecam", "dorama", "liberty"]),
        ("unreliable_matrix", ["asecam", "dorama"]),
        ("count_matrix", ["mapfre"]),
    ],
)
def test_each_fault_is_found(nine, rule, files):
    assert sorted(nine.findings.query("rule == @rule")["file"]) == [f"triangles/{name}.csv" for name in files]


def test_sound_matrices_draw_only_the_warning_on_their_mix(nine):
    assert len(nine.warned("paid_and_booked_mixed")) == 1
    assert not {"chubb", "sofimex"} & set(by_file(nine.findings, nine).index)


def test_statutory_factors_need_no_unit(nine):
    found = by_file(nine.factors, nine).rename(index={np.nan: "market"}).loc[EXPECTED.index]
    np.testing.assert_allclose(found[["mean", "sonr_mean"]], EXPECTED[["mean", "sonr_mean"]], rtol=1e-6)
    assert sorted(found.query("status == 'incomplete'").index) == ["berkley", "cbl_fiducia"]


def test_two_unit_settings_give_the_expected_blends(folder):
    rules = (
        f'[[files]]\npattern = "triangles/{name}.csv"\nunit = 1\n' for name in ("berkley", "cbl_fiducia")
    )
    folder.settings("".join(rules))
    valued = Valued(as_published(folder))
    found, columns = by_file(valued.factors, valued).loc[EXPECTED.index[:-1]], ["z", "blended_mean"]
    np.testing.assert_allclose(found[columns], EXPECTED[:-1][columns], rtol=1e-6)
    assert set(valued.factors["status"]) == {"complete"}


def test_every_schedule_p_triangle_has_a_factor(folder, outside):
    triangles = 0
    for path in (outside / "schedule-p").glob("*.csv"):
        folder.put(f"triangles/{path.name}", path)
        triangles += pd.read_csv(path)["GRCODE"].nunique()
    factors = Valued(folder, "1997-12").factors.query("company != 'market'")
    assert len(factors) == triangles == 779
    assert factors[["mean", "p995", "sonr_mean", "sonr_p995", "blended_mean"]].notna().all(axis=None)
