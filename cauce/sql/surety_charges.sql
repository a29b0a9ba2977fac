-- The sums behind R1 and R3 (CUSF 6.6.3 to 6.6.7), by company and line, in retained pesos.
-- Under the $present rules the amounts of R3 are added although they overlap. Before them no peso entered twice,
-- and a bond's whole collateral was weighed against its claims.
WITH
terms AS (
    SELECT company, line, policy, currency,
        min(collateral_weight) AS own_weight, coalesce(max(funds_provided), 0) AS funds,
        max(bonding_line) AS bonding_line, coalesce(max(credit_record_factor), 0) AS record_factor
    FROM bonds
    WHERE $present AND coalesce(collateral_weight, funds_provided, bonding_line, credit_record_factor) IS NOT NULL
    GROUP BY company, line, policy, currency
),
weighed AS (
    SELECT
        b.company, b.line, b.claimed, b.collateral, b.collateral_type, b.unsupported, b.bonded_amount, b.in_force,
        coalesce('principal ' || b.principal, concat_ws(' ', 'bond', b.line, b.currency, b.policy)) AS owner,
        exchange.pesos, b.retention * coalesce(exchange.pesos, 0) AS kept,
        own_weight, record_factor, bonding_line * exchange.pesos AS line_in_pesos,
        greatest(coalesce(b.claimed, 0) - coalesce(funds, 0), 0) AS unfunded,
        if($present, least(coalesce(b.collateral, 0), unfunded), coalesce(b.collateral, 0)) AS backed,
        -- The collateral of assumed business is the cedant's to hold.
        coalesce(b.collateral_required, b.assumed = 'direct' AND NOT is_term_bond(b.line))
            AS required,
        CASE
            WHEN b.collateral_type = 'proven_solvency' AND b.analysis_due < $month
                THEN least(if($month - b.analysis_due <= $late_days, $late_weight, 0), own_weight)
            ELSE coalesce(own_weight, weights.weight, 0)
        END AS weight
    FROM whole_bonds($month, $growth, $unknown_years) AS b
    LEFT JOIN terms USING (company, line, policy, currency)
    LEFT JOIN exchange USING (currency)
    LEFT JOIN weights ON weights.kind = b.collateral_type
),
split AS (
    SELECT
        *,
        if(in_force AND required, greatest(bonded_amount - if(weight > 0, coalesce(collateral, 0), 0), 0), 0)
            * kept AS bare,
        if(in_force, bonded_amount, 0) * kept - if($present, 0, bare) AS exposed,
        coalesce(collateral_type = 'proven_solvency' AND weight > 0, false) AS on_solvency
    FROM weighed
),
principals AS (
    SELECT company, owner, exact_sum(exposed) AS accumulation, max(line_in_pesos) AS bonding_line,
        exact_sum(if(on_solvency, backed * coalesce(pesos, 0), 0)) AS solvency
    FROM split GROUP BY company, owner
),
limited AS (
    SELECT
        split.*,
        CASE WHEN most >= 0 AND accumulation > most THEN exposed * (1 - most / accumulation) ELSE 0 END AS excess,
        CASE WHEN on_solvency AND solvency > bonding_line THEN bonding_line / solvency ELSE 1 END AS within_line
    FROM split JOIN principals USING (company, owner) LEFT JOIN limits USING (company)
)
SELECT
    company, line,
    exact_sum(greatest(unfunded - weight * backed * within_line, 0) * kept) AS uncovered_claims,
    exact_sum(bare) AS without_collateral,
    exact_sum(excess) AS above_limit,
    exact_sum(if(unsupported, (exposed - if($present, 0, excess)) * coalesce(shares.share, $other_share), 0))
        AS unsupported,
    exact_sum(if(weight >= 1 AND collateral > 0, 0, exposed * coalesce(record_factor, 0))) AS bad_record,
    count(claimed) > 0 AS gives_claims,
    count(collateral) + count(*) FILTER (collateral_type = 'none') > 0 AS gives_collateral,
    bool_or(in_force AND required) AS needs_collateral,
    bool_or(pesos IS NULL) AS unconverted,
    count(*) FILTER (
        in_force AND if(
            collateral_type IS NULL AND own_weight IS NULL,
            collateral > 0,
            collateral_type IS DISTINCT FROM 'none' AND collateral IS NULL
        )
    ) AS half_described
FROM limited LEFT JOIN shares USING (line)
GROUP BY company, line
ORDER BY company, line
