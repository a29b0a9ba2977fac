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
UNION ALL
SELECT DISTINCT company, 'its gross claims of ' || line || ' are not the net ones plus the ceded'
FROM net_triangles AS net JOIN claims_triangles AS gross USING (company, line, grain, origin, development)
WHERE greatest(
    abs(gross.paid - net.paid - ceded_paid), abs(gross.outstanding - net.outstanding - ceded_outstanding)
) > 0.005 + 1e-9 * (abs(gross.paid) + abs(coalesce(gross.outstanding, 0)))
UNION ALL
SELECT company, 'its reinsurers do not add up to the recoverable on its ' || reserve || ' of ' || line
FROM (SELECT company, line, currency, reserve, sum(recoverable) AS owed FROM recoverables GROUP BY ALL)
LEFT JOIN reserves USING (company, line, currency, reserve)
WHERE abs(owed - coalesce(recoverable, 0)) > 1e-6 + 1e-9 * abs(owed)
ORDER BY ALL
