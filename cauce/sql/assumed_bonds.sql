-- Each group of `bond_totals` of a company that assumes business, with the part of its retained amount that gives
-- the cedant's 99.5% index, and that part at its index (CUSF 6.6.4).
SELECT t.*, coalesce(indexed, 0) AS indexed, coalesce(at_index, 0) AS at_index
FROM bond_totals AS t
SEMI JOIN (FROM bond_totals WHERE assumed <> 'direct' AND bonds > 0) AS taken ON t.company = taken.company
LEFT JOIN (
    SELECT company, line, currency, assumed, cedant, cedant_factor,
        exact_sum(bonded_amount * retention) AS indexed,
        exact_sum(bonded_amount * retention * p995) AS at_index
    FROM (
        SELECT *, max(cedant_p995) OVER (PARTITION BY company, line, policy) AS p995
        FROM valued_bonds($month, $growth, $unknown_years) WHERE assumed <> 'direct'
    )
    WHERE in_force AND p995 IS NOT NULL
    GROUP BY company, line, currency, assumed, cedant, cedant_factor
) AS own
    ON (t.company, t.line, t.currency, t.assumed) = (own.company, own.line, own.currency, own.assumed)
    AND t.cedant IS NOT DISTINCT FROM own.cedant AND t.cedant_factor IS NOT DISTINCT FROM own.cedant_factor
ORDER BY t.company, t.line, t.currency, t.assumed, t.cedant, t.cedant_factor
