-- The sums behind R1 and R3 (CUSF 6.6), by company and line, in retained pesos.
-- No peso enters R3 twice: what lacks collateral comes first, then what exceeds the principal's limit, and
-- an unsupported analysis is charged on the rest.
WITH
weighed AS (
    SELECT
        b.company, b.line, b.policy, b.principal, b.claimed, b.collateral, b.collateral_type, b.unsupported,
        b.bonded_amount, exchange.pesos, b.retention * coalesce(exchange.pesos, 0) AS kept,
        b.in_force,
        -- The collateral of assumed business is the cedant's to hold.
        coalesce(b.collateral_required, b.assumed = 'direct' AND NOT is_term_bond(b.line))
            AS required,
        CASE
            WHEN b.collateral_type = 'proven_solvency' AND b.analysis_due < $month
                THEN if($month - b.analysis_due <= $late_days, $late_weight, 0)
            ELSE coalesce(weights.weight, 0)
        END AS weight
    FROM whole_bonds($month, $growth, $unknown_years) AS b
    LEFT JOIN exchange USING (currency)
    LEFT JOIN weights ON weights.kind = b.collateral_type
),
split AS (
    SELECT
        *,
        if(in_force AND required, greatest(bonded_amount - if(weight > 0, coalesce(collateral, 0), 0), 0), 0)
            * kept AS bare,
        if(in_force, bonded_amount, 0) * kept - bare AS rest
    FROM weighed
),
accumulated AS (
    SELECT company, principal, exact_sum(rest) AS accumulation FROM split WHERE principal IS NOT NULL GROUP BY ALL
),
limited AS (
    SELECT
        split.*, coalesce(accumulation, rest) AS on_principal,
        CASE WHEN most >= 0 AND on_principal > most THEN rest * (1 - most / on_principal) ELSE 0 END AS excess
    FROM split LEFT JOIN accumulated USING (company, principal) LEFT JOIN limits USING (company)
)
SELECT
    company, line,
    exact_sum(greatest(coalesce(claimed, 0) - weight * coalesce(collateral, 0), 0) * kept) AS uncovered_claims,
    exact_sum(bare) AS without_collateral,
    exact_sum(excess) AS above_limit,
    exact_sum(if(unsupported, (rest - excess) * coalesce(shares.share, $other_share), 0)) AS unsupported,
    count(claimed) > 0 AS gives_claims,
    count(collateral) + count(*) FILTER (collateral_type = 'none') > 0 AS gives_collateral,
    bool_or(in_force AND required) AS needs_collateral,
    bool_or(pesos IS NULL) AS unconverted,
    count(*) FILTER (
        in_force AND if(collateral_type IS NULL, collateral > 0, collateral_type <> 'none' AND collateral IS NULL)
    ) AS half_described
FROM limited LEFT JOIN shares USING (line)
GROUP BY company, line
ORDER BY company, line
