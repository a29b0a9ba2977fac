-- How the business in force leaves the books. For policies, the premium still unearned so many years on. A bond
-- stays until it is released, which no date foretells, so for bonds it is the amount that is at least that old.
SELECT company, line, currency, year,
    exact_sum(premium * unearned_on(
        last_day($month + to_years(year::INTEGER)), start, "end", curve, delta, periods, delay_days, beta, 0
    )) AS amount
FROM policies_on($month, $tau), range(11) AS years (year)
WHERE in_force AND (year = 0 OR "end" > $month + to_years(year::INTEGER))
GROUP BY company, line, currency, year
UNION ALL
SELECT company, line, currency, year, exact_sum(bonded_amount)
FROM valued_bonds($month, $growth, $unknown_years), range(11) AS years (year)
WHERE in_force AND whole_years(covered, $month) >= year
GROUP BY company, line, currency, year
ORDER BY company, line, currency, year
