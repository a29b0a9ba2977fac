-- A line for each company, as `cauce run` prints it. The last two columns tell of reserves that only its capital lacks.
WITH reserved AS (
    SELECT company, sum(total) AS reserves, max(coalesce(status, 'incomplete')) AS status, list((reserve, line)) AS listed
    FROM (FROM history.reserves UNION ALL BY NAME FROM history.unvalued_reserves)
    WHERE month = $month AND revision = $revision GROUP BY company
),
required AS (SELECT * FROM history.capital WHERE month = $month AND revision = $revision AND regime = 'cusf')
SELECT
    company, reserves, reserved.status AS "reserves are", requirement AS "capital required",
    own_funds AS "own funds", round(cover_ratio, 2) AS cover, required.status AS "capital is", listed, missing
FROM reserved FULL JOIN required USING (company)
ORDER BY cover IS NULL, company
