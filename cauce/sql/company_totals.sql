-- Each company's total reserves and its capital under the CUSF, in the revisions asked for.
WITH
wanted AS (SELECT unnest($months::DATE[]) AS month, unnest($revisions::INTEGER[]) AS revision),
reserved AS (
    SELECT
        month, revision, company, sum(total ORDER BY line, currency, reserve) AS reserves,
        bool_or(status IS DISTINCT FROM 'complete') AS reserves_incomplete, list((reserve, line)) AS listed
    FROM (FROM history.reserves UNION ALL BY NAME FROM history.unvalued_reserves)
    SEMI JOIN wanted USING (month, revision)
    GROUP BY ALL
),
covered AS (
    SELECT month, revision, company, requirement, own_funds, cover_ratio, status, missing
    FROM history.capital SEMI JOIN wanted USING (month, revision)
    WHERE regime = 'cusf'
)
SELECT * FROM reserved FULL JOIN covered USING (month, revision, company) ORDER BY company, month, revision;
