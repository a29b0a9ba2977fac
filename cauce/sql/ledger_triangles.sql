-- Every cell on and above the diagonal of each matrix in `ledgers`, from `movements` and `exposures` in pesos.
-- A ledger without dates of loss, as a bond's, gives one matrix that serves as both kinds.
WITH origins AS (
    SELECT company, line, origin, exact_sum(exposure) AS exposure,
        CASE WHEN count(retained) = count(*) THEN least(greatest(exact_sum(retained) / exact_sum(exposure), 0), 1) END
            AS retention
    FROM exposures
    GROUP BY company, line, origin
), cells AS (
    SELECT l.*, o.origin, o.exposure, o.retention, k.kind, d.development
    FROM ledgers AS l
    JOIN origins AS o USING (company, line),
    unnest(CASE WHEN l.both_kinds THEN ['rrc', 'sonr'] ELSE [NULL] END) AS k(kind),
    unnest(range($year - o.origin + 1)) AS d(development)
    WHERE o.exposure > 0 AND o.origin >= l.first_origin
)
SELECT c.company, c.line, c.origin, c.development, coalesce(exact_sum(m.amount), 0) AS amount, c.exposure,
    c.basis, c.kind, c.measure, coalesce(c.retention, 1) AS retention, 'MXN' AS currency, 12 AS period_months,
    1 AS origin_month, 12 AS origin_months, NULL AS as_of, c.file, NULL AS sheet, NULL AS "row"
FROM cells AS c
LEFT JOIN movements AS m ON (m.company, m.line, m.origin) = (c.company, c.line, c.origin)
    AND c.development = CASE WHEN c.kind = 'sonr' THEN m.sonr ELSE m.rrc END
GROUP BY c.company, c.line, c.origin, c.development, c.exposure, c.basis, c.kind, c.measure, c.retention, c.file;
