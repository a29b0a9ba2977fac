-- One pass over the policies gives every total that their reserve and the capital regimes need.
SELECT company, line, currency,
    count(*) FILTER (in_force) AS policies,
    exact_sum(premium * fraction) AS unearned,
    unearned - coalesce(exact_sum(CASE WHEN plan = 'endowment' THEN premium * fraction END), 0) AS at_risk,
    exact_sum(premium * fraction * retention) AS retained_unearned,
    retained_unearned
        - coalesce(exact_sum(CASE WHEN plan = 'endowment' THEN premium * fraction * retention END), 0) AS retained,
    exact_sum(CASE WHEN plan IS DISTINCT FROM 'endowment' THEN premium * fraction * retention * duration END)
        AS retained_years,
    coalesce(exact_sum(p.accumulated), 0) AS accumulated,
    coalesce(exact_sum(p.accumulated * (1 - retention)), 0) AS ceded_accumulated,
    exact_sum(p.written) AS written,
    exact_sum(p.written * retention) AS retained_written,
    exact_sum(p.earned) AS earned,
    exact_sum(p.earned * retention) AS retained_earned,
    exact_sum(CASE WHEN in_force THEN p.sum_insured END) AS sum_insured,
    exact_sum(CASE WHEN in_force THEN p.sum_insured * retention END) AS retained_sum_insured,
    count(p.sum_insured) FILTER (in_force) > 0 AS insured,
    concat_ws(' to ', min(file), nullif(max(file), min(file))) AS files
FROM valued_policies($month, $tau, $extension) AS p
GROUP BY company, line, currency
ORDER BY company, line, currency
