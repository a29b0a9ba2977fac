-- The exposure of each origin year of the `ledgers`, from the company's yearbook rows or its own contracts.
-- Premium belongs to the year in which its policy starts, and so does that of an endorsement, which ends with
-- it; of a multi-year policy, only the part earned by the end of $year. A cancellation takes back the rest of
-- the term, by its date or by a negative row.
WITH printed AS (
    SELECT company, line, year AS origin, 'MXN' AS currency,
        CASE WHEN list_contains($bond_lines, line) THEN bonded_amount ELSE written_premium END AS exposure,
        CASE WHEN retained_premium BETWEEN 0 AND written_premium THEN exposure * retained_premium / written_premium END
            AS retained
    FROM yearbooks SEMI JOIN ledgers USING (company, line)
    WHERE exposure > 0
), listed AS NOT MATERIALIZED (
    SELECT *, hash(company, line, policy, "end") AS term
    FROM (
        SELECT company, line, policy, start, "end", cancelled, currency, retention, premium AS amount, false AS bond
        FROM policy_rows()
        WHERE plan IS DISTINCT FROM 'endowment' AND NOT list_contains($bond_lines, line)
        UNION ALL
        SELECT company, line, policy, start, "end", NULL, currency, retention, bonded_amount, true
        FROM bonds WHERE list_contains($bond_lines, line)
    )
    SEMI JOIN (FROM ledgers ANTI JOIN printed USING (company, line)) USING (company, line)
), endorsed AS (
    SELECT term, min(start) AS began FROM listed GROUP BY term HAVING min(start) < max(start)
), contracts AS (
    SELECT company, line, coalesce(began, start) AS since, currency, retention, "end", amount * CASE
        WHEN bond OR "end" <= start THEN 1
        ELSE greatest(least(
            "end", cancelled, CASE WHEN "end" > since + INTERVAL 1 YEAR THEN make_date($year, 12, 31) END
        ) - start, 0) / ("end" - start)
    END AS exposure
    FROM listed LEFT JOIN endorsed USING (term)
)
SELECT *, true AS printed, true AS ended FROM printed
UNION ALL
SELECT company, line, year(since), currency, exact_sum(exposure), exact_sum(exposure * retention), false,
    coalesce(min("end") < make_date($year, 12, 31), false)
FROM contracts
WHERE year(since) <= $year
GROUP BY company, line, year(since), currency
ORDER BY ALL;
