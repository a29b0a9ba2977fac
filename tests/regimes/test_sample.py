import pytest

from cauce.sample import write_sample
from cauce.sample.part import LIFE, NON_LIFE, PENSIONS, SPECIAL, SURETY


@pytest.mark.slow
def test_the_fictional_companies_are_complete_and_solvent_under_every_regime(folder):
    write_sample(folder.home)
    # January, unlike December, takes its earlier claims from two calendar years.
    folder.run("2018-12..2019-01")
    rows = folder.query("FROM capital WHERE regime <> 'cusf'")
    assert rows.groupby("company").size().to_dict() == dict.fromkeys(
        (SURETY, NON_LIFE, LIFE, PENSIONS, SPECIAL), 6
    )
    assert list(rows["missing"].dropna()) == []
    assert rows["cover_ratio"].between(1, 8).all()
    december, january = (month.set_index(["company", "regime"]) for _, month in rows.groupby("month"))
    assert (january["requirement"] / december["requirement"]).between(0.8, 1.25).all()
    found = folder.query("FROM findings WHERE rule LIKE 'regime%' OR rule LIKE 'assal%'")
    assert found.empty
