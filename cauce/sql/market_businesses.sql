-- Each company and line with policies or bonds, which needs a loss factor; for bonds, the amount in force.
SELECT DISTINCT company, line, 'premium' AS basis, 'MXN' AS currency, 0.0::DOUBLE AS in_force
FROM policies
UNION ALL
SELECT company, line, 'bonded_amount', currency, coalesce(exact_sum(CASE
    WHEN cancelled IS NOT NULL OR released IS NOT NULL THEN 0
    WHEN is_term_bond(line) AND "end" <= $month THEN 0
    ELSE bonded_amount
END), 0)
FROM bonds
GROUP BY company, line, currency
ORDER BY ALL
