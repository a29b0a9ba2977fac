-- Premium earned between two dates by the policies of the `wanted` companies and lines.
SELECT company, line, currency, exact_sum(p.earned) AS earned, exact_sum(p.earned * retention) AS retained
FROM policy_flows($opening, $closing, $tau) AS p SEMI JOIN wanted USING (company, line)
WHERE known <= $closing
GROUP BY company, line, currency
ORDER BY company, line, currency
