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
    coalesce(exact_sum(b.loading), 0) AS loading,
    coalesce(exact_sum(b.loading * (1 - retention)), 0) AS ceded_loading,
    coalesce(exact_sum(b.bonded_amount * retention * new::INTEGER), 0) AS new_retained,
    coalesce(exact_sum(premium * retention * new::INTEGER), 0) AS new_premium,
    concat_ws(' to ', min(file), nullif(max(file), min(file))) AS files
FROM (
    -- A bond feeds the contingency reserve when its cover starts (CUSF 5.16.2), or when it is issued if that is later.
    SELECT *, last_day(if(under_law($month), covered, issued)) = $month
        AND cancelled IS NULL AND NOT undated AND bonded_amount > 0 AS new
    FROM valued_bonds($month, $growth, $unknown_years)
) AS b
GROUP BY company, line, currency, assumed, cedant, cedant_factor
ORDER BY company, line, currency, assumed, cedant, cedant_factor
