-- Rows that lack their other half, by company and line, with the first case: a policy that is said to be cancelled
-- with nothing to say when, and a reduction of a policy that is not listed.
WITH listed AS NOT MATERIALIZED (
    SELECT 'policies' AS dataset, company, line, policy, endorsement, movement, status, premium AS amount,
        file, sheet, "row", open_ended OR "end" > $month AS running, open_ended OR "end" > $month - INTERVAL 1 YEAR AS recent
    FROM policies
    UNION ALL
    SELECT 'bonds', company, line, policy, endorsement, movement, status, bonded_amount, file, sheet, "row", true, true
    FROM bonds
), suspects AS (
    SELECT dataset, company, line, policy, CASE
        WHEN bool_or(amount < 0 AND running) AND max(amount) <= 0 THEN 'without_issue'
        WHEN bool_or(status = 'cancelled' AND recent)
            AND NOT bool_or(amount < 0 AND coalesce(movement, 'cancellation') = 'cancellation') THEN 'undated'
    END AS rule, exact_sum(amount) AS amount, min({'file': file, 'sheet': sheet, 'row': "row", 'policy': policy}) AS first
    FROM listed SEMI JOIN (
        FROM listed
        WHERE (status = 'cancelled' AND recent) OR (amount < 0 AND running AND coalesce(endorsement, movement) IS NOT NULL)
    ) USING (dataset, company, line, policy)
    GROUP BY dataset, company, line, policy
)
SELECT rule, dataset, company, line, count(*) AS count, exact_sum(amount) AS total, unnest(min(first))
FROM suspects
WHERE rule IS NOT NULL
GROUP BY rule, dataset, company, line
ORDER BY rule, dataset, company, line
