-- A company's own scenarios: each block's loss in each. An asset loses what its value falls by, and a
-- liability what its value and the year's claims come to beyond its value now (CUSF title 6).
WITH
counted AS (SELECT company, count(DISTINCT scenario) AS expected FROM scenarios GROUP BY company),
uneven AS (
    SELECT company, block, min(name) AS uneven_item
    FROM (
        SELECT company, block, coalesce(item, block) AS name
        FROM scenarios JOIN counted USING (company)
        GROUP BY company, block, item, expected HAVING count(*) < expected
    )
    GROUP BY company, block
)
SELECT
    company, block, scenario, uneven_item, max(as_of) AS as_of,
    exact_sum(
        CASE WHEN block IN ('assets', 'reinsurers', 'pml_cover') THEN value_0 - value_1
        ELSE value_1 + claims - value_0 END
    ) AS loss
FROM scenarios LEFT JOIN uneven USING (company, block)
GROUP BY company, block, scenario, uneven_item
ORDER BY company, block, scenario
