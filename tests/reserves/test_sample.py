"""The sample's fictional non-life and surety companies."""

from cauce.sample.part import NON_LIFE, SURETY


def test_every_reserve_is_complete_in_every_month(sample):
    query = """SELECT reserve, status, count(DISTINCT month) AS months
        FROM reserves WHERE company IN (?, ?) GROUP BY ALL"""
    rows = sample.query(query, SURETY, NON_LIFE)
    assert set(rows["reserve"]) == {
        "rrc",
        "sonr",
        "known_claims",
        "bonds_in_force",
        "catastrophe",
        "contingency",
    }
    assert (set(rows["status"]), set(rows["months"])) == ({"complete"}, {3})


def test_the_business_moves_from_month_to_month(sample):
    moves = sample.query(
        """SELECT DISTINCT coalesce(before.state, 'new') AS was, now.state
        FROM (FROM policy_reserves WHERE month = '2019-02-28' AND reserve <> 'life') AS now
        LEFT JOIN (FROM policy_reserves WHERE month = '2019-01-31') AS before USING (company, line, policy)"""
    )
    ended = {("in_force", state) for state in ("expired", "cancelled", "released")}
    assert set(moves.itertuples(index=False, name=None)) >= {("new", "in_force"), *ended}
