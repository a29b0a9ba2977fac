-- One pass over the policies gives every total that their reserve and the capital regimes need.
SELECT company, line, currency,
    count(DISTINCT hash(policy)) FILTER (standing) AS policies,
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
    exact_sum(premium * written_share(last_day($month - INTERVAL 1 MONTH), $month, known, voided, taken_back))
        AS written_month,
    exact_sum(to_date) AS written_year_to_date,
    exact_sum(to_date * (1 - retention)) AS ceded_year_to_date,
    exact_sum(p.earned) AS earned,
    exact_sum(p.earned * retention) AS retained_earned,
    exact_sum(CASE WHEN standing THEN p.sum_insured END) AS sum_insured,
    exact_sum(CASE WHEN standing THEN p.sum_insured * retention END) AS retained_sum_insured,
    count(p.sum_insured) FILTER (standing) > 0 AS insured,
    concat_ws(' to ', min(file), nullif(max(file), min(file))) AS files
FROM (
    SELECT *, premium * written_share(make_date(year($month) - 1, 12, 31), $month, known, voided, taken_back) AS to_date
    FROM standing_policies($month, $tau, $extension)
) AS p
GROUP BY company, line, currency
ORDER BY company, line, currency
