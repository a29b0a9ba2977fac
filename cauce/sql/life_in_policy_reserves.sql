-- Life policies share their line's margin by weight, and equally where none has any.
SELECT company, line, policy, currency, 'life' AS reserve, 'in_force' AS state, NULL AS policy_type,
    NULL AS endorsement, NULL AS item, rider AS cover, NULL AS movement, NULL AS own_expense,
    NULL AS earning, start, "end", amount, retention, NULL AS unearned_fraction,
    NULL AS unearned, NULL AS factor, NULL AS accumulated, p.best_estimate, NULL AS duration,
    r.risk_margin * CASE WHEN weights > 0 THEN margin_weight / weights ELSE 1 / policies END AS risk_margin,
    CASE WHEN r.recoverable = 0 THEN 0 ELSE r.recoverable * p.ceded / nullif(all_ceded, 0) END AS recoverable,
    file, sheet, "row"
FROM life_policy_reserves AS p
JOIN (
    SELECT company, line, currency, exact_sum(margin_weight) AS weights, count(*) AS policies,
        exact_sum(ceded) AS all_ceded
    FROM life_policy_reserves GROUP BY company, line, currency
) USING (company, line, currency)
JOIN (FROM reserves WHERE reserve = 'life') AS r USING (company, line, currency)
