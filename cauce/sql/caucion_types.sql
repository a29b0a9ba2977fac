-- A policy with endorsements has the type of its longest row, and is not counted once they take it all back.
WITH live AS NOT MATERIALIZED (FROM policy_reserves WHERE policy_type IS NOT NULL AND state = 'in_force'),
endorsed AS (
    SELECT company, policy, max(policy_type) AS whole_type,
        exact_sum(unearned - 0.005 * abs(unearned)) <= 0 AND min(amount) < 0 AS void
    FROM live SEMI JOIN (FROM live WHERE NOT speaks_for_all(movement, endorsement, amount) OR amount < 0)
        USING (company, policy)
    GROUP BY company, policy
)
SELECT company, currency, coalesce(whole_type, policy_type) AS policy_type,
    count(DISTINCT hash(policy)) FILTER (void IS NOT TRUE) AS policies, exact_sum(unearned) AS unearned,
    exact_sum(best_estimate) AS best_estimate, exact_sum(risk_margin) AS risk_margin
FROM live LEFT JOIN endorsed USING (company, policy)
GROUP BY company, currency, coalesce(whole_type, policy_type)
