import math
from datetime import date

import pytest

from cauce.core.errors import CauceError
from cauce.sample.part import LIFE, NON_LIFE, PENSIONS, SURETY
from cauce.warehouse import Warehouse
from cauce.warehouse.explanations import Explanations
from pipelines.commands.explain import explain
from tests import small
from tests.folder import Folder

JANUARY = date(2019, 1, 31)


def rebuilt(stored, node, known):
    """From the leaves alone, through every link, by Python's own arithmetic."""
    worked = stored.resolved(node)[-1]
    if not worked.formula:
        return worked.value
    if worked not in known:
        text = stored.written(worked, lambda term: f"({rebuilt(stored, term, known)!r})")
        known[worked] = None if "None" in text else eval(text, {"sqrt": math.sqrt, "inf": math.inf})
    return known[worked]


@pytest.mark.parametrize("company", [SURETY, NON_LIFE, LIFE, PENSIONS])
def test_the_leaves_rebuild_every_published_reserve_capital_figure_and_some_policies(sample, company):
    of = "WHERE company = ? AND month = '2019-01-31'"
    published = sample.query(
        f"SELECT concat_ws('/', 'reserves', line, currency, reserve) AS subject, total AS value FROM reserves {of} "
        f"UNION ALL SELECT 'capital/' || regime, requirement FROM capital {of} "
        f"UNION ALL SELECT 'own_funds/' || regime, own_funds FROM capital {of}",
        *[company] * 3,
    ).dropna()
    policies = sample.query(
        f"FROM policy_reserves {of} "
        "QUALIFY row_number() OVER (PARTITION BY line, currency, state, earning ORDER BY policy) = 1 "
        "ORDER BY hash(policy) LIMIT 12",
        company,
    )
    assert len(published) > 1
    warehouse, known = Warehouse(sample.home), {}
    revision = warehouse.revision(JANUARY)
    with warehouse.reading() as db:
        stored = Explanations(db, revision, company)
        for subject, value in published.itertuples(index=False):
            (root,) = stored.find(subject)
            assert rebuilt(stored, root, known) == pytest.approx(value, rel=1e-9, abs=1e-6), subject
        for row in policies.itertuples():
            (root,) = stored.find_policy(row.policy, row.line)
            assert rebuilt(stored, root, known) == pytest.approx(row.best_estimate + row.risk_margin), (
                row.policy
            )


def test_a_link_never_leads_to_another_value(sample):
    astray = sample.query(
        "SELECT DISTINCT leaf.subject, leaf.name, leaf.link FROM workings AS leaf JOIN workings AS target "
        "ON leaf.month = target.month AND leaf.company = target.company "
        "AND leaf.link = target.subject AND target.node = 0 "
        "WHERE abs(leaf.value - target.value) > 1e-9 * abs(leaf.value)"
    )
    assert astray.empty, astray


@pytest.fixture(scope="module")
def revised(tmp_path_factory):
    return small.doubled(small.fill(Folder(tmp_path_factory.mktemp("revised"))).run()).run()


def test_a_policy_is_explained_down_to_its_row_and_its_factors(revised, capsys):
    explain(revised.home, date(2018, 12, 31), "acme", "A1", number=1)
    text = capsys.readouterr().out
    assert "best_estimate = 1,644.00" in text
    assert "= 3,650.00 * 0.75068493" in text
    assert "from policies/policies.csv, row 2" in text
    assert "from market_factors/market_factors.csv, row 2" in text


def test_an_incomplete_figure_says_so(revised, capsys):
    explain(revised.home, date(2018, 12, 31), "acme", "capital", depth=1)
    assert "revision 2: capital/cusf [incomplete: lacks" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("asked", "words"), [(("acne", "rrc"), "has them for: acme"), (("acme", "rcc"), "no figure")]
)
def test_what_is_not_there_is_named(revised, asked, words):
    with pytest.raises(CauceError, match=words):
        explain(revised.home, date(2018, 12, 31), *asked)
