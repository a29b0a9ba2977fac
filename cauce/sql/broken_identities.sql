-- What must hold of our own results before they are published. Any row stops the run.
SELECT company, 'its ' || regime || ' components do not add up to its requirement' AS broken
FROM capital FULL JOIN (
    SELECT company, regime, sum(amount) AS parts, sum(abs(amount)) AS size FROM capital_components GROUP BY ALL
) USING (company, regime)
WHERE abs(coalesce(requirement, 0) - coalesce(parts, 0)) > 1e-6 + 1e-9 * coalesce(size, 0)
UNION ALL
SELECT company, 'its ' || regime || ' result is complete with a component not assessed'
FROM capital JOIN capital_components USING (company, regime)
WHERE status = 'complete' AND source = 'not_assessed' AND NOT EXISTS (
    SELECT 1 FROM capital_components AS c
    WHERE c.company = capital.company AND c.regime = capital.regime AND c.source = 'supplied'
)
UNION ALL
SELECT company, 'its ' || reserve || ' reserve of ' || line || ' is not its best estimate plus its margin'
FROM reserves
WHERE abs(total - best_estimate - coalesce(risk_margin, 0)) > 1e-6 + 1e-9 * abs(total)
    OR NOT isfinite(total) OR (total IS NULL AND status = 'complete')
UNION ALL
SELECT company, 'its ' || reserve || ' reserve of ' || line || ' is booked twice'
FROM reserves GROUP BY company, line, currency, reserve HAVING count(*) > 1
ORDER BY ALL
