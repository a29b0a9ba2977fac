-- The life premiums that fell due since January: each is written whole, on its policy's anniversary.
SELECT company, line, currency, exact_sum(premium) AS written, exact_sum(premium * (1 - retention)) AS ceded,
    min(file) AS file
FROM (
    SELECT *, year($month) - year(start) AS years, (start + to_years(years::INTEGER))::DATE AS due
    FROM life_policies SEMI JOIN wanted USING (company)
)
WHERE due <= $month AND years < premium_years AND years < coalesce(term_years, 1000)
    AND (cancelled IS NULL OR cancelled > due)
GROUP BY company, line, currency
ORDER BY company, line, currency
