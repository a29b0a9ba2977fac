-- The life premiums that fell due since January: each is written whole, on its policy's anniversary.
SELECT company, line, currency, exact_sum(yearly) AS written, exact_sum(yearly * (1 - retention)) AS ceded,
    min(file) AS file
FROM (
    SELECT *, year($month) - year(start) AS years, (start + to_years(years::INTEGER))::DATE AS due,
        coalesce(premium, 12 * monthly_premium, 0) * coalesce(policy_count, 1) AS yearly
    FROM life_policies SEMI JOIN wanted USING (company)
)
WHERE due <= $month AND years >= 0 AND 12 * years < coalesce(premium_months, 12 * premium_years, 12)
    AND 12 * years < coalesce(term_months, 12 * term_years, 12000)
    AND coalesce(cancelled > due, coalesce(status, 'in_force') = 'in_force')
GROUP BY company, line, currency
ORDER BY company, line, currency
