-- `booked` has the rates of each group of bonds. Bonds bear no risk margin. They share their line's recoverable
-- by the reserve that each cedes, or by the whole of it where the listing shows no cession.
WITH valued AS (
    SELECT b.company, b.line, policy, endorsement, NULL AS item, NULL AS cover, movement,
        b.currency, 'bonds_in_force' AS reserve,
        CASE WHEN in_force THEN 'in_force' WHEN cancelled = least(cancelled, released) THEN 'cancelled'
            WHEN released IS NOT NULL THEN 'released' WHEN undated THEN 'cancelled' ELSE 'expired' END AS state,
        NULL AS policy_type,
        nullif(concat_ws(' ',
            CASE WHEN NOT earned_over_term OR "end" IS NULL THEN 'until_released'
                WHEN "end" > start + INTERVAL 1 YEAR THEN 'multi_year' END,
            'assumed=' || nullif(b.assumed, 'direct'), 'cedant=' || b.cedant
        ), '') AS earning,
        start, "end", bonded_amount AS amount, retention, NULL AS unearned,
        if(b.accumulated IS NULL, fraction, 1) AS unearned_fraction,
        if(b.accumulated IS NOT NULL AND fraction = 0, 0, NULL) AS own_expense,
        nullif(r.factor, r.line_factor) AS factor,
        (b.accumulated + coalesce(loading, 0)) * exchange_rate AS accumulated,
        CASE WHEN NOT in_force THEN 0
            ELSE exchange_rate * (
                bonded_amount * fraction * (r.factor + admin_expense) + coalesce(b.accumulated, 0) + coalesce(loading, 0)
            )
        END AS best_estimate,
        NULL AS duration, 0 AS risk_margin, file, sheet, "row", r.recoverable AS line_recoverable
    FROM valued_bonds($month, $growth, $unknown_years) AS b
    JOIN booked AS r ON (b.company, b.line, b.currency, b.assumed) = (r.company, r.line, r.currency, r.assumed)
        AND b.cedant IS NOT DISTINCT FROM r.cedant::VARCHAR
        AND b.cedant_factor IS NOT DISTINCT FROM r.cedant_factor::DOUBLE
)
SELECT *, CASE WHEN line_recoverable = 0 THEN 0
    WHEN abs(ceded) > 0.005 THEN line_recoverable * best_estimate * (1 - retention) / ceded
    ELSE line_recoverable * best_estimate / nullif(whole, 0)
END AS recoverable
FROM valued JOIN (
    SELECT company, line, currency, exact_sum(best_estimate * (1 - retention)) AS ceded, exact_sum(best_estimate) AS whole
    FROM valued GROUP BY company, line, currency
) USING (company, line, currency)
