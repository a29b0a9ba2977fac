-- What each company would be claimed if the principal with its largest retained exposure defaulted on
-- everything in force. Collateral counts at its weight of CUSF 6.6.5.
WITH exposed AS (
    SELECT company, line, currency, coalesce(principal, policy) AS principal, retention,
        greatest(bonded_amount - coalesce(weight * collateral, 0), 0) AS loss
    FROM whole_bonds($month, $growth, $unknown_years) LEFT JOIN weights ON kind = collateral_type
    WHERE in_force
    UNION ALL
    SELECT company, line, currency, coalesce(max(principal) OVER (PARTITION BY company, line, policy), policy),
        retention, sum_insured
    FROM standing_policies($month, $tau, $extension)
    WHERE standing AND line IN ('credit', 'caucion')
    QUALIFY sum_insured IS NOT NULL
),
by_line AS (
    SELECT company, line, currency, principal,
        exact_sum(loss * exchange_rate) AS best_estimate, exact_sum(loss * exchange_rate * (1 - retention)) AS ceded
    FROM exposed JOIN rates USING (company, line, currency)
    GROUP BY company, line, currency, principal
),
largest AS (
    SELECT company, principal FROM by_line GROUP BY company, principal
    QUALIFY row_number() OVER (PARTITION BY company ORDER BY exact_sum(best_estimate - ceded) DESC, principal) = 1
)
SELECT * FROM by_line SEMI JOIN largest USING (company, principal) ORDER BY company, line, currency
