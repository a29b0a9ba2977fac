-- What is kept, in pesos, of each risk in force of the companies `wanted`. A risk is a bond, or a policy's item
-- under its largest cover. `rates` has the exchange rates, and `kept` is null without a sum insured or a rate.
WITH covers AS (
    SELECT company, line, policy, item,
        -- An endorsement need not repeat its policy's principal, nor have a sum insured.
        max(principal) AS principal,
        CASE WHEN count(pesos) = count(*) THEN exact_sum(sum_insured * retention * pesos) END AS kept
    FROM standing_policies($month, $tau, $extension) SEMI JOIN wanted USING (company) LEFT JOIN rates USING (currency)
    WHERE standing
    GROUP BY company, line, policy, item, cover
)
SELECT company, line, false AS is_bond, concat_ws('/', policy, item) AS risk, max(principal) AS principal,
    max(kept) AS kept
FROM covers
GROUP BY company, line, policy, item
UNION ALL
SELECT company, line, true, policy, principal, bonded_amount * retention * pesos
FROM whole_bonds($month, $growth, $unknown_years) LEFT JOIN rates USING (currency)
WHERE in_force
ORDER BY ALL
