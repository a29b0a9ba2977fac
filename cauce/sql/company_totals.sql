-- Each company's total reserves and its capital under the CUSF, in the revisions asked for.
WITH
wanted AS (SELECT unnest($months::DATE[]) AS month, unnest($revisions::INTEGER[]) AS revision),
gaps AS (FROM history.missing_inputs SEMI JOIN wanted USING (month, revision) WHERE result = 'cusf'),
listed AS (
    FROM (FROM history.reserves UNION ALL BY NAME FROM history.unvalued_reserves) SEMI JOIN wanted USING (month, revision)
),
covered AS (FROM history.capital SEMI JOIN wanted USING (month, revision) WHERE regime = 'cusf'),
due AS (
    FROM listed
    UNION ALL BY NAME
    SELECT month, revision, company
    FROM (SELECT *, name AS reserve FROM gaps WHERE kind = 'reserve' AND line IS NOT NULL)
    ANTI JOIN listed USING (month, revision, company, line, reserve)
    UNION ALL BY NAME
    -- A revision from before `missing_inputs` cannot tell whether what its capital lacks is a reserve.
    SELECT month, revision, company FROM covered ANTI JOIN gaps USING (month, revision, company) WHERE missing <> ''
),
reserved AS (
    SELECT month, revision, company, sum(total ORDER BY line, currency, reserve) AS reserves,
        bool_or(status IS DISTINCT FROM 'complete') AS reserves_incomplete
    FROM due GROUP BY ALL
)
SELECT month, revision, company, reserves, reserves_incomplete, requirement, own_funds, cover_ratio, status
FROM reserved FULL JOIN covered USING (month, revision, company) ORDER BY company, month, revision;
