SELECT company, currency, policy_type, count(*) AS policies, exact_sum(unearned) AS unearned,
    exact_sum(best_estimate) AS best_estimate, exact_sum(risk_margin) AS risk_margin
FROM policy_reserves
WHERE policy_type IS NOT NULL AND state = 'in_force'
GROUP BY company, currency, policy_type
