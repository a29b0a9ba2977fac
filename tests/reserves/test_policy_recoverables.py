"""Each row of `policy_reserves` has its part of the line's recoverable."""

import pytest

from tests import small

POLICIES = """\
company,line,policy,start,end,premium,retention
acme,motor,KEPT,2018-10-01,2019-10-01,3650,1
acme,motor,HALF,2018-10-01,2019-10-01,3650,0.5
acme,motor,FIFTH,2018-12-01,2019-12-01,7300,0.8
acme,motor,OVER,2015-10-01,2016-10-01,3650,0.5
acme,fire,OLD,2015-10-01,2016-10-01,3650,0.5
"""
UNMATCHED = """
SELECT * FROM reserves JOIN (
    SELECT month, company, line, currency, reserve, sum(recoverable) AS shared FROM policy_reserves GROUP BY ALL
) USING (month, company, line, currency, reserve)
WHERE round(recoverable - shared, 2) IS DISTINCT FROM 0 AND recoverable IS NOT NULL
"""


def test_a_policy_recovers_the_claims_that_it_cedes_less_the_reinsurers_default(folder):
    small.fill(folder, POLICIES).put("reinsurance", "company,reinsurer,ceded_premium,rating\nacme,Re,100,A\n")
    folder.settings('[parameters]\n"credit.default_probability.A" = 0.02')
    folder.run()
    ceded = {"HALF": 0.6 * 2740 * 0.5, "FIFTH": 0.6 * 6700 * 0.2, "KEPT": 0, "OVER": 0, "OLD": 0}
    paid = 1 - 0.02
    found = dict(folder.query("SELECT policy, recoverable FROM policy_reserves").to_numpy())
    assert found == pytest.approx({policy: amount * paid for policy, amount in ceded.items()})
    assert folder.value("SELECT best_estimate FROM reserves WHERE line = 'fire' AND reserve = 'rrc'") == 0


def test_the_samples_policies_bonds_and_lives_add_up_to_their_lines(sample):
    assert sample.query(UNMATCHED).empty
    ceding = sample.query("SELECT DISTINCT reserve FROM policy_reserves WHERE recoverable <> 0")
    assert set(ceding["reserve"]) == {"rrc", "bonds_in_force", "life"}
