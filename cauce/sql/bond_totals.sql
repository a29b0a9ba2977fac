-- The bonds that share a factor, added up.
SELECT company, line, currency, assumed, cedant, cedant_factor,
    count(DISTINCT policy) FILTER (in_force) AS bonds,
    count(DISTINCT policy) FILTER (in_force AND earned_over_term AND "end" IS NULL) AS without_end,
    exact_sum(b.bonded_amount * in_force::INTEGER) AS bonded_amount,
    exact_sum(b.bonded_amount * in_force::INTEGER * retention) AS retained,
    exact_sum(b.bonded_amount * fraction) AS unexpired,
    exact_sum(b.bonded_amount * fraction * (1 - retention)) AS ceded_unexpired,
    coalesce(exact_sum(b.accumulated), 0) AS accumulated,
    coalesce(exact_sum(b.accumulated * (1 - retention)), 0) AS ceded_accumulated,
    coalesce(exact_sum(CASE
        WHEN last_day(coalesce(issued, start)) = $month AND cancelled IS NULL AND NOT undated AND b.bonded_amount > 0
        THEN b.bonded_amount * retention
    END), 0) AS new_retained,
    concat_ws(' to ', min(file), nullif(max(file), min(file))) AS files
FROM valued_bonds($month, $growth, $unknown_years) AS b
GROUP BY company, line, currency, assumed, cedant, cedant_factor
ORDER BY company, line, currency, assumed, cedant, cedant_factor
