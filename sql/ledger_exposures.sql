-- The exposure of each origin year of the `ledgers`, from the company's yearbook rows or its own contracts.
-- Premium belongs to the year in which its policy starts; of a multi-year policy, only the part earned by the
-- end of $year. A cancellation takes back the rest of the term.
WITH printed AS (
    SELECT company, line, year AS origin, 'MXN' AS currency,
        CASE WHEN list_contains($bond_lines, line) THEN bonded_amount ELSE written_premium END AS exposure,
        CASE WHEN retained_premium BETWEEN 0 AND written_premium THEN exposure * retained_premium / written_premium END
            AS retained
    FROM yearbooks SEMI JOIN ledgers USING (company, line)
    WHERE exposure > 0
), contracts AS (
    SELECT company, line, start, currency, retention, premium * CASE
        WHEN "end" <= start THEN 1
        ELSE greatest(least(
            "end", cancelled, CASE WHEN "end" > start + INTERVAL 1 YEAR THEN make_date($year, 12, 31) END
        ) - start, 0) / ("end" - start)
    END AS exposure
    FROM policies
    WHERE plan IS DISTINCT FROM 'endowment' AND NOT list_contains($bond_lines, line)
    UNION ALL
    SELECT company, line, start, currency, retention, bonded_amount FROM bonds WHERE list_contains($bond_lines, line)
)
SELECT *, true AS printed FROM printed
UNION ALL
SELECT company, line, year(start), currency, exact_sum(exposure), exact_sum(exposure * retention), false
FROM contracts
SEMI JOIN ledgers USING (company, line)
ANTI JOIN printed USING (company, line)
WHERE year(start) <= $year
GROUP BY company, line, year(start), currency
ORDER BY ALL;
