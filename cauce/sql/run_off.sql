-- How the business in force leaves the books. For policies, the premium still unearned so many years on. A bond
-- stays until it is released, which no date foretells, so for bonds it is the amount that is at least that old.
SELECT company, line, currency, 'in_force' AS measure, year,
    exact_sum(premium * unearned_on(
        last_day($month + to_years(year::INTEGER)), start, "end", curve, delta, periods, delay_days, beta, 0
    )) AS amount
FROM policies_on($month, $tau), range(11) AS years (year)
WHERE in_force AND (year = 0 OR "end" > $month + to_years(year::INTEGER))
GROUP BY company, line, currency, year
UNION ALL
SELECT company, line, currency, 'in_force', year, exact_sum(bonded_amount)
FROM valued_bonds($month, $growth, $unknown_years), range(11) AS years (year)
WHERE in_force AND whole_years(covered, $month) >= year
GROUP BY company, line, currency, year
UNION ALL
-- And how it came: the share of each life portfolio's risk, and of its sums assured, that a year's sales are.
SELECT company, line, currency, measure, 0, coalesce(exact_sum(if(elapsed_years < 1, amount, 0)) / exact_sum(amount), 0)
FROM (
    UNPIVOT (
        SELECT company, line, currency, elapsed_years, death_benefit AS assured,
            greatest(mortality_loss, longevity_loss, 0) AS risk
        FROM life_policy_reserves
    ) ON risk, assured INTO NAME measure VALUE amount
)
WHERE amount > 0
GROUP BY company, line, currency, measure
ORDER BY company, line, currency, measure, year
