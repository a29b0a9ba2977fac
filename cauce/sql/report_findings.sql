-- The first findings of each company and rule, gravest first. The last one shown counts those left off.
SELECT
    company, severity, rule, dataset, file, location, line, amount, waiver,
    coalesce(CASE WHEN $language = 'es' THEN message_es ELSE message_en END, message) AS message,
    CASE WHEN place = $most THEN alike - place ELSE 0 END AS more
FROM (
    SELECT
        *,
        row_number() OVER (
            PARTITION BY company, severity, rule, dataset, waiver
            ORDER BY abs(amount) DESC NULLS LAST, line, file, length(location), location, message
        ) AS place,
        count(*) OVER (PARTITION BY company, severity, rule, dataset, waiver) AS alike
    FROM history.findings
    WHERE month = $month AND revision = $revision
)
WHERE place <= $most
ORDER BY list_position(['error', 'warning', 'info'], severity), rule, company, dataset, waiver, place;
